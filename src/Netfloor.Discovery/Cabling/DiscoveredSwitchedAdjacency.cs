using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery;

/// <summary>The working routing adjacencies between two routers' interfaces, which run through switches.</summary>
/// <param name="First">The end whose interface comes first in the ordinal order of their text.</param>
/// <param name="Second">The other end.</param>
/// <param name="Areas">The areas of the adjacencies, of all protocols.</param>
/// <param name="Links">
/// The links of one way between the routers, in order from the first end. All members of a link aggregation group are
/// listed. Each is one of <see cref="Topology.Links"/>.
/// </param>
internal sealed record DiscoveredSwitchedAdjacency(
    SwitchedAdjacencyEnd First,
    SwitchedAdjacencyEnd Second,
    IReadOnlyList<DiscoveredArea> Areas,
    IReadOnlyList<Cable> Links
)
{
    /// <summary>
    /// A message for the operator if the adjacency could also run another way, which is then not counted. It is null if
    /// there is only one way.
    /// </summary>
    public string? Ambiguity { get; init; }
}

/// <summary>One router's end of a <see cref="DiscoveredSwitchedAdjacency"/>.</summary>
/// <param name="Interface">The router and its routed interface, which may be a VLAN interface or a LAG.</param>
/// <param name="PeerKeys">
/// The <see cref="RoutingPeer.Key"/> of each peer, other than BFD, under which this router lists the other. The list is
/// empty if only the other router serves a table of peers.
/// </param>
internal sealed record SwitchedAdjacencyEnd(LinkEnd Interface, IReadOnlyList<string> PeerKeys);
