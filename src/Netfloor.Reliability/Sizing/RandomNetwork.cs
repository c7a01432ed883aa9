namespace Netfloor.Reliability;

/// <summary>A random tree with random links added. Under one seed, a network with more links contains every one with fewer.</summary>
public sealed class RandomNetwork
{
    private readonly List<(int From, int To)> _links = [];

    public RandomNetwork(int nodes, int links, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(links, Math.Max(1, nodes - 1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(links, MostLinks(nodes));
        (Nodes, Words, Random) = (nodes, (nodes + 63) / 64, Seeded(seed));
        Neighbors = new ulong[nodes * Words];
        while (_links.Count < links)
        {
            var (from, to) =
                _links.Count < nodes - 1
                    ? (_links.Count + 1, Random.Next(_links.Count + 1))
                    : (Random.Next(nodes), Random.Next(nodes));
            if (from != to && (Neighbors[(from * Words) + (to / 64)] & (1UL << to)) == 0)
            {
                Neighbors[(from * Words) + (to / 64)] |= 1UL << to;
                Neighbors[(to * Words) + (from / 64)] |= 1UL << from;
                _links.Add((from, to));
            }
        }

        Random = Seeded(~seed);
    }

    internal int Nodes { get; }

    internal int Words { get; }

    /// <summary>A row of bits for each node.</summary>
    internal ulong[] Neighbors { get; }

    /// <summary>Does not depend on the number of links.</summary>
    internal Random Random { get; }

    public static int MostLinks(int nodes) => checked(nodes * (nodes - 1)) / 2;

    public Network ToNetwork() =>
        new(
            Enumerable.Range(0, Nodes).Select(node => new Node($"{node}")),
            _links.Select((link, i) => new Link($"{i}", $"{link.From}", $"{link.To}")),
            []
        );

    public Pair NextPair()
    {
        var from = Random.Next(Nodes);
        return new Pair("random") { From = [$"{from}"], To = [$"{(from + Random.Next(1, Nodes)) % Nodes}"] };
    }

    // Scrambled, since the platform's generator gives related streams for neighbouring seeds.
    private static Random Seeded(int seed)
    {
        var mixed = (ulong)(seed + 1) * 0x9E3779B97F4A7C15;
        return new Random((int)(((mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9) >> 33));
    }
}
