namespace Netfloor.Reliability.Routing;

/// <summary>The loss of a route because a neighbour prefers one that runs through the receiver's own AS.</summary>
/// <remarks>
/// A BGP router announces only its best route, and the receiver drops a route that has its own AS in the path. So if
/// another router of that AS offers transit, it can hide a legal path. Routers are taken to prefer the shortest AS
/// path, so a legal path that is shorter than any through that other router is safe.
/// </remarks>
/// <param name="routing">The network's facts.</param>
/// <param name="sites">The ends.</param>
/// <param name="reentries">The hops by which a path would enter an AS again, at a router that offers transit.</param>
/// <param name="legalPaths">Searches the legal paths.</param>
internal sealed class BestRouteThroughOwnAs(
    RoutedNetwork routing,
    SitePair sites,
    List<(int Router, Arc Hop)> reentries,
    WaySearch legalPaths
) : IBlackHoleCause
{
    public static IEnumerable<BestRouteThroughOwnAs> FindAll(
        RouteExplorer explored,
        SitePair sites,
        Lazy<WaySearch> legalPaths
    )
    {
        var routing = explored.Routing;
        var reentries =
            from step in explored.RefusedSteps
            where step.Refusal.Kind == RefusalKind.AsTwice
            let state = explored.States[step.State]
            let sender = state.IsAtRouter ? state.Node : explored.States[state.Origin].Node
            let hop = step.Arc!.Value
            where routing.PassesOnRoutes(hop.Node, sender)
            select (state.Node, hop);
        var distinct = reentries.Distinct().ToList();
        return distinct.Count == 0 ? [] : [new BestRouteThroughOwnAs(routing, sites, distinct, legalPaths.Value)];
    }

    public List<int>? FindLoss(ComponentStates states, List<int> witness)
    {
        var legalPath = legalPaths.FindFromSource(legalPaths.IsTarget, states.Works);
        var legalLength = legalPath?.Count(IsBgpLink) ?? int.MaxValue;
        var fromSources = FindShortestWays(StartAt(sites.Sources), states.MayWork);
        var fromTargets = FindShortestWays(StartAt(sites.Targets), states.MayWork);
        foreach (var hops in reentries.GroupBy(entry => entry.Hop.Node))
        {
            if (!fromTargets.TryGetValue(hops.Key, out var onward))
            {
                continue;
            }

            // The way must first have passed another router of the same AS, and it takes two hops to leave and return.
            var asn = routing.Profiles[hops.Key].Asn;
            var firstVisits = fromSources
                .Where(visit => visit.Key != hops.Key && routing.Profiles[visit.Key].Asn == asn)
                .Where(visit => visit.Value.BgpHops + 2 + onward.BgpHops <= legalLength);
            var approaches = FindShortestWays(firstVisits.ToDictionary(), states.MayWork);
            foreach (var (router, hop) in hops.Where(entry => routing.IsWorking(entry.Hop.Link, states.MayWork)))
            {
                if (approaches.TryGetValue(router, out var way) && way.BgpHops + 1 + onward.BgpHops <= legalLength)
                {
                    return routing.GetComponents([.. way.Elements, hop.Link, .. onward.Elements]);
                }
            }
        }

        witness.AddRange(legalPath ?? []);
        return null;
    }

    private static Dictionary<int, Way> StartAt(int[] site) =>
        site.ToDictionary(node => node, node => new Way(BgpHops: 0, [node]));

    private bool IsBgpLink(int component) =>
        component >= routing.Network.NodeCount
        && component < routing.Network.ElementCount
        && routing.GetAreas(component).Contains(RoutingArea.Bgp);

    // Policies are ignored here, so no real route is shorter than the way that is found.
    private Dictionary<int, Way> FindShortestWays(Dictionary<int, Way> starts, Predicate<int> works)
    {
        var ways = new Dictionary<int, Way>();
        var queue = new PriorityQueue<(int Node, Way Way), int>();
        foreach (var (start, way) in starts)
        {
            queue.Enqueue((start, way), way.BgpHops);
        }

        while (queue.TryDequeue(out var entry, out _))
        {
            var (node, way) = entry;
            var mayGoOn = routing.Network.Nodes[node].Transit || starts.ContainsKey(node);
            if (!routing.IsWorking(node, works) || !ways.TryAdd(node, way) || !mayGoOn)
            {
                continue;
            }

            foreach (var (link, neighbor) in routing.Network.Outgoing[node])
            {
                if (routing.IsWorking(link, works) && !ways.ContainsKey(neighbor))
                {
                    var isBgpHop =
                        routing.Profiles[neighbor].IsRouter && routing.GetAreas(link) is [{ IsInterior: false }];
                    var longer = new Way(way.BgpHops + (isBgpHop ? 1 : 0), [.. way.Elements, link, neighbor]);
                    queue.Enqueue((neighbor, longer), longer.BgpHops);
                }
            }
        }

        return ways;
    }

    /// <summary>A chain of nodes and links, and the number of BGP sessions that it crosses.</summary>
    private sealed record Way(int BgpHops, int[] Elements);
}
