namespace Netfloor.Discovery.Cabling;

/// <summary>Finds the routing adjacencies that run through polled switches, and one way for each.</summary>
/// <remarks>
/// An adjacency shows that one way between its routers works, but no table that is read says which links are in its
/// VLAN. So of several ways only the longest is counted, as the least available. A direct cable is the shortest way,
/// and is therefore not counted if a way through switches could carry the adjacency too, unless the user includes it.
/// </remarks>
internal sealed class SwitchedAdjacencyFinder
{
    private readonly IReadOnlyList<DiscoveredLink> _links;
    private readonly Dictionary<string, Device> _devicesByName;
    private readonly HashSet<string> _switchNames;
    private readonly PortRules _rules;
    private readonly HashSet<RoutingAdjacency> _switched = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Cable> _bypassedCables = [];

    /// <param name="links">The links of the network, in the order of their names.</param>
    /// <param name="devices">The polled devices.</param>
    /// <param name="routerNames">The names of the devices that are routers.</param>
    /// <param name="rules">The rules by which the user may include a direct cable.</param>
    public SwitchedAdjacencyFinder(
        IReadOnlyList<DiscoveredLink> links,
        IReadOnlyList<Device> devices,
        IReadOnlySet<string> routerNames,
        PortRules rules
    )
    {
        _links = links;
        _devicesByName = devices.ToDictionary(device => device.Name);
        var switches = devices.Where(device => !routerNames.Contains(device.Name) && MayBridge(device.Reading));
        _switchNames = [.. switches.Select(device => device.Name)];
        _rules = rules;
    }

    /// <summary>The direct cables that could carry an adjacency which has been given to switches.</summary>
    public IReadOnlySet<Cable> BypassedCables => _bypassedCables;

    private SwitchGraph Graph => field ??= new SwitchGraph(_links, _devicesByName, _switchNames);

    private ILookup<DevicePair, DiscoveredLink> LinksByDevices =>
        field ??= _links.ToLookup(link => new DevicePair(link.Cable.From.Device, link.Cable.To.Device));

    /// <summary>Returns whether <see cref="Find"/> has given an adjacency a way through switches.</summary>
    public bool IsSwitched(RoutingAdjacency adjacency) => _switched.Contains(adjacency);

    /// <summary>Returns one item for each two interfaces that meet through switches. Call this only once.</summary>
    public List<DiscoveredSwitchedAdjacency> Find(IReadOnlyList<RoutingAdjacency> adjacencies)
    {
        if (_switchNames.Count == 0)
        {
            return [];
        }

        var groups = adjacencies
            .Where(MayBeSwitched)
            .Select(adjacency => (Adjacency: adjacency, Far: adjacency.FindFarInterface()))
            .Where(row => row.Far is not null)
            .GroupBy(row => new Cable(row.Adjacency.NearSide.End, row.Far!.End), row => row.Adjacency);
        var found = new List<DiscoveredSwitchedAdjacency>();
        foreach (var group in groups.OrderBy(group => group.Key.Name, StringComparer.Ordinal))
        {
            if (FindBetween(group.Key, [.. group]) is { } switched)
            {
                found.Add(switched);
            }
        }

        return found;
    }

    // A BGP router that has stopped answering lists no peers, and so is not recognised as a router. It is no switch.
    private static bool MayBridge(DeviceReading reading) =>
        !reading.IsHost && (reading.Routing.Processes.Count == 0 || reading.Routing.Peers.Count > 0);

    private static SwitchedAdjacencyEnd CreateEnd(LinkEnd end, List<RoutingAdjacency> rows)
    {
        var ownRows = rows.Where(row => row.Near.Name == end.Device && !row.IsBfd);
        return new SwitchedAdjacencyEnd(end, [.. ownRows.Select(row => row.Peer.Key).Order(StringComparer.Ordinal)]);
    }

    private static string? ExplainAmbiguity(Cable ends, SwitchWay way, List<DiscoveredLink> directLinks)
    {
        if (!way.IsAmbiguous && directLinks.Count == 0)
        {
            return null;
        }

        var nodes = string.Join(", ", way.Hops.SkipLast(1).Select(hop => hop.To));
        var opening = $"the adjacency between {ends.From} and {ends.To} could run over ";
        return directLinks is [var direct, ..]
            ? opening
                + $"{direct.Cable.Name} or through {nodes}, so only the longer way counts. "
                + "If it runs over that cable, list a port of it in discovery.include"
            : opening
                + $"several ways through switches, so only the longest counts, through {nodes}. "
                + "If the switches fail over between those ways, give their nodes 'transit: true'";
    }

    private bool MayBeSwitched(RoutingAdjacency adjacency) =>
        adjacency.IsConfirmed
        && (adjacency.Peer.LocalPort is not null || adjacency.Peer.IsIndirect)
        && Graph.GetHopsFrom(adjacency.Near.Name).Any();

    private DiscoveredSwitchedAdjacency? FindBetween(Cable ends, List<RoutingAdjacency> rows)
    {
        if (rows.Find(row => !row.IsBfd) is not { } sample)
        {
            return null;
        }

        var near = sample.NearSide;
        var far = sample.FindFarInterface()!;
        var (first, second) = near.End == ends.From ? (near, far) : (far, near);
        if (FindLongestWay(first, second) is not { } way)
        {
            return null;
        }

        // An unnumbered link is point-to-point, so a cable between its routers is taken to be that link.
        var directLinks = LinksByDevices[new DevicePair(first.DeviceName, second.DeviceName)]
            .Where(link => MayLeaveBy(first, link) && MayLeaveBy(second, link))
            .ToList();
        var isUnnumbered = first.Port is null || second.Port is null;
        var hasOwnPort = !first.MayUseAnySwitchPort || !second.MayUseAnySwitchPort;
        if (directLinks.Exists(link => isUnnumbered || hasOwnPort || link.Cable.Ports.Any(_rules.Includes)))
        {
            return null;
        }

        _switched.UnionWith(rows);
        _bypassedCables.UnionWith(directLinks.Select(link => link.Cable));
        var links = way.Hops.SelectMany(hop => hop.Links.Concat(Graph.GetLinksWithin(hop.To)));
        return new DiscoveredSwitchedAdjacency(
            CreateEnd(ends.From, rows),
            CreateEnd(ends.To, rows),
            RoutingAdjacency.CollectAreas(rows),
            [.. links.Select(link => link.Cable)]
        )
        {
            Ambiguity = ExplainAmbiguity(ends, way, directLinks),
        };
    }

    /// <summary>Finds the longest way between two routed interfaces that passes through a polled switch.</summary>
    private SwitchWay? FindLongestWay(AdjacencyEnd first, AdjacencyEnd second)
    {
        var exits = FindHopsFrom(second);
        SwitchWay? longest = null;
        var wayCount = 0;
        foreach (var entry in FindHopsFrom(first))
        {
            foreach (var exit in exits)
            {
                if (Graph.FindLongestWay(entry.To, exit.To) is not { } middle)
                {
                    continue;
                }

                // Routers that meet on a shared segment alone are joined by the links to that segment.
                SwitchHop[] hops = [entry, .. middle.Hops, exit with { From = exit.To, To = exit.From }];
                if (!hops.Any(hop => _switchNames.Contains(hop.To)))
                {
                    continue;
                }

                wayCount++;
                if (longest is null || hops.Length > longest.Hops.Count)
                {
                    longest = middle with { Hops = hops };
                }
            }
        }

        return wayCount > 1 ? longest! with { IsAmbiguous = true } : longest;
    }

    private List<SwitchHop> FindHopsFrom(AdjacencyEnd routedInterface) =>
        [
            .. Graph
                .GetHopsFrom(routedInterface.DeviceName)
                .Where(hop => hop.Links.Any(link => MayLeaveBy(routedInterface, link))),
        ];

    /// <summary>Returns whether the frames of a routed interface may leave its router by one of its links.</summary>
    private bool MayLeaveBy(AdjacencyEnd routedInterface, DiscoveredLink link)
    {
        var side = AdjacencyEnd
            .GetSides(link, _devicesByName)
            .First(candidate => candidate.DeviceName == routedInterface.DeviceName);
        if (side.PhysicalAndLagEnds.Contains(routedInterface.PhysicalEnd))
        {
            return true;
        }

        return routedInterface.MayUseAnySwitchPort && !side.HasRoutingPeers && !side.HasSubnet;
    }
}
