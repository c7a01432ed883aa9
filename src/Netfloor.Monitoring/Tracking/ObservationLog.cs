namespace Netfloor.Monitoring.Tracking;

/// <summary>The one way in for an observation: it goes to the store and to the judgement alike, so that the past is judged as the present was.</summary>
internal sealed class ObservationLog
{
    private DateTimeOffset _confirmedUntil;

    /// <summary>Takes up where the last run stopped.</summary>
    public ObservationLog(IHistoryStore store, DateTimeOffset now)
    {
        Journal = new Journal(store);
        (Judgement, _confirmedUntil) = store.Rejudge();
        if (Judgement.Nodes.Count > 0)
        {
            PauseAll(isClockSet: _confirmedUntil > now);
        }
    }

    public Journal Journal { get; }

    public Judgement Judgement { get; }

    public void Add(Observation observation)
    {
        Journal.Add(new Observed(observation));
        Judgement.Take(observation);
    }

    /// <summary>Every device that answers has said nothing new up to this time. One row holds that for all of them.</summary>
    public void Confirm(DateTimeOffset until)
    {
        if (until != _confirmedUntil)
        {
            Journal.Add(new Heartbeat(_confirmedUntil = until));
        }
    }

    public void PauseAll(bool isClockSet) => Add(new Pause(null, _confirmedUntil, isClockSet));
}
