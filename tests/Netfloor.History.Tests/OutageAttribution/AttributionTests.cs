using Netfloor.Reliability;
using static Netfloor.History.Tests.OutageAttribution.SmallNetwork;

namespace Netfloor.History.Tests.OutageAttribution;

/// <summary>
/// Tests which component each outage is attributed to, in the notation of <see cref="SmallNetwork"/>.
/// </summary>
public class AttributionTests
{
    private static readonly CountingRules Rules = new(ObservedPeriod);

    [Theory]
    [InlineData("z 10-11, z 12-13, z 17-20, z 100-101", "z 10-20 100-101")]
    [InlineData("b 100-160, x 99-162, y 100-161, z 101-160", "b 99-162")]
    [InlineData("c 100-160, z 100-400", "c 100-160, z 160-400")]
    [InlineData("c 100-160, z 50-160", "c 100-160, z 50-160")]
    [InlineData("x 100-200, y 101-300, x 500-510", "g 100-200, x 500-510, y 200-300")]
    public void Each_outage_goes_to_one_component(string recorded, string attributed)
    {
        var evidence = Attribution.Of(Topology, ParseHistories(recorded), Rules, stated: []);
        Assert.Equal(attributed, FormatIncidents(evidence));
    }

    [Fact]
    public void A_link_earns_no_uptime_while_its_node_is_down()
    {
        var evidence = Attribution.Of(Topology, ParseHistories("c 100-500"), Rules, stated: []);
        Assert.Equal(600 * 60, evidence[ComponentId.Link("z")].Tally.ObservedSeconds);
    }

    [Fact]
    public void A_node_or_group_with_a_stated_figure_leaves_the_links_their_outages()
    {
        var histories = ParseHistories("a 100-200, x 100-200, y 101-200");
        var evidence = Attribution.Of(
            Topology,
            histories,
            Rules,
            stated: [ComponentId.Group("g"), ComponentId.Node("a")]
        );
        Assert.Equal("a 100-200, x 100-200, y 101-200", FormatIncidents(evidence));
    }

    [Theory]
    [InlineData(true, "z 10-20 100-250", 1000)]
    [InlineData(false, "z 200-250", 880)]
    public void Planned_work_counts_as_the_setting_says_and_an_overrun_always_does(
        bool countPlanned,
        string attributed,
        int observedMinutes
    )
    {
        var rules = new CountingRules(ObservedPeriod, countPlanned) { Maintenance = _ => [ParsePeriod("90-200")] };
        var evidence = Attribution.Of(Topology, ParseHistories("z p10-20, z 100-250"), rules, stated: []);
        Assert.Equal(attributed, FormatIncidents(evidence));
        Assert.Equal(observedMinutes * 60, evidence[ComponentId.Link("z")].Tally.ObservedSeconds);
    }

    private static string FormatIncidents(Dictionary<ComponentId, Evidence> evidence)
    {
        var entries = evidence
            .Where(entry => entry.Value.Incidents.Count > 0)
            .Select(entry => $"{entry.Key.Name} {string.Join(' ', entry.Value.Incidents.Select(FormatPeriod))}");
        return string.Join(", ", entries.Order());
    }
}
