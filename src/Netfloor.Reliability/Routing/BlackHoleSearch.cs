namespace Netfloor.Reliability.Routing;

/// <summary>Tells which components are taken to work in one state of the network.</summary>
/// <param name="Works">Is true of a component that certainly works.</param>
/// <param name="MayWork">Is true of a component that works or whose state is unknown.</param>
internal sealed record ComponentStates(Predicate<int> Works, Predicate<int> MayWork);

/// <summary>Finds out whether traffic in one direction may be drawn to a router that cannot deliver it.</summary>
/// <remarks>
/// A legal path is not always enough. Traffic leaves an area by the nearest border router that gives a default route,
/// enters one by any that announces its range, and is routed anew by each border router that it passes. If such a
/// router is cut off from the destination and still attached to a part of the backbone, the traffic is lost. A border
/// router without any adjacency in the backbone acts as an ordinary router (RFC 3509), and draws nothing. Link costs
/// are not known, so every router that could be chosen counts.
/// </remarks>
internal sealed class BlackHoleSearch
{
    private readonly RoutedNetwork _routing;
    private readonly RouteGraph _routes;
    private readonly RoutingArea?[] _areas;
    private readonly List<Exit[]> _exitGroups;

    private BlackHoleSearch(RouteExplorer explored, bool[] isUseful, List<List<IGrouping<int, int>>> groups)
    {
        _routing = explored.Routing;
        var approaches = groups.SelectMany(group => group).SelectMany(states => states);
        var isKept = explored.FindStatesLeadingTo(explored.TargetStates.Concat(approaches));
        _routes = new RouteGraph(explored, isKept);
        _areas = [.. explored.States.Where((_, index) => isKept[index]).Select(state => state.Area)];
        _exitGroups = groups.ConvertAll(group =>
            group.Select(states => CreateExit(explored, isUseful, [.. states])).ToArray()
        );
    }

    private SearchGraph Graph => _routes.Graph;

    /// <summary>Returns the search for these paths, or null if no choice of routers can lose their traffic.</summary>
    public static BlackHoleSearch? Create(RouteExplorer explored, bool[] isUseful)
    {
        // With only one router to choose, there is no legal path either while that one is cut off.
        var groups = Enumerable
            .Range(0, explored.States.Count)
            .Select(state => (State: state, Area: GetAreaToLeave(explored.Routing, explored.States[state])))
            .Where(entry => entry.Area is not null)
            .GroupBy(entry => entry.Area, entry => entry.State)
            .Select(states => states.GroupBy(state => explored.States[state].Node).ToList())
            .Where(routers => routers.Count > 1 && routers.Exists(states => states.Any(state => isUseful[state])))
            .ToList();
        return groups.Count == 0 ? null : new BlackHoleSearch(explored, isUseful, groups);
    }

    /// <summary>Tells whether traffic may be lost although a legal path works.</summary>
    /// <param name="states">The state of the network.</param>
    /// <param name="witness">Receives components that work. The answer stays the same while they all do.</param>
    public bool MayLoseTraffic(ComponentStates states, List<int> witness)
    {
        foreach (var exits in _exitGroups)
        {
            if (FindTrap(exits, states, witness) is not { } trap)
            {
                continue;
            }

            // A pair without any legal path is counted as down already, and further failures do not change that.
            witness.Clear();
            if (FindWay(_routes.Sources, _routes.IsTarget, _ => true, states.MayWork) is not { } legalPath)
            {
                return false;
            }

            witness.AddRange([.. trap, .. legalPath]);
            return true;
        }

        return false;
    }

    /// <summary>Returns the area that a state's router draws traffic out of, or null if it draws none.</summary>
    private static RoutingArea? GetAreaToLeave(RoutedNetwork routing, RouteState state)
    {
        if (!state.IsAtRouter || state.HasLeftBackbone)
        {
            return null;
        }

        var profile = routing.Profiles[state.Node];
        if (state.Area is not { } area)
        {
            // A source that is a border router trusts only the backbone, even if its own area has a way round.
            return profile
                .AttachedAreas.Where(own => profile.IsBorderOf(own))
                .Where(own => routing.GetHomeAreas(state.Node, own.Protocol).Contains(own))
                .Cast<RoutingArea?>()
                .FirstOrDefault();
        }

        var drawsTraffic =
            state.CameByDefaultRoute
            || profile.IsBorderOf(area)
            || (routing.HasDefaultRoutes && routing.GivesDefaultRoute(state.Node, area));
        return drawsTraffic ? area : null;
    }

    private Exit CreateExit(RouteExplorer explored, bool[] isUseful, int[] states)
    {
        var first = explored.States[states[0]];
        var router = first.Node;
        var area = GetAreaToLeave(_routing, first)!.Value;
        bool LeadsOut(RouteState next) =>
            area.IsInterior ? next.Area != area : !_routing.GivesDefaultRoute(router, next.Node);

        var onwardArcs = states
            .SelectMany(state => explored.Arcs[state])
            .Where(arc => isUseful[arc.Node] && LeadsOut(explored.States[arc.Node]))
            .Select(arc => arc with { Node = _routes.GetVertex(arc.Node) });
        return new Exit(router, area, [.. states.Select(_routes.GetVertex)], [.. onwardArcs.Distinct()])
        {
            IsBorder = _routing.Profiles[router].IsBorderOf(area),
            GivesDefaultRoute = !area.IsInterior || _routing.GivesDefaultRoute(router, area),
            AnnouncesRange = _routing.Summarizes(router, area),
        };
    }

    /// <returns>The components by which one of the routers draws traffic and loses it, or null if none does.</returns>
    private List<int>? FindTrap(Exit[] allExits, ComponentStates states, List<int> witness)
    {
        var exits = Array.FindAll(allExits, exit => IsWorking(exit.Router, states.MayWork));
        if (exits.Length < 2)
        {
            return null;
        }

        var isSafe = !Array.Exists(exits, exit => exit.AnnouncesRange) && TryJoinInBackbone(exits, states, witness);
        if (isSafe || TryStayInside(exits[0], states, witness))
        {
            return null;
        }

        foreach (var exit in exits)
        {
            List<int>? attachment = exit.IsBorder ? FindBackboneAttachment(exit, states.MayWork) : [];
            if (attachment is not null && FindLoss(exit, exits, states, witness) is { } loss)
            {
                return [.. attachment, .. loss];
            }
        }

        return null;
    }

    private List<int>? FindLoss(Exit exit, Exit[] exits, ComponentStates states, List<int> witness)
    {
        // The replies go to any router that announces the area's range, so it must reach the source within the area.
        if (exit.AnnouncesRange)
        {
            bool IsInside(int vertex) => _areas[vertex] is null || _areas[vertex] == exit.Area;
            if (FindWay(_routes.Sources, exit.Approaches.Contains, IsInside, states.Works) is not { } wayBack)
            {
                return [];
            }

            witness.AddRange(wayBack);
        }

        if (FindWayOn(exit, _routes.IsTarget, _ => true, states.Works) is { } wayOn)
        {
            witness.AddRange(wayOn);
            return null;
        }

        if (FindWay(_routes.Sources, exit.Approaches.Contains, _ => true, states.MayWork) is not { } approach)
        {
            return null;
        }

        if (exit.GivesDefaultRoute || _routes.Sources.Any(exit.Approaches.Contains))
        {
            return approach;
        }

        // With specific routes, traffic meets the router only on its way to another border router.
        var onward = FindWay(
            exit.Approaches,
            isGoal: vertex => Array.Exists(exits, other => other != exit && other.Router == Graph.GetNode(vertex)),
            mayEnter: vertex => _areas[vertex] == exit.Area && !IsSoleSource(Graph.GetNode(vertex)),
            states.MayWork
        );
        return onward is null ? null : [.. approach, .. onward];
    }

    private bool IsSoleSource(int node) => Array.TrueForAll(_routes.Sources, source => Graph.GetNode(source) == node);

    // Border routers that reach each other in the backbone all have a way on if any has. This witness is short.
    private bool TryJoinInBackbone(Exit[] exits, ComponentStates states, List<int> witness)
    {
        var backbone = RoutingArea.GetBackbone(exits[0].Area.Protocol);
        if (!Array.TrueForAll(exits, exit => exit.IsBorder && (exit.OnwardArcs.Length > 0 || IsTarget(exit))))
        {
            return false;
        }

        // No arc leaves a target, so the search starts at another router.
        var root = Array.Find(exits, exit => !IsTarget(exit)) ?? exits[0];
        var ways = new List<int>();
        foreach (var exit in exits.Where(exit => exit != root))
        {
            var way = FindWayOn(
                root,
                isGoal: vertex => Graph.GetNode(vertex) == exit.Router && _areas[vertex] == backbone,
                mayEnter: vertex => _areas[vertex] == backbone,
                states.Works
            );
            if (way is null)
            {
                return false;
            }

            ways.AddRange(way);
        }

        witness.AddRange(ways);
        return true;
    }

    // A route within the area is more specific than, or preferred to, any that a router brings in from outside.
    private bool TryStayInside(Exit exit, ComponentStates states, List<int> witness)
    {
        if (!exit.Area.IsInterior)
        {
            return false;
        }

        bool IsInside(int vertex) =>
            _areas[vertex] is not { } area || (exit.IsBorder ? area == exit.Area : area.Protocol == exit.Area.Protocol);
        bool IsTargetInside(int vertex) =>
            _routes.IsTarget(vertex)
            && (
                !exit.IsBorder
                || _areas[vertex] is null
                || _routing.GetHomeAreas(Graph.GetNode(vertex), exit.Area.Protocol).Contains(exit.Area)
            );

        var way = FindWay(_routes.Sources, IsTargetInside, IsInside, states.Works);
        witness.AddRange(way ?? []);
        return way is not null;
    }

    private bool IsTarget(Exit exit) => Array.Exists(exit.Approaches, _routes.IsTarget);

    /// <returns>A working adjacency of the router in the backbone, or null if it has none.</returns>
    private List<int>? FindBackboneAttachment(Exit exit, Predicate<int> works)
    {
        var backbone = RoutingArea.GetBackbone(exit.Area.Protocol);
        var adjacencies = _routing.Profiles[exit.Router].SwitchedAdjacencies.FindAll(end => end.Area == backbone);
        foreach (var (link, neighbor) in _routing.Network.Outgoing[exit.Router])
        {
            var isInBackbone =
                _routing.GetAreas(link).Contains(backbone) || adjacencies.Exists(end => end.Links.Contains(link));
            if (isInBackbone && IsWorking(link, works) && IsWorking(neighbor, works))
            {
                return [.. GetComponents(exit.Router), .. GetComponents(link), .. GetComponents(neighbor)];
            }
        }

        return null;
    }

    private List<int>? FindWayOn(Exit exit, Predicate<int> isGoal, Predicate<int> mayEnter, Predicate<int> works)
    {
        if (!IsWorking(exit.Router, works))
        {
            return null;
        }

        if (Array.Exists(exit.Approaches, isGoal))
        {
            return [.. GetComponents(exit.Router)];
        }

        var way = Search(exit.OnwardArcs, isGoal, mayEnter, works);
        way?.AddRange(GetComponents(exit.Router));
        return way;
    }

    private List<int>? FindWay(int[] starts, Predicate<int> isGoal, Predicate<int> mayEnter, Predicate<int> works)
    {
        var firstArcs = Array.ConvertAll(starts, start => new Arc(RouteState.None, start));
        return Search(firstArcs, isGoal, vertex => mayEnter(vertex) || starts.Contains(vertex), works);
    }

    /// <summary>Searches breadth first, and returns the components of a shortest way to a goal, or null.</summary>
    private List<int>? Search(Arc[] firstArcs, Predicate<int> isGoal, Predicate<int> mayEnter, Predicate<int> works)
    {
        var arrivals = new Dictionary<int, (int Link, int Previous)>();
        var queue = new Queue<(Arc Arc, int Previous)>(firstArcs.Select(arc => (arc, RouteState.None)));
        while (queue.TryDequeue(out var next))
        {
            var (link, vertex) = next.Arc;
            if (arrivals.ContainsKey(vertex) || !mayEnter(vertex) || !GetComponents(link, vertex).All(works.Invoke))
            {
                continue;
            }

            arrivals[vertex] = (link, next.Previous);
            if (isGoal(vertex))
            {
                return TraceBack(vertex, arrivals);
            }

            foreach (var arc in Graph.Arcs[vertex])
            {
                queue.Enqueue((arc, vertex));
            }
        }

        return null;
    }

    private List<int> TraceBack(int goal, Dictionary<int, (int Link, int Previous)> arrivals)
    {
        var components = new List<int>();
        for (var vertex = goal; vertex != RouteState.None; vertex = arrivals[vertex].Previous)
        {
            components.AddRange(GetComponents(arrivals[vertex].Link, vertex));
        }

        return components;
    }

    private bool IsWorking(int element, Predicate<int> works) => GetComponents(element).All(works.Invoke);

    private IEnumerable<int> GetComponents(int element) => _routing.Network.GroupsOf[element].Prepend(element);

    private IEnumerable<int> GetComponents(int link, int vertex)
    {
        var components = GetComponents(Graph.GetNode(vertex));
        if (link != RouteState.None)
        {
            components = components.Concat(GetComponents(link));
        }

        var condition = Graph.GetCondition(vertex);
        return condition == SearchGraph.NoCondition ? components : components.Append(condition);
    }

    /// <summary>A router that draws traffic out of an area, or from a BGP neighbour.</summary>
    /// <param name="Router">The router.</param>
    /// <param name="Area">The area, or BGP.</param>
    /// <param name="Approaches">The vertices at which traffic from there arrives at the router.</param>
    /// <param name="OnwardArcs">The arcs by which it can go on without turning back.</param>
    private sealed record Exit(int Router, RoutingArea Area, int[] Approaches, Arc[] OnwardArcs)
    {
        public bool IsBorder { get; init; }

        public bool GivesDefaultRoute { get; init; }

        public bool AnnouncesRange { get; init; }
    }
}
