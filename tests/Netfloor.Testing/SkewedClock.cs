namespace Netfloor.Testing;

/// <summary>Real time that a test can push about. Timers run as ever.</summary>
internal sealed class SkewedClock : TimeProvider
{
    private TimeSpan _wall;
    private TimeSpan _skipped;

    /// <summary>As when someone sets the date.</summary>
    public void StepWallClock(TimeSpan by) => _wall += by;

    /// <summary>As if this much time had passed.</summary>
    public void Advance(TimeSpan by) => (_wall, _skipped) = (_wall + by, _skipped + by);

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + _wall;

    public override long GetTimestamp() => base.GetTimestamp() + (long)(_skipped.TotalSeconds * TimestampFrequency);
}
