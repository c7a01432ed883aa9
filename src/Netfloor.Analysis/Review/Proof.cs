using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Review;

/// <summary>
/// An estimate of how much more outage-free history a pair needs before its lower bound reaches its target. It applies
/// to a pair whose verdict is <see cref="Verdict.Unproven"/>. The property names are JSON field names.
/// </summary>
/// <param name="CleanSeconds">
/// The approximate outage-free time that is needed, or null if even a whole history window of it would not be enough.
/// </param>
/// <param name="Advice">
/// Sentences for the operator, with the point estimate, that time and quicker alternatives.
/// </param>
internal sealed record Proof(double? CleanSeconds, string Advice)
{
    private const double DaysPerWeek = 7;
    private const double DaysPerMonth = 30.5;
    private const double DaysPerYear = 365;

    // This limit keeps the extended history within the range of dates.
    private const double MaxCleanDays = 100 * DaysPerYear;

    // The search does not look for a time shorter than this.
    private static readonly TimeSpan MinCleanTime = TimeSpan.FromDays(1);

    /// <summary>Estimates the time needed for each unproven pair.</summary>
    /// <remarks>
    /// The history is extended by a whole window without outages, and the pairs are solved again. The extension is then
    /// halved until it no longer proves the target, and the answer is interpolated between the last two attempts.
    /// </remarks>
    /// <param name="history">The history that the model was built from.</param>
    /// <param name="window">How far back estimates look.</param>
    /// <param name="solver">The solver for the model and its pairs.</param>
    /// <param name="results">The result of each of those pairs in the design view.</param>
    /// <returns>The estimates by pair name.</returns>
    public static Dictionary<string, Proof> EstimateForUnprovenPairs(
        NetworkHistory history,
        TimeSpan window,
        ScenarioSolver solver,
        IReadOnlyList<PairResult> results
    )
    {
        var proofs = new Dictionary<string, Proof>();
        var searches = solver
            .Pairs.Zip(results, (pair, result) => new PairSearch(pair, result, BoundAtTwiceTheTime: null))
            .Where(search => search.Pair.GetVerdict(search.CurrentResult) == Verdict.Unproven)
            .ToList();
        var cleanTime = window;
        while (searches.Count > 0)
        {
            var extended = ExtendHistory(history, solver.Model.Network, cleanTime, window, solver.Time.GetUtcNow());
            var futureSolver = solver with
            {
                Model = extended.BuildModel(solver.Model.Spec, solver.Model.Network),
                Pairs = searches.ConvertAll(search => search.Pair),
            };
            var unfinished = new List<PairSearch>();
            foreach (var (search, futureResult) in searches.Zip(futureSolver.SolveAllPairs()))
            {
                var bound = futureResult.Unavailability.Max;
                if (bound <= search.Target && cleanTime > MinCleanTime)
                {
                    unfinished.Add(search with { BoundAtTwiceTheTime = bound });
                    continue;
                }

                var seconds = InterpolateSeconds(search, cleanTime, bound);
                proofs[search.Pair.Name] = new Proof(seconds, FormatAdvice(search, seconds, window, futureResult));
            }

            searches = unfinished;
            cleanTime /= 2;
        }

        return proofs;
    }

    /// <summary>
    /// Finds the time at which the bound reaches the target, assuming a power law between two attempts.
    /// </summary>
    private static double? InterpolateSeconds(PairSearch search, TimeSpan cleanTime, double bound)
    {
        if (bound <= search.Target)
        {
            return cleanTime.TotalSeconds;
        }

        if (search.BoundAtTwiceTheTime is not { } laterBound)
        {
            return null;
        }

        var doublings = Math.Log(bound / search.Target) / Math.Log(bound / laterBound);
        return cleanTime.TotalSeconds * Math.Pow(2, doublings);
    }

    /// <summary>Appends outage-free time to the history, and moves the window forward to its new end.</summary>
    /// <remarks>
    /// Only components that have a history, even an empty one, are monitored, so only they gain time.
    /// </remarks>
    private static NetworkHistory ExtendHistory(
        NetworkHistory history,
        Network network,
        TimeSpan cleanTime,
        TimeSpan window,
        DateTimeOffset now
    )
    {
        var lastObserved = history
            .Histories.Values.Where(component => component.Observed.Count > 0)
            .Select(component => component.Observed[^1].End)
            .DefaultIfEmpty(now)
            .Max();
        var duration = TimeSpan.FromDays(Math.Min(cleanTime.TotalDays, MaxCleanDays));
        var extension = new Period(lastObserved, lastObserved + duration);
        ComponentHistory Extend(ComponentHistory component) =>
            new(
                Periods.Union([.. component.Observed, extension]),
                [.. component.Outages.Select(outage => outage with { IsOpen = false })]
            );
        return history with
        {
            Histories = history.Histories.ToDictionary(
                entry => entry.Key,
                entry => network.Contains(entry.Key) ? Extend(entry.Value) : entry.Value
            ),
            Rules = history.Rules with { Window = Period.Before(extension.End, window) },
        };
    }

    private static string FormatAdvice(PairSearch search, double? seconds, TimeSpan window, PairResult futureResult)
    {
        var estimate = DisplayFormat.Percent(search.CurrentResult.Estimate);
        var target = DisplayFormat.Target(search.Pair.TargetUnavailability);
        var waitAdvice = seconds is { } neededSeconds
            ? $"About {FormatRoughDuration(neededSeconds)} more with no outage would prove {target}. Quicker:"
            : $"A history.window of {DisplayFormat.Duration(window.TotalSeconds)} is too short ever to prove {target}: "
                + "with no outage in all of it, "
                + $"the bound is {DisplayFormat.LowerBound(futureResult.Unavailability.Max)}. Lengthen it and";
        var sharedCausesAdvice =
            futureResult.Margin is { } margin && margin.SharedCauses > margin.ShortHistory
                ? " If every risk group is listed, set shared_causes to declared."
                : "";
        return $"The estimate is {estimate}. {waitAdvice} import past outages, "
            + $"or state the figures that you can vouch for.{sharedCausesAdvice}";
    }

    /// <summary>Rounds a duration up to whole days, weeks, months or years.</summary>
    private static string FormatRoughDuration(double seconds)
    {
        var days = seconds / TimeSpan.SecondsPerDay;
        var (daysPerUnit, unit) = days switch
        {
            < 2 * DaysPerWeek => (1, "day"),
            < 10 * DaysPerWeek => (DaysPerWeek, "week"),
            < 2 * DaysPerYear => (DaysPerMonth, "month"),
            _ => (DaysPerYear, "year"),
        };
        return DisplayFormat.Count((long)Math.Ceiling(days / daysPerUnit), unit);
    }

    /// <summary>The state of the search for one pair.</summary>
    /// <param name="Pair">The unproven pair.</param>
    /// <param name="CurrentResult">The pair's result under the real history.</param>
    /// <param name="BoundAtTwiceTheTime">
    /// The upper bound on unavailability in the previous attempt, or null during the first attempt.
    /// </param>
    private sealed record PairSearch(Pair Pair, PairResult CurrentResult, double? BoundAtTwiceTheTime)
    {
        public double Target => Pair.TargetUnavailability!.Value;
    }
}
