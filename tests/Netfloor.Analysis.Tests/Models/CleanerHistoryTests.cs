using MathNet.Numerics.Distributions;
using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Models;

/// <summary>Checks that a history with fewer outages, or more uptime, never gives a much worse bound.</summary>
public class CleanerHistoryTests
{
    private const int RandomCaseCount = 500;
    private const double MaxBoundGrowth = 1.5;

    [Fact]
    public void Removing_an_outage_raises_the_downtime_bound_by_half_at_most() =>
        AssertBoundGrowsLittle(
            (ring, random) =>
            {
                var removedIndex = random.Next(Math.Max(1, ring.Outages.Count));
                return ring with { Outages = [.. ring.Outages.Where((_, i) => i != removedIndex)] };
            }
        );

    [Fact]
    public void Adding_time_without_outages_raises_the_downtime_bound_by_half_at_most() =>
        AssertBoundGrowsLittle(
            (ring, random) =>
            {
                var addsTimeAtEnd = random.Next(2) == 0;
                if (addsTimeAtEnd)
                {
                    return ring with { Days = ring.Days * (1 + (2 * random.NextDouble())) };
                }

                return ring with
                {
                    DaysBeforeEpoch = 400 * random.NextDouble(),
                };
            }
        );

    [Theory]
    [InlineData(true, 60)]
    [InlineData(true, 5)]
    [InlineData(false, 60)]
    [InlineData(false, 5)]
    public void A_flawless_ring_beats_one_with_an_outage_on_every_link(bool assumesSharedCauses, int outageMinutes)
    {
        var flawless = new RingHistory(Links: 6, Days: 365, assumesSharedCauses, Outages: []);
        var outages = Enumerable
            .Range(0, flawless.Links)
            .Select(link => new LinkOutage(link, Day: 20.0 + (50 * link), Seconds: outageMinutes * 60.0));
        var flawed = flawless with { Outages = [.. outages] };

        var flawlessBound = flawless.SolveMaxUnavailability();
        var flawedBound = flawed.SolveMaxUnavailability();
        Assert.True(flawlessBound < flawedBound, $"{flawlessBound} against {flawedBound}");
    }

    [Fact]
    public void With_every_risk_group_declared_a_flawless_year_earns_four_nines()
    {
        var ring = new RingHistory(Links: 6, Days: 365, AssumesSharedCauses: false, Outages: []);
        Assert.InRange(ring.SolveMaxUnavailability(), 1e-9, 1e-4);
    }

    private static void AssertBoundGrowsLittle(Func<RingHistory, Random, RingHistory> makeCleaner)
    {
        var trials = Enumerable
            .Range(0, RandomCaseCount)
            .AsParallel()
            .Select(seed =>
            {
                var random = SimulatedHistory.CreateRandom(3, seed);
                var ring = CreateRandomRing(random);
                var cleaner = makeCleaner(ring, random);
                return (Growth: cleaner.SolveMaxUnavailability() / ring.SolveMaxUnavailability(), Seed: seed);
            });
        Assert.DoesNotContain(trials, trial => trial.Growth > MaxBoundGrowth);
    }

    /// <summary>Creates a ring that usually has few outages, because then a single one matters most.</summary>
    private static RingHistory CreateRandomRing(Random random)
    {
        int Pick(params int[] choices) => random.GetItems(choices, 1)[0];

        var links = Pick(2, 3, 6, 6, 12, 40);
        var days = Pick(7, 30, 365, 365);
        var medianSeconds = Pick(120, 3600, 4 * 3600, 86_400);
        var sigma = 2 * random.NextDouble();
        var outageCount = (int)Math.Exp(4 * random.NextDouble());
        var outages = new List<LinkOutage>();
        while (outages.Count < outageCount)
        {
            var outage = new LinkOutage(
                random.Next(links),
                Day: days * random.NextDouble(),
                Seconds: medianSeconds * LogNormal.Sample(random, 0, sigma)
            );
            outages.Add(outages.Count == 0 ? outage : SometimesCorrelate(outage, outages[^1], random));
        }

        // A little less than a day's seconds is allowed for each remaining day, so that no outage reaches the end.
        var clipped = outages
            .Select(outage => outage with { Seconds = Math.Min(outage.Seconds, (days - outage.Day) * 86_000) })
            .Where(outage => outage.Seconds > 0);
        return new RingHistory(links, days, AssumesSharedCauses: random.Next(2) == 0, [.. clipped]);
    }

    /// <summary>One time in eight each, gives an outage the previous one's start, or its link and day.</summary>
    private static LinkOutage SometimesCorrelate(LinkOutage outage, LinkOutage previous, Random random) =>
        random.Next(8) switch
        {
            0 => outage with { Day = previous.Day },
            1 => outage with { Link = previous.Link, Day = previous.Day + random.NextDouble() },
            _ => outage,
        };

    /// <summary>An outage of a numbered link, which starts the given number of days after the epoch.</summary>
    private sealed record LinkOutage(int Link, double Day, double Seconds)
    {
        public Outage ToOutage()
        {
            var start = SimulatedHistory.Epoch.AddDays(Day);
            return new Outage(new Period(start, start.AddSeconds(Seconds)));
        }
    }

    /// <summary>A ring of links that was observed until the given number of days after the epoch.</summary>
    private sealed record RingHistory(int Links, double Days, bool AssumesSharedCauses, List<LinkOutage> Outages)
    {
        public double DaysBeforeEpoch { get; init; }

        /// <summary>Returns the upper bound on the unavailability between two opposite nodes.</summary>
        public double SolveMaxUnavailability()
        {
            var epoch = SimulatedHistory.Epoch;
            var window = new Period(epoch.AddDays(-DaysBeforeEpoch), epoch.AddDays(Days));
            var links = Enumerable
                .Range(0, Links)
                .Select(i => new LinkSpec($"l{i}", $"n{i}", $"n{(i + 1) % Links}"))
                .ToList();
            var outagesByLink = Outages
                .OrderBy(outage => outage.Day)
                .ToLookup(outage => outage.Link, outage => outage.ToOutage());
            var histories = links
                .Index()
                .ToDictionary(
                    link => link.Item.Id,
                    link => new ComponentHistory([window], [.. outagesByLink[link.Index]])
                );
            var history = new NetworkHistory(histories, new CountingRules(window), Confidence: 0.95, CoversNodes: false)
            {
                AssumesSharedCauses = AssumesSharedCauses,
            };
            var model = history.BuildModel(new NetworkSpec([], links, []));
            return SimulatedHistory.SolveMaxUnavailability(
                model,
                new Pair("p") { From = ["n0"], To = [$"n{Links / 2}"] }
            );
        }
    }
}
