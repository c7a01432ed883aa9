using MathNet.Numerics.Distributions;
using static Netfloor.Testing.SimulatedRings;

namespace Netfloor.Testing;

/// <summary>The kinds of history that the promise is tried on.</summary>
internal static class HistoryScenarios
{
    private const double Rate = 1 / (120 * Day);
    private const double Repair = 4 * 3600;

    /// <summary>Those that the estimator's constants were chosen on.</summary>
    public static Dictionary<string, Func<Random, SimulatedRings>> UsedForTuning { get; } =
        new()
        {
            ["Independent links"] = random => new(Own(random)),
            ["The same with log-normal repairs"] = random => new(Own(random, sigma: 1)),
            ["1% of outages take two or three links of one router"] = random => Sharing(random, 0.01, AtRouters()),
            ["5% do"] = random => Sharing(random, 0.05, AtRouters()),
            ["30% do"] = random => Sharing(random, 0.3, AtRouters()),
            ["30% hit one of twelve undeclared ducts"] = random => Sharing(random, 0.3, Anywhere(random, 12)),
            ["30% hit links picked anew each time"] = random => Sharing(random, 0.3, Anywhere(random, 5000)),
            ["Six long-haul links among patch cables"] = random => LongHaul(random, hasLengths: false),
            ["The same with their lengths stated"] = random => LongHaul(random, hasLengths: true),
            ["Pareto repairs of shape 1.2"] = random =>
                new([
                    .. Own(random)
                        .Select(own =>
                            own with
                            {
                                GenerateOutages = next => [(0, Pareto.Sample(next, Repair / 6, 1.2))],
                            }
                        ),
                ]),
            ["Bursts of 30 two-minute flaps, twice a year"] = random =>
                new([.. Own(random).Select(own => new FailureCause(own.Links, own.Rate * 2 / 3, 3600, Flaps))]),
            ["Ageing: rates triple in the year, and stay there"] = random =>
                new(Own(random)) { RateMultiplier = day => Math.Pow(3, (day / 365.0) - 0.5), FutureDays = [365] },
        };

    /// <summary>Those that were made after the constants had been fixed. To tune on one moves it to the list above.</summary>
    public static Dictionary<string, Func<Random, SimulatedRings>> HeldOut { get; } =
        new()
        {
            ["Seasons: six times the rate in winter as in summer"] = random =>
                new(Own(random, sigma: 1))
                {
                    RateMultiplier = day => Math.Exp(0.9 * Math.Cos(day * Math.Tau / 365)),
                    FutureDays = Enumerable.Range(0, 365),
                },
            ["Storms: half of all outages in six storms a year"] = Storms,
            ["A bad batch: one link in ten fails 20 times as often"] = random =>
                new([
                    .. Own(random, 0.4).Select(own => random.Next(10) == 0 ? own with { Rate = 20 * own.Rate } : own),
                ]),
            ["Weekends: two repairs in seven wait for Monday"] = random =>
                new([
                    .. Own(random)
                        .SelectMany(own =>
                            new[]
                            {
                                FailureCause.Create(own.Links, own.Rate * 5 / 7, Repair / 2),
                                FailureCause.Create(own.Links, own.Rate * 2 / 7, 1.2 * Day, 0.4),
                            }
                        ),
                ]),
        };

    // Outages in a storm begin at any time of its day, and take 20 minutes on the mean, so that few outlast it.
    private static SimulatedRings Storms(Random random)
    {
        var isStormy = Enumerable.Range(0, 365).Select(_ => random.Next(60) == 0).ToArray();
        var causes = Own(random, 6).ConvertAll(own => FailureCause.Create(own.Links, own.Rate, 1200));
        return new(causes)
        {
            RateMultiplier = day => day == 365 || (day < 365 && isStormy[day]) ? 30 : 0.5,
            FutureDays = Enumerable.Range(365, 60),
        };
    }

    private static List<FailureCause> Own(Random random, double share = 1, double sigma = 0) =>
        [
            .. Enumerable
                .Range(0, LinkCount)
                .Select(link =>
                    FailureCause.Create([link], share * Rate * LogNormal.Sample(random, -0.32, 0.8), Repair, sigma)
                ),
        ];

    private static SimulatedRings Sharing(Random random, double share, List<int[]> sets) =>
        new([
            .. Own(random, 1 - share),
            .. sets.Select(set => FailureCause.Create(set, share * Rate * LinkCount / sets.Count, Repair)),
        ]);

    // Two as often as three.
    private static List<int[]> AtRouters() =>
        [
            .. from router in DefaultLinks.Select(link => link.From).Distinct()
            let links = Enumerable
                .Range(0, LinkCount)
                .Where(link => DefaultLinks[link].From == router || DefaultLinks[link].To == router)
                .ToArray()
            from left in links
            from set in new[] { links, [.. links.Where(link => link != left)] }
            select set,
        ];

    private static List<int[]> Anywhere(Random random, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    Enumerable.Range(0, 99).Select(_ => random.Next(LinkCount)).Distinct().Take(2 + (i % 2)).ToArray()
                ),
        ];

    // One on each path of three of the rings.
    private static SimulatedRings LongHaul(Random random, bool hasLengths)
    {
        bool IsLong(int link) => link < 36 && link % 12 is 1 or 4;
        return new([
            .. Own(random)
                .Select(
                    (own, link) =>
                        IsLong(link)
                            ? FailureCause.Create(own.Links, own.Rate * 2 / 3, 3 * Repair)
                            : FailureCause.Create(own.Links, own.Rate / 60, Repair / 4)
                ),
        ])
        {
            LinkSpecs =
            [
                .. DefaultLinks.Select(
                    (link, i) => hasLengths ? link with { LengthKm = IsLong(i) ? 900 : 0.02 } : link
                ),
            ],
        };
    }

    private static IEnumerable<(double After, double Seconds)> Flaps(Random random)
    {
        for (
            var (left, after) = (Poisson.Sample(random, 30), 0.0);
            left > 0;
            left--, after += 120 + Exponential.Sample(random, 1 / 900.0)
        )
        {
            yield return (after, 120);
        }
    }
}
