using Netfloor.Reliability.FrontierSearch;

namespace Netfloor.Reliability.Ordering;

/// <summary>
/// Orders a graph's vertices for a frontier search: first along a few short paths between the pair's ends, and then
/// outwards from those.
/// </summary>
/// <remarks>
/// Those paths alone connect the pair in nearly all the probability, so little is left to follow through the wide part
/// of the graph. They are found by the penalty method: Dijkstra's algorithm is repeated, and each path makes its own
/// edges and vertices more expensive. An instance serves for one enumeration only.
/// </remarks>
/// <param name="graph">The graph whose vertices are to be ordered.</param>
/// <param name="getProbability">Gives the probabilities of the term of a vertex or edge.</param>
internal sealed class PathFirstOrdering(ReducedGraph graph, Func<int, UpDownProbability> getProbability)
{
    /// <summary>A route connects at most this many terminals of an <c>among</c> pair.</summary>
    public const int MaxTerminals = 8;

    private const int RouteCount = 24;

    // An edge or vertex costs this much more with each use, so that later paths avoid it where they can.
    private const double EdgeReusePenalty = 8;
    private const double VertexReusePenalty = 2;

    // Paths that run side by side have edges between them, which makes them far more reliable than paths far apart.
    private const double DistantVertexPenalty = 0.5;

    private const int NoEdge = -1;

    private readonly int[] _edgeUseCounts = new int[graph.Edges.Length];
    private readonly int[] _vertexUseCounts = new int[graph.VertexCount];
    private readonly bool[] _isNextToRoute = new bool[graph.VertexCount];
    private readonly bool[] _isPlaced = new bool[graph.VertexCount];

    /// <summary>Yields an endless sequence of routes, each of which shares little with the earlier ones.</summary>
    /// <remarks>
    /// A route is the vertices of a path from a source to a target. For an <c>among</c> pair it is those of one path to
    /// each terminal from the terminals before it.
    /// </remarks>
    public IEnumerable<List<int>> EnumerateRoutes()
    {
        var sources = graph.GetVertices(VertexRole.Source);
        var targets = graph.GetVertices(VertexRole.Target);
        var terminals = graph.GetVertices(VertexRole.Terminal);
        while (true)
        {
            yield return terminals.Length == 0 ? FindAndPenalizePath(sources, targets) : ConnectTerminals(terminals);
        }
    }

    /// <summary>Yields every vertex once, computing the order only as far as it is read.</summary>
    public IEnumerable<int> EnumerateVertices()
    {
        var routeVertices = EnumerateRoutes().Take(RouteCount).SelectMany(route => route);
        foreach (var vertex in routeVertices.Concat(EnumerateOutwards()))
        {
            if (!_isPlaced[vertex])
            {
                _isPlaced[vertex] = true;
                yield return vertex;
            }
        }
    }

    /// <summary>Yields the unplaced vertices. The caller must place each before it asks for the next.</summary>
    /// <remarks>
    /// This is maximum cardinality search: the vertex with the most placed neighbours closes the most cycles, so it
    /// comes next. Ties go to the vertex that was queued first.
    /// </remarks>
    private IEnumerable<int> EnumerateOutwards()
    {
        var placedNeighborCounts = Array.ConvertAll(graph.Neighbors, neighbors =>
            neighbors.Count(neighbor => _isPlaced[neighbor])
        );
        var queue = new PriorityQueue<int, (int NegatedCount, int Sequence)>();
        var sequence = 0;
        void Enqueue(int vertex)
        {
            queue.Enqueue(vertex, (-placedNeighborCounts[vertex], sequence));
            sequence++;
        }

        foreach (var vertex in Enumerable.Range(0, graph.VertexCount).Where(vertex => !_isPlaced[vertex]))
        {
            Enqueue(vertex);
        }

        while (queue.TryDequeue(out var vertex, out _))
        {
            if (_isPlaced[vertex])
            {
                continue;
            }

            foreach (var neighbor in graph.Neighbors[vertex])
            {
                placedNeighborCounts[neighbor]++;
                Enqueue(neighbor);
            }

            yield return vertex;
        }
    }

    private List<int> ConnectTerminals(int[] terminals)
    {
        var route = new List<int>();
        for (var i = 1; i < Math.Min(terminals.Length, MaxTerminals); i++)
        {
            route.AddRange(FindAndPenalizePath(terminals[..i], [terminals[i]]));
        }

        return route;
    }

    /// <summary>Returns the vertices of the cheapest path from a start to a goal, or none if there is none.</summary>
    private List<int> FindAndPenalizePath(int[] starts, int[] goals)
    {
        var costs = Array.ConvertAll(graph.Roles, _ => double.PositiveInfinity);
        var arrivalEdges = new int[graph.VertexCount];
        var queue = new PriorityQueue<int, double>();
        foreach (var start in starts)
        {
            arrivalEdges[start] = NoEdge;
            costs[start] = _vertexUseCounts[start];
            queue.Enqueue(start, costs[start]);
        }

        while (queue.TryDequeue(out var vertex, out var cost))
        {
            if (goals.Contains(vertex))
            {
                return TraceAndPenalizePath(vertex, arrivalEdges);
            }

            // The vertex has been reached more cheaply since this entry was queued.
            if (cost > costs[vertex])
            {
                continue;
            }

            foreach (var edgeIndex in graph.IncidentEdges[vertex])
            {
                var edge = graph.Edges[edgeIndex];
                var neighbor = edge.GetOtherEnd(vertex);
                var newCost = AddHopCost(cost, edgeIndex, neighbor);
                if (newCost < costs[neighbor] && edge.CanLeave(vertex))
                {
                    arrivalEdges[neighbor] = edgeIndex;
                    costs[neighbor] = newCost;
                    queue.Enqueue(neighbor, newCost);
                }
            }
        }

        return [];
    }

    // Before the penalties, a reliable hop costs about 1 and an unreliable one much more.
    private double AddHopCost(double cost, int edgeIndex, int vertex)
    {
        var edgeUp = getProbability(graph.Edges[edgeIndex].Causes.Term).Up;
        var up = edgeUp * getProbability(graph.VertexCauses[vertex].Term).Up;
        return cost
            + (1 / (up * up * up))
            + (EdgeReusePenalty * _edgeUseCounts[edgeIndex])
            + (VertexReusePenalty * _vertexUseCounts[vertex])
            + (_isNextToRoute[vertex] ? 0 : DistantVertexPenalty);
    }

    private List<int> TraceAndPenalizePath(int goal, int[] arrivalEdges)
    {
        List<int> path = [goal];
        while (arrivalEdges[path[^1]] != NoEdge)
        {
            var edgeIndex = arrivalEdges[path[^1]];
            _edgeUseCounts[edgeIndex]++;
            path.Add(graph.Edges[edgeIndex].GetOtherEnd(path[^1]));
        }

        foreach (var vertex in path)
        {
            _vertexUseCounts[vertex]++;
            foreach (var neighbor in graph.Neighbors[vertex])
            {
                _isNextToRoute[neighbor] = true;
            }
        }

        path.Reverse();
        return path;
    }
}
