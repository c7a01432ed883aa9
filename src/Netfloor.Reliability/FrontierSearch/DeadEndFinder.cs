namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Finds the vertices that can lie on a simple path between the ends of a pair, ignoring direction.</summary>
/// <remarks>
/// A part of the graph that contains no end and hangs on a single vertex is a dead end: no such path enters it. Dead
/// ends are found by Hopcroft and Tarjan's depth-first search for articulation points, started from an imaginary root
/// that has an edge to every end.
/// </remarks>
internal sealed class DeadEndFinder
{
    private const int NoParent = -1;
    private const int NotVisited = 0;

    // The imaginary root comes before every vertex, whose discovery times count from 1.
    private const int RootTime = 0;

    private readonly VertexRole[] _roles;
    private readonly List<Edge> _edges;
    private readonly List<int>[] _incidentEdges;
    private readonly List<int> _visitOrder = [];
    private readonly int[] _discoveryTimes;

    // For each vertex, the earliest discovery time that its subtree reaches by one edge.
    private readonly int[] _lowPoints;
    private readonly int[] _parents;
    private readonly int[] _followedEdgeCounts;

    private DeadEndFinder(VertexRole[] roles, List<Edge> edges)
    {
        _roles = roles;
        _edges = edges;
        _discoveryTimes = new int[roles.Length];
        _lowPoints = new int[roles.Length];
        _parents = new int[roles.Length];
        _followedEdgeCounts = new int[roles.Length];
        _incidentEdges = Array.ConvertAll(roles, _ => new List<int>());
        for (var index = 0; index < edges.Count; index++)
        {
            _incidentEdges[edges[index].From].Add(index);
            _incidentEdges[edges[index].To].Add(index);
        }
    }

    /// <summary>Returns, for each vertex, whether it is connected to an end and lies in no dead end.</summary>
    public static bool[] FindRelevantVertices(VertexRole[] roles, List<Edge> edges)
    {
        var finder = new DeadEndFinder(roles, edges);
        for (var vertex = 0; vertex < roles.Length; vertex++)
        {
            if (roles[vertex] != VertexRole.Transit && finder._discoveryTimes[vertex] == NotVisited)
            {
                finder.SearchFrom(vertex);
            }
        }

        return finder.MarkRelevantVertices();
    }

    // The search follows parent links in place of recursion, so that a long chain cannot overflow the stack.
    private void SearchFrom(int start)
    {
        Visit(start, NoParent);
        var vertex = start;
        while (vertex != NoParent)
        {
            if (_followedEdgeCounts[vertex] == _incidentEdges[vertex].Count)
            {
                var parent = _parents[vertex];
                if (parent != NoParent)
                {
                    _lowPoints[parent] = Math.Min(_lowPoints[parent], _lowPoints[vertex]);
                }

                vertex = parent;
                continue;
            }

            var neighbor = _edges[_incidentEdges[vertex][_followedEdgeCounts[vertex]]].GetOtherEnd(vertex);
            _followedEdgeCounts[vertex]++;
            if (_discoveryTimes[neighbor] == NotVisited)
            {
                Visit(neighbor, vertex);
                vertex = neighbor;
            }
            else
            {
                _lowPoints[vertex] = Math.Min(_lowPoints[vertex], _discoveryTimes[neighbor]);
            }
        }
    }

    private void Visit(int vertex, int parent)
    {
        _visitOrder.Add(vertex);
        _discoveryTimes[vertex] = _visitOrder.Count;
        _lowPoints[vertex] = _roles[vertex] == VertexRole.Transit ? _visitOrder.Count : RootTime;
        _parents[vertex] = parent;
    }

    // A subtree that reaches nothing above its parent hangs on that parent alone, and contains no end.
    private bool[] MarkRelevantVertices()
    {
        var isRelevant = new bool[_roles.Length];
        foreach (var vertex in _visitOrder)
        {
            var parent = _parents[vertex];
            isRelevant[vertex] =
                parent == NoParent || (isRelevant[parent] && _lowPoints[vertex] < _discoveryTimes[parent]);
        }

        return isRelevant;
    }
}
