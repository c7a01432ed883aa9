namespace Netfloor.Testing;

/// <summary>A clock that runs in real time, with offsets that a test can change. Timers are not affected.</summary>
internal sealed class SkewedClock : TimeProvider
{
    private TimeSpan _wallClockOffset;
    private TimeSpan _monotonicOffset;

    /// <summary>Moves only the wall clock, as when someone sets the system date.</summary>
    public void StepWallClock(TimeSpan by) => _wallClockOffset += by;

    /// <summary>Moves both the wall clock and the monotonic clock, as if this much time had passed.</summary>
    public void Advance(TimeSpan by)
    {
        _wallClockOffset += by;
        _monotonicOffset += by;
    }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + _wallClockOffset;

    public override long GetTimestamp() =>
        base.GetTimestamp() + (long)(_monotonicOffset.TotalSeconds * TimestampFrequency);
}
