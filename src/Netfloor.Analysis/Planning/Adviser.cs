using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>A step, and a pair's proven bounds after it.</summary>
internal sealed record Advice(Step Step, Bounds After);

/// <param name="Pair">The pair.</param>
/// <param name="Before">Its bounds as it is.</param>
/// <param name="Steps">Each taken alone, the best first, and then the best of each other kind.</param>
/// <param name="Failures">What it must not suffer.</param>
internal sealed record PairAdvice(Pair Pair, Bounds Before, IReadOnlyList<Advice> Steps, Failures Failures)
{
    public required PairResult Result { get; init; }
}

/// <summary>Ranks the steps that would help a pair. Each is solved from nothing on the changed network, just as <c>analyze</c> would solve it.</summary>
internal static class Adviser
{
    // Up to this many steps times components, every step is solved. Beyond it, only those that look best.
    private const int ExhaustiveWork = 40_000;
    private const int Spare = 10;

    public static PairAdvice Advise(Scenarios study, Pair pair, AdviceOptions means, int limit)
    {
        var (weaknesses, result) = (new DowntimeSources(study, pair), study.SolverOf(pair)([]));
        var before = result.Unavailability;
        var steps = (WantsEvidence(pair, result) ? [] : weaknesses.Steps(means))
            .OrderByDescending(entry => entry.Gain)
            .ToList();
        var tried = IsSmall(study, steps.Count)
            ? steps
            :
            [
                .. steps
                    .Where(entry => entry.Gain > 0)
                    .GroupBy(entry => entry.Step.Remedy)
                    .SelectMany(kind => kind.Take(kind.Key == Remedy.Add ? limit + (2 * Spare) : limit + 2)),
            ];
        var advice = SolverThreads.Map(tried, study.Threads, entry => new Advice(
            entry.Step,
            Solve(study with { Model = entry.Step.ApplyTo(study.Model) }, pair)
        ));
        var ranked = advice
            .Where(next => Helps(before, next.After))
            .OrderBy(next => next.After.Max)
            .ThenBy(next => means.CostOf(next.Step))
            .ToList();

        // New links tend to fill the list, and are the slowest to get.
        return new PairAdvice(
            pair,
            before,
            [.. ranked.Take(limit).Union(ranked.DistinctBy(next => next.Step.Remedy))],
            Failures.Of(study, pair, weaknesses, limit)
        )
        {
            Result = result,
        };
    }

    /// <summary>Nearly all of its promised downtime is doubt, which no change to the network would mend.</summary>
    public static bool WantsEvidence(Pair pair, PairResult result) =>
        pair.VerdictOn(result) == Verdict.Unproven
        && result.Margin is { } margin
        && margin.ShortHistory > Math.Max(10 * margin.Estimate, margin.SharedCauses);

    public static bool IsSmall(Scenarios study, int steps) =>
        (long)steps * study.Model.Network.Components.Count <= ExhaustiveWork;

    public static Bounds Solve(Scenarios study, Pair pair) => study.SolverOf(pair)([]).Unavailability;

    // Rounding alone can move a bound by a hair.
    public static bool Helps(Bounds before, Bounds after) => after.Max < before.Max * (1 - 1e-9);
}
