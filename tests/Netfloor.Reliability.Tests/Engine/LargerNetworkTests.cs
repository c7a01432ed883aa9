using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Engine;

/// <summary>
/// Checks behaviour that shows only on networks too large for brute force, against closed forms and against the
/// solver's own result at a tight tolerance.
/// </summary>
public class LargerNetworkTests
{
    private static readonly Pair OppositeCorners = new("p") { From = ["0.0"], To = ["7.7"] };
    private static readonly BuildLimits Unlimited = new(Work: long.MaxValue, Bytes: long.MaxValue, Budget: default);

    /// <remarks>With 40 spokes a state needs several SIMD chunks, and with 150 it needs two bytes a slot.</remarks>
    [Theory]
    [InlineData(40)]
    [InlineData(150)]
    public void A_wide_frontier_gives_the_closed_form(int spokeCount)
    {
        // Each spoke has a link to each of two hubs, so nearly all downtime is one spoke losing both its links.
        const double LinkDown = 1e-5;
        var expected = spokeCount * LinkDown * LinkDown;
        var links = Enumerable.Range(0, spokeCount).SelectMany(i => new[] { ("a", $"s{i}"), ("b", $"s{i}") });
        var figures = CreateNetwork([.. links], LinkDown);
        var allNodes = new Pair("all") { Among = [.. figures.Network.Nodes.Select(node => node.Name)] };
        var problem = CreateProblem(figures, allNodes);
        var graph = GraphReducer.Reduce(problem);

        // The second hub comes last, so all spokes stay on the frontier until then.
        var vertices = Enumerable.Range(0, graph.VertexCount).ToList();
        var hubs = vertices.FindAll(vertex => graph.Neighbors[vertex].Length > 2);
        int[] order = [hubs[0], .. vertices.Except(hubs), hubs[1]];
        var builder = new FrontierDiagramBuilder(graph, order, BoundSides.Both);

        var bounds = builder.Build(problem.Unavailabilities, threshold: 1e-9, Unlimited).Bounds.Value;

        AssertClose(expected, bounds.Min, 1e-2);
        Assert.InRange(bounds.Max, expected * (1 - 1e-6), 1e-5);
    }

    [Fact]
    public void Every_path_subgraph_gives_an_upper_bound_and_the_largest_comes_close()
    {
        var figures = CreateGrid(side: 10, linkDown: 0.01);
        var pair = new Pair("p") { From = ["3.3"], To = ["6.6"] };
        var truth = Solve(figures, pair, new SolveOptions { Tolerance = 1e-6 }).Unavailability.Min;
        var problem = CreateProblem(figures, pair);
        var graph = GraphReducer.Reduce(problem);
        var probabilities = graph.Terms.ComputeProbabilities(problem.Unavailabilities);

        var upperBounds = new List<double>();
        foreach (var subgraph in PathSubgraphs.Enumerate(graph, probabilities))
        {
            var order = new VertexOrderOptimizer(subgraph).FindBestOrder(searchWork: 0, default);
            var builder = new FrontierDiagramBuilder(subgraph, order, BoundSides.Max);
            upperBounds.Add(builder.Build(problem.Unavailabilities, threshold: 1e-15, Unlimited).Bounds.Value.Max);
        }

        Assert.All(upperBounds, upperBound => Assert.True(upperBound >= truth));
        Assert.InRange(upperBounds[^1], truth, 1.1 * truth);
    }

    [Fact]
    public void A_solver_cancelled_after_every_attempt_gives_valid_bounds_and_ends_as_if_never_cancelled()
    {
        var figures = CreateGrid(side: 8, linkDown: 0.1);
        var options = new SolveOptions { Tolerance = 1e-8 };
        var uninterrupted = Solve(figures, OppositeCorners, options);

        var solver = new PairSolver(figures.Network, OppositeCorners);
        var results = new List<PairResult>();
        do
        {
            using var budget = new CancellationTokenSource();
            results.Add(solver.Solve(figures, options with { Progress = _ => budget.Cancel() }, budget.Token));
            AssertWithinBounds(uninterrupted.Estimate, results[^1].Unavailability);
        } while (!results[^1].WithinTolerance);

        Assert.Contains("time budget ran out", results[0].Note);
        Assert.Equal(uninterrupted, results[^1]);
    }

    [Fact]
    public void A_diagram_too_large_to_keep_still_gives_its_bounds()
    {
        var figures = CreateGrid(side: 8, linkDown: 0.1);
        var truth = Solve(figures, OppositeCorners, new SolveOptions { Tolerance = 0 }).Estimate;
        var options = new SolveOptions { Tolerance = 1e-6 };

        // The first limit is enough for the search but not for its diagram. The second is enough for neither.
        var withSomeMemory = Solve(figures, OppositeCorners, options with { MemoryBytes = 600_000 });
        var withLittleMemory = Solve(figures, OppositeCorners, options with { MemoryBytes = 20_000 });

        AssertWithinBounds(truth, withSomeMemory.Unavailability);
        AssertWithinBounds(truth, withLittleMemory.Unavailability);
        Assert.True(withSomeMemory.WithinTolerance);
        Assert.False(withLittleMemory.WithinTolerance);
        Assert.Contains("memory cap", withLittleMemory.Note);
    }

    [Fact]
    public void Slightly_changed_figures_are_solved_from_cached_diagrams_with_no_time_budget()
    {
        var figures = CreateGrid(side: 8, linkDown: 0.01);
        var solver = new PairSolver(figures.Network, OppositeCorners);
        solver.Solve(figures, new SolveOptions { Tolerance = 0.005 }, default);
        var changed = new Figures(figures.Network, id => new Figure(1.02 * figures[id].Unavailability));

        var result = solver.Solve(changed, new SolveOptions(), new CancellationToken(canceled: true));

        Assert.True(result.WithinTolerance);
    }

    private static PairResult Solve(Figures figures, Pair pair, SolveOptions options) =>
        new PairSolver(figures.Network, pair).Solve(figures, options, default);

    private static PairProblem CreateProblem(Figures figures, Pair pair)
    {
        var resolvedPair = new ResolvedPair(figures.Network, pair);
        return new PairProblem(resolvedPair, resolvedPair.GetUnavailabilities(figures));
    }

    /// <summary>Creates a square grid whose nodes are named "x.y".</summary>
    private static Figures CreateGrid(int side, double linkDown)
    {
        var links =
            from x in Enumerable.Range(0, side)
            from y in Enumerable.Range(0, side)
            from next in new[] { (X: x + 1, Y: y), (X: x, Y: y + 1) }
            where next.X < side && next.Y < side
            select ($"{x}.{y}", $"{next.X}.{next.Y}");
        return CreateNetwork([.. links], linkDown);
    }

    /// <summary>Creates a network of perfect nodes and equally reliable links.</summary>
    private static Figures CreateNetwork(List<(string From, string To)> links, double linkDown)
    {
        var nodeNames = links.SelectMany(link => new[] { link.From, link.To }).Distinct();
        var network = new Network(
            nodeNames.Select(name => new Node(name)),
            links.Select(link => new Link($"{link}", link.From, link.To)),
            riskGroups: []
        );
        return new Figures(network, id => new Figure(id.Kind == ComponentKind.Link ? linkDown : 0));
    }
}
