using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>
/// Generates outage histories for links that fail independently at unequal rates, so that tests and benchmarks can
/// check the estimator against a known truth. The first six links form two disjoint paths from node s to node t.
/// </summary>
/// <param name="LinkCount">The number of links. Those after the sixth only add data for the estimator.</param>
/// <param name="Days">The length of the history.</param>
/// <param name="HeavyTail">Whether repair times are log-normal. Otherwise they are exponential.</param>
/// <param name="FailureRateFactor">The mean failure rate, as a multiple of the estimator's prior.</param>
/// <param name="RepairTimeFactor">The mean repair time, as a multiple of the estimator's prior.</param>
internal sealed record SimulatedHistory(
    int LinkCount,
    int Days,
    bool HeavyTail,
    double FailureRateFactor = 1,
    double RepairTimeFactor = 1
)
{
    /// <summary>The start of every simulated history.</summary>
    public static readonly DateTimeOffset Epoch = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private const int LinksPerPath = 3;
    private const double Confidence = 0.95;
    private static readonly (string From, string To)[] PathLinks =
    [
        ("s", "a"),
        ("a", "b"),
        ("b", "t"),
        ("s", "c"),
        ("c", "d"),
        ("d", "t"),
    ];

    public Period Window => new(Epoch, Epoch.AddDays(Days));

    /// <summary>Lists every case that the estimator is calibrated on, for each of these numbers of links.</summary>
    public static IEnumerable<SimulatedHistory> CalibrationCases(params int[] sizes) =>
        from days in new[] { 30, 365 }
        from factors in new[]
        {
            (FailureRate: 1, RepairTime: 1),
            (FailureRate: 5, RepairTime: 1),
            (FailureRate: 1, RepairTime: 5),
        }
        from heavyTail in new[] { false, true }
        from linkCount in sizes
        select new SimulatedHistory(linkCount, days, heavyTail, factors.FailureRate, factors.RepairTime);

    /// <summary>Returns the guaranteed upper bound on a pair's unavailability.</summary>
    public static double SolveMaxUnavailability(NetworkModel model, Pair pair) =>
        new PairSolver(model.Network, pair)
            .Solve(model.Figures, new SolveOptions(), CancellationToken.None)
            .Unavailability.Max;

    /// <summary>Creates one run's generator. System.Random would give correlated streams for adjacent seeds.</summary>
    public static Random CreateRandom(int seed, int run) =>
        new MersenneTwister((seed * 1_000_003) + run, threadSafe: false);

    /// <summary>Draws the factor by which one link's failure rate differs from the mean. Its own mean is 1.</summary>
    public static double DrawRateFactor(Random random) => LogNormal.Sample(random, mu: -0.32, sigma: 0.8);

    /// <summary>Takes ratios of bound to truth, and returns the share that are at least 1, and their median.</summary>
    public static (double Held, double Overstatement) SummarizeRatios(IEnumerable<double> ratios)
    {
        var sorted = ratios.Order().ToList();
        return (sorted.Count(ratio => ratio >= 1) / (double)sorted.Count, sorted[sorted.Count / 2]);
    }

    public Network CreateNetwork()
    {
        var links = Enumerable
            .Range(0, LinkCount)
            .Select(index =>
                index < PathLinks.Length
                    ? new Link($"l{index}", PathLinks[index].From, PathLinks[index].To)
                    : new Link($"l{index}", "x", "y")
            );
        return new Network("stabcdxy".Select(letter => new Node($"{letter}")), links, []);
    }

    /// <summary>Draws a history for each link, and returns it with the link's true unavailability.</summary>
    public Dictionary<ComponentId, (ComponentHistory History, double Truth)> GenerateHistories(Random random)
    {
        var (priorUpSeconds, priorRepairSeconds) = Estimator.PriorOf(ComponentKind.Link);
        var links = new Dictionary<ComponentId, (ComponentHistory History, double Truth)>();
        for (var index = 0; index < LinkCount; index++)
        {
            var mtbf = priorUpSeconds / FailureRateFactor / DrawRateFactor(random);
            var mttr = priorRepairSeconds * RepairTimeFactor;
            var history = new ComponentHistory([Window], GenerateOutages(random, mtbf, mttr));
            links[ComponentId.Link($"l{index}")] = (history, mttr / (mtbf + mttr));
        }

        return links;
    }

    /// <summary>Draws one link's outages from its mean up time and mean repair time, both in seconds.</summary>
    public List<Outage> GenerateOutages(Random random, double mtbf, double mttr)
    {
        var outages = new List<Outage>();
        var start = Epoch.AddSeconds(Exponential.Sample(random, 1 / mtbf));
        while (start < Window.End)
        {
            // Both distributions have a mean of 1.
            var repairFactor = HeavyTail
                ? LogNormal.Sample(random, mu: -1.125, sigma: 1.5)
                : Exponential.Sample(random, 1);
            var end = start.AddSeconds(mttr * repairFactor);
            outages.Add(new Outage(new Period(start, end)));
            start = end.AddSeconds(Exponential.Sample(random, 1 / mtbf));
        }

        return outages;
    }

    /// <summary>Estimates a bound for s to t from many random histories, and compares each with the truth.</summary>
    /// <returns>The share of bounds that held, and the median ratio of bound to true unavailability.</returns>
    public (double Held, double Overstatement) Calibrate(int runs, int seed)
    {
        var spec = new NetworkSpec(
            [],
            [.. CreateNetwork().Links.Select(link => new LinkSpec(link.Name, link.From, link.To))],
            []
        );
        var pair = new Pair("p") { From = ["s"], To = ["t"] };
        double RunOnce(int run)
        {
            var links = GenerateHistories(CreateRandom(seed, run));
            var histories = links.ToDictionary(link => link.Key, link => link.Value.History);
            var history = new NetworkHistory(histories, new CountingRules(Window), Confidence, CoversNodes: false)
            {
                AssumesSharedCauses = false,
            };
            var truth = GetTruePairUnavailability(links.Values.Select(link => link.Truth));
            return SolveMaxUnavailability(history.BuildModel(spec), pair) / truth;
        }

        return SummarizeRatios(Enumerable.Range(0, runs).AsParallel().Select(RunOnce));
    }

    private static double GetTruePairUnavailability(IEnumerable<double> linkUnavailabilities)
    {
        var pairUnavailability = 1.0;
        foreach (var path in linkUnavailabilities.Take(PathLinks.Length).Chunk(LinksPerPath))
        {
            var pathAvailability = path.Aggregate(1.0, (product, unavailability) => product * (1 - unavailability));
            pairUnavailability *= 1 - pathAvailability;
        }

        return pairUnavailability;
    }
}
