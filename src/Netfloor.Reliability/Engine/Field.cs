using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;
using Netfloor.Reliability.Sweeping;

namespace Netfloor.Reliability.Engine;

/// <summary>Makes the contenders for one race, each only when it is called for.</summary>
internal sealed class Field(PairProblem problem, ReducedGraph graph)
{
    private readonly OrderSearch _orders = new(graph);
    private readonly Lazy<Func<int, Chance>> _chances = new(() => graph.Terms.Chances(problem.Down));
    private IEnumerator<ReducedGraph>? _tubes;

    // A sweep knows nothing of hops, and of direction only a part.
    private Sides[] SweepSides =>
        field ??=
            problem.Shape.MaxHops is not null ? [Sides.Min]
            : Array.Exists(graph.Edges, edge => edge.Directed) ? [Sides.Min, Sides.Max]
            : [Sides.Both];

    /// <summary>Those that cost nothing to make.</summary>
    public IEnumerable<Contender> Starters() =>
        SweepSides
            .Select(sides => Enter(new Sweep(graph, new CorridorOrder(graph, _chances.Value).Vertices(), sides)))
            .Concat(SweepSides is [Sides.Both] ? [] : [Enter(new PivotTree(problem.Shape))]);

    /// <summary>Sweeps in orders that are narrower than any so far. The more the race has cost, the harder they are looked for.</summary>
    public IEnumerable<Contender> Narrower(long spent, CancellationToken budget) =>
        _orders
            .Improve(spent, budget)
            .SelectMany(order => SweepSides.Select(sides => Enter(new Sweep(graph, order, sides))));

    /// <summary>A sweep of a wider tube than the last, or null if there is none.</summary>
    public Contender? NextTube(long spent, CancellationToken budget) =>
        problem.Shape.MaxHops is null && (_tubes ??= Tubes.Of(graph, _chances.Value).GetEnumerator()).MoveNext()
            ? Enter(new Sweep(_tubes.Current, new OrderSearch(_tubes.Current).Best(spent, budget), Sides.Max))
            : null;

    private Contender Enter(IDiagramBuilder builder) =>
        new(builder, firstWork: 40_000 + (100.0 * graph.Edges.Length), firstFloor: problem.IsSmall ? 0 : 1e-6);
}
