namespace Netfloor.Analysis.Tests.Models;

/// <summary>Something cuts s from t for a day a month. However that is booked, the bound must not be above what the pair had.</summary>
public class DowntimeTests
{
    private const double ADayAMonth = 29.0 / 30;
    private const string Nested =
        "links: [{name: a, from: s, to: t, risk_groups: [cable, duct]}, {name: b, from: s, to: t, risk_groups: [cable, duct]}, {name: c, from: s, to: t, risk_groups: [duct]}]\n";

    private const string Ring =
        "links: [{name: a, from: s, to: t}, {name: b, from: m, to: t}, {name: c, from: s, to: m}]\n";

    [Fact]
    public async Task Nested_groups_give_one_result_in_any_order()
    {
        var first = await Bound(Nested + "risk_groups: [{name: cable}, {name: duct}]", "a b c");
        Assert.InRange(first, 0.85, ADayAMonth);
        AssertClose(first, await Bound(Nested + "risk_groups: [{name: duct}, {name: cable}]", "a b c"), 1e-3);
    }

    [Fact]
    public async Task A_cut_of_the_inner_group_alone_is_not_booked_to_the_outer() =>
        Assert.InRange(await Bound(Nested + "risk_groups: [{name: duct}, {name: cable}]", "a b"), 0.975, 1);

    [Theory]
    [InlineData(Nested + "risk_groups: [{name: cable}, {name: duct, availability: 99.999%}]", "a b c")]
    [InlineData(Ring, "a b")]
    [InlineData(Ring, "a b node:t")]
    [InlineData(Ring, "a b node:t", "--exclude-endpoints")]
    [InlineData(Ring + "nodes: [{name: t, availability: 99.999%}]", "a b node:t")]
    [InlineData(Ring + "nodes: [{name: t, availability: 99.999%}]", "node:t")]
    [InlineData(Ring + "nodes: [{name: t, availability: 99.999%}]", "a b node:t", "--exclude-endpoints")]
    [InlineData("links: [{name: a, from: s, to: t}]", "a node:t", "--exclude-endpoints")]
    public async Task No_downtime_is_dropped(string network, string down, params string[] options) =>
        Assert.InRange(await Bound(network, down, options), 0.8, ADayAMonth);

    [Fact]
    public async Task An_end_that_failed_while_its_links_were_up_is_left_out_as_asked() =>
        Assert.InRange(await Bound(Ring, "node:t", "--exclude-endpoints"), 0.99, 1);

    private static async Task<double> Bound(string network, string down, params string[] options)
    {
        using var scratch = new ScratchFolder();
        var start = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
        var rows =
            from month in Enumerable.Range(0, 12)
            from name in down.Split(' ')
            select $"{name},{start.AddDays((30 * month) + 9):O},{start.AddDays((30 * month) + 10):O}\n";
        string[] files =
        [
            scratch.Write("n.yaml", network),
            "--outages",
            scratch.Write("o.csv", "component,start,end\n" + string.Concat(rows)),
        ];
        var result = await CommandRun.NetfloorJsonAsync([
            "analyze",
            .. files,
            "--pair",
            "s",
            "t",
            "--since",
            $"{start:O}",
            "--until",
            $"{start.AddDays(360):O}",
            .. options,
        ]);
        return result["pairs"][0]["lower_bound"].Number();
    }
}
