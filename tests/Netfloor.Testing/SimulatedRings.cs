using MathNet.Numerics.Distributions;
using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>
/// A network of four rings with known causes of failure. It generates random outage histories, and computes the true
/// unavailability against which a bound that was estimated from such a history can be checked.
/// </summary>
/// <remarks>
/// Each ring has twelve links: first six that form the ring, and then one spur at each router. The ring's pair joins
/// two opposite routers, so its two paths are the first three links and the next three.
/// </remarks>
internal sealed record SimulatedRings(IReadOnlyList<FailureCause> Causes)
{
    public const int LinkCount = RingCount * LinksPerRing;
    public const int LinksPerRing = 2 * RoutersPerRing;

    /// <summary>The length of a day in seconds.</summary>
    public const double Day = 86_400;

    private const int RingCount = 4;
    private const int RoutersPerRing = 6;
    private const int LinksPerPath = RoutersPerRing / 2;
    private const double Confidence = 0.95;

    // A heavy-tailed repair time could otherwise overflow a date.
    private const double MaxOutageSeconds = 1e9;

    public static IReadOnlyList<LinkSpec> DefaultLinks { get; } =
    [.. Enumerable.Range(0, LinkCount).Select(CreateLink)];

    /// <summary>The length of the history.</summary>
    public int Days { get; init; } = 365;

    public IReadOnlyList<LinkSpec> LinkSpecs { get; init; } = DefaultLinks;

    /// <summary>Gives the factor by which all failure rates are multiplied on a day, counted from 0.</summary>
    public Func<int, double> RateMultiplier { get; init; } = _ => 1;

    /// <summary>The days over which the true unavailability is averaged.</summary>
    public IEnumerable<int> FutureDays { get; init; } = [0];

    public Period Window => new(SimulatedHistory.Epoch, SimulatedHistory.Epoch.AddDays(Days));

    public static Pair CreatePair(int ring) => new($"ring{ring}") { From = [$"r{ring}n0"], To = [$"r{ring}n3"] };

    /// <summary>Estimates a bound for each ring from many random histories, and compares them with the truth.</summary>
    /// <param name="kind">Creates the scenario for one run.</param>
    /// <param name="runs">The number of histories.</param>
    /// <param name="seed">Selects the random numbers.</param>
    /// <param name="assumes">Whether the estimator allows for common causes that are not declared.</param>
    /// <returns>The share of bounds that held, and the median ratio of bound to true unavailability.</returns>
    public static (double Held, double Overstatement) Calibrate(
        Func<Random, SimulatedRings> kind,
        int runs,
        int seed,
        bool assumes = true
    )
    {
        IEnumerable<double> RunOnce(int run)
        {
            var random = SimulatedHistory.CreateRandom(seed, run);
            var scenario = kind(random);
            var model = scenario.BuildModel(scenario.GenerateHistories(random), assumes);
            for (var ring = 0; ring < RingCount; ring++)
            {
                var bound = SimulatedHistory.SolveMaxUnavailability(model, CreatePair(ring));
                yield return bound / scenario.GetTrueUnavailability(ring);
            }
        }

        return SimulatedHistory.SummarizeRatios(Enumerable.Range(0, runs).AsParallel().SelectMany(RunOnce));
    }

    /// <summary>Returns the true unavailability of a ring's pair.</summary>
    /// <remarks>
    /// The load on a set of links is the mean number of outages in progress that affect any of them. Outages start as
    /// a Poisson process, so the links are all up with probability exp(-load). Inclusion-exclusion over the two paths
    /// then gives the result.
    /// </remarks>
    public double GetTrueUnavailability(int ring)
    {
        var firstLink = LinksPerRing * ring;
        var firstPathLoad = GetLoad(firstLink, LinksPerPath);
        var secondPathLoad = GetLoad(firstLink + LinksPerPath, LinksPerPath);
        var bothPathsLoad = GetLoad(firstLink, 2 * LinksPerPath);
        return FutureDays
            .Select(RateMultiplier)
            .Average(multiplier =>
                1
                - Math.Exp(-multiplier * firstPathLoad)
                - Math.Exp(-multiplier * secondPathLoad)
                + Math.Exp(-multiplier * bothPathsLoad)
            );
    }

    /// <summary>Draws a history for every link.</summary>
    /// <remarks>
    /// Rates that vary by day are simulated by thinning: occurrences are drawn at the highest rate, and each is kept
    /// with a probability in proportion to its day's rate.
    /// </remarks>
    public Dictionary<ComponentId, ComponentHistory> GenerateHistories(Random random)
    {
        var outagesByLink = Enumerable.Range(0, LinkCount).Select(_ => new List<Outage>()).ToArray();
        var multiplierByDay = Enumerable.Range(0, Days).Select(RateMultiplier).ToArray();
        var maxMultiplier = multiplierByDay.Max();
        foreach (var cause in Causes)
        {
            var elapsedSeconds = Exponential.Sample(random, cause.Rate * maxMultiplier);
            while (elapsedSeconds < Days * Day)
            {
                if (random.NextDouble() * maxMultiplier < multiplierByDay[(int)(elapsedSeconds / Day)])
                {
                    AddOccurrence(cause, elapsedSeconds, random, outagesByLink);
                }

                elapsedSeconds += Exponential.Sample(random, cause.Rate * maxMultiplier);
            }
        }

        var histories = new Dictionary<ComponentId, ComponentHistory>();
        foreach (var (link, outages) in DefaultLinks.Zip(outagesByLink))
        {
            histories[link.Id] = new ComponentHistory([Window], [.. outages.OrderBy(outage => outage.Period.Start)]);
        }

        return histories;
    }

    /// <param name="histories">The history of each link.</param>
    /// <param name="assumes">Whether the estimator allows for common causes that are not declared.</param>
    public NetworkModel BuildModel(IReadOnlyDictionary<ComponentId, ComponentHistory> histories, bool assumes)
    {
        var history = new NetworkHistory(histories, new CountingRules(Window), Confidence, CoversNodes: false)
        {
            AssumesSharedCauses = assumes,
        };
        return history.BuildModel(new NetworkSpec([], LinkSpecs, []));
    }

    private static LinkSpec CreateLink(int index)
    {
        var (ring, position) = Math.DivRem(index, LinksPerRing);
        var isSpur = position >= RoutersPerRing;
        var to = isSpur ? $"r{ring}s{position}" : $"r{ring}n{(position + 1) % RoutersPerRing}";
        return new LinkSpec($"l{index}", $"r{ring}n{position % RoutersPerRing}", to);
    }

    private double GetLoad(int firstLink, int linkCount) =>
        Causes
            .Where(cause => cause.Links.Any(link => link >= firstLink && link < firstLink + linkCount))
            .Sum(cause => cause.Rate * cause.MeanSeconds);

    private void AddOccurrence(FailureCause cause, double elapsedSeconds, Random random, List<Outage>[] outagesByLink)
    {
        foreach (var (offsetSeconds, lengthSeconds) in cause.GenerateOutages(random))
        {
            var start = Window.Start.AddSeconds(elapsedSeconds + offsetSeconds);
            var period = new Period(start, start.AddSeconds(Math.Min(lengthSeconds, MaxOutageSeconds)));
            foreach (var link in cause.Links)
            {
                outagesByLink[link].Add(new Outage(period));
            }
        }
    }
}
