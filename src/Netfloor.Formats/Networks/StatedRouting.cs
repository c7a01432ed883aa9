namespace Netfloor.Formats.Networks;

/// <summary>Combines the routing keys of a spec's nodes and links with the facts that were discovered.</summary>
internal static class StatedRouting
{
    /// <summary>Returns all facts of a spec. A stated area, AS number or address replaces the discovered one.</summary>
    public static IReadOnlySet<RoutingFact> Combine(NetworkSpec spec)
    {
        List<RoutingFact> stated = [.. spec.Nodes.SelectMany(GetFacts), .. spec.Links.SelectMany(GetFacts)];
        var replaced = stated.Select(GetSubject).OfType<Subject>().ToHashSet();
        var kept = spec.Routing.Where(fact => GetSubject(fact) is not { } subject || !replaced.Contains(subject));
        HashSet<RoutingFact> facts = [.. stated, .. kept];

        // Neither an address nor the older meaning of 'transit: true' makes a network a routed one.
        if (facts.Any(fact => fact is not RouterAddress))
        {
            facts.UnionWith(
                spec.Nodes.Where(node => node.Transit == true).Select(node => new VouchedTransit(node.Name))
            );
        }

        return facts;
    }

    private static IEnumerable<RoutingFact> GetFacts(NodeSpec node)
    {
        foreach (var area in node.Areas)
        {
            yield return new AddressArea(node.Name, area);
        }

        if (node.Asn is { } asn)
        {
            yield return new AsNumber(node.Name, asn);
        }

        if (node.Address is { } address)
        {
            yield return new RouterAddress(node.Name, address);
        }
    }

    private static IEnumerable<RoutingFact> GetFacts(LinkSpec link) =>
        link.Areas.Select(area => new LinkArea(link.Name, area));

    private static Subject? GetSubject(RoutingFact fact) =>
        fact switch
        {
            LinkArea area => new Subject(typeof(LinkArea), area.Link),
            AddressArea area => new Subject(typeof(AddressArea), area.Router),
            AsNumber number => new Subject(typeof(AsNumber), number.Router),
            RouterAddress address => new Subject(typeof(RouterAddress), address.Router),
            _ => null,
        };

    /// <summary>A key that a user can state: the kind of fact, and the node or link that it is about.</summary>
    private sealed record Subject(Type Kind, string Name);
}
