using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Applies series and parallel reductions to a list of edges, which keeps the pair's reliability.</summary>
/// <remarks>
/// Two edges between the same vertices become one, if they have the same direction and the same shared risk groups. A
/// transit vertex with two edges becomes part of one longer edge, and a transit vertex with one edge is removed.
/// </remarks>
internal sealed class SeriesParallelMerger
{
    private readonly SeriesParallelTerms _terms;
    private readonly VertexRole[] _roles;
    private readonly FailureCauses[] _vertexCauses;

    // Edges are only ever appended and marked as removed, so that their indexes stay valid.
    private readonly List<Edge> _edges;
    private readonly bool[] _isRemoved;
    private readonly Dictionary<EdgeKey, int> _latestEdgeByKey;
    private readonly List<int>[] _incidentEdges;
    private readonly int[] _degrees;

    private SeriesParallelMerger(
        SeriesParallelTerms terms,
        VertexRole[] roles,
        FailureCauses[] vertexCauses,
        int edgeCount
    )
    {
        _terms = terms;
        _roles = roles;
        _vertexCauses = vertexCauses;

        // Each new edge replaces two others, so the list at most doubles.
        _edges = new List<Edge>(2 * edgeCount);
        _isRemoved = new bool[2 * edgeCount];
        _latestEdgeByKey = new Dictionary<EdgeKey, int>(edgeCount);
        _incidentEdges = Array.ConvertAll(roles, _ => new List<int>());
        _degrees = new int[roles.Length];
    }

    /// <summary>Returns the edges that are left after merging, and records each merge in the terms.</summary>
    public static List<Edge> Merge(
        SeriesParallelTerms terms,
        VertexRole[] roles,
        FailureCauses[] vertexCauses,
        List<Edge> edges
    )
    {
        var merger = new SeriesParallelMerger(terms, roles, vertexCauses, edges.Count);
        edges.ForEach(merger.AddOrMergeInParallel);
        merger.EliminateTransitVertices();
        return [.. merger._edges.Where((_, index) => !merger._isRemoved[index])];
    }

    private static int[] UniteGroups(int[] groups, int[] otherGroups)
    {
        if (groups.Length == 0)
        {
            return otherGroups;
        }

        return otherGroups.Length == 0 ? groups : [.. groups.Union(otherGroups).Order()];
    }

    private void AddOrMergeInParallel(Edge edge)
    {
        var key =
            edge.IsDirected || edge.From < edge.To
                ? new EdgeKey(edge.From, edge.To, edge.IsDirected)
                : new EdgeKey(edge.To, edge.From, IsDirected: false);
        if (
            _latestEdgeByKey.TryGetValue(key, out var parallel)
            && !_isRemoved[parallel]
            && _edges[parallel].Causes.SharedGroups.AsSpan().SequenceEqual(edge.Causes.SharedGroups)
        )
        {
            var term = _terms.Parallel(_edges[parallel].Causes.Term, edge.Causes.Term);
            _edges[parallel] = edge with { Causes = edge.Causes with { Term = term } };
            return;
        }

        var index = _edges.Count;
        _edges.Add(edge);
        _latestEdgeByKey[key] = index;
        _incidentEdges[edge.From].Add(index);
        _incidentEdges[edge.To].Add(index);
        _degrees[edge.From]++;
        _degrees[edge.To]++;
    }

    private void EliminateTransitVertices()
    {
        var pending = new Stack<int>(Enumerable.Range(0, _roles.Length));
        while (pending.TryPop(out var vertex))
        {
            if (_roles[vertex] != VertexRole.Transit || _degrees[vertex] is 0 or > 2)
            {
                continue;
            }

            var indexes = _incidentEdges[vertex].FindAll(index => !_isRemoved[index]);
            foreach (var index in indexes)
            {
                _isRemoved[index] = true;
                _degrees[_edges[index].From]--;
                _degrees[_edges[index].To]--;
                pending.Push(_edges[index].GetOtherEnd(vertex));
            }

            if (indexes is [var first, var second] && JoinInSeries(_edges[first], vertex, _edges[second]) is { } joined)
            {
                AddOrMergeInParallel(joined);
            }
        }
    }

    /// <summary>Returns one edge in place of two and their common vertex, or null if no path can use them.</summary>
    private Edge? JoinInSeries(Edge first, int middle, Edge second)
    {
        var start = first.GetOtherEnd(middle);
        var end = second.GetOtherEnd(middle);
        var canGoForward = first.CanLeave(start) && second.CanLeave(middle);
        var canGoBackward = second.CanLeave(end) && first.CanLeave(middle);
        if (start == end || !(canGoForward || canGoBackward))
        {
            return null;
        }

        var middleCauses = _vertexCauses[middle];
        var causes = new FailureCauses(
            _terms.Series(_terms.Series(first.Causes.Term, middleCauses.Term), second.Causes.Term),
            UniteGroups(UniteGroups(first.Causes.SharedGroups, middleCauses.SharedGroups), second.Causes.SharedGroups)
        );
        return canGoForward
            ? new Edge(start, end, IsDirected: !canGoBackward, causes)
            : new Edge(end, start, IsDirected: true, causes);
    }

    /// <summary>Is equal for parallel edges. An undirected edge has its lower vertex first.</summary>
    private readonly record struct EdgeKey(int From, int To, bool IsDirected);
}
