using Netfloor.Cluster.Coordination;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Cluster.Leading;

/// <summary>Tries for the lock, and judges for as long as it has it.</summary>
internal sealed class LeaderElection(LeaderDependencies parts, ClusterMembership roster, ILogger<LeaderElection> log)
    : BlockingLoopService(parts.Time, log)
{
    private static readonly TimeSpan TryInterval = TimeSpan.FromMilliseconds(500);

    // When the database comes back, the instances first write what they have kept, so that it is judged in order.
    private static readonly TimeSpan TimeToCatchUp = TimeSpan.FromSeconds(2);

    private volatile LeaderSession? _term;

    public bool IsLeader => parts.Lock.IsHeld;

    /// <summary>Null unless this instance has worked it out.</summary>
    public Report? Report => _term?.Report;

    /// <summary>Completes once <see cref="Report"/> rests on no earlier config.</summary>
    public Task CatchUpAsync(CancellationToken cancel) => _term?.CatchUpAsync(cancel) ?? Task.CompletedTask;

    protected override TimeSpan RunIteration()
    {
        try
        {
            if (roster.DatabaseFailure is { } cause)
            {
                throw new HistoryException(cause);
            }

            if (
                _term is null
                && (roster.LastFailureTimestamp is not { } failed || parts.Time.GetElapsedTime(failed) > TimeToCatchUp)
                && parts.Lock.TryAcquire()
            )
            {
                Logger.ClusterChanged(LogLevel.Information, "this instance is the judge now");
                _term = new LeaderSession(parts);
            }

            return _term?.Step() ?? TryInterval;
        }
        catch (HistoryException failure)
        {
            if (_term is not null || IsLeader)
            {
                Logger.ClusterChanged(LogLevel.Warning, $"this instance is no longer the judge: {failure.Message}");
            }

            StepDown();
            return TimeToCatchUp;
        }
    }

    protected override void OnStopped() => StepDown();

    private void StepDown()
    {
        parts.Lock.Release();
        _term?.Dispose();
        _term = null;
    }
}
