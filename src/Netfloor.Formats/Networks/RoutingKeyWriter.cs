using System.Text.Json.Nodes;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Divides a network's routing facts between the keys of its nodes and links and the <c>routing</c> list, which holds
/// what those keys cannot say. Reading the keys and the list back gives the same facts.
/// </summary>
internal sealed class RoutingKeyWriter
{
    private readonly ILookup<ComponentId?, RoutingFact> _factsByOwner;
    private readonly List<RoutingFact> _listedFacts;

    public RoutingKeyWriter(NetworkSpec spec)
    {
        // A fact about a component that has left the network has no effect, and would be reported when it is read.
        var components = spec.WithAllNodes().Components.Select(component => component.Id).ToHashSet();
        var facts = StatedRouting.Combine(spec).Where(fact => fact.GetNamedComponents().All(components.Contains));

        // 'transit: true' is written as a key in any case.
        var vouched = spec.Nodes.Where(node => node.Transit == true).Select(node => new VouchedTransit(node.Name));
        var entries = spec.Components.Select(component => component.Id).ToHashSet();
        var remaining = facts.Except(vouched).ToList();

        // 'asn' and 'address' hold one value, so a node that has several has them all in the list.
        var withSeveralValues = remaining
            .Where(fact => fact is AsNumber or RouterAddress)
            .GroupBy(fact => (fact.GetType(), GetOwner(fact)))
            .Where(sameKey => sameKey.Count() > 1)
            .SelectMany(sameKey => sameKey)
            .ToHashSet();
        _factsByOwner = remaining.ToLookup(fact =>
            GetOwner(fact) is { } owner && entries.Contains(owner) && !withSeveralValues.Contains(fact)
                ? owner
                : (ComponentId?)null
        );
        _listedFacts = [.. _factsByOwner[null]];
    }

    public JsonNode? GetAsn(NodeSpec node) => _factsByOwner[node.Id].OfType<AsNumber>().FirstOrDefault()?.Asn;

    public JsonNode? GetAddress(NodeSpec node) =>
        _factsByOwner[node.Id].OfType<RouterAddress>().FirstOrDefault()?.Address;

    /// <summary>Returns the value of <c>area</c> for a node or link: null, one area, or a list.</summary>
    public JsonNode? GetAreas(ComponentSpec component)
    {
        var facts = _factsByOwner[component.Id];
        var areas = facts
            .OfType<LinkArea>()
            .Select(fact => fact.Area)
            .Concat(facts.OfType<AddressArea>().Select(fact => fact.Area))
            .OrderBy(area => (area.Protocol, area.Number))
            .Select(area => (JsonNode)area.ToString())
            .ToArray();
        return areas.Length > 1 ? new JsonArray(areas) : areas.FirstOrDefault();
    }

    /// <summary>Returns the entries of the <c>routing</c> list, in a stable order.</summary>
    public IEnumerable<JsonNode> GetListedFacts() =>
        _listedFacts
            .Select(fact => fact.ToWords())
            .OrderBy(words => string.Join('\0', words), StringComparer.Ordinal)
            .Select(words => new JsonArray(Array.ConvertAll(words, word => (JsonNode?)word)));

    /// <summary>Returns the node or link that has a key for the fact, or null if the fact has no key.</summary>
    private static ComponentId? GetOwner(RoutingFact fact) =>
        fact is LinkArea or AddressArea or AsNumber or RouterAddress ? fact.GetNamedComponents()[0] : null;
}
