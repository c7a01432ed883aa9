using static Netfloor.Monitoring.Tests.RoutedPaths.WatchedLabAssertions;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Shows on real FRR routers that a change in routing which loses no ping is no outage.</summary>
public class FalseOutageTests
{
    private static readonly LabPair Neighbors = new(1, 2);

    [Fact]
    public async Task A_link_that_loses_OSPF_and_keeps_IS_IS_is_not_down()
    {
        var router = new LabRouter(1) { OspfArea = 0, IsisLevels = LabIsisLevels.Level2 };
        var design = new RoutedDesign(
            [router, router with { Number = 2 }],
            [new(1, 2) { OspfArea = 0, IsisLevels = LabIsisLevels.Level2 }]
        );
        await using var watched = await WatchedLab.StartAsync(design, Neighbors);
        await watched.AssertUpAsync(Neighbors, OneLink);

        foreach (var number in new[] { 1, 2 })
        {
            await watched.Lab.GetRouter(number).ConfigureAsync("router ospf", "no network 198.19.0.0/24 area 0");
        }

        await AssertPingsUntilAsync(watched, watched.WaitForRunsAsync("discovery", count: 2));
        await watched.AssertUpAsync(Neighbors, OneLink);
        await watched.AssertNoDowntimeAsync(Neighbors);
    }

    [Fact]
    public async Task An_overloaded_router_cuts_only_the_pairs_that_pass_through_it()
    {
        var router = new LabRouter(1) { IsisLevels = LabIsisLevels.Level2 };
        var design = new RoutedDesign(
            [router, router with { Number = 2 }, router with { Number = 3 }],
            [new(1, 2) { IsisLevels = LabIsisLevels.Level2 }, new(2, 3) { IsisLevels = LabIsisLevels.Level2 }]
        );
        var passingThrough = new LabPair(1, 3);
        await using var watched = await WatchedLab.StartAsync(design, Neighbors, passingThrough);

        await watched.Lab.GetRouter(2).ConfigureAsync("router isis lab", "set-overload-bit");
        await watched.AssertDownAsync(passingThrough);
        await AssertPingsUntilAsync(watched, watched.WaitForRunsAsync("poll", count: 2));
        await watched.AssertUpAsync(Neighbors, OneLink);

        await watched.Lab.GetRouter(2).ConfigureAsync("router isis lab", "no set-overload-bit");
        await watched.AssertUpAsync(passingThrough, TwoLinksInSeries);
        await watched.AssertNoDowntimeAsync(Neighbors);
    }

    private static async Task AssertPingsUntilAsync(WatchedLab watched, Task end)
    {
        while (!end.IsCompleted)
        {
            Assert.Contains(Neighbors, await watched.Lab.PingAllAsync());
        }

        await end;
    }
}
