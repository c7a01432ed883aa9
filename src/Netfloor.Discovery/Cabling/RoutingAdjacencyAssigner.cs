using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>
/// Attaches to each link the routing adjacencies that run over it, so that their loss later counts as an outage of the
/// link. A link between two routers that has never had an adjacency carries no traffic, and is excluded.
/// </summary>
internal sealed class RoutingAdjacencyAssigner
{
    // This stands for a LAG whose members are not known, so that any cable between the two devices may belong to it.
    private const string UnknownLagCarrier = "";

    private readonly IReadOnlyList<DiscoveredLink> _links;
    private readonly Dictionary<string, Device> _devicesByName;
    private readonly ILookup<string, LinkEnd> _portsBySegment;
    private readonly ILookup<LinkEnd, RoutingAdjacency> _adjacenciesByPort;
    private readonly IReadOnlySet<Cable> _bypassedCables;

    /// <summary>The adjacencies that do not say which cable they use, as on a VLAN interface.</summary>
    private readonly ILookup<DevicePair, RoutingAdjacency> _indirectAdjacencies;

    /// <summary>The name of the cable or LAG that each pair's indirect adjacencies have been attached to.</summary>
    private readonly Dictionary<DevicePair, string> _indirectCarriers = [];

    /// <param name="links">The links, in the order of their names.</param>
    /// <param name="devices">The polled devices.</param>
    /// <param name="adjacencies">The working routing adjacencies of all devices.</param>
    /// <param name="switched">Has found which of the adjacencies run through switches.</param>
    public RoutingAdjacencyAssigner(
        IReadOnlyList<DiscoveredLink> links,
        IReadOnlyList<Device> devices,
        IReadOnlyList<RoutingAdjacency> adjacencies,
        SwitchedAdjacencyFinder switched
    )
    {
        _links = links;
        _bypassedCables = switched.BypassedCables;
        _devicesByName = devices.ToDictionary(device => device.Name);
        _portsBySegment = links
            .Where(link => link.Cable.Segment is not null)
            .ToLookup(link => link.Cable.Segment!, link => link.Cable.Ports.First());

        var confirmed = adjacencies.Where(adjacency => adjacency.IsConfirmed).ToList();
        _adjacenciesByPort = confirmed
            .Where(adjacency => !adjacency.Peer.IsIndirect)
            .ToLookup(adjacency => adjacency.NearSide.PhysicalEnd);
        _indirectAdjacencies = confirmed
            .Where(adjacency => adjacency.Peer.IsIndirect || adjacency.NearSide.IsLagWithUnknownMembers)
            .Where(adjacency => !switched.IsSwitched(adjacency))
            .ToLookup(adjacency => new DevicePair(adjacency.Near.Name, adjacency.Far!.Name));
    }

    /// <summary>The names of the devices that the links of each physical port lead to.</summary>
    private ILookup<LinkEnd, string> LinkedDevicesByPort =>
        field ??= (
            from link in _links
            from side in GetSides(link)
            from device in GetOtherDevices(link, side.DeviceName)
            select (Port: side.PhysicalEnd, Device: device)
        ).ToLookup(entry => entry.Port, entry => entry.Device);

    /// <summary>Returns the links that count, each with its routing adjacencies. Call this only once.</summary>
    /// <param name="isRouter">Whether a device forwards traffic only over routing adjacencies.</param>
    /// <param name="isKnownToCarryTraffic">Whether a link has had an adjacency before, or the user includes it.</param>
    /// <param name="excluded">Receives the links between routers that carry no traffic.</param>
    public List<DiscoveredLink> Assign(
        Func<Device, bool> isRouter,
        Func<DiscoveredLink, bool> isKnownToCarryTraffic,
        List<ExcludedLink> excluded
    )
    {
        var routers = _devicesByName.Values.Where(isRouter).Select(device => device.Name).ToHashSet();
        var links = new List<DiscoveredLink>();

        // Links that are known to carry traffic come first, so that they keep their indirect adjacencies.
        foreach (var link in _links.OrderByDescending(isKnownToCarryTraffic))
        {
            var adjacencies = GetSides(link).SelectMany(side => FindDirectAdjacencies(link, side)).ToList();
            if (!ExchangeRoutes(adjacencies))
            {
                adjacencies.AddRange(ClaimIndirectAdjacencies(link, isKnownToCarryTraffic(link)));
            }

            // An adjacency with a third device shows only that the far end bridges, and not that it takes routes.
            var betweenEnds = adjacencies.FindAll(adjacency =>
                GetOtherDevices(link, adjacency.Near.Name).Contains(adjacency.Far!.Name)
            );
            if (!ExchangeRoutes(betweenEnds) && FindReasonToExclude(link, routers, isKnownToCarryTraffic) is { } reason)
            {
                excluded.Add(new ExcludedLink(link, reason) { IsRuledOut = true, IsUnrouted = true });
            }
            else
            {
                // A link that counts although a router at one end only bridges is in the areas of what it bridges.
                var joinsRouters = link.Cable.Ports.All(port => routers.Contains(port.Device));
                var inAreas = joinsRouters && !ExchangeRoutes(betweenEnds) ? adjacencies : betweenEnds;
                links.Add(AttachAdjacencies(link, adjacencies, RoutingAdjacency.CollectAreas(inAreas)));
            }
        }

        return links;
    }

    private static bool ExchangeRoutes(List<RoutingAdjacency> adjacencies) =>
        adjacencies.Exists(adjacency => !adjacency.IsBfd);

    private static DiscoveredLink AttachAdjacencies(
        DiscoveredLink link,
        List<RoutingAdjacency> adjacencies,
        DiscoveredArea[] areas
    )
    {
        if (adjacencies.Count == 0)
        {
            return link;
        }

        var routingProtocols = adjacencies.Where(adjacency => !adjacency.IsBfd).Select(adjacency => adjacency.Protocol);
        var peerRows = adjacencies.Select(adjacency => (adjacency.Near.Name, adjacency.Peer.Key, adjacency.Far!.Name));
        return link with
        {
            Protocols = [.. link.Protocols.Union(routingProtocols).Order()],
            PeerRows = [.. peerRows],
            Areas = areas,
        };
    }

    /// <summary>Returns the reason to exclude a link without an adjacency between its ends, or null if none.</summary>
    private string? FindReasonToExclude(
        DiscoveredLink link,
        HashSet<string> routers,
        Func<DiscoveredLink, bool> isKnownToCarryTraffic
    )
    {
        // Such a cable may have been given the adjacency before the switches were polled, so its past proves nothing.
        if (_bypassedCables.Contains(link.Cable))
        {
            return $"the adjacency between {link.Cable.From.Device} and {link.Cable.To.Device} could run through "
                + "switches instead. If it runs over this cable, list a port of it in discovery.include";
        }

        return isKnownToCarryTraffic(link) ? null : ExplainIfBetweenRouters(link, routers);
    }

    private string? ExplainIfBetweenRouters(DiscoveredLink link, HashSet<string> routers)
    {
        var device = link.Cable.Ports.First().Device;
        if (
            !routers.Contains(device) || GetOtherDevices(link, device).FirstOrDefault(routers.Contains) is not { } other
        )
        {
            return null;
        }

        return $"{device} and {other} both route, and have no adjacency on it. "
            + "If it carries traffic anyway, list a port of it in discovery.include";
    }

    private IEnumerable<RoutingAdjacency> FindDirectAdjacencies(DiscoveredLink link, AdjacencyEnd side) =>
        side
            .PhysicalAndLagEnds.SelectMany(port => _adjacenciesByPort[port])
            .Where(adjacency => RunsOverLink(link, side, peerDevice: adjacency.Far!.Name));

    /// <summary>Returns whether an adjacency that starts on one side's port runs over this link.</summary>
    private bool RunsOverLink(DiscoveredLink link, AdjacencyEnd side, string peerDevice)
    {
        if (GetOtherDevices(link, side.DeviceName).Contains(peerDevice))
        {
            return true;
        }

        // If the port's only link leads to some other device, that device is a switch on the way to the peer.
        return link.Cable.Segment is null && LinkedDevicesByPort[side.PhysicalEnd].Count() == 1;
    }

    // An indirect adjacency stays up while any one of several parallel cables works. So it is evidence for only one
    // cable or one LAG, and the first link that could carry it takes it.
    private IEnumerable<RoutingAdjacency> ClaimIndirectAdjacencies(DiscoveredLink link, bool isKnownToCarryTraffic)
    {
        var pair = new DevicePair(link.Cable.From.Device, link.Cable.To.Device);
        if (!_indirectAdjacencies.Contains(pair) || GetSides(link).Any(side => side.HasRoutingPeers || side.HasSubnet))
        {
            return [];
        }

        // An adjacency whose far end is on a known port belongs to that port's link, which can be this one only if the
        // link's own ports are not all known.
        var hasUnknownPort = GetSides(link).Any(side => side.Port?.IfIndex is null);
        var adjacencies = _indirectAdjacencies[pair]
            .Where(adjacency => hasUnknownPort || adjacency.FarSide.MayUseAnySwitchPort)
            .ToList();
        if (adjacencies.Count == 0)
        {
            return [];
        }

        var areAllOnUnknownLag = adjacencies.All(adjacency => !adjacency.Peer.IsIndirect);
        var carrier = link.Bundle ?? (areAllOnUnknownLag ? UnknownLagCarrier : link.Cable.Name);
        _indirectCarriers.TryAdd(pair, carrier);
        return _indirectCarriers[pair] == carrier || isKnownToCarryTraffic ? adjacencies : [];
    }

    private IEnumerable<AdjacencyEnd> GetSides(DiscoveredLink link) => AdjacencyEnd.GetSides(link, _devicesByName);

    /// <summary>Returns the device at the far end of a link or, for a shared segment, all its other members.</summary>
    private IEnumerable<string> GetOtherDevices(DiscoveredLink link, string device)
    {
        var ports = link.Cable.Segment is { } segment ? _portsBySegment[segment] : link.Cable.Ports;
        return ports.Select(port => port.Device).Where(other => other != device);
    }
}
