using System.Net;
using Netfloor.Discovery.Neighbors;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>What a device has heard on one of its ports.</summary>
/// <param name="Protocol"><see cref="Lldp"/>, <see cref="Cdp"/> or <see cref="Mndp"/>.</param>
/// <param name="LocalPort">Null where the device's data does not say.</param>
public sealed record Neighbor(string Protocol, Port? LocalPort)
{
    public const string Lldp = "lldp";
    public const string Cdp = "cdp";

    /// <summary>MikroTik's own, where a device has no LLDP-MIB.</summary>
    public const string Mndp = "mndp";

    private static readonly Oid NoIndex = new();

    public string? RemoteName { get; init; }

    public string? RemoteChassis { get; init; }

    /// <summary>The port id that the neighbour advertises.</summary>
    public string? RemotePort { get; init; }

    /// <summary>Where the neighbour says that it can be managed. Anyone on the wire can set these.</summary>
    public IReadOnlyList<IPAddress> ManagementAddresses { get; init; } = [];

    /// <summary>Of its row in an LLDP table, with the time mark zeroed.</summary>
    internal Oid RowIndex { get; init; } = NoIndex;

    /// <summary>The cells that say who it is. While they read the same, it is still heard.</summary>
    internal VarBind[] IdentityVarBinds { get; init; } = [];

    /// <summary>Who is heard, and where. It outlasts a change of the neighbour's name, if that has a chassis id.</summary>
    internal string Key => $"{Protocol} {LocalPort?.Name} {RemoteChassis ?? RemoteName} {RemotePort}";

    internal string? RemotePortDescription { get; init; }

    /// <summary>A second name, where the protocol has one.</summary>
    internal string? RemoteDeviceId { get; init; }
}

/// <summary>One MIB's list of neighbours. To support another, write a class and list it in <see cref="DeviceReader"/>.</summary>
internal interface INeighborTable
{
    string Mib { get; }

    string Protocol { get; }

    /// <summary>Empty if the device does not have the table.</summary>
    Task<IEnumerable<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel);
}
