using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Engine;
using Netfloor.Reliability.FrontierSearch;
using Netfloor.Reliability.Ordering;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Engine;

/// <summary>
/// Checks the decision diagram builders, and the solver that uses them, against brute force on small random networks.
/// </summary>
public class EngineProperties
{
    // RandomCase gives every component this repair time.
    private const double RepairSeconds = 3600;

    private static readonly BuildLimits Unlimited = new(Work: long.MaxValue, Bytes: long.MaxValue, Budget: default);

    [Theory]
    [InlineData(0.2)]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    public void A_pruned_diagram_holds_under_its_own_probabilities_and_under_any_others(double threshold)
    {
        var random = new Random(1);
        var casesThatNeedUndecided = 0;
        RandomCase.ForAll(300, given =>
        {
            var otherFigures = RedrawImperfectFigures(given.Figures, random);
            var problem = CreateProblem(given);
            var truth = ComputeTruth(given.Figures, given.Pair);
            var otherTruth = ComputeTruth(otherFigures, given.Pair);
            foreach (var builder in CreateAllBuilders(problem, random))
            {
                var result = builder.Build(problem.Unavailabilities, threshold, Unlimited);
                var otherBounds = result.Diagram.Evaluate(problem.Pair.GetUnavailabilities(otherFigures));

                AssertWithinBounds(truth, builder.Sides.KeepValidEnds(result.Bounds.Value));
                AssertWithinBounds(otherTruth, builder.Sides.KeepValidEnds(otherBounds));
                if (builder.Sides.HasFlag(BoundSides.Max) && result.Bounds.Value.Min < truth * (1 - 1e-9))
                {
                    casesThatNeedUndecided++;
                }
            }
        });

        // This shows that an upper bound which left out the undecided probability would not have passed.
        Assert.InRange(casesThatNeedUndecided, 50, int.MaxValue);
    }

    [Fact]
    public void Bounds_hold_when_components_outside_the_footing_fail_and_after_the_solver_frees_its_cache()
    {
        var componentsOutsideFooting = 0;
        RandomCase.ForAll(400, given =>
        {
            var solver = new PairSolver(given.Network, given.Pair);
            var bounds = solver.Solve(given.Figures, new SolveOptions(), default).Unavailability;
            var outside = given.Network.Components.Where(id => !solver.Footing.Includes(id)).ToList();
            AssertWithinBounds(ComputeTruth(given.Figures.WithDown(outside), given.Pair), bounds);
            componentsOutsideFooting += outside.Count;

            foreach (var (index, component) in given.Network.Components.Index())
            {
                solver.Shed(bytes: index % 3 * 1000);
                var figures = given.Figures.WithDown(index % 2 == 0 ? [component] : []);
                var result = solver.Solve(figures, new SolveOptions(), default);
                AssertWithinBounds(ComputeTruth(figures, given.Pair), result.Unavailability);
            }
        });
        Assert.InRange(componentsOutsideFooting, 100, int.MaxValue);
    }

    [Fact]
    public void Without_pruning_every_order_gives_the_exact_value()
    {
        var random = new Random(2);
        RandomCase.ForAll(500, given =>
        {
            var problem = CreateProblem(given);
            var truth = ComputeTruth(given.Figures, given.Pair);
            foreach (
                var builder in CreateAllBuilders(problem, random).Where(builder => builder.Sides == BoundSides.Both)
            )
            {
                var bounds = builder.Build(problem.Unavailabilities, threshold: 0, Unlimited).Bounds.Value;
                AssertClose(truth, bounds.Min);
                AssertClose(truth, bounds.Max);
            }
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    [InlineData(3000)]
    public void Bounds_hold_under_any_memory_cap(long bytes)
    {
        RandomCase.ForAll(200, given =>
        {
            var options = new SolveOptions { MemoryBytes = bytes };
            var result = new PairSolver(given.Network, given.Pair).Solve(given.Figures, options, default);
            AssertWithinBounds(ComputeTruth(given.Figures, given.Pair), result.Unavailability);
        });
    }

    [Fact]
    public void Importance_and_mean_times_match_brute_force()
    {
        RandomCase.ForAll(300, given =>
        {
            var bruteForce = new BruteForce(given.Figures, given.Pair);
            var truth = bruteForce.Unavailability;
            double GetContribution(Importance entry) =>
                bruteForce.BirnbaumImportance(entry.Component) * given.Figures[entry.Component].Unavailability;

            var solver = new PairSolver(given.Network, given.Pair);
            var dependence = solver.Explain(given.Figures, new SolveOptions { Tolerance = 0 }, default);

            // A derivative is a difference, so it is only as precise as the unavailability.
            Assert.All(dependence.Importance, entry =>
                Assert.Equal(truth == 0 ? 0 : GetContribution(entry) / truth, entry.Criticality, 1e-9)
            );
            if (truth is > 0 and < 0.99)
            {
                var failuresPerSecond = dependence.Importance.Sum(entry => GetContribution(entry) / RepairSeconds);
                AssertClose(truth / failuresPerSecond, dependence.MeanDownSeconds.Value, 1e-7);
                AssertClose((1 - truth) / failuresPerSecond, dependence.MeanUpSeconds.Value, 1e-7);
            }
        });
    }

    [Fact]
    public void A_reused_solver_stays_exact_as_components_change_fail_and_stop_being_perfect()
    {
        var random = new Random(3);
        RandomCase.ForAll(100, given =>
        {
            var solver = new PairSolver(given.Network, given.Pair);
            var figures = given.Figures;
            for (var round = 0; round < 4; round++)
            {
                var previous = figures;
                var changed = given.Network.Components[random.Next(given.Network.Components.Count)];
                var newFigure = new Figure(random.Next(3) == 0 ? 1 : RandomCase.NextProbability(random));
                figures = new Figures(given.Network, id => id == changed ? newFigure : previous[id]);

                var result = solver.Solve(figures, new SolveOptions(), default);

                AssertClose(ComputeTruth(figures, given.Pair), result.Unavailability.Max);
            }
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bounds_over_samples_are_quantiles_of_the_true_value_in_each_sample(bool isCancelled)
    {
        const int SampleCount = 21;
        var random = new Random(4);
        RandomCase.ForAll(40, given =>
        {
            var samplesById = DrawSamplesForMostComponents(given.Figures, SampleCount, random);
            Uncertainty? GetUncertainty(ComponentId id) =>
                samplesById.TryGetValue(id, out var samples) ? new Uncertainty(samples[0], new(samples)) : null;
            Figures GetSampledFigures(int sample) =>
                new(given.Network, id =>
                    samplesById.TryGetValue(id, out var samples) ? new Figure(samples[sample]) : given.Figures[id]
                );

            var figures = new UncertainFigures(given.Figures, GetUncertainty, SampleCount, confidence: 0.8);
            var sortedTruths = Enumerable
                .Range(0, SampleCount)
                .Select(sample => ComputeTruth(GetSampledFigures(sample), given.Pair))
                .Order()
                .ToList();

            var solver = new PairSolver(given.Network, given.Pair);
            var result = solver.Solve(figures, new SolveOptions(), new CancellationToken(isCancelled));

            // The 80% quantile of 21 samples, plus one standard error, is the 19th from either end.
            AssertWithinBounds(sortedTruths[2], result.Unavailability);
            AssertWithinBounds(sortedTruths[18], result.Unavailability);
            Assert.True(isCancelled || result.Unavailability.Max <= (1.01 * sortedTruths[18]) + 1e-12);
        });
    }

    private static double ComputeTruth(Figures figures, Pair pair) => new BruteForce(figures, pair).Unavailability;

    private static PairProblem CreateProblem(RandomCase given)
    {
        var pair = new ResolvedPair(given.Network, given.Pair);
        return new PairProblem(pair, pair.GetUnavailabilities(given.Figures));
    }

    // Perfect components stay perfect, because a diagram may assume that they do.
    private static Figures RedrawImperfectFigures(Figures figures, Random random)
    {
        double DrawUnavailability() =>
            random.Next(8) switch
            {
                0 => 0,
                1 => 1,
                _ => RandomCase.NextProbability(random),
            };

        return new Figures(figures.Network, id => new Figure(
            figures[id].Unavailability == 0 ? 0 : DrawUnavailability()
        ));
    }

    private static Dictionary<ComponentId, double[]> DrawSamplesForMostComponents(
        Figures figures,
        int sampleCount,
        Random random
    )
    {
        var samplesById = new Dictionary<ComponentId, double[]>();
        foreach (var id in figures.Network.Components)
        {
            if (figures[id].Unavailability is > 0 and < 1 && random.Next(4) > 0)
            {
                samplesById[id] = [.. Enumerable.Range(0, sampleCount).Select(_ => RandomCase.NextProbability(random))];
            }
        }

        return samplesById;
    }

    /// <summary>Yields path factoring, and frontier searches in a random, a path-first and a beam order.</summary>
    private static IEnumerable<IDiagramBuilder> CreateAllBuilders(PairProblem problem, Random random)
    {
        if (problem.CertainUnavailability is not null)
        {
            yield break;
        }

        yield return PathFactoringBuilder.ForPaths(problem.Pair);
        var graph = GraphReducer.Reduce(problem);
        var probabilities = graph.Terms.ComputeProbabilities(problem.Unavailabilities);
        foreach (var sides in GetValidFrontierSearchSides(problem))
        {
            var randomOrder = Enumerable.Range(0, graph.VertexCount).OrderBy(_ => random.Next()).ToArray();
            yield return new FrontierDiagramBuilder(graph, randomOrder, sides);

            var pathFirstOrder = new PathFirstOrdering(graph, probabilities).EnumerateVertices();
            yield return new FrontierDiagramBuilder(graph, pathFirstOrder, sides);

            var beamOrder = BeamSearchOrdering.Find(graph, start: 0, beamWidth: 3, seed: 1, default).Order;
            yield return new FrontierDiagramBuilder(graph, beamOrder, sides);
        }
    }

    private static BoundSides[] GetValidFrontierSearchSides(PairProblem problem)
    {
        if (problem.Pair.Condition.MaxHops is not null)
        {
            return [BoundSides.Min];
        }

        return problem.Network.HasDirectedLinks ? [BoundSides.Min, BoundSides.Max] : [BoundSides.Both];
    }
}
