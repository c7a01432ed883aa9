using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Methods;

/// <summary>Checks every solving method against brute force on small random networks.</summary>
public class MethodProperties
{
    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Factoring)]
    public void Exact_methods_equal_brute_force(Method method)
    {
        RandomCase.ForAll(600, given =>
        {
            var truth = new BruteForce(given.Figures, given.Pair).Unavailability;
            var options = new SolveOptions { Method = method, Tolerance = 0 };

            var result = new PairSolver(given.Network, given.Pair).Solve(given.Figures, options, default);

            Assert.True(result.Exact);
            AssertWithinBounds(truth, result.Unavailability);
            AssertClose(truth, result.Unavailability.Min);
            AssertClose(truth, result.Unavailability.Max);
        });
    }

    [Theory]
    [InlineData(Method.Auto, true)]
    [InlineData(Method.Factoring, true)]
    [InlineData(Method.CutSet, true)]
    [InlineData(Method.CutSet, false)]
    public void Bounds_hold_whatever_the_budget(Method method, bool isCancelled)
    {
        RandomCase.ForAll(400, given =>
        {
            var solver = new PairSolver(given.Network, given.Pair);
            var options = new SolveOptions { Method = method };

            var result = solver.Solve(given.Figures, options, new CancellationToken(isCancelled));

            AssertWithinBounds(new BruteForce(given.Figures, given.Pair).Unavailability, result.Unavailability);
            Assert.InRange(result.Estimate, result.Unavailability.Min, result.Unavailability.Max);
        });
    }

    [Fact]
    public void Bounds_from_disjoint_paths_and_cuts_contain_the_true_value()
    {
        RandomCase.ForAll(400, given =>
        {
            var pair = new ResolvedPair(given.Network, given.Pair);
            var problem = new PairProblem(pair, pair.GetUnavailabilities(given.Figures));
            var truth = new BruteForce(given.Figures, given.Pair).Unavailability;
            AssertWithinBounds(truth, DisjointBounds.Compute(problem));
        });
    }

    [Fact]
    public void Bounds_from_single_points_of_failure_hold_before_and_after_everything_is_repaired()
    {
        var checkedDiagrams = 0;
        RandomCase.ForAll(600, given =>
        {
            var pair = new ResolvedPair(given.Network, given.Pair);
            var problem = new PairProblem(pair, pair.GetUnavailabilities(given.Figures));
            if (problem.CertainUnavailability is not null)
            {
                return;
            }

            var repaired = new Figures(given.Network, id =>
                given.Figures[id].Unavailability < 1 ? given.Figures[id] : new Figure(0.3)
            );
            foreach (var diagram in DisjointBounds.BuildSinglePointDiagrams(problem))
            {
                checkedDiagrams++;
                foreach (var figures in new[] { given.Figures, repaired })
                {
                    var bounds = diagram.Sides.KeepValidEnds(diagram.Evaluate(pair.GetUnavailabilities(figures)));
                    var truth = new BruteForce(figures, given.Pair).Unavailability;
                    Assert.InRange(truth, bounds.Min * (1 - 1e-9), bounds.Max * (1 + 1e-9));
                }
            }
        });
        Assert.True(checkedDiagrams > 200);
    }
}
