namespace Netfloor.Discovery;

public enum PortStatus
{
    Unknown,
    Up,
    Down,

    /// <summary>Down because someone shut it.</summary>
    Shut,
}

/// <summary>An interface of a device. Its name is its identity; its ifIndex can change at any restart.</summary>
/// <param name="IfIndex">Null for a port that is known only from a neighbour table.</param>
/// <param name="Name">ifName, or else ifDescr.</param>
public sealed record Port(int? IfIndex, string Name)
{
    public PortStatus Status { get; init; }

    /// <summary>The device gave only the ifIndex, and <see cref="Name"/> is made from that.</summary>
    public bool IsNameless { get; init; }

    /// <summary>The IANA ifType.</summary>
    internal int? Type { get; init; }

    internal string? IfName { get; init; }

    internal string? Description { get; init; }

    internal string? Alias { get; init; }

    internal string? Mac { get; init; }

    /// <summary>Its name is an ordinary one, but on this kind of device it is the management port.</summary>
    internal bool IsOutOfBand { get; init; }
}
