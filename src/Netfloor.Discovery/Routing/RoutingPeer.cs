using System.Net;
using System.Net.Sockets;
using Netfloor.Discovery.Ports;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>The names of the protocols, as the config and <c>discover</c> give them.</summary>
internal static class DiscoveryProtocols
{
    public const string Ospf = "ospf";
    public const string Isis = "isis";
    public const string Bgp = "bgp";

    /// <summary>It only watches a link that another protocol has shown.</summary>
    public const string Bfd = "bfd";

    public static IReadOnlyList<string> Configurable { get; } = [Neighbor.Lldp, Neighbor.Cdp, Ospf, Isis, Bgp];

    public static IReadOnlySet<string> All { get; } = Configurable.ToHashSet();

    /// <summary>Whether the protocol that a neighbour's or a peer's key starts with is one of these.</summary>
    public static bool IncludesProtocolOf(this IReadOnlySet<string> chosen, string key) =>
        key.StartsWith(Bfd, StringComparison.Ordinal) ? chosen.Overlaps([Ospf, Isis, Bgp])
        : key.StartsWith(Neighbor.Mndp, StringComparison.Ordinal) ? chosen.Contains(Neighbor.Lldp)
        : key.Length == 0 || chosen.Any(protocol => key.StartsWith(protocol, StringComparison.Ordinal));
}

/// <summary>A neighbour in a routing protocol, working or not.</summary>
/// <param name="Process">The one that has it.</param>
/// <param name="LocalPort">The interface that it is reached on. Null if it is on no subnet of this device.</param>
/// <param name="Address">Null on an unnumbered link.</param>
/// <param name="RemoteId">Its router id or system id.</param>
/// <param name="IsUp">Routes may use it.</param>
internal sealed record RoutingPeer(
    RoutingProcess Process,
    Port? LocalPort,
    IPAddress? Address,
    string? RemoteId,
    bool IsUp
)
{
    /// <summary>While these read the same, so does all else.</summary>
    public VarBind[] StateVarBinds { get; init; } = [];

    /// <summary>Seconds from a silent fault until the protocol notices.</summary>
    public int HoldSeconds { get; init; }

    /// <summary>It runs over some cable to a neighbour, but does not say which: on a VLAN interface, or unnumbered with no ifIndex.</summary>
    public bool IsIndirect =>
        LocalPort is null ? Process.Protocol == DiscoveryProtocols.Ospf : PortClassifier.IsVlan(LocalPort);

    /// <summary>Peers whose keys have the same first word can stand in for each other. IPv4 and IPv6 cannot.</summary>
    public string Key =>
        field ??= $"{Process.Name}{Family}{(IsIndirect ? "-indirect" : "")} {LocalPort?.Name} {Identity}";

    private bool GoesByAddress => Process.Protocol is DiscoveryProtocols.Bgp or DiscoveryProtocols.Bfd;

    private string Family => GoesByAddress && Address?.AddressFamily == AddressFamily.InterNetworkV6 ? "6" : "";

    // Another router can take over an address. But a BGP peer that is down has no id, and keeps its row.
    private string? Identity =>
        GoesByAddress ? Address?.ToString()
        : Process.Name == DiscoveryProtocols.Ospf ? $"{RemoteId} {Address}"
        : RemoteId;
}

/// <summary>A protocol that a device runs.</summary>
/// <param name="Protocol">One of <see cref="DiscoveryProtocols"/>.</param>
/// <param name="Name">With its version, where two can run side by side.</param>
/// <param name="Id">Its router id or system id, if it gives one.</param>
internal sealed record RoutingProcess(string Protocol, string Name, string? Id);

/// <summary>One MIB's list of peers. To support another, write a class and list it in <see cref="RoutingReader"/>.</summary>
internal interface IPeerTable
{
    string Protocol { get; }

    string ProcessName => Protocol;

    /// <summary>The device's own id. While it answers, a missing peer is a lost one.</summary>
    Oid? RouterIdOid { get; }

    /// <summary>A column that every peer has.</summary>
    Oid StateColumn { get; }

    Task<IEnumerable<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    );
}
