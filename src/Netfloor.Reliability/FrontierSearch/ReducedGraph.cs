using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

internal enum VertexRole : byte
{
    Transit,
    Source,
    Target,

    /// <summary>One of the nodes of an <c>among</c> pair.</summary>
    Terminal,
}

/// <summary>Something that works while its term does and none of its guards has failed.</summary>
/// <param name="Term">What it alone depends on.</param>
/// <param name="Guards">The risk groups that it shares with others, in order.</param>
internal readonly record struct FailureCauses(int Term, int[] Guards)
{
    public bool IsPerfect => Term == SeriesParallelTerms.Perfect && Guards.Length == 0;
}

internal readonly record struct Edge(int A, int B, bool Directed, FailureCauses Part)
{
    public int Other(int vertex) => vertex == A ? B : A;
}

/// <summary>What is left of a network for one pair once everything that can be merged or left out has been. Immutable.</summary>
internal sealed class ReducedGraph
{
    private ReducedGraph(SeriesParallelTerms terms, VertexRole[] roles, FailureCauses[] vertices, Edge[] edges)
    {
        (Terms, Roles, Vertices, Edges) = (terms, roles, vertices, edges);
        var incident = Array.ConvertAll(roles, _ => new List<int>());
        foreach (var (index, edge) in edges.Index())
        {
            incident[edge.A].Add(index);
            incident[edge.B].Add(index);
        }

        Incident = Array.ConvertAll(incident, list => list.ToArray());
        Neighbors =
        [
            .. Incident.Select((list, vertex) => list.Select(edge => edges[edge].Other(vertex)).Distinct().ToArray()),
        ];
    }

    public SeriesParallelTerms Terms { get; }

    public VertexRole[] Roles { get; }

    public FailureCauses[] Vertices { get; }

    public Edge[] Edges { get; }

    /// <summary>By vertex: its edges.</summary>
    public int[][] Incident { get; }

    /// <summary>By vertex: the others that it has an edge with, each once.</summary>
    public int[][] Neighbors { get; }

    public int Count => Roles.Length;

    /// <summary>Some vertices and all the edges between them. Its unavailability can only be higher.</summary>
    public ReducedGraph Restricted(Func<int, bool> isKept) =>
        Of(Terms, Roles, Vertices, [.. Edges.Where(edge => isKept(edge.A) && isKept(edge.B))]);

    /// <summary>Leaves out the vertices that have no edge, and numbers the rest anew.</summary>
    public static ReducedGraph Of(
        SeriesParallelTerms terms,
        VertexRole[] roles,
        FailureCauses[] vertices,
        List<Edge> edges
    )
    {
        var (kept, numbers) = (new List<int>(), new int[roles.Length]);
        edges.ForEach(edge => numbers[edge.A] = numbers[edge.B] = 1);
        for (var vertex = 0; vertex < roles.Length; vertex++)
        {
            if (numbers[vertex] == 1)
            {
                numbers[vertex] = kept.Count;
                kept.Add(vertex);
            }
        }

        return new ReducedGraph(
            terms,
            [.. kept.Select(vertex => roles[vertex])],
            [.. kept.Select(vertex => vertices[vertex])],
            [.. edges.Select(edge => edge with { A = numbers[edge.A], B = numbers[edge.B] })]
        );
    }

    public int[] With(VertexRole role) => [.. Enumerable.Range(0, Count).Where(vertex => Roles[vertex] == role)];
}
