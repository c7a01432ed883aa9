using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Planning;

/// <summary>Ranks the changes to a network by how much each one alone would raise a pair's lower bound.</summary>
/// <remarks>
/// Each step is solved from scratch on the changed network, as the <c>analyze</c> command would solve it. Estimated
/// gains only choose which steps are solved, so the ranking can miss a step but never overstates one.
/// </remarks>
internal static class Adviser
{
    // Every step is solved while the number of steps times the number of components is within this limit.
    private const int MaxExhaustiveWork = 40_000;

    // Estimated gains are rough, so this many more steps of each kind are solved than will be shown.
    private const int ExtraNewLinksToSolve = 20;
    private const int ExtraOtherStepsToSolve = 2;

    // The margin for a short history dominates a bound when it is this many times the point estimate.
    private const double DominantMarginRatio = 10;

    // Rounding alone can move a bound by this fraction.
    private const double RoundingTolerance = 1e-9;

    /// <param name="solver">The solver for the unchanged network.</param>
    /// <param name="pair">The pair to improve.</param>
    /// <param name="options">The steps that may be advised.</param>
    /// <param name="limit">How many of the best steps, and how many double failures, to list.</param>
    public static PairAdvice Advise(ScenarioSolver solver, Pair pair, AdviceOptions options, int limit)
    {
        var sources = new DowntimeSources(solver, pair);
        var result = solver.SolvePair(pair);
        var before = result.Unavailability;
        var candidates = NeedsMoreEvidence(pair, result) ? [] : ChooseStepsToSolve(solver, sources, options, limit);
        var outcomes = SolverThreads.Map(candidates, solver.MaxThreads, step => SolveStep(solver, pair, step));
        var ranked = outcomes
            .Where(outcome => outcome.After.Max < before.Max * (1 - RoundingTolerance))
            .OrderBy(outcome => outcome.After.Max)
            .ThenBy(outcome => options.GetCost(outcome.Step))
            .ToList();

        // New links tend to fill the list and take the longest to obtain, so the best of every kind is always shown.
        var bestOfEachKind = ranked.DistinctBy(outcome => outcome.Step.Kind);
        List<StepOutcome> shown = [.. ranked.Take(limit).Union(bestOfEachKind)];
        var failures = ContingencyAnalysis.Run(solver, pair, sources, limit);
        return new PairAdvice(pair, before, shown, failures) { Result = result };
    }

    /// <summary>
    /// Returns whether the pair's target is unproven and nearly all of its downtime bound is the margin for a short
    /// history. Such a pair needs more history, not a change to the network.
    /// </summary>
    public static bool NeedsMoreEvidence(Pair pair, PairResult result) =>
        pair.GetVerdict(result) == Verdict.Unproven
        && result.Margin is { } margin
        && margin.ShortHistory > Math.Max(DominantMarginRatio * margin.Estimate, margin.SharedCauses);

    /// <summary>Returns whether the network is small enough to be solved once for each of so many steps.</summary>
    public static bool CanSolveEveryStep(ScenarioSolver solver, int stepCount) =>
        (long)stepCount * solver.Model.Network.Components.Count <= MaxExhaustiveWork;

    private static List<ImprovementStep> ChooseStepsToSolve(
        ScenarioSolver solver,
        DowntimeSources sources,
        AdviceOptions options,
        int limit
    )
    {
        var estimates = sources.EstimateStepGains(options).OrderByDescending(estimate => estimate.Gain).ToList();
        if (CanSolveEveryStep(solver, estimates.Count))
        {
            return estimates.ConvertAll(estimate => estimate.Step);
        }

        var usefulSteps = estimates.Where(estimate => estimate.Gain > 0).Select(estimate => estimate.Step);
        var chosen = new List<ImprovementStep>();
        foreach (var stepsOfKind in usefulSteps.GroupBy(step => step.Kind))
        {
            var extra = stepsOfKind.Key == ImprovementKind.Add ? ExtraNewLinksToSolve : ExtraOtherStepsToSolve;
            chosen.AddRange(stepsOfKind.Take(limit + extra));
        }

        return chosen;
    }

    private static StepOutcome SolveStep(ScenarioSolver solver, Pair pair, ImprovementStep step)
    {
        var changed = solver with { Model = step.ApplyTo(solver.Model) };
        return new StepOutcome(step, changed.SolvePair(pair).Unavailability);
    }
}
