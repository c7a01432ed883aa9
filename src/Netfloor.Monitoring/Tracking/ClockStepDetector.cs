namespace Netfloor.Monitoring.Tracking;

/// <summary>Notices when the machine's clock is set, by holding it against one that only runs on.</summary>
internal sealed class ClockStepDetector(TimeProvider time)
{
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(2);
    private (DateTimeOffset Wall, long Steady) _last = (time.GetUtcNow(), time.GetTimestamp());

    /// <summary>By how much it was set since the last call, if it was.</summary>
    public TimeSpan? Step()
    {
        var (before, now) = (_last, _last = (time.GetUtcNow(), time.GetTimestamp()));
        return
            now.Wall - before.Wall - time.GetElapsedTime(before.Steady, now.Steady) is var step
            && step.Duration() > Slack
            ? step
            : null;
    }
}
