using System.Collections.Immutable;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Measures the past availability of pairs, by replaying the components' histories in order of time.</summary>
/// <remarks>
/// Only links need to have been observed, because a link that is seen up shows that its nodes and risk groups are up.
/// A routing condition counts as up unless it was recorded as down or in doubt. Instances are immutable.
/// </remarks>
public sealed class Replay
{
    private const int NoComponent = -1;

    private readonly IReadOnlyList<RoutingStage> _stages;
    private readonly IReadOnlyDictionary<string, ConditionHistory> _conditions;
    private readonly CountingRules _rules;
    private readonly Lazy<Network> _unroutedNetwork;

    // These are the forwarding conditions that were ever down or in doubt, with those periods.
    private readonly List<(ForwardingEnds Ends, List<Period> Periods)> _forwardingFaults = [];

    // These are the events that all pairs share, in order of time.
    private readonly ReplayEvent[] _events;

    public Replay(Network network, IReadOnlyDictionary<ComponentId, ComponentHistory> histories, CountingRules rules)
        : this(
            [new RoutingStage(rules.Window.Start, network)],
            histories,
            ImmutableDictionary<string, ConditionHistory>.Empty,
            rules
        ) { }

    /// <param name="stages">The routing rules over time, in order. There must be at least one.</param>
    /// <param name="histories">The histories of the links, nodes and risk groups.</param>
    /// <param name="conditions">The histories of the routing conditions, by name.</param>
    /// <param name="rules">Decides which parts of the histories count.</param>
    internal Replay(
        IReadOnlyList<RoutingStage> stages,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        IReadOnlyDictionary<string, ConditionHistory> conditions,
        CountingRules rules
    )
    {
        var network = stages[0].Network;
        _stages = stages;
        _conditions = conditions;
        _rules = rules;
        _unroutedNetwork = new(() => new Network(network.Nodes, network.Links, network.RiskGroups));

        foreach (var (name, history) in conditions)
        {
            var faults = Periods.Union(GetDowntime(history).Concat(history.Doubtful.Within(rules.Window)));
            if (faults.Count > 0 && RoutingConditions.IsForwarding(ComponentId.Group(name)))
            {
                _forwardingFaults.Add((new ForwardingEnds(name), faults));
            }
        }

        var events = new List<ReplayEvent>();
        foreach (var (index, component) in network.Components.Index())
        {
            if (RoutingConditions.IsCondition(component))
            {
                AddAdjacencyEvents(events, index, component);
            }
            else if (histories.TryGetValue(component, out var history))
            {
                AddComponentEvents(events, index, component, history);
            }
        }

        if (!rules.CountPlanned && conditions.Count > 0)
        {
            AddEvents(events, NoComponent, ReplayEventKind.PlannedWork, FindPlannedWork(network, histories));
        }

        foreach (var (index, stage) in stages.Index().Skip(1))
        {
            events.Add(new ReplayEvent(stage.Start.UtcTicks, index, ReplayEventKind.RoutingStage, IsStart: true));
        }

        _events = [.. events];
        Array.Sort(Array.ConvertAll(_events, replayEvent => replayEvent.Ticks), _events);
    }

    /// <summary>Measures one pair.</summary>
    public PairRecord Of(Pair pair, CancellationToken cancel) => Of(pair, periods: [], cancel);

    /// <summary>Measures one pair, with separate totals for some periods.</summary>
    /// <param name="pair">The pair.</param>
    /// <param name="periods">The periods to total separately, such as days, in order.</param>
    /// <param name="cancel">Ends the work with an exception.</param>
    internal PairRecord Of(Pair pair, IReadOnlyList<Period> periods, CancellationToken cancel)
    {
        var state = new PairReplayState(_stages, _unroutedNetwork, pair);
        var record = new PairRecordBuilder(state);
        long? previousTicks = null;
        foreach (var replayEvent in Merge(_events, CreateForwardingEvents(pair)))
        {
            // The state is only meaningful once all events of one instant have been applied.
            if (previousTicks < replayEvent.Ticks)
            {
                cancel.ThrowIfCancellationRequested();
                record.AddInterval(previousTicks.Value, replayEvent.Ticks);
            }

            state.Apply(replayEvent);
            previousTicks = replayEvent.Ticks;
        }

        return record.Build(periods);
    }

    private static void AddEvents(
        List<ReplayEvent> events,
        int component,
        ReplayEventKind kind,
        IEnumerable<Period> periods
    )
    {
        foreach (var period in Periods.Union(periods).Where(period => period.Seconds > 0))
        {
            events.Add(new ReplayEvent(period.Start.UtcTicks, component, kind, IsStart: true));
            events.Add(new ReplayEvent(period.End.UtcTicks, component, kind, IsStart: false));
        }
    }

    /// <summary>Merges two lists of events that are each in order of time.</summary>
    private static IEnumerable<ReplayEvent> Merge(ReplayEvent[] shared, List<ReplayEvent> own)
    {
        var nextOwn = 0;
        foreach (var sharedEvent in shared)
        {
            while (nextOwn < own.Count && own[nextOwn].Ticks < sharedEvent.Ticks)
            {
                yield return own[nextOwn];
                nextOwn++;
            }

            yield return sharedEvent;
        }

        foreach (var ownEvent in own.Skip(nextOwn))
        {
            yield return ownEvent;
        }
    }

    private void AddComponentEvents(
        List<ReplayEvent> events,
        int index,
        ComponentId component,
        ComponentHistory history
    )
    {
        var failures = history.WithoutOverloads();
        var (observed, outages, _) = _rules.Apply(component, failures, bridge: TimeSpan.Zero);
        AddEvents(events, index, ReplayEventKind.Outage, outages.SelectMany(observed.Within));
        if (component.Kind == ComponentKind.Link)
        {
            AddEvents(events, index, ReplayEventKind.Observed, observed);
        }
        else if (component.Kind == ComponentKind.Node && history.Outages.Count > 0)
        {
            var proven = _rules.Apply(component, history.WithProvenFailuresOnly(), bridge: TimeSpan.Zero).Incidents;
            AddEvents(events, index, ReplayEventKind.ProvenFailure, proven.SelectMany(observed.Within));
            var overloads = _rules.Apply(component, history.WithOverloadsOnly(), bridge: TimeSpan.Zero).Incidents;
            AddEvents(events, index, ReplayEventKind.Overload, overloads.SelectMany(observed.Within));
        }
    }

    private void AddAdjacencyEvents(List<ReplayEvent> events, int index, ComponentId condition)
    {
        if (!RoutingConditions.IsForwarding(condition) && _conditions.TryGetValue(condition.Name, out var history))
        {
            AddEvents(events, index, ReplayEventKind.AdjacencyOutage, GetDowntime(history));
            AddEvents(events, index, ReplayEventKind.AdjacencyDoubt, history.Doubtful.Within(_rules.Window));
        }
    }

    // A forwarding condition concerns one pair, so the other pairs need not step through its events.
    private List<ReplayEvent> CreateForwardingEvents(Pair pair)
    {
        var events = new List<ReplayEvent>();
        var doubts = new List<Period>();
        IReadOnlyList<Period> observed = [];
        if (_conditions.TryGetValue(RoutingConditions.GetForwardingName(pair), out var history))
        {
            AddEvents(events, NoComponent, ReplayEventKind.ForwardingOutage, GetDowntime(history));
            doubts.AddRange(history.Doubtful.Within(_rules.Window));
            observed = history.Records.Observed;
        }

        // A pair gets a new condition when its members change. Wherever that one has no record, the faults of a
        // condition with overlapping ends may have been the pair's.
        var overlappingFaults = _forwardingFaults
            .Where(condition => condition.Ends.Overlaps(pair))
            .SelectMany(condition => condition.Periods);
        doubts.AddRange(overlappingFaults.SelectMany(fault => fault.Without(observed)));
        AddEvents(events, NoComponent, ReplayEventKind.ForwardingDoubt, doubts);
        events.Sort((first, second) => first.Ticks.CompareTo(second.Ticks));
        return events;
    }

    private IEnumerable<Period> GetDowntime(ConditionHistory condition)
    {
        var observed = condition.Records.Observed.Within(_rules.Window).ToList();
        return condition.Records.Outages.SelectMany(outage => observed.Within(outage.Period));
    }

    private IEnumerable<Period> FindPlannedWork(
        Network network,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories
    )
    {
        var components = network.Components.Where(histories.ContainsKey).ToList();
        var plannedOutages = components
            .SelectMany(component => histories[component].Outages)
            .Where(outage => outage.Kind == OutageKind.Planned)
            .Select(outage => outage.Period);
        return Periods.Union(plannedOutages.Concat(components.SelectMany(_rules.Maintenance))).Within(_rules.Window);
    }
}
