using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Shrinks a network for one pair by reliability-preserving reductions.</summary>
/// <remarks>
/// It drops dead ends and the links on no permitted path, and merges links in series and in parallel. A merged edge
/// records neither its hops nor its areas. Of the probabilities, the reducer uses only which are zero, so the result
/// also serves for any other probabilities that keep those zeros.
/// </remarks>
internal sealed class GraphReducer
{
    private readonly SeriesParallelTerms _terms;
    private readonly VertexRole[] _roles;
    private readonly FailureCauses[] _vertexCauses;
    private List<Edge> _edges;

    private GraphReducer(PairProblem problem)
    {
        var network = problem.Network;
        _terms = new SeriesParallelTerms(problem.Pair.ComponentCount);
        _roles = AssignRoles(problem.Pair);
        _vertexCauses = [.. Enumerable.Range(0, network.NodeCount).Select(node => GetCauses(problem, node))];

        var links = Enumerable
            .Range(network.NodeCount, network.Links.Count)
            .Except(problem.Pair.Condition.UnusableLinks)
            .Where(HopDistances.CreateHopLimitFilter(problem.Pair));
        _edges = [.. links.Select(link => CreateEdge(problem, link))];
    }

    public static ReducedGraph Reduce(PairProblem problem)
    {
        var reducer = new GraphReducer(problem);
        reducer.RemoveDeadEndsAndLoops();

        // Merging can leave a risk group with one member, and absorbing that group can allow further merges.
        int edgeCountBefore;
        do
        {
            edgeCountBefore = reducer._edges.Count;
            reducer.AbsorbSingleMemberGroups();
            reducer.MergeSeriesAndParallel();
        } while (reducer._edges.Count < edgeCountBefore);

        return ReducedGraph.Create(reducer._terms, reducer._roles, reducer._vertexCauses, reducer._edges);
    }

    private static VertexRole[] AssignRoles(ResolvedPair pair)
    {
        var roles = new VertexRole[pair.Network.NodeCount];
        Array.ForEach(pair.Sources, node => roles[node] = VertexRole.Source);
        Array.ForEach(pair.Targets, node => roles[node] = VertexRole.Target);
        Array.ForEach(pair.Terminals, node => roles[node] = VertexRole.Terminal);
        return roles;
    }

    private static Edge CreateEdge(PairProblem problem, int link)
    {
        var network = problem.Network;
        return new Edge(network.From(link), network.To(link), network.IsDirected(link), GetCauses(problem, link));
    }

    private static FailureCauses GetCauses(PairProblem problem, int element)
    {
        var term = problem.Unavailabilities[element] > 0 ? element : SeriesParallelTerms.Perfect;
        var groups = problem.Network.GroupsOf[element];
        return new FailureCauses(term, groups.Length == 0 ? [] : SelectImperfectGroups(problem, groups));
    }

    private static int[] SelectImperfectGroups(PairProblem problem, int[] groups) =>
        [.. groups.Where(group => problem.Unavailabilities[group] > 0).Order()];

    private void RemoveDeadEndsAndLoops()
    {
        var isRelevant = DeadEndFinder.FindRelevantVertices(_roles, _edges);
        _edges.RemoveAll(edge => !isRelevant[edge.From] || !isRelevant[edge.To] || edge.From == edge.To);
    }

    private void MergeSeriesAndParallel() => _edges = SeriesParallelMerger.Merge(_terms, _roles, _vertexCauses, _edges);

    /// <summary>Turns each risk group that has one member left into a component in series with that member.</summary>
    private void AbsorbSingleMemberGroups()
    {
        var verticesInGroups = _edges
            .SelectMany(edge => new[] { edge.From, edge.To })
            .Distinct()
            .Where(vertex => _vertexCauses[vertex].SharedGroups.Length > 0)
            .ToList();
        var allCauses = _edges
            .Select(edge => edge.Causes)
            .Concat(verticesInGroups.Select(vertex => _vertexCauses[vertex]));
        var memberCounts = allCauses.SelectMany(causes => causes.SharedGroups).CountBy(group => group).ToDictionary();

        foreach (var vertex in verticesInGroups)
        {
            _vertexCauses[vertex] = Absorb(_vertexCauses[vertex]);
        }

        _edges = _edges.ConvertAll(edge => edge with { Causes = Absorb(edge.Causes) });

        FailureCauses Absorb(FailureCauses causes)
        {
            if (causes.SharedGroups.Length == 0)
            {
                return causes;
            }

            var absorbed = causes.SharedGroups.Where(group => memberCounts[group] == 1);
            var stillShared = Array.FindAll(causes.SharedGroups, group => memberCounts[group] > 1);
            return new FailureCauses(absorbed.Aggregate(causes.Term, _terms.Series), stillShared);
        }
    }
}
