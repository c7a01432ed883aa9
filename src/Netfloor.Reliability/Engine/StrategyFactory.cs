using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>
/// Creates the strategies of one <see cref="SolverPortfolio"/> on demand, and decides which diagram builders give
/// valid bounds under the pair's constraints.
/// </summary>
/// <remarks>
/// A frontier search tracks only which nodes are connected. Where it has to ignore a constraint on paths, it counts
/// too many paths, so only its lower bound on the unavailability holds. <see cref="PathFactoringBuilder"/> obeys every
/// constraint, and is added whenever a frontier search cannot give both bounds.
/// </remarks>
internal sealed class StrategyFactory(PairProblem problem, ReducedGraph graph)
{
    private const double FirstThreshold = 1e-6;
    private const double FirstWorkLimit = 40_000;
    private const double FirstWorkLimitPerEdge = 100;

    private readonly VertexOrderOptimizer _orderOptimizer = new(graph);
    private IEnumerator<ReducedGraph>? _subgraphs;

    private Func<int, UpDownProbability> TermProbabilities =>
        field ??= graph.Terms.ComputeProbabilities(problem.Unavailabilities);

    /// <summary>The valid bounds of each frontier search that is run for one order of the vertices.</summary>
    private BoundSides[] FrontierSearchSides => field ??= ChooseFrontierSearchSides();

    /// <summary>Returns the strategies that cost almost nothing to create.</summary>
    public IEnumerable<BuildStrategy> CreateInitialStrategies()
    {
        foreach (var sides in FrontierSearchSides)
        {
            var order = new PathFirstOrdering(graph, TermProbabilities).EnumerateVertices();
            yield return CreateStrategy(new FrontierDiagramBuilder(graph, order, sides));
        }

        if (FrontierSearchSides is not [BoundSides.Both])
        {
            yield return CreateStrategy(PathFactoringBuilder.ForPaths(problem.Pair));
        }
    }

    /// <summary>Returns frontier searches for any new vertex orders with a narrower frontier than before.</summary>
    /// <param name="totalWork">The portfolio's work so far. The more it is, the longer orders are searched for.</param>
    /// <param name="budget">Stops the search for orders.</param>
    public IEnumerable<BuildStrategy> CreateWithNarrowerOrders(long totalWork, CancellationToken budget)
    {
        foreach (var order in _orderOptimizer.FindBetterOrders(totalWork, budget))
        {
            foreach (var sides in FrontierSearchSides)
            {
                yield return CreateStrategy(new FrontierDiagramBuilder(graph, order, sides));
            }
        }
    }

    /// <summary>
    /// Returns a frontier search of a larger subgraph than the last, or null if there is none. A subgraph has fewer
    /// paths than the network, so it gives an upper bound on the unavailability.
    /// </summary>
    /// <param name="upperBoundWork">The work spent on the upper bound, which limits the search for an order.</param>
    /// <param name="budget">Stops the search for an order.</param>
    public BuildStrategy? CreateForNextSubgraph(long upperBoundWork, CancellationToken budget)
    {
        // The search would count paths that are not permitted, so its upper bound would not hold.
        if (!problem.IsPlainConnectivity)
        {
            return null;
        }

        _subgraphs ??= PathSubgraphs.Enumerate(graph, TermProbabilities).GetEnumerator();
        if (!_subgraphs.MoveNext())
        {
            return null;
        }

        var subgraph = _subgraphs.Current;
        var order = new VertexOrderOptimizer(subgraph).FindBestOrder(upperBoundWork, budget);
        return CreateStrategy(new FrontierDiagramBuilder(subgraph, order, BoundSides.Max));
    }

    private BoundSides[] ChooseFrontierSearchSides()
    {
        if (!problem.IsPlainConnectivity)
        {
            return [BoundSides.Min];
        }

        // Some directed edges have to be taken as two-way for the lower bound, and as absent for the upper bound.
        var hasDirectedEdges = Array.Exists(graph.Edges, edge => edge.IsDirected);
        return hasDirectedEdges ? [BoundSides.Min, BoundSides.Max] : [BoundSides.Both];
    }

    private BuildStrategy CreateStrategy(IDiagramBuilder builder)
    {
        var firstWorkLimit = FirstWorkLimit + (FirstWorkLimitPerEdge * graph.Edges.Length);
        return new BuildStrategy(builder, firstWorkLimit, firstThreshold: problem.IsSmall ? 0 : FirstThreshold);
    }
}
