namespace Netfloor.Monitoring.Tracking;

/// <summary>What earlier runs have stored, from which tracking continues.</summary>
/// <param name="OutageCounts">The number of outages that each component has on record.</param>
/// <param name="Topology">The stored links and device names.</param>
/// <param name="Evaluator">An evaluator through which all stored observations have been replayed.</param>
/// <param name="ConfirmedUntil">The time up to which the last run had polled every reachable device.</param>
internal sealed record TrackingStart(
    IReadOnlyDictionary<ComponentId, long> OutageCounts,
    StoredTopology Topology,
    LinkStateEvaluator Evaluator,
    DateTimeOffset ConfirmedUntil
)
{
    public static TrackingStart Load(IHistoryStore store)
    {
        var outageCounts = store.StartRun().OutageCounts;
        var topology = store.ReadTopology();
        var (evaluator, confirmedUntil) = store.ReplayObservations();
        return new TrackingStart(outageCounts, topology, evaluator, confirmedUntil);
    }
}
