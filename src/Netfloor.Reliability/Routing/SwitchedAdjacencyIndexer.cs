namespace Netfloor.Reliability.Routing;

/// <summary>Resolves a network's <see cref="SwitchedAdjacency"/> facts, and gives each to its two routers.</summary>
internal static class SwitchedAdjacencyIndexer
{
    public static void AddToProfiles(Network network, RouterProfile[] profiles)
    {
        var linksByAdjacency = network
            .Routing.OfType<AdjacencyLink>()
            .Where(fact => network.Contains(ComponentId.Link(fact.Link)))
            .ToLookup(fact => fact.Name, fact => network.IndexOf(ComponentId.Link(fact.Link)));

        // A set has no order of its own, and results must not vary from run to run.
        var adjacencies = network
            .Routing.OfType<SwitchedAdjacency>()
            .Where(fact => network.Contains(ComponentId.Node(fact.Router)))
            .Where(fact => network.Contains(ComponentId.Node(fact.Neighbor)))
            .OrderBy(fact => fact.Name, StringComparer.Ordinal)
            .ThenBy(fact => (fact.Area.Protocol, fact.Area.Number));
        foreach (var (id, fact) in adjacencies.Index())
        {
            var router = network.IndexOf(ComponentId.Node(fact.Router));
            var neighbor = network.IndexOf(ComponentId.Node(fact.Neighbor));
            var group = ComponentId.Group(fact.Name);
            var condition = network.Contains(group) ? network.IndexOf(group) : SearchGraph.NoCondition;
            var end = new AdjacencyEnd(id, neighbor, fact.Area, [.. linksByAdjacency[fact.Name]], condition);
            Add(profiles[router], end);
            Add(profiles[neighbor], end with { Neighbor = router });
        }
    }

    private static void Add(RouterProfile profile, AdjacencyEnd end)
    {
        profile.SwitchedAdjacencies.Add(end);
        profile.Attach(end.Area);
    }
}
