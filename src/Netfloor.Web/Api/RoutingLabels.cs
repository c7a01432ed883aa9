namespace Netfloor.Web.Api;

/// <summary>Looks up the stated or discovered AS numbers, areas and addresses of nodes and links.</summary>
internal sealed class RoutingLabels(Network network)
{
    private readonly ILookup<string, uint?> _asnsByNode = network
        .Routing.OfType<AsNumber>()
        .ToLookup(fact => fact.Router, fact => (uint?)fact.Asn);
    private readonly ILookup<string, string> _addressesByNode = network
        .Routing.OfType<RouterAddress>()
        .ToLookup(fact => fact.Router, fact => fact.Address);
    private readonly ILookup<string, RoutingArea> _areasByNode = network
        .Routing.OfType<AddressArea>()
        .ToLookup(fact => fact.Router, fact => fact.Area);
    private readonly ILookup<string, RoutingArea> _areasByLink = IndexLinkAreas(network.Routing);

    public uint? GetAsn(Node node) => _asnsByNode[node.Name].Min();

    public string? GetAddress(Node node) => _addressesByNode[node.Name].Min(StringComparer.Ordinal);

    public List<string> GetAreas(Node node) => Format(_areasByNode[node.Name]);

    public List<string> GetAreas(Link link) => Format(_areasByLink[link.Name]);

    // A link to a switch is in the areas of the adjacencies that cross it.
    private static ILookup<string, RoutingArea> IndexLinkAreas(IReadOnlySet<RoutingFact> facts)
    {
        var switched =
            from use in facts.OfType<AdjacencyLink>()
            join adjacency in facts.OfType<SwitchedAdjacency>() on use.Name equals adjacency.Name
            select new LinkArea(use.Link, adjacency.Area);
        return facts.OfType<LinkArea>().Union(switched).ToLookup(fact => fact.Link, fact => fact.Area);
    }

    private static List<string> Format(IEnumerable<RoutingArea> areas) =>
        [.. areas.OrderBy(area => (area.Protocol, area.Number)).Select(area => area.ToString())];
}
