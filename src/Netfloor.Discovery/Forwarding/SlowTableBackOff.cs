namespace Netfloor.Discovery.Forwarding;

/// <summary>Decides how long to leave a forwarding table alone after requests for its rows have failed.</summary>
/// <remarks>
/// One failure causes no pause, since the device may just have been unreachable. Each further one doubles the pause. A
/// success does not end the series, because an agent answers quickly from its cache between two slow reloads.
/// </remarks>
internal sealed class SlowTableBackOff(TimeProvider time)
{
    private static readonly TimeSpan MinPause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan MaxPause = TimeSpan.FromMinutes(16);

    // A failure starts a new series if the table has been in use for this long since the last pause.
    private static readonly TimeSpan RecoveryTime = TimeSpan.FromMinutes(10);

    private long? _failureTimestamp;
    private TimeSpan _pause;

    public bool IsPaused => _failureTimestamp is { } failedAt && time.GetElapsedTime(failedAt) < _pause;

    public void RecordFailure()
    {
        var isRepeated = _failureTimestamp is { } failedAt && time.GetElapsedTime(failedAt) < _pause + RecoveryTime;
        var doubled = TimeSpan.FromTicks(Math.Clamp(2 * _pause.Ticks, MinPause.Ticks, MaxPause.Ticks));
        _pause = isRepeated ? doubled : TimeSpan.Zero;
        _failureTimestamp = time.GetTimestamp();
    }
}
