using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>Orders the vertices along a few short paths between the ends first, and then outwards.</summary>
/// <remarks>Nearly all probability leaves the sweep as connected within those paths, so little is left to follow through a wide graph.</remarks>
internal sealed class PathFirstOrdering(ReducedGraph graph, Func<int, UpDownProbability> chanceOf)
{
    private const int MostPaths = 24;
    public const int MostTerminals = 8;

    // How much dearer an edge or a vertex gets with each use, so that later paths avoid it where they can.
    private const double EdgePenalty = 8;
    private const double VertexPenalty = 2;

    // Paths that run side by side have edges between them, which makes them far stronger than paths apart.
    private const double StrayPenalty = 0.5;

    private readonly int[] _edgeUses = new int[graph.Edges.Length];
    private readonly int[] _vertexUses = new int[graph.Count];
    private readonly bool[] _isNearRoute = new bool[graph.Count];
    private readonly bool[] _isPlaced = new bool[graph.Count];

    /// <summary>Without end: each time one more way for the ends to be joined, which shares little with those before.</summary>
    public IEnumerable<List<int>> Routes()
    {
        var terminals = graph.With(VertexRole.Terminal);
        List<(int[] From, int[] To)> legs =
            terminals.Length == 0
                ? [(graph.With(VertexRole.Source), graph.With(VertexRole.Target))]
                :
                [
                    .. Enumerable
                        .Range(1, Math.Min(terminals.Length, MostTerminals) - 1)
                        .Select(i => (terminals[..i], new[] { terminals[i] })),
                ];
        while (true)
        {
            yield return [.. legs.SelectMany(leg => CheapestPath(leg.From, leg.To))];
        }
    }

    public IEnumerable<int> EnumerateVertices()
    {
        var corridor = Routes().Take(MostPaths).SelectMany(route => route);
        foreach (var vertex in corridor.Concat(Outwards()).Where(vertex => !_isPlaced[vertex]))
        {
            _isPlaced[vertex] = true;
            yield return vertex;
        }
    }

    // The vertex with the most edges into the region closes the most loops.
    private IEnumerable<int> Outwards()
    {
        var (queue, turn) = (new PriorityQueue<int, (int, int)>(), 0);
        var ties = Array.ConvertAll(graph.Neighbors, others => others.Count(other => _isPlaced[other]));
        foreach (var vertex in Enumerable.Range(0, graph.Count).Where(vertex => !_isPlaced[vertex]))
        {
            queue.Enqueue(vertex, (-ties[vertex], turn++));
        }

        while (queue.TryDequeue(out var vertex, out _))
        {
            foreach (var other in _isPlaced[vertex] ? [] : graph.Neighbors[vertex])
            {
                queue.Enqueue(other, (-++ties[other], turn++));
            }

            yield return vertex;
        }
    }

    private List<int> CheapestPath(int[] starts, int[] goals)
    {
        var (costs, cameBy) = (Array.ConvertAll(graph.Roles, _ => double.PositiveInfinity), new int[graph.Count]);
        var queue = new PriorityQueue<int, double>();
        foreach (var start in starts)
        {
            cameBy[start] = -1;
            queue.Enqueue(start, costs[start] = _vertexUses[start]);
        }

        while (queue.TryDequeue(out var vertex, out var cost))
        {
            if (goals.Contains(vertex))
            {
                return Trace(vertex, cameBy);
            }

            foreach (var index in cost > costs[vertex] ? [] : graph.Incident[vertex])
            {
                var (edge, other) = (graph.Edges[index], graph.Edges[index].Other(vertex));
                var up = chanceOf(edge.Part.Term).Up * chanceOf(graph.Vertices[other].Term).Up;
                var further =
                    cost
                    + (1 / (up * up * up))
                    + (EdgePenalty * _edgeUses[index])
                    + (VertexPenalty * _vertexUses[other])
                    + (_isNearRoute[other] ? 0 : StrayPenalty);
                if (further < costs[other] && (!edge.Directed || edge.A == vertex))
                {
                    cameBy[other] = index;
                    queue.Enqueue(other, costs[other] = further);
                }
            }
        }

        return [];
    }

    private List<int> Trace(int vertex, int[] cameBy)
    {
        List<int> path = [vertex];
        for (; cameBy[vertex] >= 0; path.Add(vertex))
        {
            _edgeUses[cameBy[vertex]]++;
            vertex = graph.Edges[cameBy[vertex]].Other(vertex);
        }

        path.ForEach(used => _vertexUses[used]++);
        path.ForEach(used => Array.ForEach(graph.Neighbors[used], near => _isNearRoute[near] = true));
        path.Reverse();
        return path;
    }
}
