using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Engine;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Engine;

public class EngineProperties
{
    private static readonly BuildLimits Unlimited = new(long.MaxValue, long.MaxValue, default);

    /// <summary>Also counts the cases that only the undecided probability saves, so that leaving it out cannot pass.</summary>
    [Theory]
    [InlineData(0.2)]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    public void A_pruned_diagram_holds_under_its_own_probabilities_and_under_any_others(double floor)
    {
        var (random, savedByUndecided) = (new Random(1), 0);
        RandomCase.ForAll(300, c =>
        {
            var other = new Figures(c.Network, id => c.Figures[id].Unavailability == 0
                    ? default
                    : new Figure(
                        random.Next(8) switch
                        {
                            0 => 0,
                            1 => 1,
                            _ => RandomCase.NextProbability(random),
                        }
                    ));
            var (problem, truth, otherTruth) = (
                ProblemOf(c),
                new BruteForce(c.Figures, c.Pair).Unavailability,
                new BruteForce(other, c.Pair).Unavailability
            );
            foreach (var builder in Builders(problem, random))
            {
                var attempt = builder.Build(problem.Unavailabilities, floor, Unlimited);
                AssertWithinBounds(truth, builder.Sides.KeepValidEnds(attempt.Bounds.Value));
                AssertWithinBounds(
                    otherTruth,
                    builder.Sides.KeepValidEnds(attempt.Diagram.Evaluate(problem.Pair.GetUnavailabilities(other)))
                );
                savedByUndecided +=
                    builder.Sides.HasFlag(BoundSides.Max) && attempt.Bounds.Value.Min < truth * (1 - 1e-9) ? 1 : 0;
            }
        });
        Assert.InRange(savedByUndecided, 50, int.MaxValue);
    }

    [Fact]
    public void A_bound_outlives_any_failure_outside_its_footing_and_a_solver_that_has_shed_its_tools()
    {
        var outside = 0;
        RandomCase.ForAll(400, given =>
        {
            var solver = new PairSolver(given.Network, given.Pair);
            var bounds = solver.Solve(given.Figures, new SolveOptions(), default).Unavailability;
            List<ComponentId> others = [.. given.Network.Components.Where(id => !solver.Footing.Includes(id))];
            AssertWithinBounds(new BruteForce(given.Figures.WithDown(others), given.Pair).Unavailability, bounds);
            outside += others.Count;
            foreach (var (i, component) in given.Network.Components.Index())
            {
                solver.Shed(i % 3 * 1000);
                var figures = given.Figures.WithDown(i % 2 == 0 ? [component] : []);
                AssertWithinBounds(
                    new BruteForce(figures, given.Pair).Unavailability,
                    solver.Solve(figures, new SolveOptions(), default).Unavailability
                );
            }
        });
        Assert.InRange(outside, 100, int.MaxValue);
    }

    [Fact]
    public void Without_a_floor_every_order_gives_the_exact_value()
    {
        var random = new Random(2);
        RandomCase.ForAll(500, c =>
        {
            var (problem, truth) = (ProblemOf(c), new BruteForce(c.Figures, c.Pair).Unavailability);
            foreach (var builder in Builders(problem, random).Where(builder => builder.Sides == BoundSides.Both))
            {
                var bounds = builder.Build(problem.Unavailabilities, 0, Unlimited).Bounds.Value;
                AssertClose(truth, bounds.Min);
                AssertClose(truth, bounds.Max);
            }
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    [InlineData(3000)]
    public void Bounds_hold_under_any_memory_cap(long bytes) =>
        RandomCase.ForAll(200, c =>
            AssertWithinBounds(
                new BruteForce(c.Figures, c.Pair).Unavailability,
                new PairSolver(c.Network, c.Pair)
                    .Solve(c.Figures, new SolveOptions { MemoryBytes = bytes }, default)
                    .Unavailability
            )
        );

    [Fact]
    public void Importance_and_mean_times_match_brute_force() => RandomCase.ForAll(300, c =>
        {
            var oracle = new BruteForce(c.Figures, c.Pair);
            var dependence = new PairSolver(c.Network, c.Pair).Explain(
                c.Figures,
                new SolveOptions { Tolerance = 0 },
                default
            );

            // A derivative is a difference, so it is as precise as the unavailability and no more.
            var (down, frequency) = (
                oracle.Unavailability,
                dependence.Importance.Sum(entry =>
                    oracle.BirnbaumImportance(entry.Component) * c.Figures[entry.Component].Unavailability / 3600
                )
            );
            Assert.All(dependence.Importance, entry =>
                Assert.Equal(
                    down == 0
                        ? 0
                        : oracle.BirnbaumImportance(entry.Component) * c.Figures[entry.Component].Unavailability / down,
                    entry.Criticality,
                    1e-9
                )
            );
            if (down is > 0 and < 0.99)
            {
                AssertClose(down / frequency, dependence.MeanDownSeconds.Value, 1e-7);
                AssertClose((1 - down) / frequency, dependence.MeanUpSeconds.Value, 1e-7);
            }
        });

    [Fact]
    public void One_solver_follows_figures_that_move_fail_and_stop_being_perfect()
    {
        var random = new Random(3);
        RandomCase.ForAll(100, c =>
        {
            var (solver, figures) = (new PairSolver(c.Network, c.Pair), c.Figures);
            for (var round = 0; round < 4; round++)
            {
                var (before, changed) = (figures, c.Network.Components[random.Next(c.Network.Components.Count)]);
                figures = new Figures(c.Network, id =>
                    id == changed
                        ? new Figure(random.Next(3) == 0 ? 1 : RandomCase.NextProbability(random))
                        : before[id]
                );
                AssertClose(
                    new BruteForce(figures, c.Pair).Unavailability,
                    solver.Solve(figures, new SolveOptions(), default).Unavailability.Max
                );
            }
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bounds_over_draws_are_quantiles_of_the_truth_in_each_draw(bool isTimeSpent)
    {
        const int Draws = 21;
        var random = new Random(4);
        RandomCase.ForAll(40, c =>
        {
            var draws = c.Network.Components.ToDictionary(
                id => id,
                id =>
                    c.Figures[id].Unavailability is > 0 and < 1 && random.Next(4) > 0
                        ? Enumerable.Range(0, Draws).Select(_ => RandomCase.NextProbability(random)).ToArray()
                        : null
            );
            var figures = new UncertainFigures(
                c.Figures,
                id => draws[id] is { } own ? new Uncertainty(own[0], new(own)) : null,
                Draws,
                confidence: 0.8
            );
            var truths = Enumerable
                .Range(0, Draws)
                .Select(draw =>
                    new BruteForce(
                        new Figures(c.Network, id => draws[id] is { } own ? new Figure(own[draw]) : c.Figures[id]),
                        c.Pair
                    ).Unavailability
                )
                .Order()
                .ToList();
            var result = new PairSolver(c.Network, c.Pair).Solve(
                figures,
                new SolveOptions(),
                new CancellationToken(isTimeSpent)
            );

            // The 80% quantile of 21, and one standard error more, is the 19th.
            AssertWithinBounds(truths[2], result.Unavailability);
            AssertWithinBounds(truths[18], result.Unavailability);
            Assert.True(isTimeSpent || result.Unavailability.Max <= (1.01 * truths[18]) + 1e-12);
        });
    }

    private static PairProblem ProblemOf(RandomCase c)
    {
        var shape = new ResolvedPair(c.Network, c.Pair);
        return new PairProblem(shape, shape.GetUnavailabilities(c.Figures));
    }

    private static IEnumerable<IDiagramBuilder> Builders(PairProblem problem, Random random)
    {
        if (problem.CertainUnavailability is not null)
        {
            yield break;
        }

        yield return new PathFactoringBuilder(problem.Pair);
        var graph = GraphReducer.Reduce(problem);
        BoundSides[] kinds =
            problem.Pair.MaxHops is not null ? [BoundSides.Min]
            : problem.Network.HasDirectedLinks ? [BoundSides.Min, BoundSides.Max]
            : [BoundSides.Both];
        foreach (var sides in kinds)
        {
            yield return new FrontierDiagramBuilder(
                graph,
                Enumerable.Range(0, graph.Count).OrderBy(_ => random.Next()).ToArray(),
                sides
            );
            yield return new FrontierDiagramBuilder(
                graph,
                new PathFirstOrdering(
                    graph,
                    graph.Terms.ComputeProbabilities(problem.Unavailabilities)
                ).EnumerateVertices(),
                sides
            );
            yield return new FrontierDiagramBuilder(
                graph,
                BeamSearchOrdering.Find(graph, 0, beam: 3, seed: 1, default).Value.Order,
                sides
            );
        }
    }
}
