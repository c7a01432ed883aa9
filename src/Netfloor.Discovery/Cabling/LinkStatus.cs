namespace Netfloor.Discovery;

/// <summary>Derives the state of a link from the states of its two ports.</summary>
public static class LinkStatus
{
    /// <summary>A link is down if either end is. It is up only if every end that can be polled reports up.</summary>
    /// <param name="one">
    /// The state of one end: null if that end cannot be polled, and unknown if it was polled and did not answer.
    /// </param>
    /// <param name="other">The state of the other end, in the same form.</param>
    public static PortStatus Of(PortStatus? one, PortStatus? other) =>
        (one, other) switch
        {
            (PortStatus.Shut, _) or (_, PortStatus.Shut) => PortStatus.Shut,
            (PortStatus.Down, _) or (_, PortStatus.Down) => PortStatus.Down,
            (PortStatus.Up, PortStatus.Up or null) or (null, PortStatus.Up) => PortStatus.Up,
            _ => PortStatus.Unknown,
        };
}
