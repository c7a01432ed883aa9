using System.Text.Json.Nodes;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Sizing;

/// <summary>
/// Checks the figures of the <c>compare</c> command against closed forms and brute-force enumeration.
/// </summary>
public class TopologyComparisonTests
{
    // The command lists the topologies in this order.
    private const int RingRow = 0;
    private const int StarRow = 1;
    private const int TreeRow = 2;
    private const int GridRow = 3;
    private const int FullMeshRow = 4;
    private const int UserNetworkRow = 5;

    [Theory]
    [InlineData(7, 1.0)]
    [InlineData(40, 0.99)]
    public async Task Ring_star_and_tree_match_their_closed_forms(int nodes, double nodeAvailability)
    {
        const double LinkAvailability = 0.95;
        var rows = await CompareAsync(nodes, LinkAvailability, nodeAvailability);

        // The nodes are numbered from 1, which is the hub of the star and the root of the tree.
        var pairs = Enumerable
            .Range(1, nodes)
            .SelectMany(high => Enumerable.Range(1, high - 1), (high, low) => (Low: low, High: high))
            .ToList();
        var bothEndsUp = nodeAvailability * nodeAvailability;
        var allNodesUp = Math.Pow(nodeAvailability, nodes);
        double PathUp(int hops) => Math.Pow(LinkAvailability, hops) * Math.Pow(nodeAvailability, hops - 1);
        double EitherWayUp(int hops) => 1 - ((1 - PathUp(hops)) * (1 - PathUp(nodes - hops)));

        var allRingLinksUp = Math.Pow(LinkAvailability, nodes);
        var oneRingLinkDown = nodes * Math.Pow(LinkAvailability, nodes - 1) * (1 - LinkAvailability);
        AssertRow(
            rows[RingRow],
            pairs.Select(pair => bothEndsUp * EitherWayUp(pair.High - pair.Low)),
            allNodesUp * (allRingLinksUp + oneRingLinkDown)
        );

        var spanningTreeUp = allNodesUp * Math.Pow(LinkAvailability, nodes - 1);
        AssertRow(rows[StarRow], pairs.Select(pair => bothEndsUp * PathUp(pair.Low == 1 ? 1 : 2)), spanningTreeUp);
        AssertRow(
            rows[TreeRow],
            pairs.Select(pair => bothEndsUp * PathUp(CountTreeHops(pair.Low, pair.High))),
            spanningTreeUp
        );
    }

    // Each link is written as the digits of its two nodes.
    [Theory]
    [InlineData(GridRow, 6, "01 12 34 45 03 14 25", 0.05)]
    [InlineData(GridRow, 8, "01 12 23 45 56 67 04 15 26 37", 0)]
    [InlineData(FullMeshRow, 4, "01 02 03 12 13 23", 0.05)]
    [InlineData(FullMeshRow, 5, "01 02 03 04 12 13 14 23 24 34", 0)]
    public async Task Grids_and_meshes_match_brute_force(int row, int nodes, string links, double nodeUnavailability)
    {
        var names = Enumerable.Range(0, nodes).Select(node => $"{node}").ToArray();
        var network = new Network(
            names.Select(name => new Node(name)),
            links.Split(' ').Select(link => new Link(link, link[..1], link[1..])),
            []
        );
        var figures = new Figures(network, id => new Figure(id.Kind == ComponentKind.Link ? 0.2 : nodeUnavailability));
        double GetAvailability(Pair pair) => 1 - new BruteForce(figures, pair).Unavailability;
        var pairs = names.SelectMany((_, i) => names[..i], (from, to) => new Pair("p") { From = [from], To = [to] });

        var rows = await CompareAsync(nodes, linkAvailability: 0.8, 1 - nodeUnavailability);
        AssertRow(rows[row], pairs.Select(GetAvailability), GetAvailability(new Pair("p") { Among = names }));
    }

    [Fact]
    public async Task A_users_own_ring_is_one_more_row_that_equals_the_ring()
    {
        using var scratch = new ScratchFolder();
        var file = scratch.Write("own.csv", "from,to\na,b\nb,c\nc,d\nd,a\n");
        var rows = (await CommandRun.NetfloorJsonAsync("compare", file, "--link-availability", "99%"))["shapes"];
        Assert.Equal(
            ["ring", "star", "tree", "grid", "full-mesh", "own.csv"],
            rows.Items().Select(row => (string)row["name"])
        );
        AssertClose(
            rows[RingRow]["mean_pair_availability"].Number(),
            rows[UserNetworkRow]["mean_pair_availability"].Number()
        );
    }

    /// <summary>
    /// Counts the hops between two nodes of a binary tree in which a parent has half its child's number.
    /// </summary>
    private static int CountTreeHops(int one, int other) =>
        one == other ? 0 : 1 + CountTreeHops(Math.Min(one, other), Math.Max(one, other) / 2);

    private static async Task<JsonNode> CompareAsync(int nodes, double linkAvailability, double nodeAvailability)
    {
        string[] figures = ["--link-availability", $"{linkAvailability}", "--node-availability", $"{nodeAvailability}"];
        var result = await CommandRun.NetfloorJsonAsync(["compare", "--nodes", $"{nodes}", .. figures]);
        return result["shapes"];
    }

    private static void AssertRow(JsonNode row, IEnumerable<double> pairAvailabilities, double allTerminalAvailability)
    {
        var availabilities = pairAvailabilities.ToList();
        AssertClose(availabilities.Average(), row["mean_pair_availability"].Number());
        AssertClose(availabilities.Min(), row["worst_pair_availability"].Number());
        AssertClose(allTerminalAvailability, row["all_terminal_availability"].Number());
    }
}
