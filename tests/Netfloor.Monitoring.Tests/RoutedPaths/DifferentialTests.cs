using System.Collections.Concurrent;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Compares netfloor's what-if with ping, after cuts in random designs that run on real FRR routers.</summary>
/// <remarks>
/// NETFLOOR_LAB_SEEDS chooses the designs, as in "1-40" or "3,7-9". NETFLOOR_LAB_RESULTS names a folder for a report
/// on each design, and for what ping showed. A later run takes ping's results from there, and so cuts nothing.
/// </remarks>
public class DifferentialTests(ITestOutputHelper output)
{
    private const string DefaultSeeds = "1-3";
    private const int MaxLabsAtOnce = 3;
    private const double MaxShareOfNeedlessZeros = 0.05;

    [Fact]
    public async Task The_what_if_promises_nothing_where_ping_fails_and_seldom_gives_0_where_it_works()
    {
        Prerequisites.RequireRoot();
        var resultsFolder = Environment.GetEnvironmentVariable("NETFLOOR_LAB_RESULTS");
        var seeds = ParseSeeds(Environment.GetEnvironmentVariable("NETFLOOR_LAB_SEEDS") ?? DefaultSeeds);
        var trials = seeds.Select(seed => new DifferentialTrial(seed, resultsFolder)).ToList();
        var errors = new ConcurrentQueue<string>();
        await Parallel.ForEachAsync(
            trials,
            new ParallelOptions { MaxDegreeOfParallelism = MaxLabsAtOnce },
            async (trial, _) =>
            {
                // One lab that fails must not end a long run. A skip is passed on.
                try
                {
                    await trial.RunAsync();
                }
                catch (Exception exception) when (exception is not Xunit.Sdk.SkipException)
                {
                    errors.Enqueue($"Seed {trial.Seed} did not finish: {exception}");
                    trial.Save("report.txt", $"{trial.Describe()}\n{exception}");
                }
            }
        );

        var comparisons = trials.SelectMany(trial => trial.Comparisons).ToList();
        var workingCount = comparisons.Count(comparison => comparison.CanPing);
        var falsePromiseCount = comparisons.Count(comparison => comparison.IsFalsePromise);
        var needlessZeroCount = comparisons.Count(comparison => comparison.IsNeedlessZero);
        var totals =
            $"{trials.Count} designs, {trials.Sum(trial => trial.CutCount)} cuts, {comparisons.Count} answers. "
            + $"Ping failed for {comparisons.Count - workingCount}, of which {falsePromiseCount} had a bound above 0. "
            + $"Ping worked for {workingCount}, of which {needlessZeroCount} had a bound of 0.";
        output.WriteLine(totals);
        foreach (var trial in trials.Where(trial => trial.HasMismatch))
        {
            output.WriteLine(trial.Describe());
        }

        Assert.True(errors.IsEmpty, string.Join('\n', errors));
        Assert.True(falsePromiseCount == 0, totals);
        Assert.True(needlessZeroCount <= MaxShareOfNeedlessZeros * workingCount, totals);
    }

    private static IEnumerable<int> ParseSeeds(string text) =>
        text.Split(',')
            .Select(range => range.Split('-').Select(int.Parse).ToList())
            .SelectMany(ends => Enumerable.Range(ends[0], ends[^1] - ends[0] + 1));
}
