using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Tests.Solving;

/// <summary>
/// Checks that the optimisations for large networks (cached paths, guided searches and bounds from single points of
/// failure) agree with the plain algorithms or with a closed form.
/// </summary>
public class ShortcutProperties
{
    // A network of this size gets the guided searches.
    private const int LargeNodeCount = 400;

    [Fact]
    public void Connectivity_with_cached_paths_agrees_with_a_fresh_search()
    {
        RandomCase.ForAll(500, given =>
        {
            var connectivity = new Connectivity(given.Network, given.Pair);
            var pathFinder = new PathFinder(new ResolvedPair(given.Network, given.Pair));
            var hasFailed = new bool[given.Network.Components.Count];
            var random = new Random(1);
            for (var change = 0; change < 300; change++)
            {
                var component = random.Next(hasFailed.Length);
                hasFailed[component] = random.Next(5) == 0;
                connectivity.Set(component, hasFailed[component]);

                // Reading IsUp updates the cache, so it is sometimes skipped to let changes pile up.
                if (random.Next(3) > 0)
                {
                    Assert.Equal(pathFinder.IsUp(hasFailed), connectivity.IsUp);
                }

                if (random.Next(10) == 0 && !connectivity.IsUp)
                {
                    Assert.False(pathFinder.IsUp(CreateMask(connectivity.Cut(), hasFailed.Length)));
                }
            }
        });
    }

    [Fact]
    public void A_guided_search_gives_a_working_path_or_a_cut_of_failed_components()
    {
        RandomCase.ForAll(1000, given =>
        {
            var pathFinder = new PathFinder(new ResolvedPair(given.Network, given.Pair));
            var random = new Random(1);
            for (var trial = 0; trial < 20; trial++)
            {
                AssertFindsPathOrCut(pathFinder, [.. given.Network.Components.Select(_ => random.Next(3) == 0)]);
            }
        });
    }

    [Fact]
    public void On_large_networks_guided_searches_agree_with_plain_ones()
    {
        for (var seed = 1; seed <= 60; seed++)
        {
            var random = new Random(seed);
            var network = CreateLargeRingWithChords(random);
            var figures = new Figures(network, _ => new Figure(
                random.Next(20) == 0 ? 1 : Math.Pow(10, -1 - (4 * random.NextDouble()))
            ));
            var from = $"{random.Next(50)}";
            var to = $"{random.Next(100, 300)}";
            var pair = new Pair("p")
            {
                From = [from],
                To = [to],
                ExcludeEndpoints = true,
            };

            // An `among` pair of the same two nodes has the same cuts, and gets the plain searches.
            var amongPair = new Pair("p") { Among = [from, to], ExcludeEndpoints = true };
            Assert.Equal(
                GetLogProbabilitiesOfTopCuts(figures, amongPair),
                GetLogProbabilitiesOfTopCuts(figures, pair),
                (plain, guided) => Math.Abs(plain - guided) < 1e-6
            );

            int? maxHops = random.Next(3) == 0 ? 45 : null;
            var pathFinder = new PathFinder(new ResolvedPair(network, pair with { MaxHops = maxHops }));
            var target = network.IndexOf(ComponentId.Node(to));
            bool IsLinkNearTarget(int component) =>
                network.Components[component].Kind == ComponentKind.Link
                && Math.Abs(network.To(component) - target) < 10;

            // Ever more links fail around the target, so that the search has to notice when it is isolated.
            for (var trial = 0; trial < 10; trial++)
            {
                var hasFailed = network.Components.Select(
                    (_, component) => random.NextDouble() < (IsLinkNearTarget(component) ? 0.1 * trial : 0.03)
                );
                AssertFindsPathOrCut(pathFinder, [.. hasFailed]);
            }
        }
    }

    [Fact]
    public void A_large_mesh_gives_the_closed_form_as_an_end_loses_its_links_and_gets_them_back()
    {
        const int NodeCount = 300;
        const double NodeDown = 1e-3;
        const double SourceLinkDown = 1e-2;
        const double OtherLinkDown = 1e-4;
        var links = (
            from node in Enumerable.Range(0, NodeCount)
            from stride in new[] { 1, 3, 7, 13 }
            select new Link($"{node}+{stride}", $"{node}", $"{(node + stride) % NodeCount}")
        ).ToList();
        var network = new Network(CreateNodes(NodeCount), links, riskGroups: []);
        var sourceLinks = links
            .Where(link => link.From == "0" || link.To == "0")
            .Select(link => ComponentId.Link(link.Name))
            .ToList();
        double GetLinkDown(ComponentId link) => sourceLinks.Contains(link) ? SourceLinkDown : OtherLinkDown;
        var figures = new Figures(network, id => new Figure(
            id.Kind == ComponentKind.Node ? NodeDown : GetLinkDown(id)
        ));

        var solver = new PairSolver(network, new Pair("p") { From = ["0"], To = ["150"] });
        foreach (var lostCount in new[] { 7, 0, 6, 1, 7, 0 })
        {
            var result = solver.Solve(figures.WithDown(sourceLinks.Take(lostCount)), new SolveOptions(), default);

            // In effect the pair needs only its two ends, and one of the source's links with the node behind it.
            var exitDown = 1 - ((1 - SourceLinkDown) * (1 - NodeDown));
            var allExitsDown = Math.Pow(exitDown, sourceLinks.Count - lostCount);
            var truth = 1 - (Math.Pow(1 - NodeDown, 2) * (1 - allExitsDown));
            Assert.True(result.WithinTolerance);
            Assert.InRange(truth, result.Unavailability.Min * (1 - 1e-6), result.Unavailability.Max * (1 + 1e-9));
        }
    }

    private static IEnumerable<Node> CreateNodes(int count) =>
        Enumerable.Range(0, count).Select(index => new Node($"{index}"));

    /// <summary>Gives each node three links to nodes a little further round a ring, a few in risk groups.</summary>
    private static Network CreateLargeRingWithChords(Random random)
    {
        const int GroupCount = 7;
        var links = new List<Link>();
        for (var i = 0; i < 3 * LargeNodeCount; i++)
        {
            var to = (i + random.Next(1, 9)) % LargeNodeCount;
            string[] groups = random.Next(30) == 0 ? [$"g{i % GroupCount}"] : [];
            links.Add(new Link($"l{i}", $"{i % LargeNodeCount}", $"{to}") { RiskGroups = groups });
        }

        return new Network(CreateNodes(LargeNodeCount), links, Enumerable.Range(0, GroupCount).Select(i => $"g{i}"));
    }

    private static double[] GetLogProbabilitiesOfTopCuts(Figures figures, Pair pair)
    {
        var cuts = new PairExplainer(figures.Network, pair).MostProbableCuts(figures, limit: 3, default);
        return [.. cuts.Select(cut => Math.Log(cut.Probability))];
    }

    /// <summary>Asserts that a guided search finds a path that alone suffices, or a cut that alone cuts.</summary>
    private static void AssertFindsPathOrCut(PathFinder pathFinder, bool[] hasFailed)
    {
        bool IsUpByPlainSearch(IEnumerable<int> failed)
        {
            var costs = CreateMask(failed, hasFailed.Length).Select(isDown => isDown ? double.PositiveInfinity : 1);
            return pathFinder.FindCheapestPath([.. costs]) is not null;
        }

        var (path, cut) = pathFinder.FindPathOrCut(component => hasFailed[component] ? double.PositiveInfinity : 1);

        Assert.Equal(path is not null, pathFinder.IsUp(hasFailed));
        if (path is null)
        {
            Assert.All(cut, component => Assert.True(hasFailed[component]));
            Assert.False(IsUpByPlainSearch(failed: cut));
        }
        else
        {
            Assert.All(path, component => Assert.False(hasFailed[component]));
            Assert.True(IsUpByPlainSearch(failed: Enumerable.Range(0, hasFailed.Length).Except(path)));
        }
    }

    private static bool[] CreateMask(IEnumerable<int> components, int length) =>
        [.. Enumerable.Range(0, length).Select(components.ToHashSet().Contains)];
}
