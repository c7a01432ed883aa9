using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>What one <see cref="IPeerTable"/> says about a device.</summary>
/// <param name="Peers">The peers, both up and down. Several rows may describe one peer.</param>
internal sealed record PeerTableReading(List<RoutingPeer> Peers)
{
    /// <summary>The area of each OSPF or IS-IS interface. The list is empty if the device lists none.</summary>
    public IReadOnlyList<InterfaceArea> Interfaces { get; init; } = [];

    /// <inheritdoc cref="DiscoveredRouter.DefaultOnlyAreas"/>
    public IReadOnlyList<DiscoveredArea> DefaultOnlyAreas { get; init; } = [];

    /// <inheritdoc cref="DiscoveredRouter.SummarizedAreas"/>
    public IReadOnlyList<DiscoveredArea> SummarizedAreas { get; init; } = [];

    /// <summary>The OID and value of the area of each OSPF interface that has a peer.</summary>
    public IReadOnlyList<VarBind> AreaVarBinds { get; init; } = [];
}

/// <summary>An interface that is in an OSPF area or an IS-IS level.</summary>
/// <param name="Port">The interface, or null if the table's row fits none.</param>
/// <param name="Address">The one address that the row is for, or null if it is for the whole interface.</param>
/// <param name="Area">The area or level.</param>
internal readonly record struct InterfaceArea(Port? Port, IPAddress? Address, DiscoveredArea Area);
