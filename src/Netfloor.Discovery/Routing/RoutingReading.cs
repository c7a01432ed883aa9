using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>An immutable snapshot of what one device reports about its routing protocols.</summary>
/// <param name="Addresses">The device's own IP addresses.</param>
/// <param name="Processes">The routing processes that are known to be running.</param>
/// <param name="Peers">The peers of those processes. No two have the same <see cref="RoutingPeer.Key"/>.</param>
internal sealed record RoutingReading(
    IReadOnlyList<InterfaceAddress> Addresses,
    IReadOnlyList<RoutingProcess> Processes,
    IReadOnlyList<RoutingPeer> Peers
)
{
    public static RoutingReading None { get; } = new([], [], []);

    /// <summary>The isisSysLevelState of each IS-IS level.</summary>
    public IReadOnlyList<VarBind> IsisLevelStates { get; init; } = [];

    /// <summary>The device's BGP autonomous system (AS), or null if no table gives it in full.</summary>
    public uint? Asn { get; init; }

    /// <summary>The router's own address, which is on a loopback interface, or null if it has none.</summary>
    public IPAddress? OwnAddress { get; init; }

    /// <inheritdoc cref="DiscoveredRouter.AddressAreas"/>
    public IReadOnlyList<DiscoveredArea> OwnAddressAreas { get; init; } = [];

    /// <inheritdoc cref="DiscoveredRouter.DefaultOnlyAreas"/>
    public IReadOnlyList<DiscoveredArea> DefaultOnlyAreas { get; init; } = [];

    /// <inheritdoc cref="DiscoveredRouter.SummarizedAreas"/>
    public IReadOnlyList<DiscoveredArea> SummarizedAreas { get; init; } = [];

    /// <summary>The OIDs and values that a poll requests again, to notice that an OSPF area has changed.</summary>
    public IReadOnlyList<VarBind> AreaVarBinds { get; init; } = [];

    /// <summary>Messages for the operator, which say what could not be read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the router is in IS-IS overload, or null if it reports no IS-IS levels.</summary>
    public bool? IsOverloaded => IsisLevelStates.Count == 0 ? null : IsisLevelStates.Any(IsisMib.IsOverloaded);

    /// <summary>Returns the name of the process that a peer's key starts with.</summary>
    /// <remarks>In the key, "6" for IPv6 and "-indirect" may follow that name.</remarks>
    public static string GetProcessName(string peerKey) => peerKey.Split(' ', '-')[0].TrimEnd('6');

    /// <summary>Returns whether the peer with this key is up, or null if that is unknown.</summary>
    /// <remarks>
    /// A peer that is down may lose its row, but so do all peers while the routing daemon or the SNMP agent restarts.
    /// So a missing peer is down only if its process is running. A missing BFD session has been removed and has not
    /// failed, so its state is always unknown.
    /// </remarks>
    public bool? IsPeerUp(string key)
    {
        if (Peers.FirstOrDefault(peer => peer.Key == key) is { } listedPeer)
        {
            return listedPeer.IsUp;
        }

        var processName = GetProcessName(key);
        var isProcessRunning = Processes.Any(process =>
            process.Protocol != DiscoveryProtocols.Bfd && process.Name == processName
        );
        return isProcessRunning ? false : null;
    }

    /// <summary>Returns whether both readings have the same processes and peers, in the same states.</summary>
    /// <remarks>Areas, levels, AS numbers and the own address count as state, since paths depend on them.</remarks>
    public bool HasSamePeerStatesAs(RoutingReading other) =>
        Processes.SequenceEqual(other.Processes)
        && GetPeerStates().SequenceEqual(other.GetPeerStates())
        && Asn == other.Asn
        && Equals(OwnAddress, other.OwnAddress)
        && OwnAddressAreas.SequenceEqual(other.OwnAddressAreas)
        && DefaultOnlyAreas.SequenceEqual(other.DefaultOnlyAreas)
        && SummarizedAreas.SequenceEqual(other.SummarizedAreas);

    private IEnumerable<PeerState> GetPeerStates() =>
        Peers.Select(peer => new PeerState(peer.Key, peer.IsUp, peer.OspfArea, peer.IsisLevels, peer.RemoteAsn));

    /// <summary>The parts of a peer that the topology depends on.</summary>
    private readonly record struct PeerState(string Key, bool IsUp, uint? OspfArea, IsisLevels Levels, uint? RemoteAsn);
}
