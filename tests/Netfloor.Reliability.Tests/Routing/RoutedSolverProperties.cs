namespace Netfloor.Reliability.Tests.Routing;

/// <summary>Checks every algorithm against <see cref="Connectivity"/>, state by state, under random facts.</summary>
/// <remarks>
/// The solvers take short cuts, such as solving the plain graph where all its paths are legal, which a search for one
/// legal path does not.
/// </remarks>
public class RoutedSolverProperties
{
    private const int NodeCount = 6;
    private const int LinkCount = 8;
    private const int NetworkCount = 600;
    private const double Rounding = 1e-12;

    [Fact]
    public void Bounds_hold_and_are_tight_under_every_method()
    {
        var restrictedCount = 0;
        foreach (var (seed, figures, pair) in CreateCases())
        {
            var (down, downOrLost) = SumProbabilities(figures, pair);
            foreach (var method in Enum.GetValues<Method>())
            {
                var options = new SolveOptions { Method = method, Tolerance = 0 };
                var bounds = new PairSolver(figures.Network, pair).Solve(figures, options, default).Unavailability;
                var message = $"Seed {seed}, {method}: {bounds} against {down} and {downOrLost}";
                Assert.True(bounds.Min <= down + Rounding && downOrLost <= bounds.Max + Rounding, message);

                // A pair without any legal path may have its upper bound from the paths that lack evidence.
                var mustBeTight = method != Method.CutSet && down == downOrLost && down < 1 - Rounding;

                // The search for black holes ignores a hop limit, so it may count states that are down anyway.
                var countsStatesTwice =
                    pair.MaxHops is not null && RoutedPaths.CanHaveBlackHoles(figures.Network, pair);
                mustBeTight &= pair.Among.Count == 0 && !countsStatesTwice;
                Assert.True(!mustBeTight || bounds.Gap < 1e-9, message);
            }

            var plain = new Network(figures.Network.Nodes, figures.Network.Links, figures.Network.RiskGroups);
            var plainDown = SumProbabilities(new Figures(plain, id => figures[id]), pair).Down;
            restrictedCount += down < 1 - Rounding && down > plainDown + Rounding ? 1 : 0;
        }

        // The cases would show nothing if the rules forbade no path, or every path.
        Assert.InRange(restrictedCount, NetworkCount / 5, NetworkCount);
    }

    [Fact]
    public void Listed_cuts_are_minimal_cuts()
    {
        var cutCount = 0;
        foreach (var (seed, figures, pair) in CreateCases().Where(test => test.Pair.Among.Count == 0))
        {
            var alwaysDown = figures.Network.Components.Where(id => figures[id].Unavailability >= 1).ToList();
            bool IsUpWithout(IEnumerable<ComponentId> failed) =>
                CreateConnectivity(figures.Network, pair, [.. alwaysDown, .. failed]).IsUp;

            foreach (var cut in new PairExplainer(figures.Network, pair).MostProbableCuts(figures, limit: 5, default))
            {
                cutCount++;
                Assert.False(IsUpWithout(cut.Components), $"Seed {seed}");
                Assert.All(cut.Components, id => Assert.True(IsUpWithout(cut.Components.Except([id])), $"Seed {seed}"));
            }
        }

        Assert.InRange(cutCount, NetworkCount, int.MaxValue);
    }

    [Fact]
    public void Facts_survive_being_written_and_read()
    {
        var facts = CreateCases().SelectMany(test => test.Figures.Network.Routing).ToHashSet();

        Assert.InRange(facts.DistinctBy(fact => fact.GetType()).Count(), 14, int.MaxValue);
        Assert.All(facts, fact => Assert.Equal(fact, RoutingFactFormat.FromWords(fact.ToWords())));
    }

    private static IEnumerable<(int Seed, Figures Figures, Pair Pair)> CreateCases()
    {
        for (var seed = 1; seed <= NetworkCount; seed++)
        {
            var random = new Random(seed);
            var network = RandomRoutedNetwork.Create(random, NodeCount, LinkCount);
            var figures = new Figures(network, id => new Figure(ChooseUnavailability(id, random)));
            var pair = random.Next(6) switch
            {
                0 => new Pair("p") { Among = ["0", "1", "2"] },
                1 => new Pair("p") { From = ["0", "2"], To = ["1", "3"] },
                2 => new Pair("p")
                {
                    From = ["0"],
                    To = ["1"],
                    MaxHops = 3,
                },
                _ => new Pair("p") { From = ["0"], To = ["1"] },
            };
            yield return (seed, figures, pair);
        }
    }

    private static double ChooseUnavailability(ComponentId component, Random random) =>
        component.Kind switch
        {
            ComponentKind.Link => random.NextDouble() / 3,
            ComponentKind.Group => random.Next(4) == 0 ? 1 : 0,
            _ => component.Name == "4" ? 0.1 : 0,
        };

    /// <summary>Returns the probability that no legal path works, and that with black holes added.</summary>
    private static (double Down, double DownOrLost) SumProbabilities(Figures figures, Pair pair)
    {
        var network = figures.Network;
        var uncertain = network.Components.Where(id => figures[id].Unavailability is > 0 and < 1).ToList();
        var connectivity = CreateConnectivity(
            network,
            pair,
            [.. network.Components.Where(id => figures[id].Unavailability >= 1)]
        );
        var down = 0.0;
        var lost = 0.0;
        for (var state = 0; state < 1 << uncertain.Count; state++)
        {
            var probability = 1.0;
            foreach (var (bit, id) in uncertain.Index())
            {
                var isDown = ((state >> bit) & 1) == 1;
                connectivity.Set(network.IndexOf(id), isDown);
                probability *= isDown ? figures[id].Unavailability : 1 - figures[id].Unavailability;
            }

            down += connectivity.IsUp ? 0 : probability;
            lost += connectivity.MayBeBlackHoled ? probability : 0;
        }

        return (down, down + lost);
    }

    private static Connectivity CreateConnectivity(Network network, Pair pair, List<ComponentId> down)
    {
        var connectivity = new Connectivity(network, pair);
        down.ForEach(id => connectivity.Set(network.IndexOf(id), isDown: true));
        return connectivity;
    }
}
