using CsCheck;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>
/// A small random network and pair for property tests. The cases cover every feature of the model: failing nodes, risk
/// groups, directed links, sites of several nodes, sets of terminals, hop limits and excluded endpoints.
/// </summary>
internal sealed record RandomCase(Figures Figures, Pair Pair)
{
    // This keeps a case small enough for BruteForce, which tries every state.
    private const int MaxFallibleComponents = 10;
    private const double RepairSeconds = 3600;
    private static readonly double[] Probabilities = [1e-9, 1e-6, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.9, 1 - 1e-9];

    public Network Network => Figures.Network;

    /// <summary>Checks a property on a number of cases, which are the same in every run.</summary>
    public static void ForAll(int count, Action<RandomCase> check)
    {
        var seedSource = new PCG(1, 20_261_221);
        var generator = Gen.Int.Select(seed => Generate(new Random(seed)));
        for (var i = 0; i < count; i++)
        {
            var testCase = generator.Generate(seedSource, min: null, out _);
            try
            {
                check(testCase);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Case {i} fails:\n{testCase}", failure);
            }
        }
    }

    /// <summary>Draws one of a few probabilities that range from almost 0 to almost 1.</summary>
    public static double NextProbability(Random random) => Probabilities[random.Next(Probabilities.Length)];

    /// <summary>Describes the whole case, for the message of a failed test.</summary>
    public override string ToString()
    {
        static string Join(IEnumerable<string> names) => string.Join(',', names);

        var nodes = Network.Nodes.Select(node => $"{node.Name} [{Join(node.RiskGroups)}]");
        var links = Network.Links.Select(link =>
            $"{link.Name}: {link.From} {(link.Directed ? "->" : "--")} {link.To} [{Join(link.RiskGroups)}]"
        );
        var figures = string.Join(' ', Network.Components.Select(id => $"{id}={Figures[id].Unavailability}"));
        var pair =
            $"{Join(Pair.From)} to {Join(Pair.To)} among {Join(Pair.Among)} "
            + $"hops {Pair.MaxHops} exclude {Pair.ExcludeEndpoints}";
        return string.Join('\n', [.. nodes, .. links, figures, pair]);
    }

    private static bool DrawOneIn(Random random, int outcomes) => random.Next(outcomes) == 0;

    private static RandomCase Generate(Random random)
    {
        var nodeNames = Enumerable.Range(0, random.Next(2, 8)).Select(i => $"n{i}").ToArray();
        var groupCount = DrawOneIn(random, 3) ? random.Next(1, 4) : 0;
        var groups = Enumerable.Range(0, groupCount).Select(i => $"g{i}").ToArray();
        var allowsDirectedLinks = DrawOneIn(random, 4);
        var canNodesFail = DrawOneIn(random, 2);
        var network = GenerateNetwork(random, nodeNames, groups, allowsDirectedLinks);
        var figures = GenerateFigures(random, network, canNodesFail);
        return new RandomCase(figures, GeneratePair(random, nodeNames));
    }

    /// <summary>
    /// Generates a ring in which some links are rewired at random, with up to six further random links.
    /// </summary>
    private static Network GenerateNetwork(Random random, string[] nodeNames, string[] groups, bool allowsDirectedLinks)
    {
        string DrawNode() => nodeNames[random.Next(nodeNames.Length)];

        Link GenerateLink(int index)
        {
            var isRingLink = index < nodeNames.Length;
            var from = isRingLink ? nodeNames[index] : DrawNode();
            var to = isRingLink && !DrawOneIn(random, 5) ? nodeNames[(index + 1) % nodeNames.Length] : DrawNode();
            return new Link($"l{index}", from, to)
            {
                Directed = allowsDirectedLinks && DrawOneIn(random, 2),
                RiskGroups = [.. groups.Where(_ => DrawOneIn(random, 4))],
            };
        }

        var linkCount = nodeNames.Length + random.Next(7);
        var nodes = nodeNames.Select(name => new Node(name)
        {
            RiskGroups = [.. groups.Where(_ => DrawOneIn(random, 7))],
        });
        return new Network(nodes, Enumerable.Range(0, linkCount).Select(GenerateLink), groups);
    }

    /// <summary>Makes a few components fallible, risk groups by preference. Some other links are always down.</summary>
    private static Figures GenerateFigures(Random random, Network network, bool canNodesFail)
    {
        var fallible = network
            .Components.Where(id => (canNodesFail || id.Kind != ComponentKind.Node) && !DrawOneIn(random, 12))
            .OrderBy(id => random.NextDouble() - (id.Kind == ComponentKind.Group ? 0.5 : 0))
            .Take(MaxFallibleComponents)
            .ToHashSet();

        double DrawUnavailability(ComponentId id)
        {
            if (fallible.Contains(id))
            {
                return NextProbability(random);
            }

            return DrawOneIn(random, 8) && id.Kind == ComponentKind.Link ? 1 : 0;
        }

        return new Figures(network, id => new Figure(DrawUnavailability(id), RepairSeconds));
    }

    private static Pair GeneratePair(Random random, string[] nodeNames)
    {
        int DrawSiteSize() => nodeNames.Length > 3 && DrawOneIn(random, 3) ? 2 : 1;

        random.Shuffle(nodeNames);
        var sourceCount = DrawSiteSize();
        var pair = DrawOneIn(random, 4)
            ? new Pair("p") { Among = nodeNames[..random.Next(2, nodeNames.Length + 1)] }
            : new Pair("p")
            {
                From = nodeNames[..sourceCount],
                To = nodeNames[sourceCount..(sourceCount + DrawSiteSize())],
            };
        return pair with
        {
            MaxHops = DrawOneIn(random, 5) ? random.Next(1, 5) : null,
            ExcludeEndpoints = DrawOneIn(random, 3),
        };
    }
}
