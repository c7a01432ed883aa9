using CsCheck;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>A small random network and pair, drawing on every feature of the model.</summary>
internal sealed record RandomCase(Figures Figures, Pair Pair)
{
    private const int MostFallible = 10;
    private static readonly double[] Probabilities = [1e-9, 1e-6, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.9, 1 - 1e-9];

    public Network Network => Figures.Network;

    /// <summary>Checks a property on the same cases in every run.</summary>
    public static void ForAll(int count, Action<RandomCase> check)
    {
        var random = new PCG(1, 20_261_221);
        for (var i = 0; i < count; i++)
        {
            var next = Gen.Int.Select(seed => Of(new Random(seed))).Generate(random, null, out _);
            try
            {
                check(next);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Case {i} fails:\n{next}", failure);
            }
        }
    }

    public static double NextProbability(Random random) => Probabilities[random.Next(Probabilities.Length)];

    public override string ToString() =>
        string.Join(
            '\n',
            [
                .. Network.Nodes.Select(n => $"{n.Name} [{string.Join(',', n.RiskGroups)}]"),
                .. Network.Links.Select(l =>
                    $"{l.Name}: {l.From} {(l.Directed ? "->" : "--")} {l.To} [{string.Join(',', l.RiskGroups)}]"
                ),
                string.Join(' ', Network.Components.Select(id => $"{id}={Figures[id].Unavailability}")),
                $"{string.Join(',', Pair.From)} to {string.Join(',', Pair.To)} among {string.Join(',', Pair.Among)} hops {Pair.MaxHops} exclude {Pair.ExcludeEndpoints}",
            ]
        );

    private static RandomCase Of(Random random)
    {
        bool OneIn(int n) => random.Next(n) == 0;
        var names = Enumerable.Range(0, random.Next(2, 8)).Select(i => $"n{i}").ToArray();
        var groups = Enumerable.Range(0, OneIn(3) ? random.Next(1, 4) : 0).Select(i => $"g{i}").ToArray();
        var (directed, nodesFail) = (OneIn(4), OneIn(2));
        string AnyNode() => names[random.Next(names.Length)];
        var network = new Network(
            names.Select(name => new Node(name) { RiskGroups = [.. groups.Where(_ => OneIn(7))] }),
            Enumerable
                .Range(0, names.Length + random.Next(7))
                .Select(i => new Link(
                    $"l{i}",
                    i < names.Length ? names[i] : AnyNode(),
                    i < names.Length && !OneIn(5) ? names[(i + 1) % names.Length] : AnyNode()
                )
                {
                    Directed = directed && OneIn(2),
                    RiskGroups = [.. groups.Where(_ => OneIn(4))],
                }),
            groups
        );

        var fallible = network
            .Components.Where(id => (nodesFail || id.Kind != ComponentKind.Node) && !OneIn(12))
            .OrderBy(id => random.NextDouble() - (id.Kind == ComponentKind.Group ? 0.5 : 0))
            .Take(MostFallible)
            .ToHashSet();
        var figures = new Figures(network, id => new Figure(
            fallible.Contains(id) ? NextProbability(random)
                : OneIn(8) && id.Kind == ComponentKind.Link ? 1
                : 0,
            3600
        ));

        random.Shuffle(names);
        var near = names.Length > 3 && OneIn(3) ? 2 : 1;
        var pair = OneIn(4)
            ? new Pair("p") { Among = names[..random.Next(2, names.Length + 1)] }
            : new Pair("p") { From = names[..near], To = names[near..(near + (names.Length > 3 && OneIn(3) ? 2 : 1))] };
        return new RandomCase(
            figures,
            pair with
            {
                MaxHops = OneIn(5) ? random.Next(1, 5) : null,
                ExcludeEndpoints = OneIn(3),
            }
        );
    }
}
