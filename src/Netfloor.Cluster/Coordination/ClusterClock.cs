namespace Netfloor.Cluster.Coordination;

/// <summary>The database server's time, carried on by this machine's steady clock. So the instances agree, whatever their own clocks say.</summary>
internal sealed class ClusterClock(TimeProvider machine) : TimeProvider
{
    private volatile Setting _setting = new(machine.GetUtcNow(), machine.GetTimestamp());

    public override long TimestampFrequency => machine.TimestampFrequency;

    public override TimeZoneInfo LocalTimeZone => machine.LocalTimeZone;

    public override DateTimeOffset GetUtcNow() => At(GetTimestamp());

    public override long GetTimestamp() => machine.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        machine.CreateTimer(callback, state, dueTime, period);

    /// <summary>Moves by the least that agrees with the server's answer. A slow answer says little, and so moves nothing.</summary>
    public void Synchronize(Func<DateTimeOffset> askServer)
    {
        var asked = GetTimestamp();
        var earliest = askServer();
        var answered = GetTimestamp();
        _setting = new(
            TimeMath.Earlier(TimeMath.Later(At(answered), earliest), earliest + GetElapsedTime(asked, answered)),
            answered
        );
    }

    private DateTimeOffset At(long timestamp) =>
        _setting is var (time, since) ? time + GetElapsedTime(since, timestamp) : default;

    private sealed record Setting(DateTimeOffset Time, long Timestamp);
}
