using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Models;

public class OwnRecordTests
{
    [Fact]
    public void On_any_topology_no_pair_is_promised_more_than_a_replay_shows_it_had() =>
        Assert.All(Enumerable.Range(0, 300), seed =>
        {
            var random = SimulatedHistory.CreateRandom(4, seed);
            var (count, year) = (
                random.Next(3, 8),
                new Period(SimulatedHistory.Epoch, SimulatedHistory.Epoch.AddDays(365))
            );
            var links = Enumerable
                .Range(0, count + random.Next(6))
                .Select(i => new LinkSpec(
                    $"l{i}",
                    $"n{i % count}",
                    $"n{(i + (i < count ? 1 : random.Next(1, count))) % count}"
                )
                {
                    Directed = random.Next(9) == 0,
                })
                .ToList();

            // A few bad days, on each of which much fails at about one time, or goes unobserved.
            var days = Enumerable.Range(0, random.Next(1, 30)).Select(i => year.Start.AddDays(5 + (12 * i))).ToList();
            List<Period> Some(double share) =>
                [
                    .. days.Where(_ => random.NextDouble() < share)
                        .Select(day => new Period(
                            day.AddHours(9 * random.NextDouble()),
                            day.AddHours(random.Next(30, 90))
                        )),
                ];
            var histories = links.ToDictionary(
                link => link.Id,
                _ => new ComponentHistory(
                    [.. year.Without(Some(0.2))],
                    [.. Some(0.6).Select(period => new Outage(period))]
                )
            );
            var pair = random.Next(3) switch
            {
                0 => new Pair("p") { Among = [.. Enumerable.Range(0, count).Select(i => $"n{i}")] },
                1 => new Pair("p")
                {
                    From = ["n0", "n1"],
                    To = ["n2"],
                    MaxHops = 3,
                },
                _ => new Pair("p") { From = ["n0"], To = [$"n{count / 2}"] },
            };
            var past = new NetworkHistory(histories, new CountingRules(year), 0.5, CoversNodes: false)
            {
                AssumesSharedCauses = false,
            };
            var model = past.BuildModel(new([], links, []));
            Assert.True(
                SimulatedHistory.SolveMaxUnavailability(model, pair)
                    >= (new Replay(model.Network, histories, past.Rules).Of(pair, default).Unavailability ?? 0),
                $"Seed {seed}"
            );
        });
}
