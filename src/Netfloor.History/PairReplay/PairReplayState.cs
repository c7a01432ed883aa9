using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Tracks the <see cref="PairStatus"/> of one pair while a <see cref="Replay"/> applies its events.</summary>
/// <remarks>
/// It first decides from links, nodes and risk groups alone, and only then asks the routing conditions. A physical
/// outage is therefore never put down to a condition that failed with it.
/// </remarks>
internal sealed class PairReplayState
{
    private readonly IReadOnlyList<RoutingStage> _stages;
    private readonly Pair _pair;
    private readonly ComponentState[] _components;

    // The pair over the links that are observed now, that have been observed so far, and over all links.
    private readonly ConnectivityView _observed;
    private readonly ConnectivityView _observedIgnoringOutages;
    private readonly ConnectivityView _everObserved;
    private readonly ConnectivityView _everObservedIgnoringOutages;
    private readonly ConnectivityView _whole;

    // The pair over the observed links without anything in doubt, and over all links without the lost adjacencies.
    private readonly ConnectivityView _certain;
    private readonly ConnectivityView _withLostAdjacencies;

    // The pair over all links and over the observed links, with no routing rules.
    private readonly ConnectivityView _unrouted;
    private readonly ConnectivityView _unroutedObserved;
    private readonly ConnectivityView[] _views;

    // These routers are in an overload whose effect on the pair the routing rules cannot tell.
    private readonly HashSet<int> _uncertainOverloads = [];

    private RoutingStage _stage;

    // Each of these counts the periods of its kind that are running.
    private int _excludedEndsDown;
    private int _excludedEndsFailed;
    private int _plannedWork;
    private int _adjacencyOutages;
    private int _componentDoubts;
    private int _forwardingOutages;
    private int _wholePairDoubts;

    // This counts the running periods of observation and outage. While it is zero, nothing is known.
    private int _activePeriods;

    public PairReplayState(IReadOnlyList<RoutingStage> stages, Lazy<Network> unroutedNetwork, Pair pair)
    {
        _stages = stages;
        _stage = stages[0];
        _pair = pair;
        _components = CreateComponentStates(_stage.Network, pair);
        _observed = CreateView(state => state.IsDown || state.IsUnobservedLink);
        _observedIgnoringOutages = CreateView(state => state.IsUnobservedLink);
        _everObserved = CreateView(state => state.IsDown || state.IsNeverObservedLink);
        _everObservedIgnoringOutages = CreateView(state => state.IsNeverObservedLink);
        _whole = CreateView(state => state.IsDown);
        _certain = CreateView(state => state.IsDown || state.IsUnobservedLink || state.Doubts > 0);
        _withLostAdjacencies = CreateView(state => state.IsDown || state.IsLostAdjacency);
        _unrouted = new ConnectivityView(() => unroutedNetwork.Value, pair, index => _components[index].IsDown);
        _unroutedObserved = new ConnectivityView(
            () => unroutedNetwork.Value,
            pair,
            index => _components[index].IsDown || _components[index].IsUnobservedLink
        );
        _views =
        [
            _observed,
            _observedIgnoringOutages,
            _everObserved,
            _everObservedIgnoringOutages,
            _whole,
            _certain,
            _withLostAdjacencies,
            _unrouted,
            _unroutedObserved,
        ];

        ConnectivityView CreateView(Func<ComponentState, bool> isUnusable) =>
            new(() => _stage.Network, pair, index => isUnusable(_components[index]));
    }

    private enum EndRole : byte
    {
        None,

        /// <summary>The node is in the pair's <c>from</c> or <c>to</c> site.</summary>
        Site,

        /// <summary>The node is in the pair's <c>among</c> list, and may carry transit for the others.</summary>
        Member,
    }

    /// <summary>How many outages of links, nodes and risk groups have begun so far.</summary>
    public int FailureCount { get; private set; }

    /// <summary>How many of those outages have ended.</summary>
    public int RepairCount { get; private set; }

    /// <summary>Whether an observed path works, but some router may draw the traffic and lose it.</summary>
    public bool MayBeBlackHoled => _observed.Connectivity.MayBeBlackHoled;

    private bool IsCertainlyUp
    {
        get
        {
            if (_forwardingOutages > 0 || _wholePairDoubts > 0 || _stage.IsWhollyInDoubt)
            {
                return false;
            }

            // A component in doubt can cause a black hole by working as well as by failing.
            var survivesDoubts = _componentDoubts == 0 || (_certain.IsUp && !_certain.Connectivity.MayBeBlackHoled);
            return survivesDoubts && !MayBeBlackHoled && !MayBeBlackHoledByOverload;
        }
    }

    // An overloaded router is neither working nor down: it keeps its neighbours attached, but gives them no way on.
    private bool MayBeBlackHoledByOverload =>
        _uncertainOverloads.Count > 0
        && RoutedPaths.MayBlackHole(
            _stage.Network,
            _pair,
            isDown: id => GetState(id).IsDown,
            isUnknown: id => GetState(id) is { Doubts: > 0 } or { IsUnobservedLink: true }
        );

    /// <summary>Whether a pair without a working, observed path counts as down, and not as unobserved.</summary>
    private bool CountsAsDown
    {
        get
        {
            // An excluded end that is down without proof of failure may have been cut off by the network.
            if (_excludedEndsDown > 0)
            {
                return true;
            }

            // An unobserved link does not excuse an outage, least of all a link that was only installed later.
            return _activePeriods > 0
                && (
                    _observedIgnoringOutages.IsUp
                    || !_whole.IsUp
                    || (_everObservedIgnoringOutages.IsUp && !_everObserved.IsUp)
                );
        }
    }

    private bool IsCutByAdjacency => _adjacencyOutages > 0 && !MayBeUp(_withLostAdjacencies);

    private bool IsCutByCondition => _forwardingOutages > 0 || IsCutByAdjacency;

    public PairStatus GetStatus()
    {
        if (_observed.IsUp)
        {
            return IsCertainlyUp ? PairStatus.Up : GetStatusByConditions(PairStatus.RoutingInDoubt);
        }

        if (_excludedEndsFailed > 0)
        {
            return PairStatus.Excused;
        }

        if (!CountsAsDown)
        {
            return _plannedWork > 0 ? PairStatus.Excused : GetStatusByConditions(PairStatus.Unobserved);
        }

        if (_stage.PrecedesFacts && (_whole.IsUp ? _unroutedObserved : _unrouted).IsUp)
        {
            return GetStatusByConditions(PairStatus.RoutingInDoubt);
        }

        if (_whole.IsUp)
        {
            return IsCutByCondition ? PairStatus.Down : PairStatus.DownUnlessUnobservedPath;
        }

        return MayBeUp(_whole) ? GetStatusByConditions(PairStatus.RoutingInDoubt) : PairStatus.Down;
    }

    /// <summary>Returns the failed components in a minimal cut of the pair, whose status must be an outage.</summary>
    public List<ComponentId> FindCause(PairStatus status)
    {
        if (status != PairStatus.CutByCondition)
        {
            return FindFailedInCut(_whole.IsUp ? _observed : _whole);
        }

        return IsCutByAdjacency
            ? FindFailedInCut(_withLostAdjacencies)
            : [ComponentId.Group(RoutingConditions.GetForwardingName(_pair))];
    }

    public void Apply(ReplayEvent replayEvent)
    {
        var (_, index, kind, isStart) = replayEvent;
        var step = isStart ? 1 : -1;
        switch (kind)
        {
            case ReplayEventKind.Observed:
                _activePeriods += step;
                _components[index].IsUnobservedLink = !isStart;
                _components[index].IsNeverObservedLink = false;
                Refresh(index);
                break;
            case ReplayEventKind.Outage when IsExcludedEnd(index):
                _excludedEndsDown += step;
                break;
            case ReplayEventKind.ProvenFailure when IsExcludedEnd(index):
                _excludedEndsFailed += step;
                break;
            case ReplayEventKind.Overload when isStart && IsOverloadUncertain(index):
                _uncertainOverloads.Add(index);
                AddDoubt(index, step);
                break;
            case ReplayEventKind.Overload when !isStart && _uncertainOverloads.Contains(index):
                _uncertainOverloads.Remove(index);
                AddDoubt(index, step);
                break;
            case ReplayEventKind.Outage:
            case ReplayEventKind.Overload when _components[index].Role == EndRole.None:
                _activePeriods += step;
                _components[index].Outages += step;
                FailureCount += isStart ? 1 : 0;
                RepairCount += isStart ? 0 : 1;
                Refresh(index);
                break;
            case ReplayEventKind.Overload when _components[index].Role == EndRole.Member:
            case ReplayEventKind.ForwardingDoubt:
                _wholePairDoubts += step;
                break;
            case ReplayEventKind.ForwardingOutage:
                _forwardingOutages += step;
                break;
            case ReplayEventKind.AdjacencyOutage:
                _adjacencyOutages += step;
                _components[index].IsLostAdjacency = isStart;
                AddDoubt(index, step);
                break;
            case ReplayEventKind.AdjacencyDoubt:
                AddDoubt(index, step);
                break;
            case ReplayEventKind.PlannedWork:
                _plannedWork += step;
                break;
            case ReplayEventKind.RoutingStage:
                EnterStage(_stages[index]);
                break;
        }
    }

    private static ComponentState[] CreateComponentStates(Network network, Pair pair)
    {
        var states = new ComponentState[network.Components.Count];

        // Links follow the nodes in the network's list of components.
        var unobservedLink = new ComponentState { IsUnobservedLink = true, IsNeverObservedLink = true };
        states.AsSpan(network.Nodes.Count, network.Links.Count).Fill(unobservedLink);
        foreach (var end in pair.Ends)
        {
            states[network.IndexOf(ComponentId.Node(end))].Role = pair.Among.Count > 0 ? EndRole.Member : EndRole.Site;
        }

        return states;
    }

    private ComponentState GetState(ComponentId id) => _components[_stage.Network.IndexOf(id)];

    private bool IsOverloadUncertain(int router) =>
        _components[router].Role != EndRole.Member
        && RoutedPaths.IsOverloadUncertain(_stage.Network, _pair, _stage.Network.Components[router]);

    private bool IsExcludedEnd(int component) => _pair.ExcludeEndpoints && _components[component].Role != EndRole.None;

    private PairStatus GetStatusByConditions(PairStatus otherwise) =>
        IsCutByCondition ? PairStatus.CutByCondition : otherwise;

    /// <summary>Returns whether a view has a legal path, or one that may have been legal.</summary>
    private bool MayBeUp(ConnectivityView view) =>
        view.IsUp || view.Connectivity.MayBeUpWithoutEvidence || (_stage.IsApproximate && _unrouted.IsUp);

    private List<ComponentId> FindFailedInCut(ConnectivityView view)
    {
        var failed = view
            .Connectivity.Cut()
            .Where(index => _components[index].IsDown || _components[index].IsLostAdjacency);
        return [.. failed.Select(index => _stage.Network.Components[index])];
    }

    private void EnterStage(RoutingStage stage)
    {
        foreach (var component in _stage.ComponentsInDoubt)
        {
            AddDoubt(component, step: -1);
        }

        if (stage.Network != _stage.Network)
        {
            Array.ForEach(_views, view => view.Reset());
        }

        _stage = stage;
        foreach (var component in stage.ComponentsInDoubt)
        {
            AddDoubt(component, step: 1);
        }
    }

    private void AddDoubt(int component, int step)
    {
        _componentDoubts += step;
        _components[component].Doubts += step;
        Refresh(component);
    }

    private void Refresh(int component)
    {
        foreach (var view in _views)
        {
            view.Refresh(component);
        }
    }

    /// <summary>What the events so far say of one component.</summary>
    private struct ComponentState
    {
        public EndRole Role { get; set; }

        public bool IsUnobservedLink { get; set; }

        public bool IsNeverObservedLink { get; set; }

        public bool IsLostAdjacency { get; set; }

        /// <summary>The number of running outages. A router's failure and its overload may overlap.</summary>
        public int Outages { get; set; }

        /// <summary>The number of reasons why routing cannot be relied on to use the component.</summary>
        public int Doubts { get; set; }

        public readonly bool IsDown => Outages > 0;
    }
}
