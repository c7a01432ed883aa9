using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>
/// The immutable graph that is left of a network, for one pair, after <see cref="GraphReducer"/> has removed what is
/// irrelevant and merged what is in series or in parallel.
/// </summary>
/// <remarks>Its <i>vertices</i> and <i>edges</i> are numbered apart from the network's nodes and links.</remarks>
internal sealed class ReducedGraph
{
    private ReducedGraph(SeriesParallelTerms terms, VertexRole[] roles, FailureCauses[] vertexCauses, Edge[] edges)
    {
        Terms = terms;
        Roles = roles;
        VertexCauses = vertexCauses;
        Edges = edges;

        var incidentEdges = Array.ConvertAll(roles, _ => new List<int>());
        foreach (var (index, edge) in edges.Index())
        {
            incidentEdges[edge.From].Add(index);
            incidentEdges[edge.To].Add(index);
        }

        IncidentEdges = Array.ConvertAll(incidentEdges, indexes => indexes.ToArray());
        Neighbors = [.. Enumerable.Range(0, roles.Length).Select(FindNeighbors)];
    }

    /// <summary>Defines the terms in the failure causes of the vertices and edges.</summary>
    public SeriesParallelTerms Terms { get; }

    /// <summary>The role of each vertex.</summary>
    public VertexRole[] Roles { get; }

    /// <summary>What can make each vertex fail.</summary>
    public FailureCauses[] VertexCauses { get; }

    public Edge[] Edges { get; }

    /// <summary>For each vertex, the indexes of its edges in either direction.</summary>
    public int[][] IncidentEdges { get; }

    /// <summary>For each vertex, the distinct vertices with which it shares an edge.</summary>
    public int[][] Neighbors { get; }

    public int VertexCount => Roles.Length;

    /// <summary>Creates a graph, leaving out the vertices that have no edge and renumbering the rest.</summary>
    public static ReducedGraph Create(
        SeriesParallelTerms terms,
        VertexRole[] roles,
        FailureCauses[] vertexCauses,
        List<Edge> edges
    )
    {
        var hasEdge = new bool[roles.Length];
        foreach (var edge in edges)
        {
            hasEdge[edge.From] = true;
            hasEdge[edge.To] = true;
        }

        var kept = new List<int>();
        var newNumbers = new int[roles.Length];
        for (var vertex = 0; vertex < roles.Length; vertex++)
        {
            if (hasEdge[vertex])
            {
                newNumbers[vertex] = kept.Count;
                kept.Add(vertex);
            }
        }

        return new ReducedGraph(
            terms,
            [.. kept.Select(vertex => roles[vertex])],
            [.. kept.Select(vertex => vertexCauses[vertex])],
            [.. edges.Select(edge => edge with { From = newNumbers[edge.From], To = newNumbers[edge.To] })]
        );
    }

    /// <summary>Returns the subgraph induced by some vertices. Its unavailability is at least this graph's.</summary>
    public ReducedGraph CreateSubgraph(bool[] isKept) =>
        Create(Terms, Roles, VertexCauses, [.. Edges.Where(edge => isKept[edge.From] && isKept[edge.To])]);

    public int[] GetVertices(VertexRole role) =>
        [.. Enumerable.Range(0, VertexCount).Where(vertex => Roles[vertex] == role)];

    private int[] FindNeighbors(int vertex) =>
        [.. IncidentEdges[vertex].Select(index => Edges[index].GetOtherEnd(vertex)).Distinct()];
}
