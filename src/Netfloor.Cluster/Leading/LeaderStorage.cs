using Netfloor.Analysis.Views;
using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Messages;
using Netfloor.History.Storage;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>What one step of the leader has taken from the queue of poll results.</summary>
/// <param name="BatchIds">The batches that the step applies.</param>
/// <param name="EvaluatedUntil">
/// Once this step is done, every poll result that was queued before this time has been applied.
/// </param>
internal sealed record ConsumedBatches(long[] BatchIds, DateTimeOffset EvaluatedUntil);

/// <summary>Commits each step of the leader to the shared database, as one transaction.</summary>
/// <remarks>
/// The transaction deletes the poll results that the step applied, adds the history that follows from them, and
/// publishes the new state and report. So each poll counts exactly once, and nothing is shown that could be lost.
/// </remarks>
/// <param name="dependencies">The leader's services.</param>
/// <param name="publisher">Works out which published entries have changed.</param>
/// <param name="pollResults">Has the devices' latest readings, which the pollers need.</param>
/// <param name="getReport">Gives this leader's latest report, or null before its first.</param>
internal sealed class LeaderStorage(
    LeaderDependencies dependencies,
    EntryPublisher publisher,
    PollResultProcessor pollResults,
    Func<Report?> getReport
) : ITrackingStorage
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);
    private static readonly string[] SharedJobs = [JobHealth.Poll, JobHealth.Discovery, JobHealth.Analysis];

    private long _lastHeartbeatTimestamp;

    /// <summary>The faults of the previous leader's report, for as long as that report is the one served.</summary>
    public LiveFaults? InheritedFaults { get; set; }

    /// <summary>What the next call of <see cref="Store"/> removes from the queue. It is set before each step.</summary>
    public ConsumedBatches Consumed { get; set; } = new([], default);

    /// <summary>
    /// Always empty. A leader keeps no records in memory to write later, because it stops leading if a commit fails.
    /// </summary>
    public UnwrittenRecords Unwritten => default;

    public void Store(TrackingResult result)
    {
        var isHeartbeatDue = dependencies.Time.GetElapsedTime(_lastHeartbeatTimestamp) >= HeartbeatInterval;
        if (isHeartbeatDue)
        {
            _lastHeartbeatTimestamp = dependencies.Time.GetTimestamp();
        }

        if (result.IsStateRebuilt)
        {
            publisher.PublishReadings(result.Instructions, pollResults.Readings);
        }

        PublishResults(result, isHeartbeatDue);

        // Even an empty transaction is committed once a second, which shows that the lock is still held.
        var (published, withdrawn) = publisher.TakePendingChanges();
        var writeCount = Consumed.BatchIds.Length + result.Changes.Count + published.Count + withdrawn.Count;
        if (isHeartbeatDue || writeCount > 0)
        {
            dependencies.Lock.Commit(database =>
            {
                new HistoryWriter(database).Apply(result.Changes);
                ClusterTables.ApplyLeaderChanges(database, Consumed.BatchIds, published, withdrawn);
            });
        }
    }

    private void PublishResults(TrackingResult result, bool isHeartbeatDue)
    {
        if (getReport() is not { } report || ShouldKeepInheritedReport(report, result.State))
        {
            return;
        }

        InheritedFaults = null;
        var isFirstReport = !publisher.HasPublishedReport;
        publisher.Publish(result.State);
        publisher.Publish(report);
        if (isHeartbeatDue || isFirstReport)
        {
            publisher.Publish(CreateHeartbeat(hasDevices: result.Instructions.Count > 0));
        }
    }

    // While some pairs in this leader's report have no bound yet, the previous leader's report is more useful, even
    // though it is marked as stale. But that report must be replaced at once if a further component has failed.
    private bool ShouldKeepInheritedReport(Report report, NetworkState state)
    {
        if (InheritedFaults is null)
        {
            return false;
        }

        var hasNewlyUnusableComponents = state
            .ToLiveFaults(report.Faults.InMaintenance)
            .GetLossesSince(InheritedFaults)
            .Any();
        return !hasNewlyUnusableComponents && report.Pairs.Any(pair => pair.IsAwaitingBound);
    }

    private LeaderHeartbeat CreateHeartbeat(bool hasDevices)
    {
        var health = dependencies.Health;

        // Without devices no poll result ever arrives, and the poll job would look stuck.
        if (!hasDevices)
        {
            health.RecordRemoteSuccess(JobHealth.Poll, dependencies.Time.GetUtcNow());
        }

        var lastSuccesses = SharedJobs.ToDictionary(job => job, job => health.Statistics[job].LastSuccess);
        var settings = dependencies.Config.Value.Cluster!;
        return new LeaderHeartbeat(settings.Instance, Consumed.EvaluatedUntil, lastSuccesses, settings.ConfigDigests);
    }
}
