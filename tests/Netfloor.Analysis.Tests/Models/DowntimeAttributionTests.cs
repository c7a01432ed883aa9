namespace Netfloor.Analysis.Tests.Models;

/// <summary>
/// In each test some components are down together for one day a month. If that disconnects node s from node t, the
/// lower bound must not exceed the measured availability, whichever link, node or risk group the outages are attributed
/// to.
/// </summary>
public class DowntimeAttributionTests
{
    private const double MeasuredAvailability = 29.0 / 30;

    // Links a and b share a cable, which shares a duct with link c.
    private const string NestedGroups = """
        links:
          - {name: a, from: s, to: t, risk_groups: [cable, duct]}
          - {name: b, from: s, to: t, risk_groups: [cable, duct]}
          - {name: c, from: s, to: t, risk_groups: [duct]}

        """;

    private const string Ring =
        "links: [{name: a, from: s, to: t}, {name: b, from: m, to: t}, {name: c, from: s, to: m}]\n";

    [Fact]
    public async Task Nested_groups_give_one_result_in_any_order()
    {
        var cableFirst = await GetLowerBoundAsync(NestedGroups + "risk_groups: [{name: cable}, {name: duct}]", "a b c");
        var ductFirst = await GetLowerBoundAsync(NestedGroups + "risk_groups: [{name: duct}, {name: cable}]", "a b c");
        Assert.InRange(cableFirst, 0.85, MeasuredAvailability);
        AssertClose(cableFirst, ductFirst, 1e-3);
    }

    [Fact]
    public async Task An_outage_of_the_inner_group_alone_is_not_attributed_to_the_outer()
    {
        var lowerBound = await GetLowerBoundAsync(NestedGroups + "risk_groups: [{name: duct}, {name: cable}]", "a b");
        Assert.InRange(lowerBound, 0.975, 1);
    }

    [Theory]
    [InlineData(NestedGroups + "risk_groups: [{name: cable}, {name: duct, availability: 99.999%}]", "a b c")]
    [InlineData(Ring, "a b")]
    [InlineData(Ring, "a b node:t")]
    [InlineData(Ring, "a b node:t", "--exclude-endpoints")]
    [InlineData(Ring + "nodes: [{name: t, availability: 99.999%}]", "a b node:t")]
    [InlineData(Ring + "nodes: [{name: t, availability: 99.999%}]", "node:t")]
    [InlineData(Ring + "nodes: [{name: t, availability: 99.999%}]", "a b node:t", "--exclude-endpoints")]
    [InlineData("links: [{name: a, from: s, to: t}]", "a node:t", "--exclude-endpoints")]
    public async Task No_downtime_is_dropped(string network, string failedComponents, params string[] options) =>
        Assert.InRange(await GetLowerBoundAsync(network, failedComponents, options), 0.8, MeasuredAvailability);

    [Fact]
    public async Task An_excluded_endpoint_that_failed_while_its_links_were_up_does_not_count() =>
        Assert.InRange(await GetLowerBoundAsync(Ring, "node:t", "--exclude-endpoints"), 0.99, 1);

    /// <summary>
    /// Analyses twelve 30-day months, in each of which the space-separated components fail for a day.
    /// </summary>
    private static async Task<double> GetLowerBoundAsync(
        string network,
        string failedComponents,
        params string[] options
    )
    {
        using var scratch = new ScratchFolder();
        var start = new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
        var outageRows =
            from month in Enumerable.Range(0, 12)
            from component in failedComponents.Split(' ')
            let outageStart = start.AddDays((30 * month) + 9)
            select $"{component},{outageStart:O},{outageStart.AddDays(1):O}\n";
        var networkFile = scratch.Write("network.yaml", network);
        var outageFile = scratch.Write("outages.csv", "component,start,end\n" + string.Concat(outageRows));
        string[] period = ["--since", $"{start:O}", "--until", $"{start.AddDays(360):O}"];
        string[] arguments = ["analyze", networkFile, "--outages", outageFile, "--pair", "s", "t", .. period];
        var result = await CommandRun.NetfloorJsonAsync([.. arguments, .. options]);
        return result["pairs"][0]["lower_bound"].Number();
    }
}
