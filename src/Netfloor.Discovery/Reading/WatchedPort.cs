namespace Netfloor.Discovery.Reading;

/// <summary>A port that carries a link and is therefore polled, with what a poll should find on it.</summary>
/// <param name="Name">The name of the port.</param>
/// <param name="NeighborKeys">The keys of the LLDP or CDP neighbours that are expected on the port.</param>
/// <param name="LastLag">
/// The link aggregation group that the port was last seen in. Some agents stop listing a member that has failed.
/// </param>
/// <param name="PeerKeys">The keys of the routing peers that are expected on the port.</param>
internal sealed record WatchedPort(
    string Name,
    IReadOnlyList<string> NeighborKeys,
    string? LastLag,
    IReadOnlyList<string> PeerKeys
);
