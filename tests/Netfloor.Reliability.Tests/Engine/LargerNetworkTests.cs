using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Engine;

/// <summary>What only happens beyond the reach of brute force, held against closed forms and the exact value.</summary>
public class LargerNetworkTests
{
    private static readonly Pair Corners = new("p") { From = ["0.0"], To = ["7.7"] };

    /// <summary>Takes a state past one chunk, and past one byte a slot.</summary>
    [Theory]
    [InlineData(40)]
    [InlineData(150)]
    public void A_wide_frontier_gives_the_closed_form(int spokes)
    {
        // Every spoke must reach one of two hubs, and some spoke both. The second hub comes last, so all spokes wait for it.
        const double Q = 1e-5;
        var figures = Of(Enumerable.Range(0, spokes).SelectMany(i => new[] { ("a", $"s{i}"), ("b", $"s{i}") }), Q);
        var shape = new ResolvedPair(
            figures.Network,
            new Pair("all") { Among = [.. figures.Network.Nodes.Select(node => node.Name)] }
        );
        var problem = new PairProblem(shape, shape.GetUnavailabilities(figures));
        var graph = GraphReducer.Reduce(problem);
        var hubs = Enumerable.Range(0, graph.Count).Where(vertex => graph.Neighbors[vertex].Length > 2).ToList();
        int[] order = [hubs[0], .. Enumerable.Range(0, graph.Count).Except(hubs), hubs[1]];
        var bounds = new FrontierDiagramBuilder(graph, order, BoundSides.Both)
            .Build(problem.Unavailabilities, 1e-9, new BuildLimits(long.MaxValue, long.MaxValue, default))
            .Bounds.Value;
        AssertClose(spokes * Q * Q, bounds.Min, 1e-2);
        Assert.InRange(bounds.Max, spokes * Q * Q * (1 - 1e-6), 1e-5);
    }

    [Fact]
    public void Every_tube_promises_no_more_than_the_truth_and_the_widest_comes_close()
    {
        var (figures, pair) = (Grid(10, 0.01), new Pair("p") { From = ["3.3"], To = ["6.6"] });
        var truth = new PairSolver(figures.Network, pair)
            .Solve(figures, new SolveOptions { Tolerance = 1e-6 }, default)
            .Unavailability.Min;
        var shape = new ResolvedPair(figures.Network, pair);
        var problem = new PairProblem(shape, shape.GetUnavailabilities(figures));
        var graph = GraphReducer.Reduce(problem);
        var promises = PathSubgraphs
            .Enumerate(graph, graph.Terms.ComputeProbabilities(problem.Unavailabilities))
            .Select(tube =>
                new FrontierDiagramBuilder(
                    tube,
                    new VertexOrderOptimizer(tube).FindBestOrder(0, default),
                    BoundSides.Max
                )
                    .Build(problem.Unavailabilities, 1e-15, new BuildLimits(long.MaxValue, long.MaxValue, default))
                    .Bounds.Value.Max
            )
            .ToList();
        Assert.All(promises, promise => Assert.True(promise >= truth));
        Assert.InRange(promises[^1], truth, 1.1 * truth);
    }

    [Fact]
    public void A_solver_that_is_stopped_again_and_again_holds_each_time_and_ends_as_if_never_stopped()
    {
        var (figures, options) = (Grid(8, 0.1), new SolveOptions { Tolerance = 1e-8 });
        var (whole, solver) = (
            new PairSolver(figures.Network, Corners).Solve(figures, options, default),
            new PairSolver(figures.Network, Corners)
        );
        var results = new List<PairResult>();
        while (results is not [.., { WithinTolerance: true }])
        {
            using var stop = new CancellationTokenSource();
            results.Add(solver.Solve(figures, options with { Progress = _ => stop.Cancel() }, stop.Token));
            AssertWithinBounds(whole.Estimate, results[^1].Unavailability);
        }

        Assert.Contains("time budget ran out", results[0].Note);
        Assert.Equal(whole, results[^1]);
    }

    [Fact]
    public void A_diagram_too_large_to_keep_still_gives_its_bounds()
    {
        var figures = Grid(8, 0.1);
        var truth = new PairSolver(figures.Network, Corners)
            .Solve(figures, new SolveOptions { Tolerance = 0 }, default)
            .Estimate;
        var roomy = new PairSolver(figures.Network, Corners).Solve(
            figures,
            new SolveOptions { Tolerance = 1e-6, MemoryBytes = 600_000 },
            default
        );
        var cramped = new PairSolver(figures.Network, Corners).Solve(
            figures,
            new SolveOptions { Tolerance = 1e-6, MemoryBytes = 20_000 },
            default
        );
        AssertWithinBounds(truth, roomy.Unavailability);
        AssertWithinBounds(truth, cramped.Unavailability);
        Assert.Equal((true, false), (roomy.WithinTolerance, cramped.WithinTolerance));
        Assert.Contains("memory cap", cramped.Note);
    }

    [Fact]
    public void Figures_that_move_a_little_need_no_building()
    {
        var figures = Grid(8, 0.01);
        var solver = new PairSolver(figures.Network, Corners);
        solver.Solve(figures, new SolveOptions { Tolerance = 0.005 }, default);
        var moved = new Figures(figures.Network, id => new Figure(1.02 * figures[id].Unavailability));
        Assert.True(solver.Solve(moved, new SolveOptions(), new CancellationToken(canceled: true)).WithinTolerance);
    }

    private static Figures Grid(int side, double down) =>
        Of(
            from x in Enumerable.Range(0, side)
            from y in Enumerable.Range(0, side)
            from next in new[] { (X: x + 1, Y: y), (X: x, Y: y + 1) }
            where next.X < side && next.Y < side
            select ($"{x}.{y}", $"{next.X}.{next.Y}"),
            down
        );

    private static Figures Of(IEnumerable<(string From, string To)> links, double down) =>
        new(
            new Network(
                links.SelectMany(link => new[] { link.From, link.To }).Distinct().Select(name => new Node(name)),
                links.Select(link => new Link($"{link}", link.From, link.To)),
                []
            ),
            id => new Figure(id.Kind == ComponentKind.Link ? down : 0)
        );
}
