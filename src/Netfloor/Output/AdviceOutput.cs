using Netfloor.Analysis.Planning;
using Netfloor.Analysis.Review;

namespace Netfloor.Output;

/// <summary>
/// Prints the results of <c>advise</c> as text: the advice for each pair, and the plan for all pairs.
/// </summary>
internal static class AdviceOutput
{
    // A bound on unavailability that falls below this share of its old value is a gain worth listing.
    private const double NotableGainRatio = 0.98;

    /// <summary>Returns how much the guaranteed downtime in a year falls from one result to another.</summary>
    public static double GetSecondsSavedPerYear(Bounds before, Bounds after) =>
        (before.Max - after.Max) * DisplayFormat.SecondsPerYear;

    /// <summary>Prints a pair's bound, the steps that would raise it, and the failures that would hurt it.</summary>
    public static void PrintPair(Terminal terminal, PairAdvice advice, Proof? timeToProve)
    {
        var lowerBound = DisplayFormat.LowerBound(advice.Before.Max);
        terminal.WriteLine($"== {advice.Pair.Name}: at least {lowerBound}{FormatVerdictClause(advice)}");
        var hint = timeToProve?.Advice ?? FindTighteningHint(advice.Result);
        if (hint is not null)
        {
            terminal.WriteLine(hint);
        }

        PrintSteps(terminal, advice);
        PrintFailures(terminal, [.. advice.Failures.SingleFailures, .. advice.Failures.DoubleFailures]);
    }

    /// <summary>Prints whether the plan meets the targets, and each step with the pairs that it affects.</summary>
    public static void PrintPlan(Terminal terminal, ImprovementPlan plan)
    {
        if (plan.AwaitingEvidence.Count > 0)
        {
            var names = DisplayFormat.ShortList([.. plan.AwaitingEvidence.Select(pair => pair.Name)]);
            terminal.WriteLine($"Left out of the plan until there is more evidence: {names}.");
            if (plan.Pairs.Count == 0)
            {
                return;
            }
        }

        terminal.WriteLine(FormatPlanSummary(plan));
        var boundsBefore = plan.Before;
        foreach (var (index, stage) in plan.Stages.Index())
        {
            var costClause = stage.Step.Cost is { } cost ? $", for {cost}" : "";
            terminal.WriteLine($"{index + 1}. {stage.Step.Description}{costClause}");
            foreach (var (pair, before, after) in plan.Pairs.Zip(boundsBefore, stage.Bounds))
            {
                if (IsNotableChange(before, after))
                {
                    terminal.WriteLine($"     {pair.Name}: {FormatChange(before, after)}");
                }
            }

            boundsBefore = stage.Bounds;
        }
    }

    private static string FormatVerdictClause(PairAdvice advice)
    {
        var target = DisplayFormat.Target(advice.Pair.TargetUnavailability);
        return advice.Pair.GetVerdict(advice.Result) switch
        {
            null => "",
            Verdict.Unproven => $", which leaves its target of {target} unproven",
            Verdict.Missed => $", which MISSES its target of {target}",
            _ => $", which meets its target of {target}",
        };
    }

    /// <summary>Says how to tighten a bound whose largest part is a safety margin, or else returns null.</summary>
    private static string? FindTighteningHint(PairResult result)
    {
        var margin = MarginReport.FromResult(result);
        return margin is null || margin.Largest == MarginPart.Estimate ? null : $"To tighten it: {margin.Tighten}";
    }

    private static void PrintSteps(Terminal terminal, PairAdvice advice)
    {
        var pair = advice.Pair;
        var rows = new List<string[]>();
        foreach (var outcome in advice.Steps)
        {
            var reachesTarget = pair.IsBelowTarget(advice.Before) == true && pair.IsBelowTarget(outcome.After) == false;
            rows.Add([
                outcome.Step.Description,
                DisplayFormat.LowerBound(outcome.After.Max),
                DisplayFormat.Duration(GetSecondsSavedPerYear(advice.Before, outcome.After)),
                $"{outcome.Step.Cost}",
                reachesTarget ? "meets the target" : "",
            ]);
        }

        if (rows.Count > 0)
        {
            terminal.WriteTable(["Step", "At least", "Saves a year", "Cost", ""], rows);
        }
        else
        {
            var reason = Adviser.NeedsMoreEvidence(pair, advice.Result)
                ? "Evidence is what it lacks, so no change to the network is advised."
                : "No step was found that helps";
            terminal.WriteTable([reason], rows: []);
        }

        terminal.WriteLine();
    }

    private static void PrintFailures(Terminal terminal, List<HarmfulFailure> failures)
    {
        if (failures.Count == 0)
        {
            return;
        }

        terminal.WriteTable(["If this is down", "The pair is", "That is so, a year"], failures.Select(FormatFailure));
        terminal.WriteLine();
    }

    private static string[] FormatFailure(HarmfulFailure failure) =>
        [
            DisplayFormat.ComponentList(failure.Components),
            failure switch
            {
                { Disconnects: true } => "disconnected",
                { UnavailabilityDuring.Max: >= 1 } => "without a certain path",
                _ => $"under target, at {DisplayFormat.LowerBound(failure.UnavailabilityDuring.Max)}",
            },
            DisplayFormat.Downtime(failure.Probability),
        ];

    private static string FormatPlanSummary(ImprovementPlan plan)
    {
        if (plan.Pairs.Count == 0)
        {
            return "No pair has a target, so there is no plan. Pass --target to get one.";
        }

        if (!plan.MeetsTargets)
        {
            var belowTarget = plan.Pairs.Where((pair, index) => pair.IsBelowTarget(plan.After[index]) == true);
            var names = string.Join(", ", belowTarget.Select(pair => pair.Name));
            var opening = plan.Stages.Count > 0 ? "Even after these steps, still" : "Still";
            return $"No plan was found that meets all targets. {opening} short: {names}.";
        }

        if (plan.Stages.Count > 0)
        {
            return "This plan meets all targets:";
        }

        return plan.AwaitingEvidence.Count > 0 ? "All other targets are met." : "All targets are met.";
    }

    /// <summary>Tells whether two results differ by more than the solver's tolerance would explain.</summary>
    private static bool IsNotableChange(Bounds before, Bounds after)
    {
        var areDisjoint = after.Max < before.Min || after.Min > before.Max;
        return areDisjoint || after.Max < NotableGainRatio * before.Max;
    }

    private static string FormatChange(Bounds before, Bounds after)
    {
        var direction = after.Max < before.Max ? "saving" : "losing";
        var downtime = DisplayFormat.Duration(Math.Abs(GetSecondsSavedPerYear(before, after)));
        return $"{DisplayFormat.LowerBound(before.Max)} to {DisplayFormat.LowerBound(after.Max)}, "
            + $"{direction} {downtime} a year";
    }
}
