namespace Netfloor.Monitoring.Tracking;

/// <summary>Notices when the wall clock is set, by comparing its progress with that of the monotonic clock.</summary>
internal sealed class ClockStepDetector(TimeProvider time)
{
    // NTP may slew the wall clock, and a thread may be suspended between reading the two clocks.
    private static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(2);

    private DateTimeOffset _lastWallTime = time.GetUtcNow();
    private long _lastTimestamp = time.GetTimestamp();

    public ClockReading Read()
    {
        var wallTime = time.GetUtcNow();
        var timestamp = time.GetTimestamp();
        var step = wallTime - _lastWallTime - time.GetElapsedTime(_lastTimestamp, timestamp);
        _lastWallTime = wallTime;
        _lastTimestamp = timestamp;
        return new ClockReading(wallTime, step.Duration() > Tolerance ? step : null);
    }
}

/// <param name="Now">The time by the wall clock.</param>
/// <param name="Step">How far the clock has been set since the previous reading, or null if it has not been.</param>
internal readonly record struct ClockReading(DateTimeOffset Now, TimeSpan? Step);
