using System.Net;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>A routing adjacency as one of its two routers sees it.</summary>
/// <param name="Neighbor">The router at the other end.</param>
/// <param name="Area">The area of the adjacency.</param>
/// <param name="Needs">The links, or the condition, that must be up for the adjacency to work.</param>
internal sealed record RouterEdge(string Neighbor, RoutingArea Area, ComponentId[] Needs);

/// <summary>An immutable index of the routers and their adjacencies, made from the routing facts.</summary>
/// <remarks>It includes the adjacencies that are down, so it does not change with faults.</remarks>
internal sealed class RoutingGraph
{
    private readonly Dictionary<string, List<RouterEdge>> _edges = [];
    private readonly Dictionary<string, IPAddress> _addresses = [];
    private readonly Dictionary<string, uint> _asns = [];
    private readonly IReadOnlySet<RoutingFact> _facts;

    /// <param name="facts">The recorded facts.</param>
    /// <param name="cables">The links in use, by name.</param>
    /// <param name="statedNodes">
    /// The config's nodes, whose addresses and AS numbers replace the discovered ones.
    /// </param>
    public RoutingGraph(
        IReadOnlySet<RoutingFact> facts,
        IReadOnlyDictionary<string, Cable> cables,
        IEnumerable<NodeSpec> statedNodes
    )
    {
        _facts = facts;
        AddLinks(cables);
        foreach (var fact in facts)
        {
            Index(fact);
        }

        foreach (var node in statedNodes)
        {
            if (IPAddress.TryParse(node.Address, out var address))
            {
                _addresses[node.Name] = address;
            }

            if (node.Asn is { } asn)
            {
                _asns[node.Name] = asn;
            }
        }

        // A set of facts has no fixed order, and the same network must always be asked the same questions.
        foreach (var edges in _edges.Values)
        {
            edges.Sort(CompareEdges);
        }

        Routers = [.. _edges.Keys.Order(StringComparer.Ordinal)];
        Design = new RouterConnectivity(this, isUp: _ => true);
    }

    /// <summary>The routers that have an adjacency, in ordinal order.</summary>
    public IReadOnlyList<string> Routers { get; }

    /// <summary>Tells which routers are joined while nothing is down.</summary>
    public RouterConnectivity Design { get; }

    public IReadOnlyList<RouterEdge> GetEdges(string router) => _edges.GetValueOrDefault(router) ?? [];

    public IEnumerable<string> GetNeighbors(string router, RoutingArea area) =>
        GetEdges(router).Where(edge => edge.Area == area).Select(edge => edge.Neighbor).Distinct();

    public IEnumerable<RoutingArea> GetAreas(string router) => GetEdges(router).Select(edge => edge.Area).Distinct();

    public bool Runs(string router, RoutingProtocol protocol) =>
        GetEdges(router).Any(edge => edge.Area.Protocol == protocol);

    public bool RunsInternalBgp(string router) =>
        _asns.ContainsKey(router) && !_facts.Contains(new NoInternalBgp(router));

    public IPAddress? GetAddress(string router) => _addresses.GetValueOrDefault(router);

    public uint? GetAsn(string router) => _asns.TryGetValue(router, out var asn) ? asn : null;

    public bool AreInSameAs(string first, string second) => GetAsn(first) is { } asn && asn == GetAsn(second);

    private static int CompareEdges(RouterEdge first, RouterEdge second)
    {
        var byNeighbor = string.CompareOrdinal(first.Neighbor, second.Neighbor);
        return byNeighbor != 0
            ? byNeighbor
            : (first.Area.Protocol, first.Area.Number).CompareTo((second.Area.Protocol, second.Area.Number));
    }

    private void AddLinks(IReadOnlyDictionary<string, Cable> cables)
    {
        var linkAreas = _facts.OfType<LinkArea>().Where(fact => cables.ContainsKey(fact.Link));
        foreach (var group in linkAreas.GroupBy(fact => (cables[fact.Link].Segment, fact.Area), fact => fact.Link))
        {
            var (segment, area) = group.Key;
            if (segment is not null)
            {
                AddSegment([.. group.Select(link => (link, cables[link].Opposite(segment).Device))], area);
                continue;
            }

            foreach (var link in group)
            {
                AddAdjacency(cables[link].From.Device, cables[link].To.Device, area, [ComponentId.Link(link)]);
            }
        }
    }

    private void AddSegment(List<(string Link, string Router)> members, RoutingArea area)
    {
        foreach (var (position, first) in members.Index())
        {
            foreach (var second in members.Skip(position + 1).Where(other => other.Router != first.Router))
            {
                ComponentId[] links = [ComponentId.Link(first.Link), ComponentId.Link(second.Link)];
                AddAdjacency(first.Router, second.Router, area, links);
            }
        }
    }

    private void Index(RoutingFact fact)
    {
        switch (fact)
        {
            case SwitchedAdjacency(var name, var router, var neighbor, var area):
                AddAdjacency(router, neighbor, area, [ComponentId.Group(name)]);
                break;
            case RouterAddress(var router, var text) when IPAddress.TryParse(text, out var address):
                _addresses[router] = address;
                break;
            case AsNumber(var router, var asn):
                _asns[router] = asn;
                break;
        }
    }

    private void AddAdjacency(string first, string second, RoutingArea area, ComponentId[] needs)
    {
        AddEdge(first, new RouterEdge(second, area, needs));
        AddEdge(second, new RouterEdge(first, area, needs));
    }

    private void AddEdge(string router, RouterEdge edge)
    {
        _edges.TryAdd(router, []);
        _edges[router].Add(edge);
    }
}
