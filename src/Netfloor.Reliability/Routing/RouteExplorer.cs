namespace Netfloor.Reliability.Routing;

/// <summary>A step that the routing rules forbid.</summary>
/// <param name="State">The index of the state from which it was tried.</param>
/// <param name="Arc">The link and the node that it would have led to, or null if the path would have ended.</param>
/// <param name="Refusal">The rule that forbids it.</param>
internal readonly record struct RefusedStep(int State, Arc? Arc, Refusal Refusal);

/// <summary>Finds every <see cref="RouteState"/> that legal paths reach from one site, breadth first.</summary>
/// <remarks>All components are taken to work. The states and their arcs become a <see cref="RouteGraph"/>.</remarks>
internal sealed class RouteExplorer
{
    // The sets of ASes that paths have passed can be exponentially many. Beyond this many states, only the first path
    // to each router is followed, which is safe for the lower bound.
    private const int BaseStateLimit = 20_000;
    private const int StateLimitPerNode = 20;

    private readonly RoutedNetwork _routing;
    private readonly VisitedSets _visitedSets = new();
    private readonly Dictionary<RouteState, int> _indexByState = [];
    private readonly Dictionary<RouteState, int> _firstIndexIgnoringVisited = [];
    private readonly List<Arc> _currentArcs = [];
    private RoutingRules _rules = null!;
    private int[] _targets = [];
    private bool _hasNonRouterTarget;
    private int _stateLimit;
    private int _current = RouteState.None;

    /// <param name="routing">The network's facts.</param>
    /// <param name="sources">The nodes at which paths start.</param>
    /// <param name="targets">The nodes at which they end. If there are none, paths go on as far as they can.</param>
    /// <param name="isBackward">Whether to go against the direction of one-way links.</param>
    public RouteExplorer(RoutedNetwork routing, int[] sources, int[] targets, bool isBackward = false)
    {
        _routing = routing;
        PhysicalArcs = routing.Network.GetArcs(isBackward);

        // A route filter concerns one address, so members of a site that it names are explored apart from the others.
        foreach (var someSources in SplitByFilters(sources))
        {
            foreach (var someTargets in SplitByFilters(targets))
            {
                Explore(someSources, someTargets);
            }
        }
    }

    public RoutedNetwork Routing => _routing;

    public Arc[][] PhysicalArcs { get; }

    public List<RouteState> States { get; } = [];

    /// <summary>For each state, its arcs. <see cref="Arc.Node"/> is the index of the next state.</summary>
    public List<Arc[]> Arcs { get; } = [];

    /// <summary>For each state, the one from which it was first reached, or <see cref="RouteState.None"/>.</summary>
    public List<int> Parents { get; } = [];

    public List<int> SourceStates { get; } = [];

    public HashSet<int> TargetStates { get; } = [];

    public List<RefusedStep> RefusedSteps { get; } = [];

    /// <summary>Whether some legal paths were not followed, because there were too many states.</summary>
    public bool IsIncomplete { get; private set; }

    /// <summary>Returns, for each state, whether any of the given states can be reached from it.</summary>
    public bool[] FindStatesLeadingTo(IEnumerable<int> goals)
    {
        var predecessors = GetPredecessors();
        var leadsToGoal = new bool[States.Count];
        var stack = new Stack<int>(goals);
        while (stack.TryPop(out var state))
        {
            if (!leadsToGoal[state])
            {
                leadsToGoal[state] = true;
                predecessors[state].ForEach(stack.Push);
            }
        }

        return leadsToGoal;
    }

    /// <summary>Returns, for each state, the states that have an arc to it.</summary>
    public List<int>[] GetPredecessors()
    {
        var predecessors = States.ConvertAll(_ => new List<int>()).ToArray();
        foreach (var (state, arcs) in Arcs.Index())
        {
            foreach (var arc in arcs)
            {
                predecessors[arc.Node].Add(state);
            }
        }

        return predecessors;
    }

    private IEnumerable<int[]> SplitByFilters(int[] site) =>
        site.GroupBy(node => _routing.HasOwnRoutes(node) ? node : RouteState.None)
            .Select(members => members.ToArray())
            .DefaultIfEmpty([]);

    private void Explore(int[] sources, int[] targets)
    {
        _rules = new RoutingRules(_routing, sources, targets, _visitedSets);
        _targets = targets;
        _hasNonRouterTarget = Array.Exists(targets, target => !IsRouter(target));
        _stateLimit = States.Count + BaseStateLimit + (StateLimitPerNode * _routing.Network.NodeCount);
        _indexByState.Clear();
        _firstIndexIgnoringVisited.Clear();

        var firstState = States.Count;
        _current = RouteState.None;
        foreach (var source in sources)
        {
            var stage = IsRouter(source) ? PathStage.AtFirstRouter : PathStage.BeforeFirstRouter;
            SourceStates.Add(GetOrAdd(new RouteState(source, stage)));
        }

        for (_current = firstState; _current < States.Count; _current++)
        {
            _currentArcs.Clear();
            Expand(States[_current], isSource: _current < firstState + sources.Length);
            Arcs.Add([.. _currentArcs]);
        }
    }

    private bool IsRouter(int node) => _routing.Profiles[node].IsRouter;

    private void Expand(RouteState state, bool isSource)
    {
        if (_targets.Contains(state.Node) && TryEndAt(state))
        {
            return;
        }

        if (!isSource && !_routing.Network.Nodes[state.Node].Transit)
        {
            return;
        }

        var mayBeLastRouter = _hasNonRouterTarget && state.IsAtRouter && _rules.CheckLastRouter(state) is null;
        foreach (var arc in PhysicalArcs[state.Node])
        {
            if (state.IsAtRouter)
            {
                ExpandRouter(state, arc, mayBeLastRouter);
            }
            else if (state.Stage == PathStage.BetweenRouters)
            {
                ExpandSwitchBetweenRouters(state, arc);
            }
            else if (!IsRouter(arc.Node))
            {
                AddArc(arc, state with { Node = arc.Node });
            }
            else if (state.Stage == PathStage.BeforeFirstRouter)
            {
                AddArc(arc, new RouteState(arc.Node, PathStage.AtFirstRouter));
            }
        }
    }

    private bool TryEndAt(RouteState state)
    {
        if (state.Stage == PathStage.BetweenRouters)
        {
            return false;
        }

        if (state.IsAtRouter && _rules.CheckLastRouter(state) is { } refusal)
        {
            RefusedSteps.Add(new RefusedStep(_current, Arc: null, refusal));
            return false;
        }

        TargetStates.Add(_current);
        return true;
    }

    private void ExpandRouter(RouteState state, Arc arc, bool mayBeLastRouter)
    {
        var role = _routing.Profiles[arc.Node].Role;
        if (role == NodeRole.Router)
        {
            foreach (var area in _routing.GetAreas(arc.Link))
            {
                AddStep(arc, _rules.TryHop(state, area, arc.Node));
            }

            return;
        }

        if (mayBeLastRouter)
        {
            AddArc(arc, new RouteState(arc.Node, PathStage.AfterLastRouter));
        }

        if (role == NodeRole.OpenSwitch)
        {
            EnterOpenSwitch(state, arc);
        }

        var hasAdjacency = EnterSwitchedAdjacencies(state, arc);
        if (role == NodeRole.Switch && !hasAdjacency)
        {
            AddStep(arc, Step.Refused(RefusalKind.NoAdjacency, arc.Node));
        }
    }

    private void EnterOpenSwitch(RouteState state, Arc arc)
    {
        foreach (var area in _routing.GetAreas(arc.Link))
        {
            if (area.IsInterior)
            {
                var departure = _rules.TryDepart(state, area);
                AddStep(arc, departure with { State = departure.State with { Node = arc.Node } });
            }
            else
            {
                // What BGP allows depends on the neighbour, so the hop is tried where the path leaves the switches.
                AddArc(arc, new RouteState(arc.Node, PathStage.BetweenRouters) { Area = area, Origin = _current });
            }
        }
    }

    private bool EnterSwitchedAdjacencies(RouteState state, Arc arc)
    {
        var hasAdjacency = false;
        foreach (var adjacency in _routing.Profiles[state.Node].SwitchedAdjacencies)
        {
            if (adjacency.Links.Contains(arc.Link))
            {
                hasAdjacency = true;
                var underWay = new RouteState(arc.Node, PathStage.BetweenRouters)
                {
                    Area = adjacency.Area,
                    Adjacency = adjacency,
                    Origin = _current,
                };
                AddArc(arc, underWay);
            }
        }

        return hasAdjacency;
    }

    private void ExpandSwitchBetweenRouters(RouteState state, Arc arc)
    {
        var role = _routing.Profiles[arc.Node].Role;
        var area = state.Area!.Value;
        var isOnTheWay = state.Adjacency is { } adjacency
            ? adjacency.Links.Contains(arc.Link) && (role != NodeRole.Router || arc.Node == adjacency.Neighbor)
            : role == NodeRole.OpenSwitch || (role == NodeRole.Router && _routing.GetAreas(arc.Link).Contains(area));
        if (!isOnTheWay)
        {
            return;
        }

        if (role != NodeRole.Router)
        {
            AddArc(arc, state with { Node = arc.Node });
        }
        else if (state.Origin == RouteState.None)
        {
            AddStep(arc, _rules.TryArrive(state, arc.Node));
        }
        else if (States[state.Origin].Node != arc.Node)
        {
            AddStep(arc, _rules.TryHop(States[state.Origin], area, arc.Node));
        }
    }

    private void AddStep(Arc arc, Step step)
    {
        if (step.Refusal is { } refusal)
        {
            RefusedSteps.Add(new RefusedStep(_current, arc, refusal));
        }
        else
        {
            AddArc(arc, step.State);
        }
    }

    private void AddArc(Arc arc, RouteState next)
    {
        var index = GetOrAdd(next);
        if (index != RouteState.None)
        {
            _currentArcs.Add(new Arc(arc.Link, index));
        }
    }

    /// <returns>The index of a state that allows no more than this one, or none if there is no room for it.</returns>
    private int GetOrAdd(RouteState state)
    {
        if (_indexByState.TryGetValue(state, out var index))
        {
            return index;
        }

        if (state.Visited != VisitedSets.Empty)
        {
            var key = state with { Visited = VisitedSets.Empty };
            if (!_firstIndexIgnoringVisited.TryAdd(key, States.Count) && States.Count > _stateLimit)
            {
                IsIncomplete = true;
                var first = _firstIndexIgnoringVisited[key];
                return _visitedSets.IsSubset(state.Visited, States[first].Visited) ? first : RouteState.None;
            }
        }

        _indexByState.Add(state, States.Count);
        States.Add(state);
        Parents.Add(_current);
        return States.Count - 1;
    }
}
