using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>Produces ever larger subgraphs of the vertices around short paths between a pair's ends.</summary>
/// <remarks>
/// Such a subgraph has a far narrower frontier than the whole graph and is hardly less reliable, so it gives a tight
/// upper bound on the unavailability cheaply. The lower bound is cheap anyway: a frontier search of the whole graph
/// finds the cuts that matter long before it can rule out the rest.
/// </remarks>
internal static class PathSubgraphs
{
    // Subgraphs are made whenever the number of routes reaches a power of two in this range.
    private const int MinRoutes = 4;
    private const int MaxRoutes = 128;

    // A subgraph is worth solving only if it is clearly smaller than the graph and clearly larger than the last one.
    private const double MaxShareOfVertices = 0.8;
    private const double MinGrowthFactor = 1.15;

    /// <param name="graph">The pair's reduced graph.</param>
    /// <param name="getProbability">Gives the probabilities of the term of a vertex or edge.</param>
    public static IEnumerable<ReducedGraph> Enumerate(ReducedGraph graph, Func<int, UpDownProbability> getProbability)
    {
        var terminalCount = graph.GetVertices(VertexRole.Terminal).Length;
        if (terminalCount > PathFirstOrdering.MaxTerminals)
        {
            yield break;
        }

        var lastSize = 0;
        foreach (var isKept in EnumerateVertexSets(graph, getProbability))
        {
            var size = isKept.AsSpan().Count(true);
            if (size <= lastSize * MinGrowthFactor || size >= graph.VertexCount * MaxShareOfVertices)
            {
                continue;
            }

            var subgraph = graph.CreateSubgraph(isKept);
            if (HasPairEnds(subgraph, terminalCount))
            {
                lastSize = size;
                yield return subgraph;
            }
        }
    }

    /// <summary>Yields masks of vertices. Each mask is valid only until the next is asked for.</summary>
    private static IEnumerable<bool[]> EnumerateVertexSets(
        ReducedGraph graph,
        Func<int, UpDownProbability> getProbability
    )
    {
        var isOnRoute = new bool[graph.VertexCount];
        bool JoinsRouteVertices(int vertex) => graph.Neighbors[vertex].Count(neighbor => isOnRoute[neighbor]) > 1;

        var routeCount = 0;
        foreach (var route in new PathFirstOrdering(graph, getProbability).EnumerateRoutes().Take(MaxRoutes))
        {
            route.ForEach(vertex => isOnRoute[vertex] = true);
            routeCount++;
            if (routeCount >= MinRoutes && int.IsPow2(routeCount))
            {
                yield return isOnRoute;
                yield return [.. isOnRoute.Select((isOn, vertex) => isOn || JoinsRouteVertices(vertex))];
            }
        }
    }

    private static bool HasPairEnds(ReducedGraph subgraph, int terminalCount) =>
        terminalCount > 0
            ? subgraph.GetVertices(VertexRole.Terminal).Length == terminalCount
            : subgraph.Roles.Contains(VertexRole.Source) && subgraph.Roles.Contains(VertexRole.Target);
}
