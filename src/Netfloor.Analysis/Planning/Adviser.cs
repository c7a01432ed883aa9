using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>A step, and a pair's proven bounds after it.</summary>
internal sealed record StepOutcome(ImprovementStep Step, Bounds After);

/// <param name="Pair">The pair.</param>
/// <param name="Before">Its bounds as it is.</param>
/// <param name="Steps">Each taken alone, the best first, and then the best of each other kind.</param>
/// <param name="Failures">What it must not suffer.</param>
internal sealed record PairAdvice(
    Pair Pair,
    Bounds Before,
    IReadOnlyList<StepOutcome> Steps,
    ContingencyAnalysis Failures
)
{
    public required PairResult Result { get; init; }
}

/// <summary>Ranks the steps that would help a pair. Each is solved from nothing on the changed network, just as <c>analyze</c> would solve it.</summary>
internal static class Adviser
{
    // Up to this many steps times components, every step is solved. Beyond it, only those that look best.
    private const int ExhaustiveWork = 40_000;
    private const int Spare = 10;

    public static PairAdvice Advise(ScenarioSolver study, Pair pair, AdviceOptions means, int limit)
    {
        var (weaknesses, result) = (new DowntimeSources(study, pair), study.CreateSolveFunction(pair)([]));
        var before = result.Unavailability;
        var steps = (NeedsMoreEvidence(pair, result) ? [] : weaknesses.EstimateStepGains(means))
            .OrderByDescending(entry => entry.Gain)
            .ToList();
        var tried = CanSolveEveryStep(study, steps.Count)
            ? steps
            :
            [
                .. steps
                    .Where(entry => entry.Gain > 0)
                    .GroupBy(entry => entry.Step.Kind)
                    .SelectMany(kind => kind.Take(kind.Key == ImprovementKind.Add ? limit + (2 * Spare) : limit + 2)),
            ];
        var advice = SolverThreads.Map(tried, study.MaxThreads, entry => new StepOutcome(
            entry.Step,
            Solve(study with { Model = entry.Step.ApplyTo(study.Model) }, pair)
        ));
        var ranked = advice
            .Where(next => Helps(before, next.After))
            .OrderBy(next => next.After.Max)
            .ThenBy(next => means.GetCost(next.Step))
            .ToList();

        // New links tend to fill the list, and are the slowest to get.
        return new PairAdvice(
            pair,
            before,
            [.. ranked.Take(limit).Union(ranked.DistinctBy(next => next.Step.Kind))],
            ContingencyAnalysis.Run(study, pair, weaknesses, limit)
        )
        {
            Result = result,
        };
    }

    /// <summary>Nearly all of its promised downtime is doubt, which no change to the network would mend.</summary>
    public static bool NeedsMoreEvidence(Pair pair, PairResult result) =>
        pair.GetVerdict(result) == Verdict.Unproven
        && result.Margin is { } margin
        && margin.ShortHistory > Math.Max(10 * margin.Estimate, margin.SharedCauses);

    public static bool CanSolveEveryStep(ScenarioSolver study, int steps) =>
        (long)steps * study.Model.Network.Components.Count <= ExhaustiveWork;

    public static Bounds Solve(ScenarioSolver study, Pair pair) => study.CreateSolveFunction(pair)([]).Unavailability;

    // Rounding alone can move a bound by a hair.
    public static bool Helps(Bounds before, Bounds after) => after.Max < before.Max * (1 - 1e-9);
}
