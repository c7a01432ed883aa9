namespace Netfloor.Formats.Tests.Networks;

public class PatternTests
{
    private const string Links =
        "{name: 'br-1:xe-0--dc:xe-1', from: br-1, to: dc}, {name: 'br-2:ge-0--dc:ge-1', from: br-2, to: dc, mttr: 9h}";

    [Fact]
    public async Task A_name_wins_over_a_pattern_and_a_later_pattern_over_an_earlier_field_by_field()
    {
        var network = await Convert(
            $$"""
            links: [{match: "*", availability: 99%, mttr: 1h, risk_groups: [a]}, {{Links}}, {match: "*:xe-*", availability: 99.9%, class: wan, risk_groups: [b]}]
            nodes: [{name: br-2, transit: true}, {match: "br-?", transit: false}]
            risk_groups: [{name: a}, {name: b}, {match: "*", availability: 1}]
            """
        );
        Assert.Contains("class: wan, unavailability: 0.001, mttr: 3600s, risk_groups: [b, a]}", network.Output);
        Assert.Contains("to: dc, unavailability: 0.01, mttr: 32400s, risk_groups: [a]}", network.Output);
        Assert.Contains(
            "{name: br-2, transit: true}\n  - {name: br-1, transit: false}\n  - {name: dc}",
            network.Output
        );
    }

    [Fact]
    public async Task Each_match_gets_a_pair_and_a_pattern_that_matches_nothing_is_a_warning()
    {
        var network = await Convert(
            $"links: [{Links}, {{match: '*', availability: 1}}, {{match: 'xe-*', class: c}}]\npairs: [{{name: b, from_each: '*', to: dc}}, {{from_each: 'x*', to: dc}}]"
        );
        Assert.EndsWith(
            "pairs:\n  - {name: b/br-1, from: [br-1], to: [dc]}\n  - {name: b/br-2, from: [br-2], to: [dc]}\n",
            network.Output
        );
        Assert.Equal(2, network.ErrorLines.Count(line => line.Contains("matches no")));
    }

    [Theory]
    [InlineData("links: [{match: '*', name: x}]", "cannot have 'name'")]
    [InlineData("links: [{match: '*', from: a, to: b}]", "cannot have 'from'")]
    [InlineData("links: [{from: a, to: b}]\npairs: [{from_each: '*', from: a, to: b}]", "goes with 'to' alone")]
    public async Task What_cannot_be_meant_is_refused(string text, string cause) =>
        (await Convert(text)).AssertRefused(cause);

    [Fact]
    public async Task Another_cable_is_never_suggested()
    {
        var run = await Convert($"links: [{Links}, {{match: '*', availability: 1}}]", "--fail", "br-1:xe-2--dc:xe-1");
        run.AssertRefused("has no component");
        Assert.DoesNotContain("Change it", run.Error);
    }

    private static async Task<CommandRun> Convert(string text, params string[] options)
    {
        using var scratch = new ScratchFolder();
        return await CommandRun.NetfloorAsync(["convert", scratch.Write("n.yaml", text), .. options]);
    }
}
