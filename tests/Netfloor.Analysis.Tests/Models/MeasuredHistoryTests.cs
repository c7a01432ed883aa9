using Netfloor.Analysis.Models;
using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Models;

/// <summary>
/// Checks on random networks and histories that a pair's lower bound is never above its measured availability.
/// </summary>
public class MeasuredHistoryTests
{
    private const int RandomCaseCount = 300;

    private static readonly Period Year = new(SimulatedHistory.Epoch, SimulatedHistory.Epoch.AddDays(365));

    [Fact]
    public void No_bound_is_better_than_a_replay_of_the_history() =>
        Assert.All(Enumerable.Range(0, RandomCaseCount), seed =>
        {
            var random = SimulatedHistory.CreateRandom(4, seed);
            var nodeCount = random.Next(3, 8);
            var links = CreateRingWithChords(nodeCount, random);
            var histories = CreateCorrelatedHistories(links, random);
            var pair = CreatePair(nodeCount, random);

            // A low confidence and no allowance for shared causes leave no margin that could hide an error.
            var history = new NetworkHistory(histories, new CountingRules(Year), Confidence: 0.5, CoversNodes: false)
            {
                AssumesSharedCauses = false,
            };
            var model = history.BuildModel(new NetworkSpec([], links, []));
            var maxUnavailability = SimulatedHistory.SolveMaxUnavailability(model, pair);
            var measured = new Replay(model.Network, histories, history.Rules).Of(pair, CancellationToken.None);
            Assert.True(maxUnavailability >= (measured.Unavailability ?? 0), $"Seed {seed}");
        });

    private static List<LinkSpec> CreateRingWithChords(int nodeCount, Random random)
    {
        var linkCount = nodeCount + random.Next(6);
        var links = new List<LinkSpec>();
        for (var i = 0; i < linkCount; i++)
        {
            var distance = i < nodeCount ? 1 : random.Next(1, nodeCount);
            var isDirected = random.Next(9) == 0;
            links.Add(
                new LinkSpec($"l{i}", $"n{i % nodeCount}", $"n{(i + distance) % nodeCount}") { Directed = isDirected }
            );
        }

        return links;
    }

    /// <summary>
    /// Picks a few bad days, on each of which many links fail or go unobserved at about the same time.
    /// </summary>
    private static Dictionary<ComponentId, ComponentHistory> CreateCorrelatedHistories(
        List<LinkSpec> links,
        Random random
    )
    {
        var badDays = Enumerable.Range(0, random.Next(1, 30)).Select(i => Year.Start.AddDays(5 + (12 * i))).ToList();
        List<Period> PickPeriods(double probability) =>
            [
                .. badDays
                    .Where(_ => random.NextDouble() < probability)
                    .Select(day => new Period(
                        day.AddHours(9 * random.NextDouble()),
                        day.AddHours(random.Next(30, 90))
                    )),
            ];

        var histories = new Dictionary<ComponentId, ComponentHistory>();
        foreach (var link in links)
        {
            var unobserved = PickPeriods(probability: 0.2);
            var outages = PickPeriods(probability: 0.6).ConvertAll(period => new Outage(period));
            histories[link.Id] = new ComponentHistory([.. Year.Without(unobserved)], outages);
        }

        return histories;
    }

    private static Pair CreatePair(int nodeCount, Random random) =>
        random.Next(3) switch
        {
            0 => new Pair("p") { Among = [.. Enumerable.Range(0, nodeCount).Select(i => $"n{i}")] },
            1 => new Pair("p")
            {
                From = ["n0", "n1"],
                To = ["n2"],
                MaxHops = 3,
            },
            _ => new Pair("p") { From = ["n0"], To = [$"n{nodeCount / 2}"] },
        };
}
