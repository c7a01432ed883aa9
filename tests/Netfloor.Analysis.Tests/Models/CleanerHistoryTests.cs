using MathNet.Numerics.Distributions;
using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Models;

/// <summary>A cleaner history is not punished.</summary>
public class CleanerHistoryTests
{
    private const int Cases = 500;
    private static readonly DateTimeOffset Zero = SimulatedHistory.Epoch;

    [Fact]
    public void Taking_an_outage_out_raises_the_promised_downtime_by_half_at_most() =>
        ForRandomRings(
            (ring, random) =>
            {
                var left = random.Next(Math.Max(1, ring.Outages.Count));
                return ring with { Outages = [.. ring.Outages.Where((_, i) => i != left)] };
            }
        );

    [Fact]
    public void So_does_adding_clean_time() =>
        ForRandomRings(
            (ring, random) =>
                random.Next(2) == 0
                    ? ring with
                    {
                        Days = ring.Days * (1 + (2 * random.NextDouble())),
                    }
                    : ring with
                    {
                        DaysBefore = 400 * random.NextDouble(),
                    }
        );

    [Theory]
    [InlineData(true, 60)]
    [InlineData(true, 5)]
    [InlineData(false, 60)]
    [InlineData(false, 5)]
    public void A_flawless_ring_beats_one_with_an_outage_on_every_link(bool assumes, int minutes)
    {
        var flawless = new Ring(6, 365, assumes, []);
        var flawed = flawless with
        {
            Outages = [.. Enumerable.Range(0, 6).Select(link => (link, 20.0 + (50 * link), minutes * 60.0))],
        };
        Assert.True(flawless.Promise() < flawed.Promise(), $"{flawless.Promise()} against {flawed.Promise()}");
    }

    [Fact]
    public void With_every_risk_group_declared_a_flawless_year_earns_four_nines() =>
        Assert.InRange(new Ring(6, 365, Assumes: false, []).Promise(), 1e-9, 1e-4);

    private static void ForRandomRings(Func<Ring, Random, Ring> clean)
    {
        var rises = Enumerable
            .Range(0, Cases)
            .AsParallel()
            .Select(seed =>
            {
                var random = SimulatedHistory.CreateRandom(3, seed);
                var ring = RandomRing(random);
                return (Rise: clean(ring, random).Promise() / ring.Promise(), Seed: seed);
            });
        Assert.DoesNotContain(rises, trial => trial.Rise > 1.5);
    }

    // Few outages, where one matters most. Some share a start with the one before, or a link and a day.
    private static Ring RandomRing(Random random)
    {
        var (links, days) = (random.GetItems([2, 3, 6, 6, 12, 40], 1)[0], random.GetItems([7, 30, 365, 365], 1)[0]);
        var (typical, sigma) = (random.GetItems([120, 3600, 4 * 3600, 86_400], 1)[0], 2 * random.NextDouble());
        var outages = new List<(int Link, double Day, double Seconds)>();
        for (var left = (int)Math.Exp(4 * random.NextDouble()); left > 0; left--)
        {
            var (link, day, seconds) = (
                random.Next(links),
                days * random.NextDouble(),
                typical * LogNormal.Sample(random, 0, sigma)
            );
            outages.Add(
                (outages.Count > 0 ? random.Next(8) : -1) switch
                {
                    0 => (link, outages[^1].Day, seconds),
                    1 => (outages[^1].Link, outages[^1].Day + random.NextDouble(), seconds),
                    _ => (link, day, seconds),
                }
            );
        }

        return new Ring(
            links,
            days,
            random.Next(2) == 0,
            outages
                .ConvertAll(next => next with { Seconds = Math.Min(next.Seconds, (days - next.Day) * 86_000) })
                .FindAll(next => next.Seconds > 0)
        );
    }

    private sealed record Ring(
        int Links,
        double Days,
        bool Assumes,
        List<(int Link, double Day, double Seconds)> Outages
    )
    {
        public double DaysBefore { get; init; }

        public double Promise()
        {
            var window = new Period(Zero.AddDays(-DaysBefore), Zero.AddDays(Days));
            var links = Enumerable
                .Range(0, Links)
                .Select(i => new LinkSpec($"l{i}", $"n{i}", $"n{(i + 1) % Links}"))
                .ToList();
            var outages = Outages
                .OrderBy(next => next.Day)
                .ToLookup(
                    next => next.Link,
                    next => new Outage(
                        new Period(Zero.AddDays(next.Day), Zero.AddDays(next.Day).AddSeconds(next.Seconds))
                    )
                );
            var histories = links
                .Index()
                .ToDictionary(link => link.Item.Id, link => new ComponentHistory([window], [.. outages[link.Index]]));
            var past = new NetworkHistory(histories, new CountingRules(window), 0.95, CoversNodes: false)
            {
                AssumesSharedCauses = Assumes,
            };
            return SimulatedHistory.SolveMaxUnavailability(
                past.BuildModel(new([], links, [])),
                new Pair("p") { From = ["n0"], To = [$"n{Links / 2}"] }
            );
        }
    }
}
