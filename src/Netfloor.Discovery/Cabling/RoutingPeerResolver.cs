using System.Net;
using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>A routing peer that works, with the polled device that it is.</summary>
/// <param name="Near">The device that has it.</param>
/// <param name="Peer">Its row.</param>
/// <param name="Far">Null if no one device fits.</param>
internal sealed record RoutingAdjacency(Device Near, RoutingPeer Peer, Device? Far)
{
    /// <summary>The far end's row, if the two name each other and no others.</summary>
    public RoutingPeer? ReversePeer { get; init; }

    /// <summary>Why it is no link of its own, if it has no mate.</summary>
    public string? UnmatchedReason { get; init; }

    public AdjacencyEnd NearSide => new(Near.Name, Near, Peer.LocalPort);

    public AdjacencyEnd FarSide =>
        new(
            Far?.Name ?? Peer.Address?.ToString().Replace(':', '-') ?? Peer.RemoteId ?? "unnamed device",
            Far,
            ReversePeer?.LocalPort
        );

    /// <summary>It shows that the two can exchange routes: both say so, or the other does not tell.</summary>
    public bool IsConfirmed { get; init; }
}

/// <summary>Finds which polled device each routing peer is. Ids and addresses both repeat across devices, so all that is given must fit.</summary>
internal sealed class RoutingPeerResolver(IReadOnlyList<Device> devices)
{
    private readonly ILookup<IPAddress, Device> _byAddress = devices
        .SelectMany(device => device.Reading.Routing.Addresses, (device, own) => (own.Address, device))
        .ToLookup(entry => entry.Address, entry => entry.device);

    private readonly ILookup<(string, string?), Device> _byId = devices
        .SelectMany(
            device => device.Reading.Routing.Processes,
            (device, process) => (Key: (process.Name, process.Id), device)
        )
        .Where(entry => entry.Key.Id is not null)
        .ToLookup(entry => entry.Key, entry => entry.device);

    /// <summary>Whether it needs an adjacency to forward to its neighbours. BGP to the world outside does not show that.</summary>
    public bool IsRouter(Device device) =>
        device.Reading.Routing.Processes.Any(process =>
            process.Protocol is DiscoveryProtocols.Ospf or DiscoveryProtocols.Isis
        )
        || device.Reading.Routing.Peers.Any(peer =>
            peer is { Process.Protocol: DiscoveryProtocols.Bgp, LocalPort: not null, Address: { } address }
            && _byAddress.Contains(address)
        );

    /// <param name="near">A device.</param>
    /// <param name="peer">One of its peers that works.</param>
    /// <param name="areCabled">Whether LLDP joins two ports, which tells parallel unnumbered links apart.</param>
    public RoutingAdjacency Resolve(Device near, RoutingPeer peer, Func<AdjacencyEnd, AdjacencyEnd, bool> areCabled)
    {
        var fitting = Fitting(near, peer);
        var mates = Mates(near, peer, fitting, areCabled);
        if (mates is [var (far, mate)] && Mates(far, mate, Fitting(far, mate), areCabled).Count == 1)
        {
            return new RoutingAdjacency(near, peer, far) { ReversePeer = mate, IsConfirmed = true };
        }

        var only = (mates.Count > 0 ? mates.Select(entry => entry.Far).Distinct().ToList() : fitting) is [var one]
            ? one
            : null;
        var tells = only?.Reading.Routing.Processes.Any(process => process.Name == peer.Process.Name) == true;
        var isOnSubnet =
            only?.Reading.Routing.Addresses.Any(own =>
                own.Address.Equals(peer.Address) && !Ports.PortClassifier.IsLoopback(own.Port)
            ) == true;
        return new RoutingAdjacency(near, peer, only)
        {
            IsConfirmed =
                only is not null
                && (mates.Count > 0 || (isOnSubnet && (!tells || peer.Process.Protocol == DiscoveryProtocols.Bfd))),
            UnmatchedReason =
                peer.LocalPort is null && !peer.IsIndirect
                    ? $"the {peer.Process.Protocol} peer is on no subnet of {near.Name}, or on several, so it may be hops away"
                : fitting.Count == 0 ? $"its {peer.Process.Protocol} peer is not one of the polled devices"
                : only is null || mates.Count > 0 ? $"several devices or ports fit this {peer.Process.Protocol} peer"
                : $"{only.Name} does not show this {peer.Process.Protocol} adjacency from its end",
        };
    }

    private static bool GoesById(RoutingPeer peer) =>
        peer.RemoteId is not null
        && (peer.Process.Protocol == DiscoveryProtocols.Isis || peer.Address is null or { IsIPv6LinkLocal: true });

    // Asked for each two peers of each two neighbours, so it makes no garbage.
    private static bool IdFits(RoutingPeer peer, Device far)
    {
        var processes = far.Reading.Routing.Processes;
        for (var i = 0; peer.RemoteId is not null && i < processes.Count; i++)
        {
            if (processes[i].Name == peer.Process.Name && (processes[i].Id ?? peer.RemoteId) != peer.RemoteId)
            {
                return false;
            }
        }

        return true;
    }

    // Many agents list no link-local addresses, and many routers have the same one on every port.
    private static bool AddressFits(RoutingPeer peer, Device far, Port? port) =>
        peer.Address is null
        || (
            far.Reading.Routing.Addresses.Any(own => own.Address.Equals(peer.Address))
                ? port is null
                    || far.Reading.Routing.Addresses.Any(own => own.Port == port && own.Address.Equals(peer.Address))
                : GoesById(peer)
        );

    private List<Device> Fitting(Device near, RoutingPeer peer) => [.. (
                GoesById(peer) ? _byId[(peer.Process.Name, peer.RemoteId)]
                : peer.Address is null ? []
                : _byAddress[peer.Address]
            ).Distinct<Device>(ReferenceEqualityComparer.Instance).Where(far => !ReferenceEquals(far, near) && IdFits(peer, far))];

    private List<(Device Far, RoutingPeer Mate)> Mates(
        Device near,
        RoutingPeer peer,
        List<Device> fitting,
        Func<AdjacencyEnd, AdjacencyEnd, bool> areCabled
    )
    {
        var mates = new List<(Device Far, RoutingPeer Mate)>();
        foreach (var far in peer.LocalPort is not null || peer.IsIndirect ? fitting : [])
        {
            foreach (var mate in far.Reading.Routing.Peers)
            {
                if (
                    mate.IsUp
                    && mate.Process.Name == peer.Process.Name
                    && (mate.LocalPort is not null || mate.IsIndirect)
                    && (mate.RemoteId is not null || mate.Address is not null)
                    && IdFits(mate, near)
                    && AddressFits(peer, far, mate.LocalPort)
                    && AddressFits(mate, near, peer.LocalPort)
                    && Fitting(far, mate).Contains(near, ReferenceEqualityComparer.Instance)
                )
                {
                    mates.Add((far, mate));
                }
            }
        }

        return
            mates.Count > 1
            && mates.FindAll(entry =>
                areCabled(new(near.Name, near, peer.LocalPort), new(entry.Far.Name, entry.Far, entry.Mate.LocalPort))
            )
                is [_] cabled
            ? cabled
            : mates;
    }
}
