namespace Netfloor.Discovery;

/// <summary>The state of one port at one poll.</summary>
/// <param name="Status">The status. It is unknown if the port's ifIndex has passed to another port.</param>
/// <param name="ChangedAt">When the port last changed, if the agent reports a change since the previous poll.</param>
public readonly record struct PortState(PortStatus Status, DateTimeOffset? ChangedAt = null);

/// <summary>The states of the polled ports of one device at one poll.</summary>
/// <param name="At">When the last answer arrived.</param>
/// <param name="Ports">The states by port name. A port whose ifIndex has passed to another port is left out.</param>
/// <param name="MustReadAgain">
/// Whether the agent has restarted or renumbered its ports, so that the tables read from it are out of date.
/// </param>
public sealed record PortPoll(DateTimeOffset At, IReadOnlyDictionary<string, PortState> Ports, bool MustReadAgain)
{
    /// <summary>
    /// Returns the same statuses with another poll time and no times of change. This is for use after the system clock
    /// has been set, which makes the original times wrong.
    /// </summary>
    public PortPoll DatedAt(DateTimeOffset at) =>
        this with
        {
            At = at,
            Ports = Ports.ToDictionary(port => port.Key, port => new PortState(port.Value.Status)),
        };
}
