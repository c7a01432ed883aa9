using Netfloor.Discovery.Routing;
using Netfloor.Discovery.Tables;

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

    /// <summary>
    /// Returns the areas of some adjacencies. An unknown area is left out if the same process has a known one.
    /// </summary>
    public static DiscoveredArea[] CollectAreas(IEnumerable<RoutingAdjacency> adjacencies)
    {
        var areas = adjacencies.SelectMany(adjacency => adjacency.GetAreas()).Distinct().ToList();
        return DiscoveredArea.Sort(
            areas.Where(area =>
                area.IsKnown || !areas.Exists(other => other.IsKnown && other.ProcessName == area.ProcessName)
            )
        );
    }

    /// <summary>
    /// Finds the far device's routed interface, from its own row or else as the owner of the peer's address. Returns
    /// null if neither shows it.
    /// </summary>
    public AdjacencyEnd? FindFarInterface()
    {
        if (ReversePeer is not null)
        {
            return FarSide;
        }

        var owners = Far?.Reading.Routing.Addresses.Where(local => local.Address.Equals(Peer.Address));
        return owners?.Select(local => local.Port).UniqueOrNull() is { } port ? FarSide with { Port = port } : null;
    }

    // The ends can disagree if one was read before a change, and then only what both report is certain.
    private DiscoveredArea[] GetAreas()
    {
        var near = Peer.GetAreas();
        if (ReversePeer?.GetAreas() is not [{ IsKnown: true }, ..] far)
        {
            return near;
        }

        if (near is not [{ IsKnown: true }, ..])
        {
            return far;
        }

        var common = Array.FindAll(near, area => far.Contains(area));
        return common.Length > 0 ? common : [near[0] with { Number = null }];
    }
}
