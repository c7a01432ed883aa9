using System.Net;
using System.Net.Sockets;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>Describes each router from its own tables, and from what its peers and the links show.</summary>
internal sealed class RouterDescriber
{
    private const int MaxOtherAddresses = 3;

    private readonly RoutingPeerResolver _peerResolver;
    private readonly ILookup<string, RoutingAdjacency> _bgpSessionsByFarDevice;
    private readonly HashSet<LinkEnd> _portsBetweenRouters = [];
    private readonly HashSet<string> _routersWithInternalBgp = [];

    /// <param name="routerNames">The names of the devices that are routers.</param>
    /// <param name="adjacencies">The working routing adjacencies of all devices.</param>
    /// <param name="links">The links that count.</param>
    /// <param name="peerResolver">Knows which devices have each address.</param>
    public RouterDescriber(
        IReadOnlySet<string> routerNames,
        IReadOnlyList<RoutingAdjacency> adjacencies,
        IReadOnlyList<DiscoveredLink> links,
        RoutingPeerResolver peerResolver
    )
    {
        _peerResolver = peerResolver;
        var bgpSessions = adjacencies.Where(adjacency => adjacency.Protocol == DiscoveryProtocols.Bgp).ToList();
        _bgpSessionsByFarDevice = bgpSessions
            .Where(session => session.Far is not null)
            .ToLookup(session => session.Far!.Name);
        foreach (var session in bgpSessions.Where(IsInternal))
        {
            _routersWithInternalBgp.Add(session.Near.Name);
            if (session.Far is { } far && FindAsn(far) == FindAsn(session.Near))
            {
                _routersWithInternalBgp.Add(far.Name);
            }
        }

        // A port whose adjacency is down lists no peer, so the cables between routers are needed as well.
        foreach (var cable in links.Select(link => link.Cable))
        {
            if (routerNames.Contains(cable.From.Device) && routerNames.Contains(cable.To.Device))
            {
                _portsBetweenRouters.Add(cable.From);
                _portsBetweenRouters.Add(cable.To);
            }
        }

        // A router that serves no table of peers shows its adjacencies only in the tables of its peers.
        foreach (var adjacency in adjacencies.Where(adjacency => adjacency is { IsConfirmed: true, ReversePeer: null }))
        {
            if (adjacency.FindFarInterface() is { Port: not null } farInterface)
            {
                _portsBetweenRouters.Add(farInterface.End);
            }
        }
    }

    public DiscoveredRouter Describe(Device router)
    {
        // An anycast address, or one that is used twice by mistake, does not lead to this router in particular.
        var routing = router.Reading.Routing;
        var address = routing.OwnAddress is { } own && _peerResolver.HasOneOwner(own) ? own : null;
        return new DiscoveredRouter
        {
            Asn = FindAsn(router),
            HasInternalBgp = _routersWithInternalBgp.Contains(router.Name),
            Address = address,
            AddressAreas = routing.OwnAddressAreas,
            OtherAddresses = FindOtherAddresses(router),
            DefaultOnlyAreas = routing.DefaultOnlyAreas,
            SummarizedAreas = routing.SummarizedAreas,
        };
    }

    /// <summary>Returns the AS that a router reports, or else the one that all its polled peers give for it.</summary>
    private uint? FindAsn(Device router)
    {
        if (router.Reading.Routing.Asn is { } asn)
        {
            return asn;
        }

        var reported = _bgpSessionsByFarDevice[router.Name].Select(session => session.Peer.RemoteAsn).OfType<uint>();
        return reported.Distinct().ToList() is [var only] ? only : null;
    }

    private bool IsInternal(RoutingAdjacency session)
    {
        var remoteAsn = session.Peer.RemoteAsn ?? (session.Far is null ? null : FindAsn(session.Far));
        return remoteAsn is not null && remoteAsn == FindAsn(session.Near);
    }

    // Loopbacks come first, because they are the likeliest to be announced.
    private IPAddress[] FindOtherAddresses(Device router)
    {
        var routing = router.Reading.Routing;
        var candidates = routing.Addresses.Where(local =>
            local.Address.AddressFamily == AddressFamily.InterNetwork
            && !local.Address.Equals(routing.OwnAddress)
            && !MayLeadToRouter(router, local.Port)
            && !PortClassifier.IsManagement(local.Port)
            && !OwnAddressFinder.IsInternal(local)
            && _peerResolver.HasOneOwner(local.Address)
        );
        var ordered = candidates.OrderByDescending(OwnAddressFinder.IsOnLoopback).Select(local => local.Address);
        return [.. ordered.Distinct().Take(MaxOtherAddresses)];
    }

    private bool MayLeadToRouter(Device router, Port port)
    {
        var side = new AdjacencyEnd(router.Name, router, port);
        return router.Reading.Routing.Peers.Any(peer => peer.LocalPort == port)
            || _portsBetweenRouters.Contains(side.End)
            || _portsBetweenRouters.Contains(side.PhysicalEnd);
    }
}
