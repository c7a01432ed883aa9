using System.Text.Json.Nodes;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Sizing;

/// <summary>
/// Checks the <c>estimate</c> command and its path-count formulas, which describe a network known only by its size. The
/// rank of a path is its number of links.
/// </summary>
public class TypicalNetworkTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(4, 2)]
    [InlineData(5, 6)]
    [InlineData(5, 10)]
    [InlineData(6, 7)]
    public async Task Paths_by_rank_is_the_mean_over_all_graphs_of_that_size(int nodes, int links)
    {
        var estimate = await EstimateAsync(nodes, links);
        Assert.Equal(
            CountMeanPathsByRank(nodes, links),
            estimate["paths_by_rank"].Items().Select(count => count.Number()),
            (expected, actual) => Math.Abs(expected - actual) <= 1e-9 * expected
        );
    }

    [Theory]
    [InlineData(18, 18, 0.988164)]
    [InlineData(21, 21, 0.987731)]
    [InlineData(24, 25, 0.999022)]
    [InlineData(35, 37, 0.999968)]
    [InlineData(37, 39, 0.999981)]
    public void The_path_count_estimate_is_within_a_factor_of_two_of_the_published_one(
        int nodes,
        int links,
        double publishedAvailability
    )
    {
        var unavailability = PathCounts.OfConnected(nodes, links).WithIndependentPaths(0.001);
        Assert.InRange(unavailability / (1 - publishedAvailability), 0.5, 2);
    }

    [Fact]
    public void The_two_formulas_match_plain_arithmetic_on_a_small_network()
    {
        const int OrderedPairs = 6 * 5;
        var paths = PathCounts.Expected(6, 8);
        var ranks = paths.Logs.Select((log, i) => (Rank: i + 1, PathsPerPair: Math.Exp(log) / OrderedPairs)).ToList();

        var allPathsFail = Multiply(ranks.Select(entry => Math.Pow(1 - Math.Pow(0.9, entry.Rank), entry.PathsPerPair)));
        AssertClose(allPathsFail, paths.WithIndependentPaths(0.1));

        var cutSize = ranks.Sum(entry => entry.PathsPerPair);
        var cutCount = Multiply(ranks.Select(entry => Math.Pow(entry.Rank, entry.PathsPerPair)));
        AssertClose(1 - Math.Pow(1 - Math.Pow(0.1, cutSize), cutCount), paths.WithIndependentCuts(0.1));
    }

    [Fact]
    public void A_thousand_nodes_overflow_nothing()
    {
        foreach (var links in new[] { 0, 999, 5000, 499_500 })
        {
            var paths = PathCounts.Expected(1000, links);
            foreach (var linkUnavailability in new[] { 0, 1e-9, 0.001, 0.5, 1 })
            {
                Assert.InRange(paths.WithIndependentPaths(linkUnavailability), 0, 1);
                Assert.InRange(paths.WithIndependentCuts(linkUnavailability), 0, 1);
            }
        }
    }

    [Fact]
    public void Sampled_path_counts_are_exact_in_a_full_mesh()
    {
        // In a full mesh, all paths of one length can be extended in the same number of ways.
        const int Nodes = 70;
        const int Links = Nodes * (Nodes - 1) / 2;
        Assert.Equal(
            PathCounts.Expected(Nodes, Links).Logs,
            PathCounts.OfConnected(Nodes, Links).Logs,
            (expected, actual) => Math.Abs(expected - actual) < 1e-9
        );
    }

    [Fact]
    public async Task The_fewest_links_reach_the_target_and_one_fewer_do_not()
    {
        string[] arguments = ["estimate", "--nodes", "10", "--link-availability", "0.999", "--target", "99.99%"];
        var enough = await CommandRun.NetfloorJsonAsync(arguments);
        Assert.InRange(enough["sampled"]["mean"].Number(), 0.9999, 1);

        var oneFewer = await EstimateAsync(10, (int)enough["fewest_links"] - 1);
        Assert.InRange(oneFewer["sampled"]["mean"].Number(), 0.99, 0.9999);
    }

    private static double Multiply(IEnumerable<double> factors) =>
        factors.Aggregate(1.0, (product, next) => product * next);

    private static Task<JsonNode> EstimateAsync(int nodes, int links) =>
        CommandRun.NetfloorJsonAsync(
            "estimate",
            "--nodes",
            $"{nodes}",
            "--links",
            $"{links}",
            "--link-availability",
            "0.999"
        );

    /// <summary>Enumerates every simple path of every graph of a size, and averages the counts of each rank.</summary>
    private static double[] CountMeanPathsByRank(int nodeCount, int linkCount)
    {
        var nodes = Enumerable.Range(0, nodeCount).ToList();
        var possibleLinks = nodes.SelectMany(high => Enumerable.Range(0, high), (high, low) => (high, low)).ToList();

        // Each graph is a bit mask over the possible links.
        var graphs = Enumerable
            .Range(0, 1 << possibleLinks.Count)
            .Where(mask => int.PopCount(mask) == linkCount)
            .ToList();
        var meanCounts = new double[nodeCount - 1];
        foreach (var mask in graphs)
        {
            var links = possibleLinks.Where((_, i) => ((mask >> i) & 1) == 1).ToHashSet();
            nodes.ForEach(start => CountExtensions([start], links));
        }

        return meanCounts;

        void CountExtensions(int[] path, HashSet<(int High, int Low)> links)
        {
            var last = path[^1];
            var neighbors = nodes.Where(node => links.Contains((Math.Max(node, last), Math.Min(node, last))));
            foreach (var next in neighbors.Except(path))
            {
                // Each path is found once from each of its ends, so it counts half each time.
                meanCounts[path.Length - 1] += 0.5 / graphs.Count;
                CountExtensions([.. path, next], links);
            }
        }
    }
}
