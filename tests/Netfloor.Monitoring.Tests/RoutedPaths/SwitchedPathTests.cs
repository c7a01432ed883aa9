using static Netfloor.Monitoring.Tests.RoutedPaths.WatchedLabAssertions;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Shows on real FRR routers that a switch joins two routers only while their adjacency works.</summary>
public class SwitchedPathTests
{
    [Fact]
    public async Task A_management_switch_is_no_path_between_routers()
    {
        var design = new RoutedDesign(CreateRouters(3), [new(1, 2) { OspfArea = 0 }, new(2, 3) { OspfArea = 0 }])
        {
            SpareCables = [new(1, 4), new(2, 4), new(3, 4)],
        };
        var pair = new LabPair(1, 2);
        await using var watched = await WatchedLab.StartAsync(design, pair);

        await watched.AssertCutDisconnectsAsync(pair, OneLink, new LabCable(1, 2));
    }

    [Fact]
    public async Task Two_sites_are_apart_once_their_VLAN_is_off_the_trunk()
    {
        var design = new RoutedDesign(CreateRouters(4), [new(1, 2, 3, 4) { OspfArea = 0, Switches = [5, 5, 6, 6] }]);
        var trunk = new LabCable(5, 6);
        var acrossSites = new LabPair(1, 3);
        var withinSite = new LabPair(3, 4);
        await using var watched = await WatchedLab.StartAsync(design, acrossSites, withinSite);
        await watched.AssertBoundAsync(acrossSites, "design", TwoLinksInSeries * OneLink);

        await watched.Lab.SetBlockedAsync(trunk, isBlocked: true);
        await watched.AssertDownAsync(acrossSites);
        await watched.AssertUpAsync(withinSite, TwoLinksInSeries);

        await watched.Lab.SetBlockedAsync(trunk, isBlocked: false);
        await watched.AssertUpAsync(acrossSites, TwoLinksInSeries * OneLink);

        // A site that loses its designated router elects another, and its own adjacency is in doubt for that moment.
        var report = await watched.GetReportAsync(withinSite);
        Assert.Equal(0, (int)report["incident_count"]);
        Assert.Equal(report["doubtful_seconds"].Number(), report["down_seconds"].Number());
    }

    [Fact]
    public async Task An_adjacency_through_a_switch_does_not_vouch_for_a_direct_cable_too()
    {
        var subnet = new LabSubnet(1, 2)
        {
            OspfArea = 0,
            Switches = [3, 3],
            IsOnVlanInterface = true,
        };
        var design = new RoutedDesign(CreateRouters(2), [subnet]) { SpareCables = [new(1, 2)] };
        var pair = new LabPair(1, 2);
        await using var watched = await WatchedLab.StartAsync(design, pair);

        await watched.AssertCutDisconnectsAsync(pair, TwoLinksInSeries, new LabCable(1, 3));
    }

    private static List<LabRouter> CreateRouters(int count) =>
        [.. Enumerable.Range(1, count).Select(number => new LabRouter(number) { OspfArea = 0 })];
}
