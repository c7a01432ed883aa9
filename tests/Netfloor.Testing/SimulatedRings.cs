using MathNet.Numerics.Distributions;
using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>Something that takes some links down together, at random times.</summary>
/// <param name="Links">By number.</param>
/// <param name="Rate">Strikes in a second.</param>
/// <param name="MeanSeconds">The mean downtime of a strike.</param>
/// <param name="GenerateOutages">Gives its outages, as seconds from its start and their lengths.</param>
internal sealed record FailureCause(
    int[] Links,
    double Rate,
    double MeanSeconds,
    Func<Random, IEnumerable<(double After, double Seconds)>> GenerateOutages
)
{
    public static FailureCause Create(int[] links, double rate, double seconds, double sigma = 0) =>
        new(links, rate, seconds, random =>
            [
                (
                    0,
                    seconds
                        * (
                            sigma > 0
                                ? LogNormal.Sample(random, -sigma * sigma / 2, sigma)
                                : Exponential.Sample(random, 1)
                        )
                ),
            ]
        );
}

/// <summary>Four rings of six links with a spur at each router, and what makes them fail. Each pair joins opposite routers of a ring.</summary>
internal sealed record SimulatedRings(IReadOnlyList<FailureCause> Causes)
{
    public const int LinkCount = 48;
    public const double Day = 86_400;

    public static IReadOnlyList<LinkSpec> DefaultLinks { get; } =
    [
        .. from ring in Enumerable.Range(0, LinkCount / 12)
        from i in Enumerable.Range(0, 12)
        select new LinkSpec(
            $"l{(12 * ring) + i}",
            $"r{ring}n{i % 6}",
            i < 6 ? $"r{ring}n{(i + 1) % 6}" : $"r{ring}s{i}"
        ),
    ];

    public int Days { get; init; } = 365;

    public IReadOnlyList<LinkSpec> LinkSpecs { get; init; } = DefaultLinks;

    /// <summary>By day: what all rates are multiplied by.</summary>
    public Func<int, double> RateMultiplier { get; init; } = _ => 1;

    /// <summary>The days whose pace the promise must hold for.</summary>
    public IEnumerable<int> FutureDays { get; init; } = [0];

    public Period Window => new(SimulatedHistory.Epoch, SimulatedHistory.Epoch.AddDays(Days));

    public static Pair CreatePair(int ring) => new($"ring{ring}") { From = [$"r{ring}n0"], To = [$"r{ring}n3"] };

    /// <summary>
    /// The true unavailability of a ring's pair. Strikes are a Poisson process, so links are all up with a chance of e to the minus their load.
    /// </summary>
    public double GetTrueUnavailability(int ring)
    {
        double Load(int first, int count) =>
            Causes
                .Where(cause => cause.Links.Any(link => link - (12 * ring) - first is var i && i >= 0 && i < count))
                .Sum(cause => cause.Rate * cause.MeanSeconds);
        var (one, other, both) = (Load(0, 3), Load(3, 3), Load(0, 6));
        return FutureDays
            .Select(RateMultiplier)
            .Average(pace => 1 - Math.Exp(-pace * one) - Math.Exp(-pace * other) + Math.Exp(-pace * both));
    }

    public Dictionary<ComponentId, ComponentHistory> GenerateHistories(Random random)
    {
        var (outages, paces) = (
            Enumerable.Range(0, LinkCount).Select(_ => new List<Outage>()).ToArray(),
            Enumerable.Range(0, Days).Select(RateMultiplier).ToArray()
        );
        var most = paces.Max();
        foreach (var cause in Causes)
        {
            for (var at = 0.0; (at += Exponential.Sample(random, cause.Rate * most)) < Days * Day; )
            {
                foreach (
                    var (after, seconds) in random.NextDouble() * most < paces[(int)(at / Day)]
                        ? cause.GenerateOutages(random)
                        : []
                )
                {
                    var start = Window.Start.AddSeconds(at + after);
                    Array.ForEach(cause.Links, link =>
                        outages[link].Add(new Outage(new Period(start, start.AddSeconds(Math.Min(seconds, 1e9)))))
                    );
                }
            }
        }

        return outages
            .Index()
            .ToDictionary(
                link => DefaultLinks[link.Index].Id,
                link => new ComponentHistory([Window], [.. link.Item.OrderBy(outage => outage.Period.Start)])
            );
    }

    public NetworkModel BuildModel(IReadOnlyDictionary<ComponentId, ComponentHistory> histories, bool assumes) =>
        new NetworkHistory(histories, new CountingRules(Window), 0.95, CoversNodes: false)
        {
            AssumesSharedCauses = assumes,
        }.BuildModel(new([], LinkSpecs, []));

    /// <summary>The share of promises that held, and the median of promised over true unavailability. Each run has four.</summary>
    public static (double Held, double Overstatement) Calibrate(
        Func<Random, SimulatedRings> kind,
        int runs,
        int seed,
        bool assumes = true
    )
    {
        var ratios = Enumerable
            .Range(0, runs)
            .AsParallel()
            .SelectMany(run =>
            {
                var random = SimulatedHistory.CreateRandom(seed, run);
                var history = kind(random);
                var model = history.BuildModel(history.GenerateHistories(random), assumes);
                return Enumerable
                    .Range(0, LinkCount / 12)
                    .Select(ring =>
                        SimulatedHistory.SolveMaxUnavailability(model, CreatePair(ring))
                        / history.GetTrueUnavailability(ring)
                    );
            })
            .Order()
            .ToList();
        return (ratios.Count(ratio => ratio >= 1) / (double)ratios.Count, ratios[ratios.Count / 2]);
    }
}
