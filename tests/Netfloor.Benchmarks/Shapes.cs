using Netfloor.Formats.Networks;
using Netfloor.Reliability;

namespace Netfloor.Benchmarks;

/// <summary>Shapes and model features that the reference networks lack, so that the engine is not tuned to those.</summary>
internal static class Shapes
{
    public static void Run(string[] only)
    {
        foreach (var shape in All().Where(shape => only.Length == 0 || only.Contains(shape.Name)))
        {
            foreach (var pair in shape.Pairs)
            {
                var (result, seconds) = shape.Solve(pair);
                var bounds = result.Unavailability;
                Console.WriteLine(
                    $"{shape.Name, -16} {shape.Network.Nodes.Count, 5} nodes {shape.Network.Links.Count, 5} links  {pair.Name, -8} {1000 * seconds, 8:0} ms  "
                        + $"{bounds.Min:0.000e0} to {bounds.Max:0.000e0}{(result.WithinTolerance ? "" : "  loose")}"
                );
            }
        }
    }

    public static IEnumerable<(string, string)> Grid(int side) =>
        from x in Enumerable.Range(0, side)
        from y in Enumerable.Range(0, side)
        from next in new[] { (X: x + 1, Y: y), (X: x, Y: y + 1) }
        where next.X < side && next.Y < side
        select ($"{x}.{y}", $"{next.X}.{next.Y}");

    public static Case Of(
        string name,
        IEnumerable<(string From, string To)> links,
        double linkDown,
        double nodeDown,
        params Pair[] pairs
    )
    {
        var names = new LinkNameGenerator();
        var spec = new NetworkSpec(
            [],
            [
                .. links.Select(link => new LinkSpec(names.Generate(link.From, link.To), link.From, link.To)
                {
                    Unavailability = linkDown,
                }),
            ],
            []
        );
        return Case.Of(
            name,
            spec with
            {
                Nodes = [.. spec.NodeNames.Select(node => new NodeSpec(node) { Unavailability = nodeDown })],
                Pairs = [.. pairs.Select(pair => new PairSpec(pair, AmongAll: !pair.Ends.Any(), Line: 0))],
            }
        );
    }

    public static Pair Between(string from, string to, string name = "ends") =>
        new(name)
        {
            From = from.Split(','),
            To = to.Split(','),
            ExcludeEndpoints = true,
        };

    private static IEnumerable<Case> All()
    {
        var (random, all) = (new Random(1), new Pair("all") { ExcludeEndpoints = true });
        yield return Of("fat-tree-8", FatTree(8), 1e-3, 1e-4, Between("e0.0", "e7.3"), all);
        yield return Of("fat-tree-16", FatTree(16), 1e-2, 1e-3, Between("e0.0", "e7.3"));
        yield return Of(
            "dual-plane",
            DualPlane(15),
            1e-3,
            1e-4,
            Between("a0.0", "b14.14"),
            Between("a0.0,b0.0", "a14.14,b14.14", "sites")
        );
        yield return Of("ring-of-rings", RingOfRings(100, 20), 1e-3, 1e-5, Between("0.10", "50.10"), all);
        yield return Of(
            "grid-30",
            Grid(30),
            1e-3,
            1e-5,
            Between("0.0", "29.29"),
            Between("5.5", "25.25", "inner"),
            all
        );
        yield return Of("lossy-grid-20", Grid(20), 0.05, 0, Between("0.0", "19.19"), Between("5.5", "15.15", "inner"));
        yield return Of("lossy-grid-40", Grid(40), 0.1, 0, Between("0.0", "39.39"));
        yield return Of(
            "lossy-mesh",
            Ring(200, "").Concat(Enumerable.Range(0, 200).Select(_ => ($"{random.Next(200)}", $"{random.Next(200)}"))),
            0.05,
            0.001,
            Between("0", "100")
        );
        yield return Of(
            "random-2000",
            Ring(2000, "")
                .Concat(Enumerable.Range(0, 1500).Select(_ => ($"{random.Next(2000)}", $"{random.Next(2000)}"))),
            1e-3,
            1e-5,
            Between("0", "1000"),
            all
        );
        foreach (var name in (string[])["americas", "emea", "as7018"])
        {
            var real = Case.Real(name);
            var (first, ends) = (real.Pairs[0], real.Pairs.SelectMany(pair => pair.Ends).ToArray());
            var hops = Reliability.Structure.HopDistances.CountHops(
                real.Network.Outgoing,
                [real.Network.IndexOf(ComponentId.Node(first.From[0]))],
                1000
            )[real.Network.IndexOf(ComponentId.Node(first.To[0]))];
            yield return real with
            {
                Pairs =
                [
                    first with
                    {
                        Name = "sites",
                        From = ends[..2],
                        To = ends[2..4],
                    },
                    all with
                    {
                        Name = "among-6",
                        Among = ends[..6],
                    },
                    all with
                    {
                        Among = [.. real.Network.Nodes.Select(node => node.Name)],
                    },
                    first with
                    {
                        Name = "hops",
                        MaxHops = hops + 3,
                    },
                ],
            };
            yield return Varied(real, "ducts", link => link with { RiskGroups =
                        random.Next(3) == 0 ? [link.From]
                        : random.Next(50) == 0 ? [$"far{random.Next(10)}"]
                        : [] });
            yield return Varied(real, "directed", link => link with { Directed = random.Next(20) == 0 });
        }
    }

    private static Case Varied(Case real, string name, Func<Link, Link> change)
    {
        var links = real.Network.Links.Select(change).ToList();
        var network = new Network(real.Network.Nodes, links, links.SelectMany(link => link.RiskGroups).Distinct());
        return new Case(
            real.Name,
            new Figures(network, id => id.Kind == ComponentKind.Group ? new Figure(1e-4) : real.Figures[id]),
            [real.Pairs[0] with { Name = name }]
        );
    }

    private static IEnumerable<(string, string)> Ring(int size, string prefix) =>
        Enumerable.Range(0, size).Select(i => ($"{prefix}{i}", $"{prefix}{(i + 1) % size}"));

    private static IEnumerable<(string, string)> RingOfRings(int rings, int size) =>
        Enumerable
            .Range(0, rings)
            .SelectMany(r =>
                Ring(size, $"{r}.").Concat([($"{r}.5", $"{(r + 1) % rings}.0"), ($"{r}.6", $"{(r + 1) % rings}.1")])
            );

    private static IEnumerable<(string, string)> DualPlane(int side) =>
        Grid(side)
            .SelectMany(link => new[] { ("a" + link.Item1, "a" + link.Item2), ("b" + link.Item1, "b" + link.Item2) })
            .Concat(
                Grid(side)
                    .SelectMany(link => new[] { link.Item1, link.Item2 })
                    .Distinct()
                    .Select(site => ("a" + site, "b" + site))
            );

    private static IEnumerable<(string, string)> FatTree(int k) =>
        from pod in Enumerable.Range(0, k)
        from a in Enumerable.Range(0, k / 2)
        from i in Enumerable.Range(0, k / 2)
        from link in new[] { ($"e{pod}.{i}", $"a{pod}.{a}"), ($"a{pod}.{a}", $"c{a}.{i}") }
        select link;
}
