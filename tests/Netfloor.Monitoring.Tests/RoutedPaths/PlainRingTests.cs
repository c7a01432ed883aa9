using static Netfloor.Monitoring.Tests.RoutedPaths.WatchedLabAssertions;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Checks the bounds of a ring of real FRR routers in which routing can use every path.</summary>
public class PlainRingTests
{
    private const int RouterCount = 5;

    [Theory]
    [InlineData("ospf")]
    [InlineData("bgp")]
    public async Task A_ring_with_one_area_or_no_filter_has_the_bounds_of_the_plain_graph(string protocol)
    {
        var design = CreateRing(isBgp: protocol == "bgp");
        await using var watched = await WatchedLab.StartAsync(design, design.Pairs);

        foreach (var pair in design.Pairs)
        {
            var hops = pair.To - pair.From;
            var availability = InParallel(Math.Pow(OneLink, hops), Math.Pow(OneLink, RouterCount - hops));
            await watched.AssertBoundAsync(pair, "design", availability);
            await watched.AssertBoundAsync(pair, "live", availability);
        }

        await watched.Lab.CutOnlyAsync(new LabCable(1, RouterCount));
        Assert.Equal(design.Pairs.ToHashSet(), await watched.Lab.WaitForConvergenceAsync());
        foreach (var pair in design.Pairs)
        {
            await watched.AssertBoundAsync(pair, "live", Math.Pow(OneLink, pair.To - pair.From));
        }
    }

    private static RoutedDesign CreateRing(bool isBgp)
    {
        var numbers = Enumerable.Range(1, RouterCount).ToList();
        int? area = isBgp ? null : 0;
        var routers = numbers.Select(number => new LabRouter(number)
        {
            OspfArea = area,
            Asn = isBgp ? (uint)(65000 + number) : null,
        });
        var subnets = numbers.Select(number => new LabSubnet(number, (number % RouterCount) + 1)
        {
            OspfArea = area,
            HasBgp = isBgp,
        });
        return new RoutedDesign([.. routers], [.. subnets]);
    }
}
