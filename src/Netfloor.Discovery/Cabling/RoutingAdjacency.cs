using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>A routing peer that is up, with the polled device that it has been identified as.</summary>
/// <param name="Near">The device whose table lists the peer.</param>
/// <param name="Peer">The peer's row in that table.</param>
/// <param name="Far">The polled device that the peer is, or null if no single device fits.</param>
internal sealed record RoutingAdjacency(Device Near, RoutingPeer Peer, Device? Far)
{
    /// <summary>The far device's row for the same adjacency, if the two rows match each other and no others.</summary>
    public RoutingPeer? ReversePeer { get; init; }

    /// <summary>Why the adjacency cannot make a link by itself, if it has no <see cref="ReversePeer"/>.</summary>
    public string? UnmatchedReason { get; init; }

    /// <summary>
    /// Whether the two devices are known to exchange routes: either both list the adjacency, or the far device has the
    /// peer's address and would not be expected to list it.
    /// </summary>
    public bool IsConfirmed { get; init; }

    public string Protocol => Peer.Process.Protocol;

    /// <summary>Whether this is a BFD session, which monitors a link and exchanges no routes.</summary>
    public bool IsBfd => Protocol == DiscoveryProtocols.Bfd;

    public AdjacencyEnd NearSide => new(Near.Name, Near, Peer.LocalPort);

    public AdjacencyEnd FarSide => new(FarName, Far, ReversePeer?.LocalPort);

    // In the name of a link a colon separates the device from the port, so an IPv6 address is written with dashes.
    private string FarName =>
        Far?.Name ?? Peer.Address?.ToString().Replace(':', '-') ?? Peer.RemoteId ?? "unnamed device";
}
