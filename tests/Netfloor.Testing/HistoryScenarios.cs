using MathNet.Numerics.Distributions;
using static Netfloor.Testing.SimulatedRings;

namespace Netfloor.Testing;

/// <summary>
/// Named failure processes for <see cref="SimulatedRings"/>. The calibration tests simulate histories from each, and
/// count how often the estimated availability bound holds.
/// </summary>
internal static class HistoryScenarios
{
    private const double MeanFailuresPerSecond = 1 / (120 * Day);
    private const double MeanRepairSeconds = 4 * 3600;
    private const int DaysInYear = 365;
    private const double FlapSeconds = 120;
    private const int MeanFlapsPerBurst = 30;
    private const double MeanSecondsBetweenFlaps = 900;

    /// <summary>The scenarios on which the estimator's constants were chosen.</summary>
    public static Dictionary<string, Func<Random, SimulatedRings>> UsedForTuning { get; } =
        new()
        {
            ["Independent links"] = random => new(CreateLinkCauses(random)),
            ["The same with log-normal repairs"] = random => new(CreateLinkCauses(random, repairSigma: 1)),
            ["1% of outages take two or three links of one router"] = random =>
                CreateWithCommonCauses(random, 0.01, ListLinkSetsAtRouters()),
            ["5% do"] = random => CreateWithCommonCauses(random, 0.05, ListLinkSetsAtRouters()),
            ["30% do"] = random => CreateWithCommonCauses(random, 0.3, ListLinkSetsAtRouters()),
            ["30% hit one of twelve undeclared ducts"] = random =>
                CreateWithCommonCauses(random, 0.3, DrawLinkSets(random, count: 12)),
            ["30% hit links picked anew each time"] = random =>
                CreateWithCommonCauses(random, 0.3, DrawLinkSets(random, count: 5000)),
            ["Six long-haul links among patch cables"] = random => CreateLongHaul(random, statesLengths: false),
            ["The same with their lengths stated"] = random => CreateLongHaul(random, statesLengths: true),
            ["Pareto repairs of shape 1.2"] = CreateParetoRepairs,
            ["Bursts of 30 two-minute flaps, twice a year"] = CreateFlapping,
            ["Ageing: rates triple in the year, and stay there"] = CreateAgeing,
        };

    /// <summary>
    /// The scenarios that were written after the constants had been fixed. One that is used to tune a constant must
    /// move to <see cref="UsedForTuning"/>.
    /// </summary>
    public static Dictionary<string, Func<Random, SimulatedRings>> HeldOut { get; } =
        new()
        {
            ["Seasons: six times the rate in winter as in summer"] = CreateSeasons,
            ["Storms: half of all outages in six storms a year"] = CreateStorms,
            ["A bad batch: one link in ten fails 20 times as often"] = CreateBadBatch,
            ["Weekends: two repairs in seven wait for Monday"] = CreateWeekends,
        };

    /// <summary>
    /// Creates one independent cause for each link. Rates vary by a log-normal factor with a mean of 1.
    /// </summary>
    private static List<FailureCause> CreateLinkCauses(Random random, double rateFactor = 1, double repairSigma = 0)
    {
        var causes = new List<FailureCause>();
        for (var link = 0; link < LinkCount; link++)
        {
            var rate = rateFactor * MeanFailuresPerSecond * SimulatedHistory.DrawRateFactor(random);
            causes.Add(FailureCause.Create([link], rate, MeanRepairSeconds, repairSigma));
        }

        return causes;
    }

    /// <summary>Creates a scenario in which some share of the failures take down one of these sets of links.</summary>
    private static SimulatedRings CreateWithCommonCauses(Random random, double share, List<int[]> linkSets)
    {
        var ratePerSet = share * MeanFailuresPerSecond * LinkCount / linkSets.Count;
        var commonCauses = linkSets.Select(links => FailureCause.Create(links, ratePerSet, MeanRepairSeconds));
        return new([.. CreateLinkCauses(random, rateFactor: 1 - share), .. commonCauses]);
    }

    /// <summary>Lists sets of links that meet at one router, with sets of two as frequent as sets of three.</summary>
    private static List<int[]> ListLinkSetsAtRouters()
    {
        var linkSets = new List<int[]>();
        foreach (var router in DefaultLinks.Select(link => link.From).Distinct())
        {
            var links = Enumerable
                .Range(0, LinkCount)
                .Where(link => DefaultLinks[link].From == router || DefaultLinks[link].To == router)
                .ToArray();
            foreach (var spared in links)
            {
                linkSets.Add(links);
                linkSets.Add([.. links.Where(link => link != spared)]);
            }
        }

        return linkSets;
    }

    /// <summary>Draws sets of two and of three links in turn, from anywhere in the network.</summary>
    private static List<int[]> DrawLinkSets(Random random, int count)
    {
        var linkSets = new List<int[]>();
        for (var i = 0; i < count; i++)
        {
            var size = 2 + (i % 2);
            var links = new List<int>();
            while (links.Count < size)
            {
                var link = random.Next(LinkCount);
                if (!links.Contains(link))
                {
                    links.Add(link);
                }
            }

            linkSets.Add([.. links]);
        }

        return linkSets;
    }

    /// <summary>Puts one long link on each of the two paths of three rings. All other links are patch cables.</summary>
    private static SimulatedRings CreateLongHaul(Random random, bool statesLengths)
    {
        static bool IsLong(int link) => link < 3 * LinksPerRing && link % LinksPerRing is 1 or 4;

        var causes = CreateLinkCauses(random)
            .Select(
                (cause, link) =>
                    IsLong(link)
                        ? FailureCause.Create(cause.Links, cause.Rate * 2 / 3, 3 * MeanRepairSeconds)
                        : FailureCause.Create(cause.Links, cause.Rate / 60, MeanRepairSeconds / 4)
            );
        var linksWithLengths = DefaultLinks.Select((spec, link) => spec with { LengthKm = IsLong(link) ? 900 : 0.02 });
        return new([.. causes]) { LinkSpecs = statesLengths ? [.. linksWithLengths] : DefaultLinks };
    }

    private static SimulatedRings CreateParetoRepairs(Random random)
    {
        // With a shape of 1.2, the mean of a Pareto distribution is six times its scale.
        static IEnumerable<(double After, double Seconds)> GenerateOutage(Random random) =>
            [(0, Pareto.Sample(random, scale: MeanRepairSeconds / 6, shape: 1.2))];

        return new([.. CreateLinkCauses(random).Select(cause => cause with { GenerateOutages = GenerateOutage })]);
    }

    private static SimulatedRings CreateFlapping(Random random)
    {
        const double MeanDownSeconds = MeanFlapsPerBurst * FlapSeconds;
        return new(
            CreateLinkCauses(random)
                .ConvertAll(cause => new FailureCause(cause.Links, cause.Rate * 2 / 3, MeanDownSeconds, GenerateFlaps))
        );
    }

    private static IEnumerable<(double After, double Seconds)> GenerateFlaps(Random random)
    {
        var flapCount = Poisson.Sample(random, MeanFlapsPerBurst);
        var offsetSeconds = 0.0;
        for (var i = 0; i < flapCount; i++)
        {
            yield return (offsetSeconds, FlapSeconds);
            offsetSeconds += FlapSeconds + Exponential.Sample(random, 1 / MeanSecondsBetweenFlaps);
        }
    }

    private static SimulatedRings CreateAgeing(Random random) =>
        new(CreateLinkCauses(random))
        {
            RateMultiplier = day => Math.Pow(3, ((double)day / DaysInYear) - 0.5),
            FutureDays = [DaysInYear],
        };

    private static SimulatedRings CreateSeasons(Random random) =>
        new(CreateLinkCauses(random, repairSigma: 1))
        {
            RateMultiplier = day => Math.Exp(0.9 * Math.Cos(day * Math.Tau / DaysInYear)),
            FutureDays = Enumerable.Range(0, DaysInYear),
        };

    /// <summary>
    /// Makes one day in 60 a storm day, in the past at random and in the future exactly. Outages start at any time of
    /// that day and last 20 minutes on average, so that few outlast the storm.
    /// </summary>
    private static SimulatedRings CreateStorms(Random random)
    {
        const int DaysPerStorm = 60;
        var hadStorm = Enumerable.Range(0, DaysInYear).Select(_ => random.Next(DaysPerStorm) == 0).ToArray();
        bool IsStormDay(int day) => day < DaysInYear ? hadStorm[day] : day == DaysInYear;

        var causes = CreateLinkCauses(random, rateFactor: 6)
            .ConvertAll(cause => FailureCause.Create(cause.Links, cause.Rate, seconds: 20 * 60));
        return new(causes)
        {
            RateMultiplier = day => IsStormDay(day) ? 30 : 0.5,
            FutureDays = Enumerable.Range(DaysInYear, DaysPerStorm),
        };
    }

    private static SimulatedRings CreateBadBatch(Random random)
    {
        var causes = CreateLinkCauses(random, rateFactor: 0.4);
        return new(causes.ConvertAll(cause => random.Next(10) == 0 ? cause with { Rate = 20 * cause.Rate } : cause));
    }

    private static SimulatedRings CreateWeekends(Random random)
    {
        var causes = new List<FailureCause>();
        foreach (var cause in CreateLinkCauses(random))
        {
            var onWeekdays = FailureCause.Create(cause.Links, cause.Rate * 5 / 7, MeanRepairSeconds / 2);
            var atWeekends = FailureCause.Create(cause.Links, cause.Rate * 2 / 7, 1.2 * Day, sigma: 0.4);
            causes.AddRange([onWeekdays, atWeekends]);
        }

        return new(causes);
    }
}
