namespace Netfloor.Reliability.Tests.Solving;

/// <summary>Checks that a host, which is a node that carries no transit traffic, can only end a path.</summary>
public class TransitTests
{
    private const int NodeCount = 5;
    private const int LinkCount = 8;

    [Fact]
    public void No_method_counts_a_path_through_a_host()
    {
        var exactResults = 0;
        for (var seed = 1; seed <= 400; seed++)
        {
            var figures = CreateRandomNetwork(new Random(seed));
            var pair = (seed % 4) switch
            {
                1 => new Pair("p") { Among = ["0", "1"] },
                3 => new Pair("p") { Among = ["0", "1", "2"] },
                _ => new Pair("p") { From = ["0"], To = ["1", "2"] },
            };
            var truth = Math.Min(1, SumProbabilityOfCutStates(figures, pair));
            foreach (var method in Enum.GetValues<Method>())
            {
                var options = new SolveOptions { Method = method, Tolerance = 0 };
                var result = new PairSolver(figures.Network, pair).Solve(figures, options, default);
                AssertWithinBounds(truth, result.Unavailability);
                exactResults += result.Exact ? 1 : 0;
            }
        }

        // Loose bounds would pass the check above, so at least half of the 1,200 results must be exact.
        Assert.InRange(exactResults, 600, 1200);
    }

    /// <summary>Creates a network in which about a third of the nodes are hosts, and only links fail.</summary>
    private static Figures CreateRandomNetwork(Random random)
    {
        var nodes = Enumerable.Range(0, NodeCount).Select(i => new Node($"{i}") { Transit = random.Next(3) > 0 });
        var links = Enumerable
            .Range(0, LinkCount)
            .Select(i => new Link($"{i}", $"{random.Next(NodeCount)}", $"{random.Next(NodeCount)}"));
        var network = new Network(nodes, links, riskGroups: []);
        return new Figures(network, id => new Figure(id.Kind == ComponentKind.Link ? random.NextDouble() / 3 : 0));
    }

    /// <summary>Computes the exact unavailability by trying every combination of working links.</summary>
    private static double SumProbabilityOfCutStates(Figures figures, Pair pair)
    {
        var network = figures.Network;
        var sum = 0.0;
        for (var state = 0; state < 1 << LinkCount; state++)
        {
            var workingLinks = network.Links.Where((_, bit) => ((state >> bit) & 1) == 1).ToList();
            if (IsUp(network, workingLinks, pair))
            {
                continue;
            }

            var probability = 1.0;
            foreach (var link in network.Links)
            {
                var down = figures[ComponentId.Link(link.Name)].Unavailability;
                probability *= workingLinks.Contains(link) ? 1 - down : down;
            }

            sum += probability;
        }

        return sum;
    }

    private static bool IsUp(Network network, List<Link> workingLinks, Pair pair) =>
        pair.Among.Count == 0
            ? FindReachableNodes(network, workingLinks, pair.From[0]).Overlaps(pair.To)
            : pair.Among.All(start => FindReachableNodes(network, workingLinks, start).IsSupersetOf(pair.Among));

    private static HashSet<string> FindReachableNodes(Network network, List<Link> workingLinks, string start)
    {
        bool CanForward(string name) => name == start || network.Nodes.Single(node => node.Name == name).Transit;

        HashSet<string> reached = [start];
        for (var round = 0; round < NodeCount; round++)
        {
            var forwarders = reached.Where(CanForward).ToList();
            foreach (var link in workingLinks)
            {
                if (forwarders.Contains(link.From) || forwarders.Contains(link.To))
                {
                    reached.Add(link.From);
                    reached.Add(link.To);
                }
            }
        }

        return reached;
    }
}
