using System.Collections.Concurrent;

namespace Netfloor.Monitoring.Tests.GroundTruth;

public class GroundTruthTests
{
    [Fact]
    public void No_answer_is_above_the_truth_or_needlessly_below_it() => Run("1-200", isRouted: false);

    [Fact]
    public void Nor_with_OSPF_line_cards_and_circuits_that_pass_no_LLDP() => Run("1-100", isRouted: true);

    [Fact]
    public void A_link_whose_port_is_taken_by_a_cable_with_no_adjacency_leaves_the_design() =>
        Run("4386-4386", isRouted: true);

    // NETFLOOR_SCENARIOS sets the seeds for a long run or for a single one, as in 1-20000 or 17-17.
    private static void Run(string usualSeeds, bool isRouted)
    {
        var seeds = Array.ConvertAll(
            (Environment.GetEnvironmentVariable("NETFLOOR_SCENARIOS") ?? usualSeeds).Split('-'),
            int.Parse
        );
        var failures = new ConcurrentDictionary<int, (string What, string Story)>();
        Parallel.For(
            seeds[0],
            seeds[1] + 1,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            seed =>
            {
                using var scenario = new Scenario(seed, isRouted);
                if (Record.Exception(scenario.Run) is { } failure)
                {
                    failures[seed] = (
                        failure is Xunit.Sdk.XunitException ? failure.Message : $"{failure}",
                        scenario.Story
                    );
                }
            }
        );
        var listed = failures.OrderBy(failure => failure.Key).Take(40).ToList();
        var summary = string.Concat(listed.Select(failure => $"Seed {failure.Key}: {failure.Value.What}\n"));
        Assert.True(
            failures.IsEmpty,
            $"{failures.Count} scenarios failed.\n{summary}\n{listed.FirstOrDefault().Value.Story}"
        );
    }
}
