namespace Netfloor.Reliability.Tests.Solving;

/// <summary>Checks the cuts and paths that <see cref="PairExplainer"/> lists on small random networks.</summary>
public class ExplainerProperties
{
    private static readonly Listing Everything = new(Limit: 5000);

    [Fact]
    public void Every_minimal_cut_and_path_is_listed()
    {
        RandomCase.ForAll(500, given =>
        {
            var bruteForce = new BruteForce(given.Figures, given.Pair);
            var explainer = new PairExplainer(given.Network, given.Pair);

            var cuts = explainer.Cuts(given.Figures, Everything, default);
            var paths = explainer.Paths(given.Figures, Everything, default);

            Assert.True(cuts.Complete && paths.Complete);
            Assert.Equal(bruteForce.Cuts, cuts.Sets.Select(set => BruteForce.FormatSet(set.Components)).Order());
            Assert.Equal(bruteForce.Paths, paths.Sets.Select(set => BruteForce.FormatSet(set.Components)).Order());
        });
    }

    [Fact]
    public void The_ranked_search_finds_the_most_probable_cuts_in_order()
    {
        // A limit this low selects the ranked search, while a high one selects full enumeration.
        const int Limit = 4;
        RandomCase.ForAll(500, given =>
        {
            var explainer = new PairExplainer(given.Network, given.Pair);
            var all = explainer.Cuts(given.Figures, Everything, default).Sets;

            var top = explainer.Cuts(given.Figures, new Listing(Limit), default);

            Assert.Equal(Math.Min(Limit, all.Count), top.Sets.Count);
            Assert.Equal(all.Count <= Limit, top.Complete);
            Assert.All(top.Sets, (cut, rank) => AssertClose(all[rank].Probability, cut.Probability, 1e-7));
            Assert.All(top.Sets, cut => Assert.Contains(all, other => other.Components.SequenceEqual(cut.Components)));
        });
    }

    [Fact]
    public void The_smallest_cut_and_the_single_points_match_brute_force()
    {
        RandomCase.ForAll(500, given =>
        {
            var explainer = new PairExplainer(given.Network, given.Pair);
            var cuts = new BruteForce(given.Figures, given.Pair)
                .Cuts.Select(cut => cut.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .ToList();

            Assert.Equal(cuts.Min(cut => (int?)cut.Length), explainer.SmallestCutSize(given.Figures, default));
            Assert.Equal(
                cuts.Where(cut => cut.Length == 1).Select(cut => cut[0]).Order(),
                explainer.SinglePointsOfFailure(given.Figures).Select(id => id.ToString()).Order()
            );
        });
    }
}
