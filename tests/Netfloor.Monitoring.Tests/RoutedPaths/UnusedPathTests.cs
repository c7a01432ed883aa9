using static Netfloor.Monitoring.Tests.RoutedPaths.WatchedLabAssertions;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Shows on real FRR routers that a chain of working links is no path unless routing would use it.</summary>
public class UnusedPathTests
{
    private static readonly LabPair Hubs = new(1, 2);
    private static readonly LabCable HubLink = new(1, 2);

    [Fact]
    public async Task A_BGP_branch_that_announces_only_its_own_prefix_does_not_join_its_hubs()
    {
        var design = new RoutedDesign(
            [new(1) { Asn = 65001 }, new(2) { Asn = 65002 }, new(3) { Asn = 65003, OwnPrefixesOnlyTo = [1, 2] }],
            [new(1, 2) { HasBgp = true }, new(1, 3) { HasBgp = true }, new(2, 3) { HasBgp = true }]
        );
        var hubToBranch = new LabPair(1, 3);
        await using var watched = await WatchedLab.StartAsync(design, Hubs, hubToBranch);

        await watched.AssertBoundAsync(hubToBranch, "design", InParallel(OneLink, TwoLinksInSeries));
        await watched.AssertCutDisconnectsAsync(Hubs, OneLink, HubLink);
        await watched.AssertNoDowntimeAsync(hubToBranch);
    }

    [Fact]
    public async Task A_branch_in_a_stub_area_is_no_backup_for_the_backbone()
    {
        // Each hub has a further neighbour in the backbone. Without any, FRR would use the branch's routes (RFC 3509).
        var design = new RoutedDesign(
            [
                new(1) { OspfArea = 0 },
                new(2) { OspfArea = 0 },
                new(3) { OspfArea = 1 },
                new(4) { OspfArea = 0 },
                new(5) { OspfArea = 0 },
            ],
            [
                new(1, 2) { OspfArea = 0 },
                new(1, 3) { OspfArea = 1 },
                new(2, 3) { OspfArea = 1 },
                new(1, 4) { OspfArea = 0 },
                new(2, 5) { OspfArea = 0 },
            ]
        )
        {
            OspfAreas = [new(1, "stub")],
        };
        await using var watched = await WatchedLab.StartAsync(design, Hubs);

        await watched.AssertCutDisconnectsAsync(Hubs, OneLink, HubLink);
    }

    [Fact]
    public async Task A_level_1_router_is_no_backup_for_level_2()
    {
        // FRR announces the loopback of a router of both levels in level 1 too, so the pair has an end in level 2 only.
        var design = new RoutedDesign(
            [
                new(1) { IsisLevels = LabIsisLevels.Both },
                new(2) { IsisLevels = LabIsisLevels.Both },
                new(3) { IsisLevels = LabIsisLevels.Level1 },
                new(4) { IsisLevels = LabIsisLevels.Level2, IsisArea = 2 },
            ],
            [
                new(1, 2) { IsisLevels = LabIsisLevels.Level2 },
                new(1, 3) { IsisLevels = LabIsisLevels.Level1 },
                new(2, 3) { IsisLevels = LabIsisLevels.Level1 },
                new(2, 4) { IsisLevels = LabIsisLevels.Level2 },
            ]
        );
        var pair = new LabPair(1, 4);
        await using var watched = await WatchedLab.StartAsync(design, pair);

        await watched.AssertCutDisconnectsAsync(pair, TwoLinksInSeries, HubLink);
    }

    [Fact]
    public async Task A_border_router_cannot_reach_the_backbone_through_another_area()
    {
        var design = new RoutedDesign(
            [new(1) { OspfArea = 0 }, new(2) { OspfArea = 0 }, new(3) { OspfArea = 0 }, new(4) { OspfArea = 1 }],
            [
                new(1, 2) { OspfArea = 0 },
                new(1, 3) { OspfArea = 0 },
                new(2, 3) { OspfArea = 0 },
                new(1, 4) { OspfArea = 1 },
                new(2, 4) { OspfArea = 1 },
            ]
        );
        var pair = new LabPair(1, 3);
        await using var watched = await WatchedLab.StartAsync(design, pair);

        await watched.AssertCutDisconnectsAsync(pair, InParallel(OneLink, TwoLinksInSeries), new(1, 2), new(1, 3));
    }
}
