namespace Netfloor.Discovery.Ports;

/// <summary>What an agent's own clock showed at one poll. Held against the poll before, it dates changes and tells of a restart.</summary>
/// <param name="Asked">When the poll began.</param>
/// <param name="Answered">When its answers had come.</param>
/// <param name="Ticks">sysUpTime.</param>
/// <param name="LastChanges">ifLastChange, by port.</param>
internal sealed record PortClocks(
    DateTimeOffset Asked,
    DateTimeOffset Answered,
    long? Ticks,
    IReadOnlyDictionary<string, long> LastChanges
)
{
    private const double TicksPerSecond = 100;
    private static readonly TimeSpan ClockSlack = TimeSpan.FromSeconds(5);

    public TimeSpan? Uptime => Ticks is { } ticks ? Between(0, ticks) : null;

    public bool ShowRestartSince(PortClocks? previous) =>
        previous?.Ticks is not null && Ticks is not null && !RanOn(previous);

    /// <summary>A poll's states, with the times of the changes that came after the previous one.</summary>
    public PortPoll Date(PortPoll poll, PortClocks? previous) =>
        poll with
        {
            Ports = poll.Ports.Keys.Any(port => ChangedAt(port, previous) is not null)
                ? poll.Ports.ToDictionary(
                    port => port.Key,
                    port => port.Value with { ChangedAt = ChangedAt(port.Key, previous) - Doubt(port.Value) }
                )
                : poll.Ports,
            MustReadAgain = poll.MustReadAgain || ShowRestartSince(previous),
        };

    // The counter wraps after 497 days, so differences are taken modulo 2^32.
    private static TimeSpan Between(long earlier, long later) =>
        TimeSpan.FromSeconds(unchecked((uint)(later - earlier)) / TicksPerSecond);

    // The agent read its clock at some moment of the poll. A failure is dated by the first of those, and a repair by the last.
    private TimeSpan Doubt(PortState state) => state.Status == PortStatus.Up ? TimeSpan.Zero : Answered - Asked;

    private DateTimeOffset? ChangedAt(string port, PortClocks? previous) =>
        LastChanges.GetValueOrDefault(port) is not 0 and var change
        && previous is not null
        && change != previous.LastChanges.GetValueOrDefault(port, change)
        && RanOn(previous)
        && Answered - Between(change, Ticks!.Value) is var at
        && at >= previous.Asked - ClockSlack
            ? at
            : null;

    // Anything but the expected advance is a restart, even a larger value after a long silence.
    private bool RanOn(PortClocks previous) =>
        (previous.Ticks, Ticks) is ({ } before, { } now)
        && Between(before, now) is var advance
        && advance >= ((Asked - previous.Answered) * 0.99) - ClockSlack
        && advance <= ((Answered - previous.Asked) * 1.01) + ClockSlack;
}
