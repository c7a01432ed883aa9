namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>Runs seeded random faults on seeded random routed networks, and checks netfloor's answers.</summary>
/// <remarks>NETFLOOR_SCENARIOS sets the seeds for a long run or for a single one, as in 1-2000 or 17-17.</remarks>
public class RoutedGroundTruthTests
{
    private const string DefaultSeeds = "1-4";
    private const int PairCount = 4;
    private const int ChangeCount = 14;
    private const int MaxFaultsAtOnce = 3;
    private const int MaxListedFailures = 40;
    private const double MaxShareOfZeroBounds = 0.2;

    [Theory]
    [InlineData(DesignKind.OspfAreas)]
    [InlineData(DesignKind.IsisLevels)]
    [InlineData(DesignKind.TwoProtocols)]
    [InlineData(DesignKind.ExternalBgp)]
    [InlineData(DesignKind.BgpAroundOspf)]
    public void No_answer_is_above_what_routing_delivers_or_needlessly_below_it(DesignKind kind)
    {
        var seedRange = (Environment.GetEnvironmentVariable("NETFLOOR_SCENARIOS") ?? DefaultSeeds).Split('-');
        var failures = new List<(string Message, string Transcript)>();
        var checks = 0;
        var zeroBounds = 0;
        for (var seed = int.Parse(seedRange[0]); seed <= int.Parse(seedRange[1]); seed++)
        {
            var random = new Random(seed);
            var design = RandomDesign.Create(kind, random);
            var pairs = DrawPairs(design, random);
            using var scenario = new RoutedScenario(design, pairs, random);
            var faults = new RandomRoutingFaults(design, [.. pairs.Select(pair => pair.From)], random);
            if (Record.Exception(() => Run(scenario, faults, random)) is { } exception)
            {
                var message = exception is Xunit.Sdk.XunitException ? exception.Message : exception.ToString();
                failures.Add(($"Seed {seed}: {message}\n", scenario.Transcript));
            }

            checks += scenario.WhileUp.Checks;
            zeroBounds += scenario.WhileUp.ZeroBounds;
        }

        var summary = string.Concat(failures.Take(MaxListedFailures).Select(failure => failure.Message));
        var firstTranscript = failures.FirstOrDefault().Transcript;
        Assert.True(failures.Count == 0, $"{failures.Count} scenarios failed.\n{summary}\n{firstTranscript}");
        Assert.True(
            zeroBounds <= MaxShareOfZeroBounds * checks,
            $"The lower bound was 0 in {zeroBounds} of {checks} checks of pairs that could ping."
        );
    }

    private static List<RouterPair> DrawPairs(RoutingDesign design, Random random)
    {
        var all =
            from one in design.Routers
            from other in design.Routers
            where one.Number < other.Number
            select new RouterPair(one, other);
        return [.. random.PickSeveral(all, PairCount)];
    }

    private static void Run(RoutedScenario scenario, RandomRoutingFaults faults, Random random)
    {
        scenario.PollAndCheck();
        scenario.WaitAndCheck();
        var inProgress = new List<RoutingFault>();
        for (var count = 0; count < ChangeCount; count++)
        {
            // The more faults there are, the likelier it is that one of them ends.
            if (random.Next(MaxFaultsAtOnce) < inProgress.Count)
            {
                var ending = random.Pick(inProgress);
                inProgress.Remove(ending);
                scenario.Change($"end of {ending.Name}", () => ending.AddFaults(-1));
            }
            else
            {
                var fault = faults.Next();
                inProgress.Add(fault);
                scenario.Change(fault.Name, () => fault.AddFaults(1));
            }

            scenario.PollAndCheck();
            if (random.OneIn(10))
            {
                scenario.RestartNetfloor();
                scenario.PollAndCheck();
            }

            if (!random.OneIn(4))
            {
                scenario.WaitAndCheck();
            }
        }

        scenario.CheckHistory();
    }
}
