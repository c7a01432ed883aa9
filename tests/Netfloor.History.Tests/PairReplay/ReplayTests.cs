using Netfloor.History.Tests.OutageAttribution;
using Netfloor.Reliability;
using static Netfloor.History.Tests.OutageAttribution.SmallNetwork;

namespace Netfloor.History.Tests.PairReplay;

/// <summary>Tests the measured availability of the pair from a to c in the <see cref="SmallNetwork"/>.</summary>
public class ReplayTests
{
    [Theory]
    [InlineData("x 100-200, y 150-300, z 500-510, z 512-520", false, 68, 0, "150-200 link:x+link:y, 500-520 link:z")]
    [InlineData("b 100-130, c 200-260, z 200-260", false, 90, 0, "100-130 node:b, 200-260 link:z")]
    [InlineData("b 100-130, c 200-260, z 200-260", true, 30, 60, "100-130 node:b")]
    public void A_replay_gives_a_pairs_downtime_and_its_causes(
        string recorded,
        bool excludeEndpoints,
        int downMinutes,
        int unobservedMinutes,
        string incidents
    )
    {
        var record = ReplayPair(ParseHistories(recorded), excludeEndpoints);
        Assert.Equal(downMinutes * 60, record.DownSeconds);
        Assert.Equal((1000 - unobservedMinutes) * 60, record.ObservedSeconds);
        Assert.Equal(incidents, string.Join(", ", record.Incidents.Select(FormatIncident)));
    }

    [Fact]
    public void An_unobserved_backup_link_does_not_save_the_pair_and_unobserved_time_counts_neither_way()
    {
        var histories = ParseHistories("x 100-200");
        histories[ComponentId.Link("y")] = ComponentHistory.Empty;
        histories[ComponentId.Link("z")] = new ComponentHistory([ParsePeriod("0-600")], Outages: []);
        var record = ReplayPair(histories, excludeEndpoints: false);
        Assert.Equal((500 * 60, 100 * 60, 100 * 60), (record.UpSeconds, record.DownSeconds, record.DoubtfulSeconds));
    }

    private static PairRecord ReplayPair(Dictionary<ComponentId, ComponentHistory> histories, bool excludeEndpoints)
    {
        var pair = new Pair("p")
        {
            From = ["a"],
            To = ["c"],
            ExcludeEndpoints = excludeEndpoints,
        };
        return new Replay(Topology, histories, new CountingRules(ObservedPeriod)).Of(pair, CancellationToken.None);
    }

    private static string FormatIncident(PairIncident incident) =>
        $"{FormatPeriod(incident.Period)} {string.Join('+', incident.Cause)}";
}
