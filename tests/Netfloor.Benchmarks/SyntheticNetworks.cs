using Netfloor.Formats.Networks;
using Netfloor.Reliability;
using Netfloor.Reliability.Structure;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times the solver on topologies and model features that the reference networks lack, so that the solver is not tuned
/// to those networks alone.
/// </summary>
internal static class SyntheticNetworks
{
    private const double RiskGroupUnavailability = 1e-4;
    private const int UnreachableHops = 1000;
    private const int SpareHops = 3;

    private static readonly string[] VariedReferenceNetworks = ["americas", "emea", "as7018"];

    // Create turns a pair without ends into one among all nodes.
    private static readonly Pair AllTerminal = new("all") { ExcludeEndpoints = true };

    /// <param name="selectedNames">The networks to solve. If there are none, all are solved.</param>
    public static void Run(string[] selectedNames)
    {
        var random = new Random(1);
        var variants = VariedReferenceNetworks.SelectMany(name => CreateVariants(name, random));
        foreach (var network in CreateGeneratedNetworks(random).Concat(variants))
        {
            if (selectedNames.Length == 0 || selectedNames.Contains(network.Name))
            {
                SolveAndPrint(network);
            }
        }
    }

    /// <summary>Creates a network in which all links are equally unavailable, and so are all nodes.</summary>
    public static BenchmarkNetwork Create(
        string name,
        IEnumerable<Edge> edges,
        double linkUnavailability,
        double nodeUnavailability,
        params Pair[] pairs
    )
    {
        var linkNames = new LinkNameGenerator();
        var links = edges.Select(edge => new LinkSpec(linkNames.Generate(edge.From, edge.To), edge.From, edge.To)
        {
            Unavailability = linkUnavailability,
        });
        var linksOnly = NetworkSpec.Empty with { Links = [.. links] };
        var spec = linksOnly with
        {
            Nodes = [.. linksOnly.NodeNames.Select(node => new NodeSpec(node) { Unavailability = nodeUnavailability })],
            Pairs = [.. pairs.Select(pair => new PairSpec(pair, AmongAll: !pair.Ends.Any(), Line: 0))],
        };
        return BenchmarkNetwork.FromSpec(name, spec);
    }

    /// <summary>
    /// Creates a pair that ignores its end nodes' own failures. Each end is a comma-separated list of nodes.
    /// </summary>
    public static Pair CreatePair(string from, string to, string name = "ends") =>
        new(name)
        {
            From = from.Split(','),
            To = to.Split(','),
            ExcludeEndpoints = true,
        };

    private static void SolveAndPrint(BenchmarkNetwork network)
    {
        foreach (var pair in network.Pairs)
        {
            var (result, seconds) = network.Solve(pair);
            var bounds = result.Unavailability;
            var remark = result.WithinTolerance ? "" : "  loose";
            Console.WriteLine(
                $"{network.Name, -16} {network.Network.Nodes.Count, 5} nodes {network.Network.Links.Count, 5} links  "
                    + $"{pair.Name, -8} {1000 * seconds, 8:0} ms  {bounds.Min:0.000e0} to {bounds.Max:0.000e0}{remark}"
            );
        }
    }

    private static IEnumerable<BenchmarkNetwork> CreateGeneratedNetworks(Random random)
    {
        yield return Create(
            "fat-tree-8",
            Topologies.CreateFatTree(8),
            linkUnavailability: 1e-3,
            nodeUnavailability: 1e-4,
            CreatePair("e0.0", "e7.3"),
            AllTerminal
        );
        yield return Create(
            "fat-tree-16",
            Topologies.CreateFatTree(16),
            linkUnavailability: 1e-2,
            nodeUnavailability: 1e-3,
            CreatePair("e0.0", "e7.3")
        );
        yield return Create(
            "dual-plane",
            Topologies.CreateDualPlane(15),
            linkUnavailability: 1e-3,
            nodeUnavailability: 1e-4,
            CreatePair("a0.0", "b14.14"),
            CreatePair("a0.0,b0.0", "a14.14,b14.14", "sites")
        );
        yield return Create(
            "ring-of-rings",
            Topologies.CreateRingOfRings(ringCount: 100, ringSize: 20),
            linkUnavailability: 1e-3,
            nodeUnavailability: 1e-5,
            CreatePair("0.10", "50.10"),
            AllTerminal
        );
        yield return Create(
            "grid-30",
            Topologies.CreateGrid(30),
            linkUnavailability: 1e-3,
            nodeUnavailability: 1e-5,
            CreatePair("0.0", "29.29"),
            CreatePair("5.5", "25.25", "inner"),
            AllTerminal
        );
        yield return Create(
            "lossy-grid-20",
            Topologies.CreateGrid(20),
            linkUnavailability: 0.05,
            nodeUnavailability: 0,
            CreatePair("0.0", "19.19"),
            CreatePair("5.5", "15.15", "inner")
        );
        yield return Create(
            "lossy-grid-40",
            Topologies.CreateGrid(40),
            linkUnavailability: 0.1,
            nodeUnavailability: 0,
            CreatePair("0.0", "39.39")
        );
        yield return Create(
            "lossy-mesh",
            Topologies.CreateRingWithRandomChords(size: 200, chordCount: 200, random),
            linkUnavailability: 0.05,
            nodeUnavailability: 0.001,
            CreatePair("0", "100")
        );
        yield return Create(
            "random-2000",
            Topologies.CreateRingWithRandomChords(size: 2000, chordCount: 1500, random),
            linkUnavailability: 1e-3,
            nodeUnavailability: 1e-5,
            CreatePair("0", "1000"),
            AllTerminal
        );
    }

    /// <summary>
    /// Varies a reference network with other kinds of pair, with risk groups, and with one-way links.
    /// </summary>
    private static IEnumerable<BenchmarkNetwork> CreateVariants(string name, Random random)
    {
        var reference = BenchmarkNetwork.LoadReference(name);
        yield return reference with
        {
            Pairs = CreateOtherKindsOfPair(reference),
        };
        yield return ChangeLinks(reference, "ducts", link => link with { RiskGroups = ChooseRiskGroups(link, random) });
        yield return ChangeLinks(reference, "directed", link => link with { Directed = random.Next(20) == 0 });
    }

    /// <summary>
    /// Creates pairs between two sites of two nodes, among six nodes, among all nodes, and with a hop limit.
    /// </summary>
    private static List<Pair> CreateOtherKindsOfPair(BenchmarkNetwork reference)
    {
        var network = reference.Network;
        var firstPair = reference.Pairs[0];
        var ends = reference.Pairs.SelectMany(pair => pair.Ends).ToArray();
        var source = network.IndexOf(ComponentId.Node(firstPair.From[0]));
        var target = network.IndexOf(ComponentId.Node(firstPair.To[0]));
        var shortestHops = HopDistances.CountHops(network.Outgoing, [source], UnreachableHops)[target];
        return
        [
            firstPair with
            {
                Name = "sites",
                From = ends[..2],
                To = ends[2..4],
            },
            AllTerminal with
            {
                Name = "among-6",
                Among = ends[..6],
            },
            AllTerminal with
            {
                Among = [.. network.Nodes.Select(node => node.Name)],
            },
            firstPair with
            {
                Name = "hops",
                MaxHops = shortestHops + SpareHops,
            },
        ];
    }

    /// <summary>
    /// Puts a third of the links in a duct at their first node, and a few others in one of ten groups that span the
    /// network.
    /// </summary>
    private static string[] ChooseRiskGroups(Link link, Random random)
    {
        if (random.Next(3) == 0)
        {
            return [link.From];
        }

        return random.Next(50) == 0 ? [$"far{random.Next(10)}"] : [];
    }

    /// <summary>Applies a change to every link, and keeps only the network's first pair, under a new name.</summary>
    private static BenchmarkNetwork ChangeLinks(BenchmarkNetwork reference, string pairName, Func<Link, Link> change)
    {
        var links = reference.Network.Links.Select(change).ToList();
        var riskGroups = links.SelectMany(link => link.RiskGroups).Distinct();
        var network = new Network(reference.Network.Nodes, links, riskGroups);
        var figures = new Figures(network, id =>
            id.Kind == ComponentKind.Group ? new Figure(RiskGroupUnavailability) : reference.Figures[id]
        );
        return new BenchmarkNetwork(reference.Name, figures, [reference.Pairs[0] with { Name = pairName }]);
    }
}
