namespace Netfloor.Monitoring.Tracking;

/// <summary>Passes each observation both to the link state evaluator and to the list of changes to store.</summary>
/// <remarks>
/// Stored observations are replayed through the same evaluator later. Since nothing reaches one without the other,
/// the history always agrees with the states that were shown at the time.
/// </remarks>
internal sealed class ObservationLog
{
    private List<Change> _changes = [];

    /// <summary>Continues from the stored observations, and marks the time since then as unobserved.</summary>
    public ObservationLog(LinkStateEvaluator evaluator, DateTimeOffset confirmedUntil, DateTimeOffset now)
    {
        Evaluator = evaluator;
        ConfirmedUntil = confirmedUntil;
        if (evaluator.Nodes.Count > 0)
        {
            PauseAllDevices(isClockStep: confirmedUntil > now);
        }
    }

    public LinkStateEvaluator Evaluator { get; }

    /// <summary>The time up to which every reachable device is known to have had no further change.</summary>
    public DateTimeOffset ConfirmedUntil { get; private set; }

    public bool HasChanges => _changes.Count > 0;

    public void Add(Observation observation)
    {
        _changes.Add(new ObservationAppended(observation));
        Evaluator.Apply(observation);
    }

    /// <summary>Adds a record that is stored but has no bearing on any link's state.</summary>
    public void AddChange(Change change) => _changes.Add(change);

    /// <summary>Sets <see cref="ConfirmedUntil"/>. It is one stored row, so polls without news add no rows.</summary>
    public void Confirm(DateTimeOffset until)
    {
        if (until != ConfirmedUntil)
        {
            ConfirmedUntil = until;
            _changes.Add(new Heartbeat(until));
        }
    }

    public void PauseAllDevices(bool isClockStep) => Add(new PollingPaused(Device: null, ConfirmedUntil, isClockStep));

    /// <summary>Returns the changes since the last call, in order.</summary>
    public List<Change> TakeChanges()
    {
        var changes = _changes;
        _changes = [];
        return changes;
    }
}
