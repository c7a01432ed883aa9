namespace Netfloor.Reliability.Tests.Solving;

public class ExplainerProperties
{
    [Fact]
    public void Every_minimal_cut_and_path_is_listed() => RandomCase.ForAll(500, c =>
        {
            var (oracle, explainer) = (new BruteForce(c.Figures, c.Pair), new PairExplainer(c.Network, c.Pair));
            var (cuts, paths) = (
                explainer.Cuts(c.Figures, new(5000), default),
                explainer.Paths(c.Figures, new(5000), default)
            );
            Assert.True(cuts.Complete && paths.Complete);
            Assert.Equal(oracle.Cuts, cuts.Sets.Select(set => BruteForce.FormatSet(set.Components)).Order());
            Assert.Equal(oracle.Paths, paths.Sets.Select(set => BruteForce.FormatSet(set.Components)).Order());
        });

    [Fact]
    public void The_ranked_search_finds_the_most_probable_cuts_in_order() => RandomCase.ForAll(500, c =>
        {
            var explainer = new PairExplainer(c.Network, c.Pair);
            var (all, top) = (
                explainer.Cuts(c.Figures, new(5000), default).Sets,
                explainer.Cuts(c.Figures, new(4), default)
            );
            Assert.Equal(Math.Min(4, all.Count), top.Sets.Count);
            Assert.Equal(all.Count <= 4, top.Complete);
            Assert.All(top.Sets.Zip(all), both => AssertClose(both.Second.Probability, both.First.Probability, 1e-7));
            Assert.All(top.Sets, cut => Assert.Contains(all, other => other.Components.SequenceEqual(cut.Components)));
        });

    [Fact]
    public void The_smallest_cut_and_the_single_points_match_brute_force() => RandomCase.ForAll(500, c =>
        {
            var explainer = new PairExplainer(c.Network, c.Pair);
            var cuts = new BruteForce(c.Figures, c.Pair)
                .Cuts.Select(cut => cut.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .ToList();
            Assert.Equal(cuts.Min(cut => (int?)cut.Length), explainer.SmallestCutSize(c.Figures, default));
            Assert.Equal(
                cuts.Where(cut => cut.Length == 1).Select(cut => cut[0]).Order(),
                explainer.SinglePointsOfFailure(c.Figures).Select(id => id.ToString()).Order()
            );
        });
}
