namespace Netfloor.Cluster.Coordination;

/// <summary>
/// A clock that shows the database server's time, so that all instances agree whatever their own clocks say. Between
/// synchronizations it advances with this machine's monotonic clock.
/// </summary>
internal sealed class ClusterClock(TimeProvider machine) : TimeProvider
{
    private volatile ReferencePoint _reference = new(machine.GetUtcNow(), machine.GetTimestamp());

    public override long TimestampFrequency => machine.TimestampFrequency;

    public override TimeZoneInfo LocalTimeZone => machine.LocalTimeZone;

    public override DateTimeOffset GetUtcNow() => GetTimeAt(GetTimestamp());

    public override long GetTimestamp() => machine.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        machine.CreateTimer(callback, state, dueTime, period);

    /// <summary>Adjusts the clock by the smallest amount that makes it consistent with the server's time.</summary>
    /// <remarks>
    /// When the answer arrives, the server's clock is between the time in the answer and that time plus the round trip.
    /// This clock is clamped to that interval. A slow answer gives a wide interval, and so cannot spoil a good setting.
    /// </remarks>
    public void Synchronize(Func<DateTimeOffset> queryServerTime)
    {
        var requestTimestamp = GetTimestamp();
        var earliest = queryServerTime();
        var answerTimestamp = GetTimestamp();
        var latest = earliest + GetElapsedTime(requestTimestamp, answerTimestamp);

        var current = GetTimeAt(answerTimestamp);
        var clamped = TimeMath.Earlier(TimeMath.Later(current, earliest), latest);
        _reference = new ReferencePoint(clamped, answerTimestamp);
    }

    private DateTimeOffset GetTimeAt(long timestamp)
    {
        var reference = _reference;
        return reference.Time + GetElapsedTime(reference.Timestamp, timestamp);
    }

    /// <summary>The cluster's time at one reading of the monotonic clock.</summary>
    private sealed record ReferencePoint(DateTimeOffset Time, long Timestamp);
}
