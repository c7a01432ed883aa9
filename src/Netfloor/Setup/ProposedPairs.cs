using Netfloor.Monitoring.Polling;

namespace Netfloor.Setup;

/// <summary>
/// The pairs that <c>init</c> proposes for a newly discovered network. They join the other routers to the one with the
/// most neighbours, so that any cut affects some pair. In a large network, only a sample of the routers gets a pair.
/// </summary>
/// <param name="Hub">The router with the most neighbours.</param>
/// <param name="Sources">The routers to pair with the hub. An empty list stands for all other routers.</param>
internal sealed record ProposedPairs(string Hub, IReadOnlyList<string> Sources)
{
    private const int MaxPairs = 30;

    /// <summary>Proposes pairs, or returns null if the hub is connected to no other router that answered.</summary>
    public static ProposedPairs? Propose(NetworkSurvey survey)
    {
        var routers = survey
            .Devices.Where(device => device.Reading is not null)
            .Select(device => device.Name)
            .ToHashSet();
        var neighbors = BuildAdjacency(survey);
        var hub = routers.Order(StringComparer.Ordinal).MaxBy(router => neighbors[router].Distinct().Count());
        if (hub is null)
        {
            return null;
        }

        var reached = SearchBreadthFirst(hub, neighbors);
        var farthestFirst = reached.Skip(1).Where(routers.Contains).Reverse().ToList();
        if (farthestFirst.Count == 0)
        {
            return null;
        }

        // A wildcard matches every node, so it suits only a network in which every node is a router that the hub
        // reaches and that answered.
        var coversEveryNode = farthestFirst.Count + 1 == survey.Devices.Count && reached.All(routers.Contains);
        if (coversEveryNode && farthestFirst.Count <= MaxPairs)
        {
            return new ProposedPairs(hub, Sources: []);
        }

        // Taking routers at even intervals gives a sample from all distances.
        var stride = ((farthestFirst.Count - 1) / MaxPairs) + 1;
        return new ProposedPairs(hub, [.. farthestFirst.Where((_, index) => index % stride == 0)]);
    }

    private static ILookup<string, string> BuildAdjacency(NetworkSurvey survey)
    {
        var arcs = new List<(string From, string To)>();
        foreach (var cable in survey.Topology.Links.Select(link => link.Cable))
        {
            arcs.Add((cable.From.Device, cable.To.Device));
            arcs.Add((cable.To.Device, cable.From.Device));
        }

        return arcs.ToLookup(arc => arc.From, arc => arc.To);
    }

    /// <summary>Lists the start and all nodes that can be reached from it, nearest first.</summary>
    private static List<string> SearchBreadthFirst(string start, ILookup<string, string> neighbors)
    {
        List<string> reached = [start];
        HashSet<string> visited = [start];
        for (var i = 0; i < reached.Count; i++)
        {
            foreach (var neighbor in neighbors[reached[i]])
            {
                if (visited.Add(neighbor))
                {
                    reached.Add(neighbor);
                }
            }
        }

        return reached;
    }
}
