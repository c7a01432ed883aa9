namespace Netfloor.Discovery.Ports;

/// <summary>What an agent's own clock showed at one poll. Held against the poll before, it dates changes and tells of a restart.</summary>
/// <param name="RequestedAt">When the poll began.</param>
/// <param name="AnsweredAt">When its answers had come.</param>
/// <param name="UptimeTicks">sysUpTime.</param>
/// <param name="LastChangeTicks">ifLastChange, by port.</param>
internal sealed record AgentTimestamps(
    DateTimeOffset RequestedAt,
    DateTimeOffset AnsweredAt,
    long? UptimeTicks,
    IReadOnlyDictionary<string, long> LastChangeTicks
)
{
    private const double TicksPerSecond = 100;
    private static readonly TimeSpan ClockSlack = TimeSpan.FromSeconds(5);

    public TimeSpan? Uptime => UptimeTicks is { } ticks ? Between(0, ticks) : null;

    public bool HasRestartedSince(AgentTimestamps? previous) =>
        previous?.UptimeTicks is not null && UptimeTicks is not null && !RanOn(previous);

    /// <summary>A poll's states, with the times of the changes that came after the previous one.</summary>
    public PortPoll AddChangeTimes(PortPoll poll, AgentTimestamps? previous) =>
        poll with
        {
            Ports = poll.Ports.Keys.Any(port => ChangedAt(port, previous) is not null)
                ? poll.Ports.ToDictionary(
                    port => port.Key,
                    port => port.Value with { ChangedAt = ChangedAt(port.Key, previous) - Doubt(port.Value) }
                )
                : poll.Ports,
            MustReadAgain = poll.MustReadAgain || HasRestartedSince(previous),
        };

    // The counter wraps after 497 days, so differences are taken modulo 2^32.
    private static TimeSpan Between(long earlier, long later) =>
        TimeSpan.FromSeconds(unchecked((uint)(later - earlier)) / TicksPerSecond);

    // The agent read its clock at some moment of the poll. A failure is dated by the first of those, and a repair by the last.
    private TimeSpan Doubt(PortState state) => state.Status == PortStatus.Up ? TimeSpan.Zero : AnsweredAt - RequestedAt;

    private DateTimeOffset? ChangedAt(string port, AgentTimestamps? previous) =>
        LastChangeTicks.GetValueOrDefault(port) is not 0 and var change
        && previous is not null
        && change != previous.LastChangeTicks.GetValueOrDefault(port, change)
        && RanOn(previous)
        && AnsweredAt - Between(change, UptimeTicks!.Value) is var at
        && at >= previous.RequestedAt - ClockSlack
            ? at
            : null;

    // Anything but the expected advance is a restart, even a larger value after a long silence.
    private bool RanOn(AgentTimestamps previous) =>
        (previous.UptimeTicks, UptimeTicks) is ({ } before, { } now)
        && Between(before, now) is var advance
        && advance >= ((RequestedAt - previous.AnsweredAt) * 0.99) - ClockSlack
        && advance <= ((AnsweredAt - previous.RequestedAt) * 1.01) + ClockSlack;
}
