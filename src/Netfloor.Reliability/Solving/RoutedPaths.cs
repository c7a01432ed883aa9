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

        var resolved = ResolvedPair.IgnoringRouting(network, pair);
        var ends = new PairEnds(resolved.Sources, resolved.Targets, resolved.Terminals, HasHopLimit: false);
        var sitePairs = ends.ListSitePairs(routing) ?? [];
        var paths = sitePairs.Take(MaxSitePairsExamined).SelectMany(sites => LeftOutPathFinder.Find(routing, sites));
        return [.. paths.DistinctBy(path => path.Reason).Take(MaxLeftOutPaths)];
    }

    /// <summary>Tells whether the network's routing forbids any chain of links.</summary>
    public static bool RestrictsPaths(Network network) => RoutedNetwork.For(network) is not null;

    /// <summary>Tells whether the ends may reach each other through a router that has lost the backbone.</summary>
    /// <remarks>Such a way is never a legal path, but while it works the pair is not known to be down.</remarks>
    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public static bool MayBypassBackbone(Network network, Pair pair, Predicate<ComponentId> isDown)
    {
        if (!RestrictsPaths(network))
        {
            return false;
        }

        var condition = new ResolvedPair(network, pair).Condition;
        bool Works(int component) => !isDown(network.Components[component]);
        var isForwardingBroken = condition.ForwardingCondition is { } check && !Works(check);
        return !isForwardingBroken && condition.Routing?.IsBackboneBypassed(Works) == true;
    }

    /// <summary>Tells whether a router's IS-IS overload leaves the pair in doubt.</summary>
    /// <remarks>Otherwise it has no effect at an end of the pair, and acts as a failure elsewhere.</remarks>
    public static bool IsOverloadUncertain(Network network, Pair pair, ComponentId router)
    {
        if (RoutedNetwork.For(network) is not { } routing || !network.Contains(router))
        {
            return false;
        }

        int[] ends = [.. pair.Ends.Select(ComponentId.Node).Where(network.Contains).Select(network.IndexOf)];
        return OverloadRules.HasUncertainEffect(routing, network.IndexOf(router), ends);
    }

    /// <summary>Tells whether <see cref="MayBlackHole"/> can hold for the pair in some state of the network.</summary>
    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public static bool CanHaveBlackHoles(Network network, Pair pair) =>
        RestrictsPaths(network) && new ResolvedPair(network, pair).Condition.MayHaveBlackHoles;

    /// <summary>Returns the area for a new link that would otherwise draw one of its ends into the backbone.</summary>
    public static RoutingArea[] ChooseAreasOfNewLink(Network network, string from, string to)
    {
        if (RoutedNetwork.For(network) is not { } routing)
        {
            return [];
        }

        string[] ends = [from, to];
        var profiles = ends.Select(end => routing.Profiles[network.IndexOf(ComponentId.Node(end))]);
        var outside = profiles.Where(end => end.AttachedAreas.TrueForAll(area => area.IsInterior && !area.IsBackbone));
        return [.. outside.SelectMany(end => end.AttachedAreas).Take(1)];
    }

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
