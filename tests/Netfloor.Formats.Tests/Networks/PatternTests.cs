namespace Netfloor.Formats.Tests.Networks;

/// <summary>Tests the wildcard patterns of <c>match</c> and <c>from_each</c> in a network file.</summary>
public class PatternTests
{
    private const string Links =
        "{name: 'br-1:xe-0--dc:xe-1', from: br-1, to: dc}, {name: 'br-2:ge-0--dc:ge-1', from: br-2, to: dc, mttr: 9h}";

    [Fact]
    public async Task For_each_field_a_name_wins_over_a_pattern_and_a_later_pattern_over_an_earlier()
    {
        var run = await ConvertAsync(
            $$"""
            links: [{match: "*", availability: 99%, mttr: 1h, risk_groups: [a]}, {{Links}}, {match: "*:xe-*", availability: 99.9%, class: wan, risk_groups: [b]}]
            nodes: [{name: br-2, transit: true}, {match: "br-?", transit: false}]
            risk_groups: [{name: a}, {name: b}, {match: "*", availability: 1}]
            """
        );

        Assert.Contains("class: wan, unavailability: 0.001, mttr: 3600s, risk_groups: [b, a]}", run.Output);
        Assert.Contains("to: dc, unavailability: 0.01, mttr: 32400s, risk_groups: [a]}", run.Output);
        Assert.Contains("{name: br-2, transit: true}\n  - {name: br-1, transit: false}\n  - {name: dc}", run.Output);
    }

    [Fact]
    public async Task Each_matching_node_gets_a_pair_and_a_pattern_that_matches_nothing_gets_a_warning()
    {
        var run = await ConvertAsync(
            $"links: [{Links}, {{match: '*', availability: 1}}, {{match: 'xe-*', class: c}}]\n"
                + "pairs: [{name: b, from_each: '*', to: dc}, {from_each: 'x*', to: dc}]"
        );

        Assert.EndsWith(
            "pairs:\n  - {name: b/br-1, from: [br-1], to: [dc]}\n  - {name: b/br-2, from: [br-2], to: [dc]}\n",
            run.Output
        );
        Assert.Equal(2, run.ErrorLines.Count(line => line.Contains("matches no")));
    }

    [Theory]
    [InlineData("links: [{match: '*', name: x}]", "cannot have 'name'")]
    [InlineData("links: [{match: '*', from: a, to: b}]", "cannot have 'from'")]
    [InlineData("links: [{from: a, to: b}]\npairs: [{from_each: '*', from: a, to: b}]", "goes with 'to' alone")]
    public async Task A_pattern_with_a_conflicting_key_is_refused(string yaml, string cause)
    {
        var run = await ConvertAsync(yaml);

        run.AssertRefused(cause);
    }

    [Fact]
    public async Task Another_cable_is_never_suggested_for_an_unknown_one()
    {
        var yaml = $"links: [{Links}, {{match: '*', availability: 1}}]";

        var run = await ConvertAsync(yaml, "--fail", "br-1:xe-2--dc:xe-1");

        run.AssertRefused("has no component");
        Assert.DoesNotContain("Change it", run.Error);
    }

    private static async Task<CommandRun> ConvertAsync(string yaml, params string[] options)
    {
        using var scratch = new ScratchFolder();
        return await CommandRun.NetfloorAsync(["convert", scratch.Write("n.yaml", yaml), .. options]);
    }
}
