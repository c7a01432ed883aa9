using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>Ever wider parts of a graph around short routes between its ends.</summary>
/// <remarks>
/// A tube is far narrower than the graph and hardly less reliable, so it gives a tight promise cheaply. The other
/// bound is cheap anyway: a sweep of the whole graph finds the cuts that matter long before it can rule out the rest.
/// </remarks>
internal static class PathSubgraphs
{
    private const int MostRoutes = 128;
    private const double LargestShare = 0.8;
    private const double LeastGrowth = 1.15;

    public static IEnumerable<ReducedGraph> Enumerate(ReducedGraph graph, Func<int, UpDownProbability> chanceOf)
    {
        var terminals = graph.With(VertexRole.Terminal);
        var (onRoute, lastSize) = (new bool[graph.Count], 0);
        foreach (
            var (index, route) in new PathFirstOrdering(graph, chanceOf)
                .Routes()
                .Take(terminals.Length > PathFirstOrdering.MostTerminals ? 0 : MostRoutes)
                .Index()
        )
        {
            route.ForEach(vertex => onRoute[vertex] = true);
            if (index < 3 || !int.IsPow2(index + 1))
            {
                continue;
            }

            // The routes alone, and then with the vertices that make a short way between two of theirs.
            foreach (
                var kept in (bool[][])
                    [
                        onRoute,
                        [
                            .. onRoute.Select(
                                (isOn, vertex) => isOn || graph.Neighbors[vertex].Count(other => onRoute[other]) > 1
                            ),
                        ],
                    ]
            )
            {
                var size = kept.Count(isKept => isKept);
                if (
                    size > lastSize * LeastGrowth
                    && size < graph.Count * LargestShare
                    && graph.Restricted(vertex => kept[vertex]) is var tube
                    && tube.With(VertexRole.Terminal).Length == terminals.Length
                    && (
                        terminals.Length > 0
                        || (tube.Roles.Contains(VertexRole.Source) && tube.Roles.Contains(VertexRole.Target))
                    )
                )
                {
                    lastSize = size;
                    yield return tube;
                }
            }
        }
    }
}
