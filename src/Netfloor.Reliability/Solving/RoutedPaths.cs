using Netfloor.Reliability.Routing;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Answers questions about how the routing rules bear on one pair.</summary>
internal static class RoutedPaths
{
    private const int MaxLeftOutPaths = 3;
    private const int MaxSitePairsExamined = 20;

    /// <summary>Returns a few chains of links that do not count for the pair, each with its reason.</summary>
    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public static IReadOnlyList<LeftOutPath> FindLeftOut(Network network, Pair pair)
    {
        if (RoutedNetwork.For(network) is not { } routing)
        {
            return [];
        }

        var ends = ResolvedPair.IgnoringRouting(network, pair);
        var sitePairs = PairRouting.ListSitePairs(routing, ends.Sources, ends.Targets, ends.Terminals) ?? [];
        var paths = sitePairs.Take(MaxSitePairsExamined).SelectMany(sites => LeftOutPathFinder.Find(routing, sites));
        return [.. paths.DistinctBy(path => path.Reason).Take(MaxLeftOutPaths)];
    }

    /// <summary>Tells whether the network's routing forbids any chain of links.</summary>
    public static bool RestrictsPaths(Network network) => RoutedNetwork.For(network) is not null;

    /// <summary>Tells whether <see cref="MayBlackHole"/> can hold for the pair in some state of the network.</summary>
    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public static bool CanHaveBlackHoles(Network network, Pair pair) =>
        RestrictsPaths(network) && new ResolvedPair(network, pair).Condition.MayHaveBlackHoles;

    /// <summary>Tells whether a router may draw the pair's traffic and lose it, although a path works.</summary>
    /// <remarks>
    /// Taking unknown components as down is not enough to find that out: a border router that has lost the backbone
    /// often stops answering polls too.
    /// </remarks>
    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public static bool MayBlackHole(
        Network network,
        Pair pair,
        Predicate<ComponentId> isDown,
        Predicate<ComponentId> isUnknown
    )
    {
        if (RoutedNetwork.For(network) is null)
        {
            return false;
        }

        bool MayWork(int component) => !isDown(network.Components[component]);
        bool Works(int component) => MayWork(component) && !isUnknown(network.Components[component]);
        return new ResolvedPair(network, pair).Condition.MayLoseTraffic(
            new ComponentStates(Works, MayWork),
            witness: []
        );
    }
}
