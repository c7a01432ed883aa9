using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>One row of a device's neighbour table: another device that has announced itself on a local port.</summary>
/// <param name="Protocol">The discovery protocol: <see cref="Lldp"/>, <see cref="Cdp"/> or <see cref="Mndp"/>.</param>
/// <param name="LocalPort">The port that received the announcement, or null if the tables do not say.</param>
public sealed record Neighbor(string Protocol, Port? LocalPort)
{
    public const string Lldp = "lldp";
    public const string Cdp = "cdp";

    /// <summary>The MikroTik Neighbor Discovery Protocol, which is used only if LLDP-MIB has no rows.</summary>
    public const string Mndp = "mndp";

    private static readonly Oid EmptyIndex = new();

    /// <summary>The system name that the neighbour advertises.</summary>
    public string? RemoteName { get; init; }

    /// <summary>The chassis id that the neighbour advertises.</summary>
    public string? RemoteChassis { get; init; }

    /// <summary>The port id that the neighbour advertises.</summary>
    public string? RemotePort { get; init; }

    /// <summary>The management addresses that the neighbour advertises. Anyone on the link can forge them.</summary>
    public IReadOnlyList<IPAddress> ManagementAddresses { get; init; } = [];

    /// <summary>The index of the row in an LLDP table, with the time mark set to zero.</summary>
    internal Oid RowIndex { get; init; } = EmptyIndex;

    /// <summary>
    /// The OIDs and values that identify the neighbour in its table. While a GET returns the same values, the
    /// neighbour is still present.
    /// </summary>
    internal VarBind[] IdentityVarBinds { get; init; } = [];

    /// <summary>
    /// Identifies this neighbour on this local port from one poll to the next. If the neighbour has a chassis id, the
    /// key stays the same when the neighbour is renamed.
    /// </summary>
    internal string Key => $"{Protocol} {LocalPort?.Name} {RemoteChassis ?? RemoteName} {RemotePort}";

    internal string? RemotePortDescription { get; init; }

    /// <summary>The CDP device id, which is a second name for the neighbour.</summary>
    internal string? RemoteDeviceId { get; init; }
}
