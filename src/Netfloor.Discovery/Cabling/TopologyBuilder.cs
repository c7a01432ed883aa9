using Netfloor.Discovery.Cabling;

namespace Netfloor.Discovery;

/// <summary>Works out the links of a network from its devices' neighbour tables and routing tables.</summary>
/// <remarks>
/// An invented link would raise an availability bound, while a missing link only lowers it. So every doubtful link is
/// excluded, with a reason. The steps are:
/// <list type="number">
/// <item>Identify the device and port that each LLDP or CDP row names.</item>
/// <item>Merge the rows from the two ends of each cable into one adjacency.</item>
/// <item>Exclude the adjacencies that are not cables, or that lack evidence.</item>
/// <item>Add the links that only routing protocols show, and turn shared segments into nodes.</item>
/// <item>Attach the routing adjacencies to the links that carry them, or to a way through switches.</item>
/// </list>
/// </remarks>
public sealed class TopologyBuilder
{
    private readonly IReadOnlyList<Device> _devices;
    private readonly PortRules _rules;
    private readonly KnownTopology _known;
    private readonly List<ExcludedLink> _excluded = [];

    private TopologyBuilder(IReadOnlyList<Device> devices, PortRules rules, KnownTopology known)
    {
        _devices = [.. devices.OrderBy(device => device.Name, StringComparer.Ordinal)];
        _rules = rules;
        _known = known;
    }

    /// <summary>Builds the topology that the devices' readings show.</summary>
    /// <param name="devices">The polled devices, each with a unique name.</param>
    /// <param name="rules">The rules for which ports may carry links.</param>
    /// <param name="known">The links that were found before, so that shared segments keep their names.</param>
    public static Topology Build(IReadOnlyList<Device> devices, PortRules rules, IEnumerable<Cable> known)
    {
        var knownCables = known.Select(cable => new KnownCable(cable, IsMutual: false)).ToList();
        return Rebuild(devices, rules, knownCables, awaitsDevices: false);
    }

    /// <summary>Builds the topology, using the evidence that there has been for each known link.</summary>
    /// <param name="devices">The polled devices, each with a unique name.</param>
    /// <param name="rules">The rules for which ports may carry links.</param>
    /// <param name="known">The links that were found before, with those in use first.</param>
    /// <param name="awaitsDevices">Whether some configured devices have not been tried yet.</param>
    internal static Topology Rebuild(
        IReadOnlyList<Device> devices,
        PortRules rules,
        IReadOnlyList<KnownCable> known,
        bool awaitsDevices
    ) => new TopologyBuilder(devices, rules, new KnownTopology(known)).BuildTopology(awaitsDevices);

    private static string? CheckLoop(Adjacency adjacency) =>
        adjacency.Far.Device is not null && adjacency.Near.DeviceName == adjacency.Far.DeviceName
            ? "both ends are on the same device"
            : null;

    private static List<DiscoveredLink> SortByName(List<DiscoveredLink> links) =>
        [.. links.OrderBy(link => link.Cable.Name, StringComparer.Ordinal)];

    private Topology BuildTopology(bool awaitsDevices)
    {
        var deviceResolver = new NeighborDeviceResolver(_devices);
        var neighbors = _devices.SelectMany(device => ResolveNeighbors(device, deviceResolver)).ToList();
        var neighborsByPort = neighbors
            .Where(neighbor => neighbor.NearPort is not null)
            .ToLookup(neighbor => neighbor.NearSide.PhysicalEnd);

        var adjacencies = MergeIntoAdjacencies(neighbors);
        adjacencies = Exclude(adjacencies, CheckLoop, isRuledOut: true);
        adjacencies = Exclude(adjacencies, adjacency => _rules.FindReasonToExclude(adjacency.Ends), isRuledOut: true);
        var unpolledAddresses = adjacencies
            .Where(adjacency => adjacency.Far.Device is null)
            .SelectMany(adjacency => adjacency.Evidence[0].Row.ManagementAddresses)
            .Distinct()
            .ToList();
        adjacencies = ExcludeDoubtful(adjacencies, neighborsByPort);

        var topology = AddRouting(adjacencies, neighborsByPort, awaitsDevices);
        var excluded = _excluded
            .DistinctBy(exclusion => exclusion.Link.Cable)
            .OrderBy(exclusion => exclusion.Link.Cable.Name, StringComparer.Ordinal);
        return topology with { Excluded = [.. excluded], Strangers = unpolledAddresses };
    }

    private List<ResolvedNeighbor> ResolveNeighbors(Device device, NeighborDeviceResolver resolver)
    {
        var neighborsByPortName = device
            .Reading.Neighbors.Select(row => resolver.Resolve(device, row))
            .GroupBy(neighbor => neighbor.NearSide.PhysicalPort?.Name);
        var resolved = new List<ResolvedNeighbor>();
        foreach (var portNeighbors in neighborsByPortName)
        {
            // The rows without a local port form one group, but they may be on different ports.
            var isPortKnown = portNeighbors.Key is not null;
            var preferred = isPortKnown ? PreferLldp(portNeighbors) : portNeighbors;

            // Two rows for the same two ports are one neighbour, whatever else differs.
            var distinct = preferred
                .DistinctBy(neighbor => (neighbor.NearPort?.Name, neighbor.FarName, neighbor.FarPortOrId?.Name))
                .ToList();
            var hasUnpolledNeighbors = isPortKnown && distinct.Exists(neighbor => neighbor.Far is null);
            foreach (var neighbor in distinct)
            {
                neighbor.PortHasUnpolledNeighbors = hasUnpolledNeighbors;
                resolved.Add(neighbor);
            }
        }

        return resolved;
    }

    /// <summary>
    /// Keeps only a port's LLDP rows if it has any, because switches that lack CDP pass its frames on.
    /// </summary>
    private IEnumerable<ResolvedNeighbor> PreferLldp(IEnumerable<ResolvedNeighbor> portNeighbors)
    {
        var lldpNeighbors = portNeighbors.Where(neighbor => neighbor.Row.Protocol == Neighbor.Lldp).ToList();
        if (lldpNeighbors.Count == 0)
        {
            return portNeighbors;
        }

        foreach (var other in portNeighbors.Where(neighbor => neighbor.Row.Protocol != Neighbor.Lldp))
        {
            if (lldpNeighbors.Find(neighbor => ReferenceEquals(neighbor.Far, other.Far)) is { } sameDevice)
            {
                sameDevice.Protocols.Add(other.Row.Protocol);
            }
            else
            {
                const string Reason = "CDP passes through switches, and LLDP names another neighbour on this port";
                _excluded.Add(new ExcludedLink(Adjacency.CreateOneSided(other).ToLink(), Reason));
            }
        }

        return lldpNeighbors;
    }

    private List<Adjacency> MergeIntoAdjacencies(List<ResolvedNeighbor> neighbors)
    {
        var betweenPolledDevices = neighbors
            .Where(neighbor => neighbor.Far is not null)
            .GroupBy(neighbor => new DevicePair(neighbor.Near.Name, neighbor.FarName))
            .SelectMany(rows => NeighborMatcher.Merge([.. rows], _known.AreJoined));
        var toUnpolledDevices = neighbors.Where(neighbor => neighbor.Far is null).Select(Adjacency.CreateOneSided);
        return [.. betweenPolledDevices, .. toUnpolledDevices];
    }

    private List<Adjacency> ExcludeDoubtful(
        List<Adjacency> adjacencies,
        ILookup<LinkEnd, ResolvedNeighbor> neighborsByPort
    )
    {
        var validator = new AdjacencyValidator(neighborsByPort);
        adjacencies = Exclude(adjacencies, validator.CheckEvidence, isRuledOut: false);
        adjacencies = Exclude(adjacencies, validator.CheckRelayed, isRuledOut: true);
        var adjacenciesByDevices = adjacencies.ToLookup(adjacency => adjacency.Devices);
        return Exclude(
            adjacencies,
            adjacency => AdjacencyValidator.CheckDuplicate(adjacency, adjacenciesByDevices[adjacency.Devices]),
            isRuledOut: true
        );
    }

    /// <summary>Records the adjacencies for which a check gives a reason as excluded, and returns the rest.</summary>
    private List<Adjacency> Exclude(List<Adjacency> adjacencies, Func<Adjacency, string?> check, bool isRuledOut)
    {
        var remaining = new List<Adjacency>(adjacencies.Count);
        foreach (var adjacency in adjacencies)
        {
            if (check(adjacency) is { } reason)
            {
                _excluded.Add(new ExcludedLink(adjacency.ToLink(), reason) { IsRuledOut = isRuledOut });
            }
            else
            {
                remaining.Add(adjacency);
            }
        }

        return remaining;
    }

    /// <summary>Combines the accepted LLDP and CDP adjacencies with what the routing protocols show.</summary>
    private Topology AddRouting(
        List<Adjacency> cabled,
        ILookup<LinkEnd, ResolvedNeighbor> neighborsByPort,
        bool awaitsDevices
    )
    {
        var peerResolver = new RoutingPeerResolver(_devices);
        var linkFinder = new RoutingOnlyLinkFinder(cabled, _known.Cables, _rules, _excluded);
        List<RoutingAdjacency> routingAdjacencies =
        [
            .. from device in _devices
            from peer in device.Reading.Routing.Peers
            where peer.IsUp
            select peerResolver.Resolve(device, peer, linkFinder.AreCabled),
        ];
        var routingOnlyLinks = linkFinder.Find(routingAdjacencies, mustWait: port =>
            awaitsDevices && neighborsByPort[port].Any(neighbor => neighbor.Far is null)
        );

        // Point-to-point circuits from one port to several routers stay separate links, and form no segment.
        var sharedCircuits = routingOnlyLinks.Where(MayBeOnSegment).Select(link => link.Adjacency);
        var pointToPointCircuits = routingOnlyLinks.Where(link => !MayBeOnSegment(link));
        var segmentBuilder = new SharedSegmentBuilder([.. cabled, .. sharedCircuits], neighborsByPort, _known);
        var links = segmentBuilder.BuildLinks(_excluded);
        links.AddRange(pointToPointCircuits.Select(link => link.Adjacency.ToLink()));

        return PlaceAdjacencies(SortByName(links), routingAdjacencies, peerResolver);
    }

    /// <summary>Puts each adjacency on a link or on a way through switches, and describes the routers.</summary>
    private Topology PlaceAdjacencies(
        List<DiscoveredLink> candidates,
        List<RoutingAdjacency> adjacencies,
        RoutingPeerResolver peerResolver
    )
    {
        var confirmed = adjacencies.Where(adjacency => adjacency.IsConfirmed && !adjacency.IsBfd);
        HashSet<string> routerNames =
        [
            .. _devices.Where(peerResolver.IsRouter).Select(device => device.Name),
            .. confirmed.Select(adjacency => adjacency.Far!.Name),
        ];
        var switchedFinder = new SwitchedAdjacencyFinder(candidates, _devices, routerNames, _rules);
        var switched = switchedFinder.Find(adjacencies);
        var assigner = new RoutingAdjacencyAssigner(candidates, _devices, adjacencies, switchedFinder);
        var links = SortByName(assigner.Assign(peerResolver.IsRouter, IsKnownToCarryTraffic, _excluded));

        // A way may have led over a router's link to a shared segment, which has since been excluded.
        var unroutedCables = _excluded.Where(link => link.IsUnrouted).Select(link => link.Link.Cable).ToHashSet();
        var describer = new RouterDescriber(routerNames, adjacencies, links, peerResolver);
        var routers = _devices.Where(device => routerNames.Contains(device.Name));
        return new Topology([.. links], Excluded: [])
        {
            Routers = routers.ToDictionary(router => router.Name, describer.Describe),
            SwitchedAdjacencies = [.. switched.Where(adjacency => !adjacency.Links.Any(unroutedCables.Contains))],
        };
    }

    private bool MayBeOnSegment(RoutingOnlyLink link) =>
        link.IsOnSharedSubnet || link.Adjacency.Ends.Any(side => _known.SegmentByPort.ContainsKey(side.End));

    private bool IsKnownToCarryTraffic(DiscoveredLink link) =>
        _known.RoutedCables.Contains(link.Cable) || link.Cable.Ports.Any(_rules.Includes);
}
