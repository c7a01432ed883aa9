using MathNet.Numerics.Distributions;
using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>Links with unequal failure rates, of which the first six make two disjoint paths from s to t. The benchmarks use it too.</summary>
internal sealed record SimulatedHistory(
    int LinkCount,
    int Days,
    bool HeavyTail,
    double FailureRateFactor = 1,
    double RepairTimeFactor = 1
)
{
    public static readonly DateTimeOffset Epoch = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly string[] Paths = ["s a", "a b", "b t", "s c", "c d", "d t"];

    public Period Window => new(Epoch, Epoch.AddDays(Days));

    /// <summary>Every case that the estimator is calibrated on.</summary>
    public static IEnumerable<SimulatedHistory> CalibrationCases(params int[] sizes) =>
        from days in new[] { 30, 365 }
        from worse in new[] { (1, 1), (5, 1), (1, 5) }
        from heavyTail in new[] { false, true }
        from links in sizes
        select new SimulatedHistory(links, days, heavyTail, worse.Item1, worse.Item2);

    public Network CreateNetwork()
    {
        var links = Enumerable
            .Range(0, LinkCount)
            .Select(i => i < 6 ? new Link($"l{i}", Paths[i][..1], Paths[i][2..]) : new Link($"l{i}", "x", "y"));
        return new Network("stabcdxy".Select(name => new Node($"{name}")), links, []);
    }

    /// <summary>One history for each link, with the link's true unavailability.</summary>
    public Dictionary<ComponentId, (ComponentHistory History, double Truth)> GenerateHistories(Random random)
    {
        var (up, repair) = Estimator.PriorOf(ComponentKind.Link);
        return Enumerable
            .Range(0, LinkCount)
            .ToDictionary(
                i => ComponentId.Link($"l{i}"),
                _ =>
                {
                    var (mtbf, mttr) = (
                        up / FailureRateFactor / LogNormal.Sample(random, -0.32, 0.8),
                        repair * RepairTimeFactor
                    );
                    return (new ComponentHistory([Window], GenerateOutages(random, mtbf, mttr)), mttr / (mtbf + mttr));
                }
            );
    }

    public List<Outage> GenerateOutages(Random random, double mtbf, double mttr)
    {
        var outages = new List<Outage>();
        for (var at = Epoch; (at = at.AddSeconds(Exponential.Sample(random, 1 / mtbf))) < Window.End; )
        {
            outages.Add(
                new Outage(
                    new Period(
                        at,
                        at = at.AddSeconds(
                            mttr * (HeavyTail ? LogNormal.Sample(random, -1.125, 1.5) : Exponential.Sample(random, 1))
                        )
                    )
                )
            );
        }

        return outages;
    }

    /// <summary>The share of runs in which the promise held, and the median of promised over true unavailability.</summary>
    public (double Held, double Overstatement) Calibrate(int runs, int seed)
    {
        var spec = new NetworkSpec(
            [],
            [.. CreateNetwork().Links.Select(link => new LinkSpec(link.Name, link.From, link.To))],
            []
        );
        var pair = new Pair("p") { From = ["s"], To = ["t"] };
        var ratios = Enumerable
            .Range(0, runs)
            .AsParallel()
            .Select(run =>
            {
                var links = GenerateHistories(CreateRandom(seed, run));
                var histories = links.ToDictionary(link => link.Key, link => link.Value.History);
                var model = new NetworkHistory(histories, new CountingRules(Window), 0.95, CoversNodes: false)
                {
                    AssumesSharedCauses = false,
                }.BuildModel(spec);
                var truth = links
                    .Values.Take(6)
                    .Chunk(3)
                    .Aggregate(1.0, (both, path) =>
                        both * (1 - path.Aggregate(1.0, (works, link) => works * (1 - link.Truth)))
                    );
                return SolveMaxUnavailability(model, pair) / truth;
            })
            .Order()
            .ToList();
        return (ratios.Count(ratio => ratio >= 1) / (double)runs, ratios[runs / 2]);
    }

    public static double SolveMaxUnavailability(NetworkModel model, Pair pair) =>
        new PairSolver(model.Network, pair).Solve(model.Figures, new SolveOptions(), default).Unavailability.Max;

    // The platform's generator gives related streams for neighbouring seeds.
    public static Random CreateRandom(int seed, int run) =>
        new MathNet.Numerics.Random.MersenneTwister((seed * 1_000_003) + run, threadSafe: false);
}
