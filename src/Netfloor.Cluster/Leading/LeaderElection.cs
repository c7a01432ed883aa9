using Netfloor.Cluster.Coordination;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Cluster.Leading;

/// <summary>Tries to take the leader's lock, and runs a <see cref="LeaderSession"/> while it holds it.</summary>
/// <remarks>Any database failure ends the session, since another instance may have become the leader.</remarks>
internal sealed class LeaderElection(
    LeaderDependencies dependencies,
    ClusterMembership membership,
    ILogger<LeaderElection> log
) : BlockingLoopService(dependencies.Time)
{
    private static readonly TimeSpan AttemptInterval = TimeSpan.FromMilliseconds(500);

    // After a database failure, the instances get this long to write the polls that they have kept meanwhile. The
    // next leader then finds them all, and applies them in order.
    private static readonly TimeSpan DelayAfterFailure = TimeSpan.FromSeconds(2);

    private volatile LeaderSession? _session;

    public bool IsLeader => dependencies.Lock.IsHeld;

    /// <summary>The report that this instance has computed as the leader, or null if it has none.</summary>
    public Report? Report => _session?.Report;

    /// <summary>Completes once <see cref="Report"/> has no bound that was computed under an earlier config.</summary>
    public Task CatchUpAsync(CancellationToken cancel) => _session?.CatchUpAsync(cancel) ?? Task.CompletedTask;

    protected override TimeSpan RunIteration()
    {
        if (membership.DatabaseFailure is { } cause)
        {
            return StepDownAfterFailure(cause);
        }

        try
        {
            if (_session is null && !HasDatabaseFailedRecently() && dependencies.Lock.TryAcquire())
            {
                log.ClusterChanged(LogLevel.Information, "this instance is the judge now");
                _session = new LeaderSession(dependencies);
            }

            return _session?.Step() ?? AttemptInterval;
        }
        catch (HistoryException failure)
        {
            return StepDownAfterFailure(failure.Message);
        }
    }

    protected override void OnStopped() => StepDown();

    private bool HasDatabaseFailedRecently() =>
        membership.LastFailureTimestamp is { } timestamp && Time.GetElapsedTime(timestamp) <= DelayAfterFailure;

    /// <returns>How long to wait before trying for the lock again.</returns>
    private TimeSpan StepDownAfterFailure(string cause)
    {
        if (_session is not null || IsLeader)
        {
            log.ClusterChanged(LogLevel.Warning, $"this instance is no longer the judge: {cause}");
        }

        StepDown();
        return DelayAfterFailure;
    }

    private void StepDown()
    {
        dependencies.Lock.Release();
        _session?.Dispose();
        _session = null;
    }
}
