using System.Net;
using System.Net.Sockets;
using Netfloor.Discovery.Ports;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>A routing protocol that a device runs.</summary>
/// <param name="Protocol">The protocol, as one of the names in <see cref="DiscoveryProtocols"/>.</param>
/// <param name="Name">The protocol's name, with a version where two can run side by side, as in <c>ospfv3</c>.</param>
/// <param name="Id">The device's router id or IS-IS system id, if it reports one.</param>
internal sealed record RoutingProcess(string Protocol, string Name, string? Id);

/// <summary>An OSPF, IS-IS, BGP or BFD neighbour of a device, which may be up or down.</summary>
/// <param name="Process">The local routing process that lists the peer.</param>
/// <param name="LocalPort">The interface that leads to the peer, or null if no single interface fits.</param>
/// <param name="Address">The peer's IP address, or null if none is known, as on an unnumbered link.</param>
/// <param name="RemoteId">The peer's router id or IS-IS system id, if the table gives it.</param>
/// <param name="IsUp">Whether routes may use the adjacency with this peer.</param>
internal sealed record RoutingPeer(
    RoutingProcess Process,
    Port? LocalPort,
    IPAddress? Address,
    string? RemoteId,
    bool IsUp
)
{
    /// <summary>
    /// The OIDs and values that the peer's state was derived from. While a GET returns the same values, the peer is
    /// unchanged.
    /// </summary>
    public VarBind[] StateVarBinds { get; init; } = [];

    /// <summary>How many seconds the protocol can take to notice a fault that gives no other sign.</summary>
    public int HoldSeconds { get; init; }

    /// <summary>The area of an OSPF peer's local interface, or null if the table does not give it.</summary>
    public uint? OspfArea { get; init; }

    /// <summary>The levels of an IS-IS adjacency. The set is empty if the table does not give them.</summary>
    public IsisLevels IsisLevels { get; init; }

    /// <summary>The autonomous system of a BGP peer, or null if the table does not give it in full.</summary>
    public uint? RemoteAsn { get; init; }

    /// <summary>
    /// Whether the adjacency runs over some cable to the peer, but the tables do not say which. That is so on a VLAN
    /// interface, and on an unnumbered OSPF link that gives no ifIndex.
    /// </summary>
    public bool IsIndirect =>
        LocalPort is null ? Process.Protocol == DiscoveryProtocols.Ospf : PortClassifier.IsVlan(LocalPort);

    /// <summary>Identifies the peer from one poll to the next, as in <c>bgp6 eth1 2001:db8::2</c>.</summary>
    /// <remarks>
    /// Peers whose keys have the same first word can replace each other on a link. An IPv6 peer cannot replace an IPv4
    /// peer, so that word includes the address family.
    /// </remarks>
    public string Key => field ??= BuildKey();

    /// <summary>Returns the areas of the adjacency as this end reports them. A BFD session has none.</summary>
    public DiscoveredArea[] GetAreas() =>
        Process.Protocol switch
        {
            DiscoveryProtocols.Ospf => [new DiscoveredArea(Process.Name, OspfArea)],
            DiscoveryProtocols.Isis => DiscoveredArea.FromLevels(IsisLevels),
            DiscoveryProtocols.Bgp => [DiscoveredArea.Bgp],
            _ => [],
        };

    /// <summary>Adds what another row with the same key says. This row's state is kept.</summary>
    /// <remarks>
    /// A BGP peer can be in both the standard table and a vendor's. An IS-IS peer on a LAN has a row for each level,
    /// and either row can change alone, so both are watched.
    /// </remarks>
    public RoutingPeer MergeWith(RoutingPeer other)
    {
        if (Process.Protocol != DiscoveryProtocols.Isis)
        {
            return this with { RemoteAsn = RemoteAsn ?? other.RemoteAsn };
        }

        return this with
        {
            IsisLevels = other.IsUp == IsUp ? IsisLevels | other.IsisLevels : IsisLevels,
            StateVarBinds = [.. StateVarBinds.UnionBy(other.StateVarBinds, varBind => varBind.Oid)],
        };
    }

    private string BuildKey()
    {
        // Another router can take over an address, so the router id is preferred. But BFD has no ids, and a BGP peer
        // that is down keeps its row and loses its id.
        var identity = RemoteId;
        var familySuffix = "";
        if (Process.Protocol is DiscoveryProtocols.Bgp or DiscoveryProtocols.Bfd)
        {
            identity = Address?.ToString();
            familySuffix = Address?.AddressFamily == AddressFamily.InterNetworkV6 ? "6" : "";
        }
        else if (Process.Name == DiscoveryProtocols.Ospf)
        {
            identity = $"{RemoteId} {Address}";
        }

        var indirectSuffix = IsIndirect ? "-indirect" : "";
        return $"{Process.Name}{familySuffix}{indirectSuffix} {LocalPort?.Name} {identity}";
    }
}
