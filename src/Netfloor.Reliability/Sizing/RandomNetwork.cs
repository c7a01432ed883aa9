namespace Netfloor.Reliability;

/// <summary>A random connected network: a random tree with random links added, and no parallel links.</summary>
/// <remarks>Under one seed, a network with more links contains every network with fewer.</remarks>
public sealed class RandomNetwork
{
    internal const int BitsPerWord = 64;

    // These are the multipliers of the SplitMix64 generator.
    private const ulong FirstMixMultiplier = 0x9E3779B97F4A7C15;
    private const ulong SecondMixMultiplier = 0xBF58476D1CE4E5B9;

    private readonly List<(int From, int To)> _links = [];

    /// <exception cref="ArgumentOutOfRangeException">There are too few links for a tree, or too many.</exception>
    public RandomNetwork(int nodes, int links, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(links, Math.Max(1, nodes - 1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(links, MostLinks(nodes));
        NodeCount = nodes;
        WordsPerRow = (nodes + BitsPerWord - 1) / BitsPerWord;
        AdjacencyBits = new ulong[nodes * WordsPerRow];
        Random = CreateRandom(~seed);

        var linkRandom = CreateRandom(seed);
        for (var node = 1; node < nodes; node++)
        {
            AddLink(node, linkRandom.Next(node));
        }

        while (_links.Count < links)
        {
            var from = linkRandom.Next(nodes);
            var to = linkRandom.Next(nodes);
            if (from != to && !AreAdjacent(from, to))
            {
                AddLink(from, to);
            }
        }
    }

    internal int NodeCount { get; }

    /// <summary>The length of one node's row in <see cref="AdjacencyBits"/>.</summary>
    internal int WordsPerRow { get; }

    /// <summary>The adjacency matrix, with a row of bits for each node.</summary>
    internal ulong[] AdjacencyBits { get; }

    /// <summary>A generator for sampling from the network. Its stream does not depend on the number of links.</summary>
    internal Random Random { get; }

    /// <summary>Returns the number of links in a full mesh of this many nodes.</summary>
    public static int MostLinks(int nodes) => checked(nodes * (nodes - 1)) / 2;

    /// <summary>Returns the network in the form that the solvers take. Nodes and links are named by number.</summary>
    public Network ToNetwork() =>
        new(
            Enumerable.Range(0, NodeCount).Select(node => new Node($"{node}")),
            _links.Select((link, index) => new Link($"{index}", $"{link.From}", $"{link.To}")),
            riskGroups: []
        );

    /// <summary>Draws a random pair of two different nodes.</summary>
    public Pair NextPair()
    {
        var from = Random.Next(NodeCount);
        var to = (from + Random.Next(1, NodeCount)) % NodeCount;
        return new Pair("random") { From = [$"{from}"], To = [$"{to}"] };
    }

    // The seed is scrambled, since the platform's generator gives related streams for neighbouring seeds.
    private static Random CreateRandom(int seed)
    {
        var mixed = (ulong)(seed + 1) * FirstMixMultiplier;
        mixed = (mixed ^ (mixed >> 29)) * SecondMixMultiplier;
        return new Random((int)(mixed >> 33));
    }

    private static ulong GetBit(int column) => 1UL << (column % BitsPerWord);

    private int GetWordIndex(int row, int column) => (row * WordsPerRow) + (column / BitsPerWord);

    private bool AreAdjacent(int from, int to) => (AdjacencyBits[GetWordIndex(from, to)] & GetBit(to)) != 0;

    private void AddLink(int from, int to)
    {
        AdjacencyBits[GetWordIndex(from, to)] |= GetBit(to);
        AdjacencyBits[GetWordIndex(to, from)] |= GetBit(from);
        _links.Add((from, to));
    }
}
