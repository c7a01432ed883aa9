using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Shrinks a network for one pair without changing its unavailability: drops dead ends, and merges in series and parallel.</summary>
/// <remarks>Of the probabilities it uses only which are zero, so the result serves for any others.</remarks>
internal sealed class GraphReducer
{
    private readonly SeriesParallelTerms _terms;
    private readonly VertexRole[] _roles;
    private readonly FailureCauses[] _vertices;
    private List<Edge> _edges;

    private GraphReducer(PairProblem problem)
    {
        var (network, shape) = (problem.Network, problem.Pair);
        _terms = new SeriesParallelTerms(shape.ComponentCount);
        _roles = new VertexRole[network.NodeCount];
        Array.ForEach(shape.Sources, node => _roles[node] = VertexRole.Source);
        Array.ForEach(shape.Targets, node => _roles[node] = VertexRole.Target);
        Array.ForEach(shape.Terminals, node => _roles[node] = VertexRole.Terminal);
        _vertices = [.. Enumerable.Range(0, network.NodeCount).Select(PartOf)];
        _edges =
        [
            .. Enumerable
                .Range(network.NodeCount, network.Links.Count)
                .Where(HopDistances.CreateHopLimitFilter(shape))
                .Select(link => new Edge(network.From(link), network.To(link), network.IsDirected(link), PartOf(link))),
        ];

        FailureCauses PartOf(int element) =>
            new(
                problem.Unavailabilities[element] > 0 ? element : SeriesParallelTerms.Perfect,
                network.GroupsOf[element].Length == 0
                    ? []
                    : [.. network.GroupsOf[element].Where(group => problem.Unavailabilities[group] > 0).Order()]
            );
    }

    public static ReducedGraph Reduce(PairProblem problem)
    {
        var reduction = new GraphReducer(problem);
        reduction.DropDeadEnds();
        for (var before = int.MaxValue; reduction._edges.Count < before; )
        {
            before = reduction._edges.Count;
            reduction.AbsorbLoneGroups();
            reduction.Merge();
        }

        return ReducedGraph.Of(reduction._terms, reduction._roles, reduction._vertices, reduction._edges);
    }

    private static int[] Union(int[] a, int[] b) =>
        a.Length == 0 ? b
        : b.Length == 0 ? a
        : [.. a.Union(b).Order()];

    private List<int>[] Incidence()
    {
        var incident = Array.ConvertAll(_roles, _ => new List<int>(4));
        for (var index = 0; index < _edges.Count; index++)
        {
            incident[_edges[index].A].Add(index);
            incident[_edges[index].B].Add(index);
        }

        return incident;
    }

    // A part of the graph that holds no end, and hangs on one vertex, lies on no path. This is the usual search for
    // such vertices, from an imagined root that is joined to every end.
    private void DropDeadEnds()
    {
        var incident = Incidence();
        var (found, low, parent, next) = (
            new int[_roles.Length],
            new int[_roles.Length],
            new int[_roles.Length],
            new int[_roles.Length]
        );
        var order = new List<int>();
        foreach (
            var start in Enumerable
                .Range(0, _roles.Length)
                .Where(vertex => _roles[vertex] != VertexRole.Transit && found[vertex] == 0)
        )
        {
            for (var at = Enter(start, -1); at >= 0; )
            {
                var other = next[at] < incident[at].Count ? _edges[incident[at][next[at]++]].Other(at) : -1;
                if (other >= 0 && found[other] == 0)
                {
                    at = Enter(other, at);
                }
                else if (other >= 0)
                {
                    low[at] = Math.Min(low[at], found[other]);
                }
                else if ((other = parent[at]) >= 0)
                {
                    (low[other], at) = (Math.Min(low[other], low[at]), other);
                }
                else
                {
                    at = -1;
                }
            }
        }

        var isKept = new bool[_roles.Length];
        order.ForEach(vertex =>
            isKept[vertex] = parent[vertex] < 0 || (isKept[parent[vertex]] && low[vertex] < found[parent[vertex]])
        );
        _edges.RemoveAll(edge => !isKept[edge.A] || !isKept[edge.B] || edge.A == edge.B);

        int Enter(int vertex, int from)
        {
            order.Add(vertex);
            (found[vertex], low[vertex], parent[vertex]) = (
                order.Count,
                _roles[vertex] == VertexRole.Transit ? order.Count : 0,
                from
            );
            return vertex;
        }
    }

    // A group with one member left is just another term in series with it.
    private void AbsorbLoneGroups()
    {
        var inUse = _edges
            .SelectMany(edge => new[] { edge.A, edge.B })
            .Distinct()
            .Where(vertex => _vertices[vertex].Guards.Length > 0)
            .ToList();
        var members = _edges
            .Select(edge => edge.Part)
            .Concat(inUse.Select(vertex => _vertices[vertex]))
            .SelectMany(part => part.Guards)
            .CountBy(group => group)
            .ToDictionary();
        FailureCauses Absorbed(FailureCauses part) =>
            part.Guards.Length == 0
                ? part
                : new(
                    part.Guards.Where(group => members[group] == 1).Aggregate(part.Term, _terms.Series),
                    Array.FindAll(part.Guards, group => members[group] > 1)
                );
        inUse.ForEach(vertex => _vertices[vertex] = Absorbed(_vertices[vertex]));
        _edges = _edges.ConvertAll(edge => edge with { Part = Absorbed(edge.Part) });
    }

    private void Merge()
    {
        var (given, byEnds) = (_edges, new Dictionary<(int, int, bool), int>(_edges.Count));
        var (incident, degrees, isGone) = (
            Array.ConvertAll(_roles, _ => new List<int>(4)),
            new int[_roles.Length],
            new bool[2 * given.Count]
        );
        _edges = new List<Edge>(2 * given.Count);
        given.ForEach(Add);
        var pending = new Stack<int>(Enumerable.Range(0, _roles.Length));
        while (pending.TryPop(out var vertex))
        {
            if (_roles[vertex] != VertexRole.Transit || degrees[vertex] is 0 or > 2)
            {
                continue;
            }

            var ways = incident[vertex].FindAll(index => !isGone[index]);
            foreach (var index in ways)
            {
                isGone[index] = true;
                degrees[_edges[index].A]--;
                degrees[_edges[index].B]--;
                pending.Push(_edges[index].Other(vertex));
            }

            if (ways.Count == 2 && Through(_edges[ways[0]], vertex, _edges[ways[1]]) is { } merged)
            {
                Add(merged);
            }
        }

        _edges = [.. _edges.Where((_, index) => !isGone[index])];

        void Add(Edge edge)
        {
            var key = edge.Directed || edge.A < edge.B ? (edge.A, edge.B, edge.Directed) : (edge.B, edge.A, false);
            if (
                byEnds.TryGetValue(key, out var twin)
                && !isGone[twin]
                && _edges[twin].Part.Guards.AsSpan().SequenceEqual(edge.Part.Guards)
            )
            {
                _edges[twin] = edge with
                {
                    Part = edge.Part with { Term = _terms.Parallel(_edges[twin].Part.Term, edge.Part.Term) },
                };
                return;
            }

            byEnds[key] = _edges.Count;
            incident[edge.A].Add(_edges.Count);
            incident[edge.B].Add(_edges.Count);
            degrees[edge.A]++;
            degrees[edge.B]++;
            _edges.Add(edge);
        }
    }

    private Edge? Through(Edge first, int vertex, Edge second)
    {
        var (a, b) = (first.Other(vertex), second.Other(vertex));
        var forward = (!first.Directed || first.A == a) && (!second.Directed || second.B == b);
        var backward = (!second.Directed || second.A == b) && (!first.Directed || first.B == a);
        if (a == b || !(forward || backward))
        {
            return null;
        }

        var middle = _vertices[vertex];
        var part = new FailureCauses(
            _terms.Series(_terms.Series(first.Part.Term, middle.Term), second.Part.Term),
            Union(Union(first.Part.Guards, middle.Guards), second.Part.Guards)
        );
        return forward ? new Edge(a, b, !backward, part) : new Edge(b, a, Directed: true, part);
    }
}
