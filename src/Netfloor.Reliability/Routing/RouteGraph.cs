namespace Netfloor.Reliability.Routing;

/// <summary>The legal paths from one site to another, as a <see cref="SearchGraph"/> with its ends.</summary>
internal sealed class RouteGraph
{
    public const int TargetRank = 0;
    private const int NoRank = -1;

    private readonly int[] _vertexByState;

    /// <summary>Keeps only the marked states of an exploration, and numbers them anew as vertices.</summary>
    public RouteGraph(RouteExplorer explored, bool[] isKept)
    {
        List<int> keptStates = [.. Enumerable.Range(0, isKept.Length).Where(state => isKept[state])];
        _vertexByState = new int[isKept.Length];
        foreach (var (vertex, state) in keptStates.Index())
        {
            _vertexByState[state] = vertex;
        }

        Arc[] KeepArcs(int state) =>
            [
                .. explored
                    .Arcs[state]
                    .Where(arc => isKept[arc.Node])
                    .Select(arc => arc with { Node = _vertexByState[arc.Node] }),
            ];

        var states = keptStates.ConvertAll(state => explored.States[state]);
        int[] conditions = [.. states.Select(state => state.Adjacency?.Condition ?? SearchGraph.NoCondition)];
        Conditions = [.. conditions.Where(condition => condition != SearchGraph.NoCondition).Distinct()];
        Graph = new SearchGraph([.. keptStates.Select(KeepArcs)], [.. states.Select(state => state.Node)], conditions);
        Sources = [.. explored.SourceStates.Where(state => isKept[state]).Select(GetVertex)];
        VertexRanks = [.. keptStates.Select(state => explored.TargetStates.Contains(state) ? TargetRank : NoRank)];
    }

    public SearchGraph Graph { get; }

    /// <summary>The vertices at which paths start. There are none if no path is legal.</summary>
    public int[] Sources { get; }

    /// <summary>For each vertex, <see cref="TargetRank"/> if a path may end there, or else less than 0.</summary>
    public int[] VertexRanks { get; }

    /// <summary>The adjacency conditions that some legal path needs.</summary>
    public int[] Conditions { get; }

    public bool IsTarget(int vertex) => VertexRanks[vertex] == TargetRank;

    /// <summary>Returns the vertex of a state that was kept.</summary>
    public int GetVertex(int state) => _vertexByState[state];
}
