using Netfloor.Reliability;

namespace Netfloor.History.Tests.OutageAttribution;

/// <summary>Measures the detection rate and the false alarm rate of <see cref="CommonCauses"/> by simulation.</summary>
public class CommonCausesTests
{
    private const int Runs = 200;
    private const int DuctCutsPerYear = 4;

    private static readonly ComponentId[] LinksInDuct = [ComponentId.Link("l0"), ComponentId.Link("l3")];

    [Fact]
    public void A_shared_duct_is_found_in_a_year_and_independent_links_are_rarely_suspected()
    {
        var simulation = new SimulatedHistory(LinkCount: 40, Days: 365, HeavyTail: true, FailureRateFactor: 2);
        var network = simulation.CreateNetwork();
        var rules = new CountingRules(simulation.Window);
        var detections = 0;
        var falseAlarms = 0;
        for (var run = 0; run < Runs; run++)
        {
            var random = SimulatedHistory.CreateRandom(3, run);
            var histories = simulation
                .GenerateHistories(random)
                .ToDictionary(link => link.Key, link => link.Value.History);
            if (FindSuspects(histories).Count > 0)
            {
                falseAlarms++;
            }

            AddDuctCuts(histories, random);
            if (FindSuspects(histories).Exists(cause => LinksInDuct.All(cause.Members.Contains)))
            {
                detections++;
            }
        }

        TestContext.Current.TestOutputHelper.WriteLine(
            $"found in {detections} and falsely suspected in {falseAlarms} of {Runs}"
        );
        Assert.InRange(detections, 0.97 * Runs, Runs);
        Assert.InRange(falseAlarms, 0, 0.04 * Runs);

        List<CommonCause> FindSuspects(Dictionary<ComponentId, ComponentHistory> histories) =>
            CommonCauses.Find(network, Attribution.Of(network, histories, rules, stated: []));
    }

    /// <summary>Adds outages of eight hours, which the duct's links report within a minute of each other.</summary>
    private static void AddDuctCuts(Dictionary<ComponentId, ComponentHistory> histories, Random random)
    {
        for (var cut = 0; cut < DuctCutsPerYear; cut++)
        {
            var cutAt = SimulatedHistory.Epoch.AddDays(364 * random.NextDouble());
            foreach (var link in LinksInDuct)
            {
                var outage = new Outage(new Period(cutAt.AddSeconds(random.Next(60)), cutAt.AddHours(8)));
                histories[link] = histories[link] with { Outages = [.. histories[link].Outages, outage] };
            }
        }
    }
}
