using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Solving;

/// <summary>What saves work on a large network must give what the plain way does.</summary>
public class ShortcutProperties
{
    [Fact]
    public void Kept_paths_tell_what_a_fresh_search_does() => RandomCase.ForAll(500, given =>
        {
            var (kept, fresh) = (
                new Connectivity(given.Network, given.Pair),
                new PathFinder(new ResolvedPair(given.Network, given.Pair))
            );
            var (failed, random) = (new bool[given.Network.Components.Count], new Random(1));
            for (var turn = 0; turn < 300; turn++)
            {
                var component = random.Next(failed.Length);
                kept.Set(component, failed[component] = random.Next(5) == 0);
                if (random.Next(3) > 0)
                {
                    Assert.Equal(fresh.IsUp(failed), kept.IsUp);
                }

                if (random.Next(10) == 0 && !kept.IsUp)
                {
                    Assert.False(fresh.IsUp(Only(kept.Cut(), failed.Length)));
                }
            }
        });

    [Fact]
    public void A_quick_search_gives_a_path_that_works_or_a_cut_of_what_is_down() => RandomCase.ForAll(1000, given =>
        {
            var (paths, count, random) = (
                new PathFinder(new ResolvedPair(given.Network, given.Pair)),
                given.Network.Components.Count,
                new Random(1)
            );
            for (var turn = 0; turn < 20; turn++)
            {
                AssertFinds(paths, Only(Enumerable.Range(0, count).Where(_ => random.Next(3) == 0).ToList(), count));
            }
        });

    [Fact]
    public void On_large_networks_searches_that_head_for_the_targets_find_what_plain_ones_do()
    {
        const int Nodes = 400;
        foreach (var random in Enumerable.Range(1, 60).Select(seed => new Random(seed)))
        {
            var links = Enumerable
                .Range(0, 3 * Nodes)
                .Select(i => new Link($"l{i}", $"{i % Nodes}", $"{(i + random.Next(1, 9)) % Nodes}")
                {
                    RiskGroups = random.Next(30) == 0 ? [$"g{i % 7}"] : [],
                })
                .ToList();
            var network = new Network(
                Enumerable.Range(0, Nodes).Select(i => new Node($"{i}")),
                links,
                Enumerable.Range(0, 7).Select(i => $"g{i}")
            );
            var figures = new Figures(network, _ => new Figure(
                random.Next(20) == 0 ? 1 : Math.Pow(10, -1 - (4 * random.NextDouble()))
            ));
            var (from, to) = ($"{random.Next(50)}", $"{random.Next(100, 300)}");
            var pair = new Pair("p")
            {
                From = [from],
                To = [to],
                ExcludeEndpoints = true,
            };

            // Two nodes to stay among are the same pair, and get the plain searches.
            double[] Weakest(Pair of) =>
                [
                    .. new PairExplainer(network, of)
                        .MostProbableCuts(figures, 3, default)
                        .Select(cut => Math.Log(cut.Probability)),
                ];
            Assert.Equal(
                Weakest(new Pair("p") { Among = [from, to], ExcludeEndpoints = true }),
                Weakest(pair),
                (a, b) => Math.Abs(a - b) < 1e-6
            );

            var paths = new PathFinder(
                new ResolvedPair(network, pair with { MaxHops = random.Next(3) == 0 ? 45 : null })
            );
            var target = network.IndexOf(ComponentId.Node(to));
            for (var turn = 0; turn < 10; turn++)
            {
                bool IsAtTarget(int c) => c >= Nodes && c < 4 * Nodes && Math.Abs(network.To(c) - target) < 10;
                AssertFinds(
                    paths,
                    [.. network.Components.Select((_, c) => random.NextDouble() < (IsAtTarget(c) ? 0.1 * turn : 0.03))]
                );
            }
        }
    }

    [Fact]
    public void Bounds_by_single_points_hold_and_still_do_once_all_is_mended()
    {
        var tried = 0;
        RandomCase.ForAll(600, given =>
        {
            var shape = new ResolvedPair(given.Network, given.Pair);
            var problem = new PairProblem(shape, shape.GetUnavailabilities(given.Figures));
            var mended = new Figures(given.Network, id =>
                given.Figures[id].Unavailability < 1 ? given.Figures[id] : new Figure(0.3)
            );
            foreach (
                var diagram in problem.CertainUnavailability is null
                    ? DisjointBounds.BuildSinglePointDiagrams(problem)
                    : []
            )
            {
                tried++;
                foreach (var figures in new[] { given.Figures, mended })
                {
                    var (bounds, truth) = (
                        diagram.Sides.KeepValidEnds(diagram.Evaluate(shape.GetUnavailabilities(figures))),
                        new BruteForce(figures, given.Pair).Unavailability
                    );
                    Assert.InRange(truth, bounds.Min * (1 - 1e-9), bounds.Max * (1 + 1e-9));
                }
            }
        });
        Assert.True(tried > 200);
    }

    [Fact]
    public void A_large_mesh_gives_the_closed_form_as_an_end_loses_its_links_and_gets_them_back()
    {
        const double Router = 1e-3,
            Cable = 1e-2;
        var links = (
            from i in Enumerable.Range(0, 300)
            from reach in new[] { 1, 3, 7, 13 }
            select new Link($"{i}+{reach}", $"{i}", $"{(i + reach) % 300}")
        ).ToList();
        var network = new Network(Enumerable.Range(0, 300).Select(i => new Node($"{i}")), links, []);
        var own = links
            .Where(link => link.From == "0" || link.To == "0")
            .Select(link => ComponentId.Link(link.Name))
            .ToList();
        var figures = new Figures(network, id => new Figure(
            id.Kind == ComponentKind.Node ? Router
            : own.Contains(id) ? Cable
            : 1e-4
        ));
        var solver = new PairSolver(network, new Pair("p") { From = ["0"], To = ["150"] });
        foreach (var lost in new[] { 7, 0, 6, 1, 7, 0 })
        {
            var result = solver.Solve(figures.WithDown(own.Take(lost)), new SolveOptions(), default);
            var truth =
                1 - (Math.Pow(1 - Router, 2) * (1 - Math.Pow(1 - ((1 - Cable) * (1 - Router)), own.Count - lost)));
            Assert.True(result.WithinTolerance);
            Assert.InRange(truth, result.Unavailability.Min * (1 - 1e-6), result.Unavailability.Max * (1 + 1e-9));
        }
    }

    private static void AssertFinds(PathFinder paths, bool[] failed)
    {
        var (path, cut) = paths.FindPathOrCut(component => failed[component] ? double.PositiveInfinity : 1);
        bool IsUp(IEnumerable<int> down) =>
            paths.FindCheapestPath([
                .. Only(down, failed.Length).Select(isDown => isDown ? double.PositiveInfinity : 1),
            ])
                is not null;
        Assert.Equal(path is not null, paths.IsUp(failed));
        Assert.All(path ?? cut, component => Assert.Equal(path is null, failed[component]));
        Assert.Equal(path is not null, IsUp(path is null ? cut : Enumerable.Range(0, failed.Length).Except(path)));
    }

    private static bool[] Only(IEnumerable<int> down, int count) =>
        [.. Enumerable.Range(0, count).Select(down.ToHashSet().Contains)];
}
