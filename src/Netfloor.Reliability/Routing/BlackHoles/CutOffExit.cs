namespace Netfloor.Reliability.Routing;

/// <summary>The loss of traffic at an exit from an area that is cut off from the destination.</summary>
/// <remarks>
/// An exit is a border router, or a BGP neighbour that gives a default route. Traffic leaves by the nearest exit that
/// gives a default route, and is routed anew by each border router that it passes. If that router is still attached to
/// a part of the backbone, it looks for the destination only there. Without any adjacency in the backbone, it routes as
/// an ordinary router does (RFC 3509).
/// </remarks>
internal sealed class CutOffExit : IBlackHoleCause
{
    private readonly RoutedNetwork _routing;
    private readonly WaySearch _ways;
    private readonly RoutingArea _area;
    private readonly Exit[] _allExits;

    private CutOffExit(
        RouteExplorer explored,
        bool[] isUseful,
        RoutingArea area,
        List<IGrouping<int, int>> statesByExit
    )
    {
        _routing = explored.Routing;
        _area = area;
        var goals = explored.TargetStates.Concat(statesByExit.SelectMany(states => states));
        _ways = new WaySearch(explored, explored.FindStatesLeadingTo(goals));
        _allExits = [.. statesByExit.Select(states => CreateExit(explored, isUseful, states.Key, [.. states]))];
    }

    private RoutingArea Backbone => RoutingArea.GetBackbone(_area.Protocol);

    /// <summary>Yields one instance for each area that these paths can leave by more than one router.</summary>
    public static IEnumerable<CutOffExit> FindAll(RouteExplorer explored, bool[] isUseful)
    {
        var statesByArea = Enumerable
            .Range(0, explored.States.Count)
            .GroupBy(state => GetAreaToLeave(explored.Routing, explored.States[state]))
            .Where(states => states.Key is not null && states.Any(state => isUseful[state]));
        foreach (var states in statesByArea)
        {
            // With only one exit, there is no legal path either while that one is cut off.
            var statesByExit = states.GroupBy(state => explored.States[state].Node).ToList();
            if (statesByExit.Count > 1)
            {
                yield return new CutOffExit(explored, isUseful, states.Key!.Value, statesByExit);
            }
        }
    }

    public List<int>? FindLoss(ComponentStates states, List<int> witness)
    {
        var exits = Array.FindAll(_allExits, exit => _routing.IsWorking(exit.Router, states.MayWork));
        if (exits.Length < 2 || TryJoinInBackbone(exits, states, witness) || TryStayInside(exits[0], states, witness))
        {
            return null;
        }

        // A source that is itself a border router uses its own way on, and needs no other exit.
        if (
            Array.Find(exits, exit => exit.IsBorder && IsSoleSource(exit.Router)) is { } source
            && FindWayOn(source, _ways.IsTarget, mayEnter: _ => true, states.Works) is { } ownWay
        )
        {
            witness.AddRange(ownWay);
            return null;
        }

        foreach (var exit in exits)
        {
            var alwaysDrawsTraffic = !exit.IsBorder || _routing.AlwaysGivesDefaultRoute(exit.Router, _area);
            var attachment = alwaysDrawsTraffic
                ? []
                : BackboneAttachment.FindPossible(_routing, exit.Router, Backbone, states.MayWork);
            if (attachment is not null && FindLossAt(exit, exits, states, witness) is { } loss)
            {
                return [.. attachment, .. loss];
            }
        }

        return null;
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

    private Exit CreateExit(RouteExplorer explored, bool[] isUseful, int router, int[] states)
    {
        bool LeadsOut(RouteState next) =>
            _area.IsInterior ? next.Area != _area : !_routing.GivesDefaultRoute(router, next.Node);

        var onwardArcs = states
            .SelectMany(state => explored.Arcs[state])
            .Where(arc => isUseful[arc.Node] && LeadsOut(explored.States[arc.Node]))
            .Select(arc => arc with { Node = _ways.GetVertex(arc.Node) });
        return new Exit(router, [.. states.Select(_ways.GetVertex)], [.. onwardArcs.Distinct()])
        {
            IsBorder = _routing.Profiles[router].IsBorderOf(_area),
            GivesDefaultRoute = !_area.IsInterior || _routing.GivesDefaultRoute(router, _area),
        };
    }

    private List<int>? FindLossAt(Exit exit, Exit[] exits, ComponentStates states, List<int> witness)
    {
        // A router that is down draws no traffic, so its own state need not be known.
        bool Works(int component) => component == exit.Router || states.Works(component);
        if (FindWayOn(exit, _ways.IsTarget, mayEnter: _ => true, Works) is { } wayOn)
        {
            witness.AddRange(wayOn);
            return null;
        }

        if (FindApproach(exit, states, witness) is not { } approach)
        {
            return null;
        }

        if (exit.GivesDefaultRoute || _ways.Sources.Any(exit.Approaches.Contains))
        {
            return approach;
        }

        // With specific routes, traffic meets the router only on its way to another border router.
        var onward = _ways.Find(
            exit.Approaches,
            isGoal: vertex => Array.Exists(exits, other => other != exit && other.Router == _ways.GetNode(vertex)),
            mayEnter: vertex => _ways.GetArea(vertex) == _area && !IsSoleSource(_ways.GetNode(vertex)),
            states.MayWork
        );
        return onward is null ? null : [.. approach, .. onward];
    }

    // A default route from BGP draws no traffic from a router that has specific routes all the way.
    private List<int>? FindApproach(Exit exit, ComponentStates states, List<int> witness)
    {
        if (_area.IsInterior)
        {
            return _ways.FindFromSource(exit.Approaches.Contains, states.MayWork);
        }

        bool LacksSpecificRoute(int vertex)
        {
            var way = _ways.Find([vertex], _ways.IsTarget, next => !_ways.IsReachedByDefaultRoute(next), states.Works);
            witness.AddRange(way ?? []);
            return way is null;
        }

        int[] sources = [.. _ways.Sources.Where(LacksSpecificRoute)];
        return _ways.Find(
            sources,
            exit.Approaches.Contains,
            mayEnter: vertex => exit.Approaches.Contains(vertex) || LacksSpecificRoute(vertex),
            states.MayWork
        );
    }

    private bool IsSoleSource(int node) => Array.TrueForAll(_ways.Sources, source => _ways.GetNode(source) == node);

    // Border routers that reach each other in the backbone all have a way on if any has. This witness is short.
    private bool TryJoinInBackbone(Exit[] exits, ComponentStates states, List<int> witness)
    {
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
                isGoal: vertex => _ways.GetNode(vertex) == exit.Router && _ways.GetArea(vertex) == Backbone,
                mayEnter: vertex => _ways.GetArea(vertex) == Backbone,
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
        if (!_area.IsInterior)
        {
            return false;
        }

        bool IsInside(int vertex) =>
            _ways.GetArea(vertex) is not { } area || (exit.IsBorder ? area == _area : area.Protocol == _area.Protocol);
        bool IsTargetInside(int vertex) =>
            _ways.IsTarget(vertex)
            && (
                !exit.IsBorder
                || _ways.GetArea(vertex) is null
                || _routing.GetHomeAreas(_ways.GetNode(vertex), _area.Protocol).Contains(_area)
            );

        var way = _ways.Find(_ways.Sources, IsTargetInside, IsInside, states.Works);
        witness.AddRange(way ?? []);
        return way is not null;
    }

    private bool IsTarget(Exit exit) => Array.Exists(exit.Approaches, _ways.IsTarget);

    private List<int>? FindWayOn(Exit exit, Predicate<int> isGoal, Predicate<int> mayEnter, Predicate<int> works)
    {
        if (!_routing.IsWorking(exit.Router, works))
        {
            return null;
        }

        var way = Array.Exists(exit.Approaches, isGoal) ? [] : _ways.Find(exit.OnwardArcs, isGoal, mayEnter, works);
        way?.AddRange(_routing.GetComponents([exit.Router]));
        return way;
    }

    /// <summary>A router that draws traffic out of the area, or from a BGP neighbour.</summary>
    /// <param name="Router">The router.</param>
    /// <param name="Approaches">The vertices at which traffic from there arrives at the router.</param>
    /// <param name="OnwardArcs">The arcs by which it can go on without turning back.</param>
    private sealed record Exit(int Router, int[] Approaches, Arc[] OnwardArcs)
    {
        public bool IsBorder { get; init; }

        public bool GivesDefaultRoute { get; init; }
    }
}
