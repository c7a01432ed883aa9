using System.Collections.Concurrent;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Runs seeded random scenarios, each of which compares netfloor's answers with a simulated truth.</summary>
/// <remarks>NETFLOOR_SCENARIOS sets the seeds for a long run or for a single one, as in 1-20000 or 17-17.</remarks>
public class GroundTruthTests
{
    private const int MaxListedFailures = 40;

    [Fact]
    public void No_answer_is_above_the_truth_or_needlessly_below_it() => RunScenarios("1-200", isRouted: false);

    [Fact]
    public void Answers_match_the_truth_with_OSPF_line_cards_and_circuits_that_pass_no_LLDP() =>
        RunScenarios("1-100", isRouted: true);

    [Fact]
    public void A_link_whose_port_is_taken_by_a_cable_with_no_adjacency_leaves_the_design() =>
        RunScenarios("4386-4386", isRouted: true);

    private static void RunScenarios(string defaultSeeds, bool isRouted)
    {
        var seedRange = (Environment.GetEnvironmentVariable("NETFLOOR_SCENARIOS") ?? defaultSeeds).Split('-');
        var firstSeed = int.Parse(seedRange[0]);
        var lastSeed = int.Parse(seedRange[1]);
        var failures = new ConcurrentBag<Failure>();
        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(firstSeed, lastSeed + 1, options, seed =>
        {
            using var scenario = new Scenario(seed, isRouted);
            if (Record.Exception(scenario.Run) is { } exception)
            {
                var message = exception is Xunit.Sdk.XunitException ? exception.Message : exception.ToString();
                failures.Add(new Failure(seed, message, scenario.Transcript));
            }
        });

        var listed = failures.OrderBy(failure => failure.Seed).Take(MaxListedFailures).ToList();
        var summary = string.Concat(listed.Select(failure => $"Seed {failure.Seed}: {failure.Message}\n"));
        var firstTranscript = listed.FirstOrDefault()?.Transcript;
        Assert.True(failures.IsEmpty, $"{failures.Count} scenarios failed.\n{summary}\n{firstTranscript}");
    }

    private sealed record Failure(int Seed, string Message, string Transcript);
}
