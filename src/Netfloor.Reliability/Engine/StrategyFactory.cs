using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Makes the contenders for one race, each only when it is called for.</summary>
internal sealed class StrategyFactory(PairProblem problem, ReducedGraph graph)
{
    private readonly VertexOrderOptimizer _orders = new(graph);
    private readonly Lazy<Func<int, UpDownProbability>> _chances = new(() => graph.Terms.Chances(problem.Down));
    private IEnumerator<ReducedGraph>? _tubes;

    // A sweep knows nothing of hops, and of direction only a part.
    private BoundSides[] SweepSides =>
        field ??=
            problem.Shape.MaxHops is not null ? [BoundSides.Min]
            : Array.Exists(graph.Edges, edge => edge.Directed) ? [BoundSides.Min, BoundSides.Max]
            : [BoundSides.Both];

    /// <summary>Those that cost nothing to make.</summary>
    public IEnumerable<BuildStrategy> Starters() =>
        SweepSides
            .Select(sides =>
                Enter(new FrontierDiagramBuilder(graph, new PathFirstOrdering(graph, _chances.Value).Vertices(), sides))
            )
            .Concat(SweepSides is [BoundSides.Both] ? [] : [Enter(new PathFactoringBuilder(problem.Shape))]);

    /// <summary>Sweeps in orders that are narrower than any so far. The more the race has cost, the harder they are looked for.</summary>
    public IEnumerable<BuildStrategy> Narrower(long spent, CancellationToken budget) =>
        _orders
            .Improve(spent, budget)
            .SelectMany(order => SweepSides.Select(sides => Enter(new FrontierDiagramBuilder(graph, order, sides))));

    /// <summary>A sweep of a wider tube than the last, or null if there is none.</summary>
    public BuildStrategy? NextTube(long spent, CancellationToken budget) =>
        problem.Shape.MaxHops is null && (_tubes ??= PathSubgraphs.Of(graph, _chances.Value).GetEnumerator()).MoveNext()
            ? Enter(
                new FrontierDiagramBuilder(
                    _tubes.Current,
                    new VertexOrderOptimizer(_tubes.Current).Best(spent, budget),
                    BoundSides.Max
                )
            )
            : null;

    private BuildStrategy Enter(IDiagramBuilder builder) =>
        new(builder, firstWork: 40_000 + (100.0 * graph.Edges.Length), firstFloor: problem.IsSmall ? 0 : 1e-6);
}
