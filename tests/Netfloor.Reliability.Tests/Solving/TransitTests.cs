namespace Netfloor.Reliability.Tests.Solving;

public class TransitTests
{
    [Fact]
    public void No_method_counts_a_path_through_a_host()
    {
        var exact = 0;
        foreach (var seed in Enumerable.Range(1, 400))
        {
            var random = new Random(seed);
            var nodes = Enumerable.Range(0, 5).Select(i => new Node($"{i}") { Transit = random.Next(3) > 0 }).ToList();
            var links = Enumerable
                .Range(0, 8)
                .Select(i => new Link($"{i}", $"{random.Next(5)}", $"{random.Next(5)}"))
                .ToList();
            var network = new Network(nodes, links, []);
            var down = links.ToDictionary(link => link.Name, _ => random.NextDouble() / 3);
            var figures = new Figures(network, id => new Figure(id.Kind == ComponentKind.Link ? down[id.Name] : 0));
            var pair =
                seed % 2 == 0
                    ? new Pair("p") { From = ["0"], To = ["1", "2"] }
                    : new Pair("p") { Among = seed % 4 == 1 ? ["0", "1"] : ["0", "1", "2"] };
            var truth = Enumerable
                .Range(0, 1 << links.Count)
                .Select(state => links.Where((_, i) => (state >> i & 1) == 1).ToList())
                .Where(up =>
                    pair.Among.Count == 0
                        ? !pair.To.Any(end => Joins(up, "0", end))
                        : pair.Among.Any(one => pair.Among.Any(other => !Joins(up, one, other)))
                )
                .Sum(up =>
                    links.Aggregate(1.0, (chance, link) =>
                        chance * (up.Contains(link) ? 1 - down[link.Name] : down[link.Name])
                    )
                );
            foreach (var method in Enum.GetValues<Method>())
            {
                var result = new PairSolver(network, pair).Solve(
                    figures,
                    new SolveOptions { Method = method, Tolerance = 0 },
                    default
                );
                AssertWithinBounds(Math.Min(1, truth), result.Unavailability);
                exact += result.Exact ? 1 : 0;
            }

            bool Joins(List<Link> up, string from, string to)
            {
                HashSet<string> reached = [from];
                for (var round = 0; round < nodes.Count; round++)
                {
                    var through = reached.Where(node => node == from || nodes[int.Parse(node)].Transit).ToList();
                    reached.UnionWith(
                        up.Where(link => through.Contains(link.From) || through.Contains(link.To))
                            .SelectMany(link => new[] { link.From, link.To })
                    );
                }

                return reached.Contains(to);
            }
        }

        Assert.InRange(exact, 600, 1200);
    }
}
