using System.Net;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;
using Netfloor.Discovery.Tables;

namespace Netfloor.Discovery.Cabling;

/// <summary>Finds which polled device a routing peer is, and that device's own row for the same adjacency.</summary>
/// <remarks>
/// Both router ids and addresses can repeat across devices, so a match must fit everything that the two rows give.
/// </remarks>
internal sealed class RoutingPeerResolver(IReadOnlyList<Device> devices)
{
    private readonly ILookup<IPAddress, Device> _devicesByAddress = devices
        .SelectMany(device => device.Reading.Routing.Addresses, (device, local) => (local.Address, Device: device))
        .ToLookup(entry => entry.Address, entry => entry.Device);

    private readonly ILookup<(string ProcessName, string? RouterId), Device> _devicesByRouterId = devices
        .SelectMany(device => device.Reading.Routing.Processes, (device, process) => (Process: process, Device: device))
        .Where(entry => entry.Process.Id is not null)
        .ToLookup(entry => (entry.Process.Name, entry.Process.Id), entry => entry.Device);

    /// <summary>
    /// Returns whether a device needs a routing adjacency to forward to its neighbours. That is so if it runs OSPF or
    /// IS-IS, or has a directly connected BGP peer that is polled. BGP with the outside world alone does not show it.
    /// </summary>
    public bool IsRouter(Device device)
    {
        var routing = device.Reading.Routing;
        return routing.Processes.Any(process => process.Protocol is DiscoveryProtocols.Ospf or DiscoveryProtocols.Isis)
            || routing.Peers.Any(peer => IsDirectPolledBgpPeer(peer) || IsUnnumberedFabricPeer(peer));
    }

    /// <summary>Returns whether no two devices have an address.</summary>
    public bool HasOneOwner(IPAddress address) =>
        _devicesByAddress[address].Distinct<Device>(ReferenceEqualityComparer.Instance).Count() == 1;

    /// <summary>Identifies one peer of a device.</summary>
    /// <param name="near">The device that lists the peer.</param>
    /// <param name="peer">The peer, which must be up.</param>
    /// <param name="areCabled">Whether LLDP or CDP joins two ports. This tells parallel unnumbered links apart.</param>
    public RoutingAdjacency Resolve(Device near, RoutingPeer peer, Func<AdjacencyEnd, AdjacencyEnd, bool> areCabled)
    {
        var candidates = FindCandidateDevices(near, peer);
        var reverseRows = FindReverseRows(near, peer, candidates, areCabled);
        if (reverseRows is [var reverse] && HasUniqueReverseRow(reverse.Device, reverse.Peer, areCabled))
        {
            return new RoutingAdjacency(near, peer, reverse.Device) { ReversePeer = reverse.Peer, IsConfirmed = true };
        }

        var hasReverseRows = reverseRows.Count > 0;
        var farDevices = hasReverseRows ? reverseRows.Select(row => row.Device).Distinct() : candidates;
        var far = farDevices.UniqueOrNull();
        return new RoutingAdjacency(near, peer, far)
        {
            IsConfirmed = far is not null && (hasReverseRows || IsConfirmedWithoutReverseRow(peer, far)),
            UnmatchedReason = ExplainUnmatched(near, peer, candidates, hasReverseRows),
        };
    }

    // The far device cannot list the adjacency if its tables lack the process, and it need not list a BFD session.
    private static bool IsConfirmedWithoutReverseRow(RoutingPeer peer, Device far)
    {
        var routing = far.Reading.Routing;
        var reportsProcess = routing.Processes.Any(process => process.Name == peer.Process.Name);
        if (reportsProcess && peer.Process.Protocol != DiscoveryProtocols.Bfd)
        {
            return false;
        }

        return routing.Addresses.Any(local =>
            local.Address.Equals(peer.Address) && !PortClassifier.IsLoopback(local.Port)
        );
    }

    private static string ExplainUnmatched(Device near, RoutingPeer peer, List<Device> candidates, bool hasReverseRows)
    {
        var protocol = peer.Process.Protocol;
        if (!IsDirectlyConnected(peer))
        {
            return $"the {protocol} peer is on no subnet of {near.Name}, or on several, so it may be hops away";
        }

        if (candidates.Count == 0)
        {
            return $"its {protocol} peer is not one of the polled devices";
        }

        if (candidates.Count > 1 || hasReverseRows)
        {
            return $"several devices or ports fit this {protocol} peer";
        }

        return $"{candidates[0].Name} does not show this {protocol} adjacency from its end";
    }

    private static bool IsDirectlyConnected(RoutingPeer peer) => peer.LocalPort is not null || peer.IsIndirect;

    // Many agents list no link-local addresses, and many routers use the same one on every port.
    private static bool IsIdentifiedByRouterId(RoutingPeer peer) =>
        peer.RemoteId is not null
        && (peer.Process.Protocol == DiscoveryProtocols.Isis || peer.Address is null or { IsIPv6LinkLocal: true });

    /// <summary>Returns false only if the peer's row and the device give different ids for the same process.</summary>
    private static bool DoesRouterIdFit(RoutingPeer peer, Device device)
    {
        if (peer.RemoteId is null)
        {
            return true;
        }

        // This runs for every pair of peers of every pair of neighbours, so it avoids allocating an enumerator.
        var processes = device.Reading.Routing.Processes;
        for (var i = 0; i < processes.Count; i++)
        {
            var process = processes[i];
            if (process.Name == peer.Process.Name && process.Id is not null && process.Id != peer.RemoteId)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Returns whether the peer's address can be that of a device, on the given port if it is known.</summary>
    private static bool DoesAddressFit(RoutingPeer peer, Device device, Port? port)
    {
        if (peer.Address is null)
        {
            return true;
        }

        var addresses = device.Reading.Routing.Addresses;
        if (!addresses.Any(local => local.Address.Equals(peer.Address)))
        {
            return IsIdentifiedByRouterId(peer);
        }

        return port is null || addresses.Any(local => local.Port == port && local.Address.Equals(peer.Address));
    }

    private bool IsDirectPolledBgpPeer(RoutingPeer peer) =>
        peer is { Process.Protocol: DiscoveryProtocols.Bgp, LocalPort: not null, Address: { } address }
        && _devicesByAddress.Contains(address);

    // An unnumbered BGP session that is down does not say who its peer is, so the peer may be a polled device.
    private bool IsUnnumberedFabricPeer(RoutingPeer peer) =>
        peer is { Process.Protocol: DiscoveryProtocols.Bgp, LocalPort: not null, Address: null }
        && (!peer.IsUp || _devicesByRouterId.Contains((peer.Process.Name, peer.RemoteId)));

    /// <summary>Finds the other devices that have the peer's router id or address.</summary>
    private List<Device> FindCandidateDevices(Device near, RoutingPeer peer)
    {
        IEnumerable<Device> candidates = [];
        if (IsIdentifiedByRouterId(peer))
        {
            candidates = _devicesByRouterId[(peer.Process.Name, peer.RemoteId)];
        }
        else if (peer.Address is not null)
        {
            candidates = _devicesByAddress[peer.Address];
        }

        return
        [
            .. candidates
                .Distinct<Device>(ReferenceEqualityComparer.Instance)
                .Where(device => !ReferenceEquals(device, near) && DoesRouterIdFit(peer, device)),
        ];
    }

    private bool HasUniqueReverseRow(Device near, RoutingPeer peer, Func<AdjacencyEnd, AdjacencyEnd, bool> areCabled) =>
        FindReverseRows(near, peer, FindCandidateDevices(near, peer), areCabled).Count == 1;

    /// <summary>Finds the rows of the candidate devices that could be the other end of the same adjacency.</summary>
    private List<PeerRow> FindReverseRows(
        Device near,
        RoutingPeer peer,
        List<Device> candidates,
        Func<AdjacencyEnd, AdjacencyEnd, bool> areCabled
    )
    {
        var rows = new List<PeerRow>();
        if (!IsDirectlyConnected(peer))
        {
            return rows;
        }

        foreach (var far in candidates)
        {
            foreach (var farPeer in far.Reading.Routing.Peers)
            {
                if (CanBeReverseRow(near, peer, far, farPeer))
                {
                    rows.Add(new PeerRow(far, farPeer));
                }
            }
        }

        if (rows.Count <= 1)
        {
            return rows;
        }

        var nearSide = new PeerRow(near, peer).LocalSide;
        var cabledRows = rows.FindAll(row => areCabled(nearSide, row.LocalSide));
        return cabledRows.Count == 1 ? cabledRows : rows;
    }

    private bool CanBeReverseRow(Device near, RoutingPeer peer, Device far, RoutingPeer farPeer) =>
        farPeer.IsUp
        && farPeer.Process.Name == peer.Process.Name
        && IsDirectlyConnected(farPeer)
        && (farPeer.RemoteId is not null || farPeer.Address is not null)
        && DoesRouterIdFit(farPeer, near)
        && DoesAddressFit(peer, far, farPeer.LocalPort)
        && DoesAddressFit(farPeer, near, peer.LocalPort)
        && FindCandidateDevices(far, farPeer).Contains(near, ReferenceEqualityComparer.Instance);

    /// <summary>A routing peer, with the device whose table lists it.</summary>
    private readonly record struct PeerRow(Device Device, RoutingPeer Peer)
    {
        public AdjacencyEnd LocalSide => new(Device.Name, Device, Peer.LocalPort);
    }
}
