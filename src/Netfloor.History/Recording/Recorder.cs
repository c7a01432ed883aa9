using Netfloor.Reliability;
using static Netfloor.History.TimeMath;

namespace Netfloor.History;

/// <summary>
/// Turns a caller's own up and down reports into stored outages and observed time. It is not thread-safe.
/// </summary>
/// <remarks>
/// Time counts as observed only between two reports that are at most <see cref="LongestGap"/> apart. Where the moment
/// of a change is not known, the whole time between the two reports counts as down. The netfloor service does not use
/// this class: it stores what devices report, and derives outages when they are read.
/// </remarks>
[Obsolete(
    "Build a ComponentHistory of the observed periods and outages of each component, with Source.Imported, "
        + "and store it with IHistoryStore.Import."
)]
public sealed class Recorder
{
    // The two ends of a link report slightly different times for one event.
    private static readonly TimeSpan MaxSkewBetweenEnds = TimeSpan.FromSeconds(5);

    // Stored records are keyed by their start, so two records of one component must start at least this far apart.
    private static readonly TimeSpan StoredResolution = TimeSpan.FromMilliseconds(1);

    private readonly Journal _journal;
    private readonly Dictionary<ComponentId, ComponentState> _states = [];
    private readonly Dictionary<ComponentId, long> _outageCounts;
    private DateTimeOffset _heartbeat;

    /// <param name="journal">Receives the changes. The caller flushes it.</param>
    /// <param name="start">The result of <see cref="IHistoryStore.StartRun"/>.</param>
    public Recorder(Journal journal, StoredState start)
    {
        _journal = journal;
        _outageCounts = new Dictionary<ComponentId, long>(start.OutageCounts);
        _heartbeat = start.LastSeen;
        foreach (var (component, outage) in start.OpenOutages)
        {
            _states[component] = new ComponentState(component)
            {
                OpenOutage = outage,
                LastSeen = outage.Period.End,
                LastOutageStart = outage.Period.Start,
            };
        }
    }

    /// <summary>Time between two reports further apart than this is unobserved, as after a suspended machine.</summary>
    public TimeSpan LongestGap { get; set; } = TimeSpan.FromMinutes(2);

    /// <summary>Returns how many outages a component has had over all time.</summary>
    public long OutageCount(ComponentId component) => _outageCounts.GetValueOrDefault(component);

    /// <summary>Returns the start of a component's open outage, or null if it has none.</summary>
    public DateTimeOffset? DownSince(ComponentId component) =>
        _states.GetValueOrDefault(component)?.OpenOutage?.Period.Start;

    /// <summary>Returns whether a component has an open outage that is planned.</summary>
    public bool IsDownAsPlanned(ComponentId component) =>
        _states.GetValueOrDefault(component)?.OpenOutage?.Kind == OutageKind.Planned;

    /// <summary>Reports that a component is up. This closes its open outage, or records a flap.</summary>
    /// <param name="component">The component.</param>
    /// <param name="at">When the component was seen up.</param>
    /// <param name="changedAt">When it came up, if the device reports that this was after the previous poll.</param>
    public void SawUp(ComponentId component, DateTimeOffset at, DateTimeOffset? changedAt = null)
    {
        var state = GetOrAddState(component);
        var lastSeen = state.LastSeen;
        var previousReport = Observe(state, changedAt > at ? changedAt.Value : at);
        if (state.OpenOutage is { } open)
        {
            var end = previousReport is null ? lastSeen : Clamp(changedAt ?? at, previousReport.Value, state.LastSeen);
            CloseOutage(state, open, end);
        }
        else if (previousReport is { } start && changedAt is { } end && end > state.LastOutageEnd + MaxSkewBetweenEnds)
        {
            var flap = BeginOutage(state, start, OutageKind.Flap);
            CloseOutage(state, flap, end);
        }
    }

    /// <summary>Reports that a component is down. This opens an outage if none is open.</summary>
    /// <param name="component">The component.</param>
    /// <param name="at">When the component was seen down.</param>
    /// <param name="kind">Whether the outage is a fault or planned.</param>
    /// <param name="changedAt">When it went down, if that is known.</param>
    public void SawDown(ComponentId component, DateTimeOffset at, OutageKind kind, DateTimeOffset? changedAt = null)
    {
        var state = GetOrAddState(component);
        var lastSeen = state.LastSeen;

        // If the failure is dated within a short unobserved gap, observation resumes then, so that no downtime is lost.
        if (state.ObservedSince is null && changedAt is { } failedAt && at - lastSeen <= LongestGap)
        {
            Observe(state, failedAt);
        }

        var previousReport = Observe(state, at);

        // A port that stays down after it is enabled again has failed. The reverse does not hold: shutting a failed
        // port does not make its outage planned.
        if (state.OpenOutage is { Kind: OutageKind.Planned } planned && kind == OutageKind.Fault)
        {
            CloseOutage(state, planned, previousReport ?? lastSeen);
        }

        if (state.OpenOutage is null)
        {
            var start = previousReport is { } previous
                ? Clamp(changedAt ?? previous, previous, state.LastSeen)
                : state.LastSeen;
            SetOpenOutage(state, BeginOutage(state, start, kind));
        }
    }

    /// <summary>
    /// Reports that a component's state is unknown. An open outage stays open, but the time until the next report is
    /// neither uptime nor downtime.
    /// </summary>
    public void LostSight(ComponentId component)
    {
        if (_states.GetValueOrDefault(component) is { ObservedSince: { } since } state)
        {
            _journal.Add(new ObservationStored(component, new Period(since, state.LastSeen), Source.Polled));
            state.ObservedSince = null;
        }
    }

    /// <summary>Reports that a component has left the network. An open outage ends where it was last seen.</summary>
    public void Forget(ComponentId component)
    {
        LostSight(component);
        if (_states.GetValueOrDefault(component) is { OpenOutage: { } open } state)
        {
            CloseOutage(state, open, state.LastSeen);
        }
    }

    /// <summary>Changes the kind of a component's open outage, if it has one.</summary>
    public void Reclassify(ComponentId component, OutageKind kind)
    {
        if (_states.GetValueOrDefault(component) is { OpenOutage: { } open } state && open.Kind != kind)
        {
            SetOpenOutage(state, open with { Kind = kind });
        }
    }

    /// <summary>Deletes a component's open outage, because another component turned out to have caused it.</summary>
    public void Withdraw(ComponentId component)
    {
        if (_states.GetValueOrDefault(component) is { OpenOutage: { } open } state)
        {
            _journal.Add(new OutageWithdrawn(component, open.Period.Start));
            state.OpenOutage = null;
            state.LastSeen = Clamp(open.Period.Start, state.ObservedSince ?? state.LastSeen, state.LastSeen);
            _outageCounts[component]--;
            LostSight(component);
        }
    }

    /// <summary>Extends all open observed periods to the latest time by which every one has been reported.</summary>
    public void Beat()
    {
        var observed = _states.Values.Where(state => state.ObservedSince is not null);
        var oldestReport = observed.Min(state => (DateTimeOffset?)state.LastSeen);
        if (oldestReport is not null && oldestReport != _heartbeat)
        {
            SetHeartbeat(oldestReport.Value);
        }
    }

    /// <summary>Ends the observed period of every component. Open outages stay open.</summary>
    public void Stop()
    {
        foreach (var component in _states.Keys)
        {
            LostSight(component);
        }
    }

    /// <summary>
    /// Reports that the clock has been set. No record may span that, so every record ends where its component was last
    /// seen, and the next reports start new ones.
    /// </summary>
    public void StartAnew()
    {
        foreach (var component in _states.Keys)
        {
            Forget(component);
        }

        _states.Clear();
    }

    /// <summary>Takes the store's outage counts after an import. A count never falls, as a counter must not.</summary>
    public void Recount(IReadOnlyDictionary<ComponentId, long> counts)
    {
        foreach (var (component, count) in counts)
        {
            _outageCounts[component] = Math.Max(count, OutageCount(component));
        }
    }

    private static DateTimeOffset Clamp(DateTimeOffset time, DateTimeOffset min, DateTimeOffset max) =>
        time < min ? min : Earlier(max, time);

    private ComponentState GetOrAddState(ComponentId component)
    {
        if (!_states.TryGetValue(component, out var state))
        {
            state = new ComponentState(component);
            _states[component] = state;
        }

        return state;
    }

    private void SetHeartbeat(DateTimeOffset at)
    {
        _heartbeat = at;
        _journal.Add(new Heartbeat(at));
    }

    /// <summary>Extends a component's observed period to a new report, or starts a new period there.</summary>
    /// <returns>The time of the previous report, or null if the time since then is unobserved.</returns>
    private DateTimeOffset? Observe(ComponentState state, DateTimeOffset at)
    {
        if (at - state.LastSeen > LongestGap)
        {
            LostSight(state.Id);
        }

        var previousReport = state.LastSeen;
        if (state.ObservedSince is not null)
        {
            state.LastSeen = Later(at, previousReport);
            return previousReport;
        }

        state.LastSeen = Later(previousReport + StoredResolution, at);
        state.ObservedSince = state.LastSeen;

        // An open period lasts until the heartbeat, so the heartbeat must not be ahead of this report.
        if (state.LastSeen < _heartbeat)
        {
            SetHeartbeat(state.LastSeen);
        }

        StoreOpenObservation(state);
        return null;
    }

    private Outage BeginOutage(ComponentState state, DateTimeOffset start, OutageKind kind)
    {
        _outageCounts[state.Id] = OutageCount(state.Id) + 1;
        state.LastOutageStart = Later(state.LastOutageStart + StoredResolution, start);
        return new Outage(new Period(state.LastOutageStart, state.LastOutageStart), kind);
    }

    private void SetOpenOutage(ComponentState state, Outage outage)
    {
        state.OpenOutage = outage;
        StoreOutage(state, outage with { IsOpen = true });
    }

    private void CloseOutage(ComponentState state, Outage open, DateTimeOffset end)
    {
        state.OpenOutage = null;
        state.LastOutageEnd = Later(open.Period.Start, end);
        StoreOutage(state, new Outage(new Period(open.Period.Start, state.LastOutageEnd), open.Kind));
    }

    private void StoreOutage(ComponentState state, Outage outage)
    {
        _journal.Add(new OutageStored(state.Id, outage));

        // Without this, a crash before the next heartbeat would leave the outage in unobserved time.
        StoreOpenObservation(state);
    }

    private void StoreOpenObservation(ComponentState state)
    {
        if (state.ObservedSince is { } since)
        {
            _journal.Add(
                new ObservationStored(state.Id, new Period(since, state.LastSeen), Source.Polled, IsOpen: true)
            );
        }
    }

    /// <summary>What the recorder remembers about one component between reports.</summary>
    private sealed class ComponentState(ComponentId id)
    {
        public ComponentId Id => id;

        /// <summary>The start of the open observed period, or null while the component is unobserved.</summary>
        public DateTimeOffset? ObservedSince { get; set; }

        public DateTimeOffset LastSeen { get; set; }

        public DateTimeOffset LastOutageStart { get; set; }

        public DateTimeOffset LastOutageEnd { get; set; }

        public Outage? OpenOutage { get; set; }
    }
}
