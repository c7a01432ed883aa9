using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Methods;

public class MethodProperties
{
    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Factoring)]
    public void Exact_methods_equal_brute_force(Method method) => RandomCase.ForAll(600, c =>
        {
            var truth = new BruteForce(c.Figures, c.Pair).Unavailability;
            var result = new PairSolver(c.Network, c.Pair).Solve(
                c.Figures,
                new SolveOptions { Method = method, Tolerance = 0 },
                default
            );
            Assert.True(result.Exact);
            AssertWithinBounds(truth, result.Unavailability);
            AssertClose(truth, result.Unavailability.Min);
            AssertClose(truth, result.Unavailability.Max);
        });

    [Theory]
    [InlineData(Method.Auto, true)]
    [InlineData(Method.Factoring, true)]
    [InlineData(Method.CutSet, true)]
    [InlineData(Method.CutSet, false)]
    public void Bounds_hold_whatever_the_budget(Method method, bool spent) => RandomCase.ForAll(400, c =>
        {
            var result = new PairSolver(c.Network, c.Pair).Solve(
                c.Figures,
                new SolveOptions { Method = method },
                new CancellationToken(spent)
            );
            AssertWithinBounds(new BruteForce(c.Figures, c.Pair).Unavailability, result.Unavailability);
            Assert.InRange(result.Estimate, result.Unavailability.Min, result.Unavailability.Max);
        });

    [Fact]
    public void Disjoint_paths_and_cuts_bracket_the_truth() => RandomCase.ForAll(400, c =>
        {
            var shape = new ResolvedPair(c.Network, c.Pair);
            var problem = new PairProblem(shape, shape.GetUnavailabilities(c.Figures));
            AssertWithinBounds(new BruteForce(c.Figures, c.Pair).Unavailability, DisjointBounds.Compute(problem));
        });

    [Theory]
    [InlineData(1e-18)]
    [InlineData(1e-9)]
    [InlineData(0.1)]
    [InlineData(0.7)]
    public void Availability_is_rounded_outwards(double down)
    {
        var bounds = new Bounds(down, down);
        Assert.True(1 - bounds.LowerAvailability >= down);
        Assert.True(1 - bounds.UpperAvailability <= down);
    }

    [Fact]
    public void The_network_index_weighs_the_pairs_and_their_bounds()
    {
        var weights = new IndexWeights(lower: 3, upper: 1);
        AssertClose(0.825, weights.PairIndex(new Bounds(0.1, 0.2)));
        AssertClose(
            0.665625,
            weights.NetworkIndex([(new Bounds(0.1, 0.2), 1), (new Bounds(0.35, 0.4), 3), (Bounds.Unknown, 0)]).Value
        );
        Assert.Null(weights.NetworkIndex([]));
    }
}
