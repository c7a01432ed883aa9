using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery;

/// <summary>A link that the devices' neighbour tables or routing tables show.</summary>
/// <param name="Cable">The ends of the link.</param>
/// <param name="FromPort">The port at <see cref="Cable.From"/>, or null if no table says which it is.</param>
/// <param name="ToPort">The port at <see cref="Cable.To"/>, or null if no table says which it is.</param>
public sealed record DiscoveredLink(Cable Cable, Port? FromPort, Port? ToPort)
{
    /// <summary>The discovery and routing protocols that show the link, in alphabetical order.</summary>
    public IReadOnlyList<string> Protocols { get; init; } = [];

    public bool SeenFromBothEnds { get; init; }

    /// <summary>The link aggregation group that the link is a member of, as <c>DEVICE:PORT</c>, if any.</summary>
    public string? Bundle { get; init; }

    /// <summary>The state of the link when its devices were read, from the ports that have an ifIndex.</summary>
    public PortStatus Status => LinkStatus.Of(GetReportedStatus(FromPort), GetReportedStatus(ToPort));

    /// <summary>
    /// The neighbour rows that show the link. Each item has the device whose table holds the row, the row's
    /// <see cref="Neighbor.Key"/>, and the device that the row describes.
    /// </summary>
    internal IReadOnlyList<(string Device, string Key, string Sender)> NeighborRows { get; init; } = [];

    /// <summary>The routing peers that the link carries, in the same form as <see cref="NeighborRows"/>.</summary>
    internal IReadOnlyList<(string Device, string Key, string Sender)> PeerRows { get; init; } = [];

    /// <summary>
    /// The areas of the working adjacencies between the link's two ends, or with other members of its shared segment.
    /// An adjacency that goes on through a polled switch is in <see cref="Topology.SwitchedAdjacencies"/> instead.
    /// </summary>
    internal IReadOnlyList<DiscoveredArea> Areas { get; init; } = [];

    private static PortStatus? GetReportedStatus(Port? port) => port?.IfIndex is null ? null : port.Status;
}
