namespace Netfloor.Discovery.Ports;

/// <summary>
/// The times that an SNMP agent reported at one poll, by its own clock. Comparing them with those of the previous poll
/// shows when each port changed state, and whether the agent has restarted.
/// </summary>
/// <param name="RequestedAt">When the poll began, by the poller's clock.</param>
/// <param name="AnsweredAt">When the last answer arrived, by the poller's clock.</param>
/// <param name="UptimeTicks">The agent's sysUpTime, in hundredths of a second.</param>
/// <param name="LastChangeTicks">The ifLastChange of each port, by port name, in the same units.</param>
internal sealed record AgentTimestamps(
    DateTimeOffset RequestedAt,
    DateTimeOffset AnsweredAt,
    long? UptimeTicks,
    IReadOnlyDictionary<string, long> LastChangeTicks
)
{
    private const double TicksPerSecond = 100;

    // The agent's clock may run up to 1% slower or faster than the poller's.
    private const double MinClockRate = 0.99;
    private const double MaxClockRate = 1.01;

    private static readonly TimeSpan ClockTolerance = TimeSpan.FromSeconds(5);

    public TimeSpan? Uptime => UptimeTicks is { } ticks ? GetTimeBetween(0, ticks) : null;

    /// <summary>Returns whether the agent has restarted. The answer is false if either poll lacks an uptime.</summary>
    public bool HasRestartedSince(AgentTimestamps? previous) =>
        previous?.UptimeTicks is not null && UptimeTicks is not null && !HasUptimeAdvancedAsExpected(previous);

    /// <summary>
    /// Returns the poll with the time of change of each port that has changed since the previous poll. The result also
    /// asks for the device to be read again if the agent has restarted.
    /// </summary>
    public PortPoll AddChangeTimes(PortPoll poll, AgentTimestamps? previous)
    {
        // Most polls find no change, and those keep their dictionary.
        var states = poll.Ports;
        if (states.Keys.Any(portName => FindChangeTime(portName, previous) is not null))
        {
            states = states.ToDictionary(port => port.Key, port => AddChangeTime(port.Key, port.Value, previous));
        }

        return poll with
        {
            Ports = states,
            MustReadAgain = poll.MustReadAgain || HasRestartedSince(previous),
        };
    }

    // The 32-bit tick counter wraps after 497 days, so differences are taken modulo 2^32.
    private static TimeSpan GetTimeBetween(long earlierTicks, long laterTicks) =>
        TimeSpan.FromSeconds(unchecked((uint)(laterTicks - earlierTicks)) / TicksPerSecond);

    // The agent read its clock at an unknown moment during the poll. A failure gets the earliest possible time and a
    // repair the latest, so that an outage is never recorded as shorter than it was.
    private PortState AddChangeTime(string portName, PortState state, AgentTimestamps? previous)
    {
        var uncertainty = state.Status == PortStatus.Up ? TimeSpan.Zero : AnsweredAt - RequestedAt;
        return state with { ChangedAt = FindChangeTime(portName, previous) - uncertainty };
    }

    /// <summary>
    /// Returns the latest time at which the port can have changed, if it did since the previous poll.
    /// </summary>
    private DateTimeOffset? FindChangeTime(string portName, AgentTimestamps? previous)
    {
        // An ifLastChange of zero means that the port has not changed since the agent started.
        var changeTicks = LastChangeTicks.GetValueOrDefault(portName);
        if (changeTicks == 0 || previous is null)
        {
            return null;
        }

        var hasChanged =
            previous.LastChangeTicks.TryGetValue(portName, out var previousTicks) && previousTicks != changeTicks;
        if (!hasChanged || !HasUptimeAdvancedAsExpected(previous))
        {
            return null;
        }

        var changedAt = AnsweredAt - GetTimeBetween(changeTicks, UptimeTicks!.Value);
        return changedAt >= previous.RequestedAt - ClockTolerance ? changedAt : null;
    }

    // Any other advance means a restart. Even a larger uptime can follow a restart, if the agent was silent for long.
    private bool HasUptimeAdvancedAsExpected(AgentTimestamps previous)
    {
        if (previous.UptimeTicks is not { } previousTicks || UptimeTicks is not { } currentTicks)
        {
            return false;
        }

        var advance = GetTimeBetween(previousTicks, currentTicks);
        var minAdvance = ((RequestedAt - previous.AnsweredAt) * MinClockRate) - ClockTolerance;
        var maxAdvance = ((AnsweredAt - previous.RequestedAt) * MaxClockRate) + ClockTolerance;
        return advance >= minAdvance && advance <= maxAdvance;
    }
}
