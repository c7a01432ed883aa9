namespace Netfloor.Reliability.Routing;

/// <summary>The loss of traffic at a router without BGP, which lies between two routers with internal BGP.</summary>
/// <remarks>
/// The internal session works through such a router, so its ends go on announcing each other's routes. The router
/// itself has none of those routes, and drops the traffic. Traffic is taken to be safe from it if it leaves the AS at
/// the router where it came in, or at a direct neighbour of that one.
/// </remarks>
internal sealed class CoreRouterWithoutBgp : IBlackHoleCause
{
    private readonly RoutedNetwork _routing;
    private readonly WaySearch _ways;
    private readonly int _entryVertex;
    private readonly int[] _bgpRouters;

    private CoreRouterWithoutBgp(RoutedNetwork routing, WaySearch ways, int entryVertex, int[] bgpRouters)
    {
        _routing = routing;
        _ways = ways;
        _entryVertex = entryVertex;
        _bgpRouters = bgpRouters;
    }

    /// <summary>Tells whether a network could lose traffic in this way at all.</summary>
    public static bool IsPossibleIn(RoutedNetwork routing) =>
        routing.HasBgp
        && Enumerable.Range(0, routing.Network.NodeCount).Any(node => IsCoreRouterWithoutBgp(routing, node));

    /// <summary>Yields one instance for each way in which traffic can come into an AS with such a router.</summary>
    public static IEnumerable<CoreRouterWithoutBgp> FindAll(RouteExplorer explored, SitePair sites)
    {
        var routing = explored.Routing;
        if (!IsPossibleIn(routing))
        {
            yield break;
        }

        var ways = new Lazy<WaySearch>(() => new WaySearch(explored, [.. explored.States.Select(_ => true)]));
        var bgpRoutersByEntry = new Dictionary<int, int[]>();
        foreach (var (index, state) in explored.States.Index())
        {
            var isEntry = state.IsAtRouter && state.Area is not { IsInterior: true };
            if (!isEntry || !routing.Profiles[state.Node].RunsInternalBgp)
            {
                continue;
            }

            if (!bgpRoutersByEntry.TryGetValue(state.Node, out var bgpRouters))
            {
                bgpRouters = FindBgpRoutersAtRisk(routing, state.Node, sites.Targets);
                bgpRoutersByEntry[state.Node] = bgpRouters;
            }

            if (bgpRouters.Length > 1)
            {
                yield return new CoreRouterWithoutBgp(routing, ways.Value, ways.Value.GetVertex(index), bgpRouters);
            }
        }
    }

    public List<int>? FindLoss(ComponentStates states, List<int> witness)
    {
        var entry = _ways.GetNode(_entryVertex);

        // A router that is down draws no traffic, so its own state need not be known.
        bool Works(int component) => component == entry || states.Works(component);
        foreach (var exit in _bgpRouters)
        {
            bool AvoidsOtherRouters(int vertex) =>
                _ways.GetArea(vertex) is not { IsInterior: true }
                || _ways.GetNode(vertex) == exit
                || !_bgpRouters.Contains(_ways.GetNode(vertex));
            if (_ways.Find([_entryVertex], _ways.IsTarget, AvoidsOtherRouters, Works) is { } wayOn)
            {
                witness.AddRange(wayOn);
                return null;
            }
        }

        if (_ways.FindFromSource(vertex => vertex == _entryVertex, states.MayWork) is not { } approach)
        {
            return null;
        }

        var reached = Explore(_routing, entry, states.MayWork);
        var hasDetour =
            _bgpRouters.Count(reached.Nodes.Contains) > 1
            && reached.Nodes.Any(node => IsCoreRouterWithoutBgp(_routing, node) && CanPassThrough(node));
        return hasDetour ? [.. approach, .. _routing.GetComponents(reached.Nodes.Concat(reached.Links))] : null;

        bool CanPassThrough(int node) =>
            _routing.Network.Outgoing[node].Count(arc => reached.Links.Contains(arc.Link)) > 1;
    }

    private static bool IsCoreRouterWithoutBgp(RoutedNetwork routing, int node) =>
        routing.Profiles[node] is { IsRouter: true, RunsInternalBgp: false, IsVouched: false } profile
        && routing.Network.Nodes[node].Transit
        && profile.AttachedAreas.Exists(area => area.IsInterior);

    /// <returns>The AS's routers with internal BGP, or none if its other routers have the routes too.</returns>
    private static int[] FindBgpRoutersAtRisk(RoutedNetwork routing, int entry, int[] targets)
    {
        var nodes = Explore(routing, entry, works: _ => true).Nodes;
        var bgpRouters = nodes.Where(node => routing.Profiles[node].RunsInternalBgp).ToArray();
        var isRoutedByIgp =
            Array.TrueForAll(targets, nodes.Contains)
            || bgpRouters
                .Where(router => routing.Profiles[router].IsAttachedTo(RoutingProtocol.Bgp))
                .All(Redistributes);
        return !isRoutedByIgp && nodes.Any(node => IsCoreRouterWithoutBgp(routing, node)) ? bgpRouters : [];

        bool Redistributes(int router) =>
            routing
                .Profiles[router]
                .AttachedAreas.Exists(area =>
                    area.IsInterior && routing.Redistributes(router, area.Protocol, RoutingProtocol.Bgp)
                );
    }

    /// <summary>Finds the working nodes and links that interior protocols join to a router.</summary>
    private static (HashSet<int> Nodes, HashSet<int> Links) Explore(
        RoutedNetwork routing,
        int start,
        Predicate<int> works
    )
    {
        HashSet<int> nodes = [start];
        HashSet<int> links = [];
        var queue = new Queue<int>([start]);
        while (queue.TryDequeue(out var node))
        {
            foreach (var (link, neighbor) in routing.Network.Outgoing[node])
            {
                var isInterior = RunsInteriorOn(routing, node, link) && RunsInteriorOn(routing, neighbor, link);
                if (isInterior && routing.IsWorking(link, works) && routing.IsWorking(neighbor, works))
                {
                    links.Add(link);
                    if (nodes.Add(neighbor))
                    {
                        queue.Enqueue(neighbor);
                    }
                }
            }
        }

        return (nodes, links);
    }

    private static bool RunsInteriorOn(RoutedNetwork routing, int node, int link) =>
        !routing.Profiles[node].IsRouter
        || Array.Exists(routing.GetAreas(link), area => area.IsInterior)
        || routing.Profiles[node].SwitchedAdjacencies.Exists(end => end.Area.IsInterior && end.Links.Contains(link));
}
