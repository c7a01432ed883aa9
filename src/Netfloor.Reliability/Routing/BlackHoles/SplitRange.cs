namespace Netfloor.Reliability.Routing;

/// <summary>The loss of replies at a router that announces the source's area as a range, but cannot reach it.</summary>
/// <remarks>That happens when the area is split: each border router still announces all of its addresses.</remarks>
internal sealed class SplitRange : IBlackHoleCause
{
    private readonly int[] _announcers;
    private readonly int[] _targets;
    private readonly WaySearch _insideArea;
    private readonly WaySearch _replies;

    private SplitRange(RoutedNetwork routing, SitePair sites, RoutingArea area, int[] announcers, WaySearch replies)
    {
        _announcers = announcers;
        _targets = sites.Targets;
        _replies = replies;

        // The ways to the announcing routers may lead through the far end, so the search is given no target.
        var outward = new RouteExplorer(routing, sites.Sources, targets: []);
        _insideArea = new WaySearch(outward, [.. outward.States.Select(state => IsInside(state, area))]);
    }

    public static IEnumerable<SplitRange> FindAll(RoutedNetwork routing, SitePair sites, Lazy<WaySearch> replies)
    {
        foreach (var area in routing.SummarizedAreas)
        {
            // With only one such router, there is no legal path through it either while it cannot reach the source.
            var nodes = Enumerable.Range(0, routing.Network.NodeCount);
            int[] announcers = [.. nodes.Where(router => routing.Summarizes(router, area))];
            if (announcers.Length > 1 && Array.Exists(sites.Sources, source => MayBeIn(routing, source, area)))
            {
                yield return new SplitRange(routing, sites, area, announcers, replies.Value);
            }
        }
    }

    public List<int>? FindLoss(ComponentStates states, List<int> witness)
    {
        // A route within the area is more specific than the range.
        if (FindWay(_insideArea, _targets, states.Works) is { } direct)
        {
            witness.AddRange(direct);
            return null;
        }

        foreach (var router in _announcers)
        {
            if (FindWay(_insideArea, [router], states.Works) is { } wayToSource)
            {
                witness.AddRange(wayToSource);
            }
            else if (FindWay(_replies, [router], states.MayWork) is { } approach)
            {
                return approach;
            }
        }

        return null;
    }

    private static List<int>? FindWay(WaySearch ways, int[] goals, Predicate<int> works) =>
        ways.FindFromSource(vertex => goals.Contains(ways.GetNode(vertex)), works);

    // The address of a node that is no router is in the area of the routers next to it.
    private static bool MayBeIn(RoutedNetwork routing, int node, RoutingArea area) =>
        routing.Profiles[node].IsRouter
            ? routing.GetHomeAreas(node, area.Protocol).Contains(area)
            : routing.FindGateways(node).Any(router => routing.Profiles[router].AttachedAreas.Contains(area));

    private static bool IsInside(RouteState state, RoutingArea area) =>
        state.Area is null || (state.Area == area && !state.HasLeftBackbone);
}
