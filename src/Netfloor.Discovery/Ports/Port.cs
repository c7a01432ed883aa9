namespace Netfloor.Discovery;

/// <summary>The state of a port, combined from its ifAdminStatus and ifOperStatus.</summary>
public enum PortStatus
{
    Unknown,
    Up,
    Down,

    /// <summary>The port is down because an administrator has shut it down.</summary>
    Shut,
}

/// <summary>An interface of a device. It is identified by name, because its ifIndex can change at a restart.</summary>
/// <param name="IfIndex">The ifIndex, or null for a port that is known only by name, as from a neighbour table.</param>
/// <param name="Name">The ifName, or the ifDescr if the device gives no ifName.</param>
public sealed record Port(int? IfIndex, string Name)
{
    public PortStatus Status { get; init; }

    /// <summary>Whether the device gave only the ifIndex, so that <see cref="Name"/> was made from that.</summary>
    public bool IsNameless { get; init; }

    /// <summary>The IANA ifType.</summary>
    internal int? Type { get; init; }

    internal string? IfName { get; init; }

    /// <summary>The ifDescr, or the LLDP port description for a port that is known only from LLDP.</summary>
    internal string? Description { get; init; }

    /// <summary>The ifAlias, which is the description that an administrator has configured.</summary>
    internal string? Alias { get; init; }

    /// <summary>The MAC address, from ifPhysAddress.</summary>
    internal string? Mac { get; init; }

    /// <summary>Whether this is the device's management port, although it is named like a data port.</summary>
    internal bool IsOutOfBand { get; init; }
}
