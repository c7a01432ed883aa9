using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>
/// The routing facts that one topology shows, without any memory of earlier ones and without look-ups.
/// </summary>
/// <remarks>A topology shows only the adjacencies that work, so it says nothing of a link that is down.</remarks>
internal sealed class TopologyFacts
{
    private readonly HashSet<string> _routersWithIPv4Protocol = [];
    private readonly bool _hasSeveralProtocols;

    /// <param name="topology">What the devices' tables show.</param>
    /// <param name="devices">The names of the devices from whose tables the topology was built.</param>
    public TopologyFacts(Topology topology, IEnumerable<string> devices)
    {
        Devices = devices.ToHashSet();
        Routers = topology.Routers;
        var attachments = topology
            .Links.SelectMany(link => link.Areas, (link, area) => (Ends: link.Cable.Ports, Area: area))
            .Concat(
                topology.SwitchedAdjacencies.SelectMany(
                    adjacency => adjacency.Areas,
                    (adjacency, area) => (Ends: GetEnds(adjacency), Area: area)
                )
            );
        var processNames = new HashSet<string>();
        foreach (var (ends, area) in attachments)
        {
            processNames.Add(area.ProcessName);
            if (area.ProcessName != DiscoveryProtocols.OspfV3)
            {
                _routersWithIPv4Protocol.UnionWith(ends.Select(end => end.Device));
            }
        }

        _hasSeveralProtocols = processNames.Count > 1;
        Links = topology
            .Links.Where(link => link.Areas.Count > 0)
            .ToDictionary(link => link.Cable.Name, link => SelectAreas(link.Areas, [.. link.Cable.Ports]));
        SwitchedAdjacencies = topology.SwitchedAdjacencies.ToDictionary(adjacency =>
            RoutingConditions.GetAdjacencyName($"{adjacency.First.Interface}", $"{adjacency.Second.Interface}")
        );
    }

    public IReadOnlySet<string> Devices { get; }

    public IReadOnlyDictionary<string, DiscoveredRouter> Routers { get; }

    /// <summary>The areas of each link that carries a working adjacency, by the link's name.</summary>
    public IReadOnlyDictionary<string, WorkingAreas> Links { get; }

    /// <summary>The working adjacencies through switches, by the names of their conditions.</summary>
    public IReadOnlyDictionary<string, DiscoveredSwitchedAdjacency> SwitchedAdjacencies { get; }

    /// <summary>Returns the protocol of a routing process, or null for BFD, which exchanges no routes.</summary>
    public static RoutingProtocol? GetProtocol(string processName) =>
        processName switch
        {
            DiscoveryProtocols.Ospf => RoutingProtocol.Ospf,
            DiscoveryProtocols.OspfV3 => RoutingProtocol.OspfV3,
            DiscoveryProtocols.Isis => RoutingProtocol.Isis,
            DiscoveryProtocols.Bgp => RoutingProtocol.Bgp,
            _ => null,
        };

    /// <summary>Returns the protocol of the peer that has this <see cref="RoutingPeer.Key"/>.</summary>
    public static RoutingProtocol? GetProtocolOfPeer(string key) => GetProtocol(RoutingReading.GetProcessName(key));

    // An adjacency's fact cannot do without an area, so one that the tables do not give is always assumed.
    public WorkingAreas GetAreas(DiscoveredSwitchedAdjacency adjacency) =>
        SelectAreas(adjacency.Areas, [.. GetEnds(adjacency)]) with
        {
            MustNameArea = true,
        };

    /// <summary>Lists the facts about one of the <see cref="Routers"/> itself.</summary>
    public List<RoutingFact> GetRouterFacts(string name)
    {
        var router = Routers[name];
        var addressAreas = ToKnownAreas(router.AddressAreas)
            .Where(area => area.Protocol != RoutingProtocol.OspfV3 || !_routersWithIPv4Protocol.Contains(name));
        List<RoutingFact> facts =
        [
            .. addressAreas.Select(area => new AddressArea(name, area)),
            .. ToKnownAreas(router.DefaultOnlyAreas).Select(area => new DefaultRouteIntoArea(name, area)),
            .. ToKnownAreas(router.SummarizedAreas).Select(area => new SummarizedArea(name, area)),
        ];

        // An address whose areas are known in only some of its protocols would seem to be missing from the others.
        var unknownProtocols = router.AddressAreas.Where(area => !area.IsKnown).Select(GetProtocol);
        if (facts.Exists(fact => fact is AddressArea))
        {
            facts.AddRange(
                unknownProtocols.Select(protocol => new AddressArea(name, RoutingArea.GetBackbone(protocol)))
            );
        }

        if (router.Address is { } address)
        {
            facts.Add(new RouterAddress(name, address.ToString()));
        }

        if (router.Asn is { } asn)
        {
            facts.Add(new AsNumber(name, asn));
            if (!router.HasInternalBgp)
            {
                facts.Add(new NoInternalBgp(name));
            }
        }

        return facts;
    }

    private static IEnumerable<LinkEnd> GetEnds(DiscoveredSwitchedAdjacency adjacency) =>
        [adjacency.First.Interface, adjacency.Second.Interface];

    private static RoutingProtocol GetProtocol(DiscoveredArea area) => GetProtocol(area.ProcessName)!.Value;

    private static IEnumerable<RoutingArea> ToKnownAreas(IEnumerable<DiscoveredArea> areas) =>
        areas.Where(area => area.IsKnown).Select(area => new RoutingArea(GetProtocol(area), area.Number!.Value));

    private WorkingAreas SelectAreas(IReadOnlyList<DiscoveredArea> discovered, LinkEnd[] ends)
    {
        var protocols = discovered.Select(GetProtocol).ToHashSet();
        var superseded = new HashSet<RoutingProtocol>();

        // OSPFv3 carries IPv6, which is no way round for IPv4. It counts only among routers that run nothing else.
        if (Array.Exists(ends, end => _routersWithIPv4Protocol.Contains(end.Device)) && protocols.Count > 1)
        {
            superseded.Add(RoutingProtocol.OspfV3);
        }

        // Internal BGP that runs beside an interior protocol follows that protocol's paths.
        var asns = ends.Select(end => Routers.GetValueOrDefault(end.Device)?.Asn).ToList();
        var isWithinOneAs = asns is [not null, _] && asns[0] == asns[1];
        if (isWithinOneAs && protocols.Overlaps([RoutingProtocol.Ospf, RoutingProtocol.Isis]))
        {
            superseded.Add(RoutingProtocol.Bgp);
        }

        protocols.ExceptWith(superseded);
        var joinsTwoAses = asns is [not null, not null] && !isWithinOneAs;
        var known = ToKnownAreas(discovered).Where(area => protocols.Contains(area.Protocol));
        return new WorkingAreas([.. protocols], [.. known], [.. superseded])
        {
            MustNameArea = _hasSeveralProtocols || joinsTwoAses,
        };
    }
}

/// <summary>The routing protocols that work on a link or through switches, with their areas.</summary>
/// <param name="Protocols">The protocols that work and count.</param>
/// <param name="Areas">The areas of those protocols, as far as the tables give them.</param>
/// <param name="Superseded">The protocols that do not count here, whether or not they work.</param>
internal sealed record WorkingAreas(RoutingProtocol[] Protocols, RoutingArea[] Areas, RoutingProtocol[] Superseded)
{
    /// <summary>Whether a link without a fact would be taken for one of another protocol.</summary>
    public bool MustNameArea { get; init; }

    /// <summary>Returns the areas, with those known before whose protocol has not been seen to stop.</summary>
    /// <param name="known">The areas on record.</param>
    /// <param name="mayWork">Tells whether a protocol that the topology does not show may work all the same.</param>
    public HashSet<RoutingArea> Update(IReadOnlyCollection<RoutingArea> known, Func<RoutingProtocol, bool> mayWork)
    {
        var unseen = known.Where(area => !Protocols.Contains(area.Protocol) && !Superseded.Contains(area.Protocol));
        return [.. Resolve(known), .. unseen.Where(area => mayWork(area.Protocol))];
    }

    /// <summary>Returns the areas. One that the tables do not give is the one known before, or the backbone.</summary>
    private IEnumerable<RoutingArea> Resolve(IEnumerable<RoutingArea> known) =>
        Protocols.SelectMany(protocol =>
        {
            var source = Array.Exists(Areas, area => area.Protocol == protocol) ? Areas : known;
            var areas = source.Where(area => area.Protocol == protocol);
            return MustNameArea ? areas.DefaultIfEmpty(RoutingArea.GetBackbone(protocol)) : areas;
        });
}
