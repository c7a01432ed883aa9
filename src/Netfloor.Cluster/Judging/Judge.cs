using Netfloor.Cluster.Sharing;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Cluster.Judging;

/// <summary>Tries for the lock, and judges for as long as it has it.</summary>
internal sealed class Judge(TermParts parts, Roster roster, ILogger<Judge> log) : Loop(parts.Time)
{
    private static readonly TimeSpan TryInterval = TimeSpan.FromMilliseconds(500);

    // When the database comes back, the instances first write what they have kept, so that it is judged in order.
    private static readonly TimeSpan TimeToCatchUp = TimeSpan.FromSeconds(2);

    private volatile Term? _term;

    public bool IsJudging => parts.Lock.IsHeld;

    /// <summary>Null unless this instance has worked it out.</summary>
    public Report? Report => _term?.Report;

    /// <summary>Completes once <see cref="Report"/> rests on no earlier config.</summary>
    public Task CatchUpAsync(CancellationToken cancel) => _term?.CatchUpAsync(cancel) ?? Task.CompletedTask;

    protected override TimeSpan Step()
    {
        try
        {
            if (roster.Failure is { } cause)
            {
                throw new HistoryException(cause);
            }

            if (
                _term is null
                && (roster.FailedAt is not { } failed || parts.Time.GetElapsedTime(failed) > TimeToCatchUp)
                && parts.Lock.TryTake()
            )
            {
                log.ClusterChanged(LogLevel.Information, "this instance is the judge now");
                _term = new Term(parts);
            }

            return _term?.Step() ?? TryInterval;
        }
        catch (HistoryException failure)
        {
            if (_term is not null || IsJudging)
            {
                log.ClusterChanged(LogLevel.Warning, $"this instance is no longer the judge: {failure.Message}");
            }

            StepDown();
            return TimeToCatchUp;
        }
    }

    protected override void Finish() => StepDown();

    private void StepDown()
    {
        parts.Lock.Release();
        _term?.Dispose();
        _term = null;
    }
}
