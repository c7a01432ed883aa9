using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Review;

/// <summary>What it would take to prove an unproven target.</summary>
/// <param name="CleanSeconds">About how much more history with no outage would. Null if not even a whole window of it would.</param>
/// <param name="Advice">The estimate, that time and the quicker ways, as sentences.</param>
internal sealed record Proof(double? CleanSeconds, string Advice)
{
    private static readonly TimeSpan Shortest = TimeSpan.FromDays(1);

    /// <param name="past">The history that the model was made from.</param>
    /// <param name="window">How far back estimates look.</param>
    /// <param name="solvers">For the model.</param>
    /// <param name="results">Of its pairs, as it is designed.</param>
    /// <returns>By name, for the pairs that are unproven.</returns>
    public static Dictionary<string, Proof> EstimateForUnprovenPairs(
        NetworkHistory past,
        TimeSpan window,
        ScenarioSolver solvers,
        IReadOnlyList<PairResult> results
    )
    {
        var proofs = new Dictionary<string, Proof>();
        var open = solvers
            .Pairs.Zip(results, (pair, now) => new Trial(pair, now, null))
            .Where(trial => trial.Pair.GetVerdict(trial.Now) == Verdict.Unproven)
            .ToList();

        // The clean time is halved until it no longer proves the target, and the answer lies between the last two.
        for (var clean = window; open.Count > 0; clean /= 2)
        {
            var model = WithCleanTime(past, solvers.Model.Network, clean, window, solvers.Time.GetUtcNow())
                .BuildModel(solvers.Model.Spec, solvers.Model.Network);
            var (then, proven) = (
                (solvers with { Model = model, Pairs = open.ConvertAll(trial => trial.Pair) }).SolveAllPairs(),
                new List<Trial>()
            );
            foreach (var (trial, result) in open.Zip(then))
            {
                var (most, target) = (result.Unavailability.Max, trial.Pair.TargetUnavailability!.Value);
                if (most <= target && clean > Shortest)
                {
                    proven.Add(trial with { WithTwice = most });
                    continue;
                }

                var seconds =
                    most <= target ? clean.TotalSeconds
                    : trial.WithTwice is { } less
                        ? clean.TotalSeconds * Math.Pow(2, Math.Log(most / target) / Math.Log(most / less))
                    : (double?)null;
                proofs[trial.Pair.Name] = new Proof(seconds, Advise(trial, seconds, window, result));
            }

            open = proven;
        }

        return proofs;
    }

    // Only what has a history, if an empty one, is being watched and gains clean time.
    private static NetworkHistory WithCleanTime(
        NetworkHistory past,
        Network network,
        TimeSpan clean,
        TimeSpan window,
        DateTimeOffset now
    )
    {
        var end = past
            .Histories.Values.Where(history => history.Observed.Count > 0)
            .Select(history => history.Observed[^1].End)
            .DefaultIfEmpty(now)
            .Max();
        var more = new Period(end, end + TimeSpan.FromDays(Math.Min(clean.TotalDays, 36_500)));
        ComponentHistory Extended(ComponentHistory history) =>
            new(
                Periods.Union([.. history.Observed, more]),
                [.. history.Outages.Select(outage => outage with { IsOpen = false })]
            );
        return past with
        {
            Histories = past.Histories.ToDictionary(
                entry => entry.Key,
                entry => network.Contains(entry.Key) ? Extended(entry.Value) : entry.Value
            ),
            Rules = past.Rules with { Window = Period.Before(more.End, window) },
        };
    }

    private static string Advise(Trial trial, double? seconds, TimeSpan window, PairResult then)
    {
        var wait = seconds is { } known
            ? $"About {Roughly(known)} more with no outage would prove {DisplayFormat.Target(trial.Pair.TargetUnavailability)}. Quicker:"
            : $"A history.window of {DisplayFormat.Duration(window.TotalSeconds)} is too short ever to prove {DisplayFormat.Target(trial.Pair.TargetUnavailability)}: "
                + $"with no outage in all of it, the bound is {DisplayFormat.LowerBound(then.Unavailability.Max)}. Lengthen it and";
        var vouch =
            then.Margin is { } margin && margin.SharedCauses > margin.ShortHistory
                ? " If every risk group is listed, set shared_causes to declared."
                : "";
        return $"The estimate is {DisplayFormat.Percent(trial.Now.Estimate)}. {wait} import past outages, or state the figures that you can vouch for.{vouch}";
    }

    private static string Roughly(double seconds) =>
        (seconds / 86_400) switch
        {
            < 14 and var days => DisplayFormat.Count((long)Math.Ceiling(days), "day"),
            < 70 and var days => DisplayFormat.Count((long)Math.Ceiling(days / 7), "week"),
            < 730 and var days => DisplayFormat.Count((long)Math.Ceiling(days / 30.5), "month"),
            var days => DisplayFormat.Count((long)Math.Ceiling(days / 365), "year"),
        };

    private sealed record Trial(Pair Pair, PairResult Now, double? WithTwice);
}
