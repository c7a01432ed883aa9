namespace Netfloor.Monitoring.Tracking;

/// <summary>The one way in for an observation: it goes to the store and to the judgement alike, so that the past is judged as the present was.</summary>
internal sealed class ObservationLog
{
    /// <summary>Takes up where the last run stopped.</summary>
    public ObservationLog(IHistoryStore store, Journal journal, DateTimeOffset now)
    {
        Journal = journal;
        (Judgement, ConfirmedUntil) = store.ReplayObservations();
        if (Judgement.Nodes.Count > 0)
        {
            PauseAll(isClockSet: ConfirmedUntil > now);
        }
    }

    public Journal Journal { get; }

    public LinkStateEvaluator Judgement { get; }

    public DateTimeOffset ConfirmedUntil { get; private set; }

    public void Add(Observation observation)
    {
        Journal.Add(new ObservationAppended(observation));
        Judgement.Apply(observation);
    }

    /// <summary>Every device that answers has said nothing new up to this time. One row holds that for all of them.</summary>
    public void Confirm(DateTimeOffset until)
    {
        if (until != ConfirmedUntil)
        {
            Journal.Add(new Heartbeat(ConfirmedUntil = until));
        }
    }

    public void PauseAll(bool isClockSet) => Add(new PollingPaused(null, ConfirmedUntil, isClockSet));
}
