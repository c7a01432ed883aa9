using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Sizing;

public class SizingTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(4, 2)]
    [InlineData(5, 6)]
    [InlineData(5, 10)]
    [InlineData(6, 7)]
    public async Task Paths_by_rank_is_the_mean_over_all_graphs_of_that_size(int nodes, int links)
    {
        var slots = Enumerable.Range(0, nodes).SelectMany(a => Enumerable.Range(0, a), (a, b) => (a, b)).ToList();
        var (graphs, counts) = (
            Enumerable.Range(0, 1 << slots.Count).Where(bits => int.PopCount(bits) == links).ToList(),
            new double[nodes - 1]
        );
        foreach (var present in graphs.Select(bits => slots.Where((_, i) => ((bits >> i) & 1) == 1).ToHashSet()))
        {
            Enumerable.Range(0, nodes).ToList().ForEach(start => Walk([start]));

            void Walk(int[] path)
            {
                foreach (
                    var next in Enumerable
                        .Range(0, nodes)
                        .Except(path)
                        .Where(next => present.Contains((Math.Max(next, path[^1]), Math.Min(next, path[^1]))))
                )
                {
                    counts[path.Length - 1] += 0.5 / graphs.Count;
                    Walk([.. path, next]);
                }
            }
        }

        Assert.Equal(
            counts,
            (await Estimate(nodes, links))["paths_by_rank"].Items().Select(count => count.Number()),
            (a, b) => Math.Abs(a - b) <= 1e-9 * a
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
        double published
    ) => Assert.InRange(PathCounts.OfConnected(nodes, links).WithIndependentPaths(0.001) / (1 - published), 0.5, 2);

    [Fact]
    public void The_two_formulas_match_plain_arithmetic_where_that_is_in_range()
    {
        var paths = PathCounts.Expected(6, 8);
        var shares = paths.Logs.Select((log, i) => (Rank: i + 1, Share: Math.Exp(log) / 30)).ToList();
        AssertClose(
            shares.Aggregate(1.0, (all, m) => all * Math.Pow(1 - Math.Pow(0.9, m.Rank), m.Share)),
            paths.WithIndependentPaths(0.1)
        );
        AssertClose(
            1
                - Math.Pow(
                    1 - Math.Pow(0.1, shares.Sum(m => m.Share)),
                    shares.Aggregate(1.0, (all, m) => all * Math.Pow(m.Rank, m.Share))
                ),
            paths.WithIndependentCuts(0.1)
        );
    }

    [Fact]
    public void A_thousand_nodes_overflow_nothing()
    {
        foreach (
            var (paths, down) in from links in new[] { 0, 999, 5000, 499_500 }
            from down in new[] { 0, 1e-9, 0.001, 0.5, 1 }
            select (PathCounts.Expected(1000, links), down)
        )
        {
            Assert.All([paths.WithIndependentPaths(down), paths.WithIndependentCuts(down)], figure =>
                Assert.InRange(figure, 0, 1)
            );
        }

        // In a full mesh every path has as many ways on, so the sample is exact.
        Assert.Equal(PathCounts.Expected(70, 2415).Logs, PathCounts.OfConnected(70, 2415).Logs, (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public async Task The_fewest_links_reach_the_target_and_one_fewer_do_not()
    {
        var found = await CommandRun.NetfloorJsonAsync(
            "estimate",
            "--nodes",
            "10",
            "--link-availability",
            "0.999",
            "--target",
            "99.99%"
        );
        Assert.InRange(found["sampled"]["mean"].Number(), 0.9999, 1);
        Assert.InRange((await Estimate(10, (int)found["fewest_links"] - 1))["sampled"]["mean"].Number(), 0.99, 0.9999);
    }

    [Theory]
    [InlineData(7, 1.0)]
    [InlineData(40, 0.99)]
    public async Task Ring_star_and_tree_match_their_closed_forms(int n, double a)
    {
        const double P = 0.95;
        var shapes = (
            await CommandRun.NetfloorJsonAsync(
                "compare",
                "--nodes",
                $"{n}",
                "--link-availability",
                $"{P}",
                "--node-availability",
                $"{a}"
            )
        )["shapes"];
        var pairs = Enumerable
            .Range(1, n)
            .SelectMany(high => Enumerable.Range(1, high - 1), (high, low) => (Low: low, High: high))
            .ToList();
        double Path(int hops) => Math.Pow(P, hops) * Math.Pow(a, hops - 1);
        int InTree(int x, int y) => x == y ? 0 : 1 + InTree(Math.Min(x, y), Math.Max(x, y) / 2);
        AssertRow(
            shapes[0],
            pairs.Select(two => a * a * (1 - ((1 - Path(two.High - two.Low)) * (1 - Path(n - two.High + two.Low))))),
            Math.Pow(a, n) * (Math.Pow(P, n) + (n * Math.Pow(P, n - 1) * (1 - P)))
        );
        AssertRow(
            shapes[1],
            pairs.Select(two => a * a * Path(two.Low == 1 ? 1 : 2)),
            Math.Pow(a, n) * Math.Pow(P, n - 1)
        );
        AssertRow(
            shapes[2],
            pairs.Select(two => a * a * Path(InTree(two.Low, two.High))),
            Math.Pow(a, n) * Math.Pow(P, n - 1)
        );
    }

    [Theory]
    [InlineData(3, 6, "01 12 34 45 03 14 25", 0.05)]
    [InlineData(3, 8, "01 12 23 45 56 67 04 15 26 37", 0)]
    [InlineData(4, 4, "01 02 03 12 13 23", 0.05)]
    [InlineData(4, 5, "01 02 03 04 12 13 14 23 24 34", 0)]
    public async Task Grids_and_meshes_match_brute_force(int row, int n, string links, double nodeDown)
    {
        var names = Enumerable.Range(0, n).Select(node => $"{node}").ToArray();
        var figures = new Figures(
            new Network(
                names.Select(name => new Node(name)),
                links.Split(' ').Select(link => new Link(link, link[..1], link[1..])),
                []
            ),
            id => new Figure(id.Kind == ComponentKind.Link ? 0.2 : nodeDown)
        );
        AssertRow(
            (
                await CommandRun.NetfloorJsonAsync(
                    "compare",
                    "--nodes",
                    $"{n}",
                    "--link-availability",
                    "0.8",
                    "--node-availability",
                    $"{1 - nodeDown}"
                )
            )["shapes"][row],
            names.SelectMany(
                (_, i) => names[..i],
                (from, to) => 1 - new BruteForce(figures, new Pair("p") { From = [from], To = [to] }).Unavailability
            ),
            1 - new BruteForce(figures, new Pair("p") { Among = names }).Unavailability
        );
    }

    [Fact]
    public async Task A_users_own_ring_is_one_more_row_that_equals_the_ring()
    {
        using var scratch = new ScratchFolder();
        var shapes = (
            await CommandRun.NetfloorJsonAsync(
                "compare",
                scratch.Write("own.csv", "from,to\na,b\nb,c\nc,d\nd,a\n"),
                "--link-availability",
                "99%"
            )
        )["shapes"];
        Assert.Equal(
            ["ring", "star", "tree", "grid", "full-mesh", "own.csv"],
            shapes.Items().Select(shape => (string)shape["name"])
        );
        AssertClose(shapes[0]["mean_pair_availability"].Number(), shapes[5]["mean_pair_availability"].Number());
    }

    [Fact]
    public async Task The_radio_relay_network_gives_its_published_weights_and_indices()
    {
        var (file, expected) = (
            Prerequisites.RequireSharedData("cases/radio-relay-30.yaml"),
            System.Text.Json.Nodes.JsonNode.Parse(
                File.ReadAllText(Prerequisites.RequireSharedData("cases/radio-relay-30.expected.json"))
            )
        );
        var weighted = await CommandRun.NetfloorJsonAsync("analyze", file, "--all-pairs", "--weights", "significance");
        var weights = weighted["pairs"]
            .Items()
            .ToDictionary(pair => (string)pair["name"], pair => pair["weight"].Number());
        Assert.Equal(435, weights.Count);
        Assert.All(expected["pairs"].Items(), pair =>
            AssertClose(pair["weight"].Number(), weights[$"{pair["from"]}--{pair["to"]}"])
        );
        AssertClose(1 - expected["network_index_by_significance"].Number(), 1 - weighted["network_index"].Number());
        AssertClose(
            1 - expected["network_index_unweighted"].Number(),
            1 - (await CommandRun.NetfloorJsonAsync("analyze", file, "--all-pairs"))["network_index"].Number()
        );
    }

    private static Task<System.Text.Json.Nodes.JsonNode> Estimate(int nodes, int links) =>
        CommandRun.NetfloorJsonAsync(
            "estimate",
            "--nodes",
            $"{nodes}",
            "--links",
            $"{links}",
            "--link-availability",
            "0.999"
        );

    private static void AssertRow(System.Text.Json.Nodes.JsonNode row, IEnumerable<double> pairs, double all)
    {
        var figures = pairs.ToList();
        AssertClose(figures.Average(), row["mean_pair_availability"].Number());
        AssertClose(figures.Min(), row["worst_pair_availability"].Number());
        AssertClose(all, row["all_terminal_availability"].Number());
    }
}
