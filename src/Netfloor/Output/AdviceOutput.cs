using Netfloor.Analysis.Planning;
using Netfloor.Analysis.Review;

namespace Netfloor.Output;

internal static class AdviceOutput
{
    public static object ToJson(
        NetworkModel model,
        IEnumerable<PairAdvice> pairs,
        ImprovementPlan plan,
        Dictionary<string, Proof> proofs
    ) =>
        new
        {
            Pairs = pairs.Select(advice => new
            {
                advice.Pair.Name,
                Target = 1 - advice.Pair.TargetUnavailability,
                LowerBound = advice.Before.LowerAvailability,
                BelowTarget = advice.Pair.IsBelowTarget(advice.Before),
                Verdict = advice.Pair.GetVerdict(advice.Result),
                WantsEvidence = Adviser.NeedsMoreEvidence(advice.Pair, advice.Result),
                Proof = proofs.GetValueOrDefault(advice.Pair.Name),
                Steps = advice.Steps.Select(next =>
                    ToJson(next.Step, model, next.Step.ApplyTo(model))
                        .Concat(Effect(advice.Pair, advice.Before, next.After))
                        .ToDictionary()
                ),
                SingleFailures = advice.Failures.SingleFailures.Select(ToJson),
                DoubleFailures = advice.Failures.DoubleFailures.Select(ToJson),
            }),
            Plan = new
            {
                MeetsTargets = plan.MeetsTargets && plan.AwaitingEvidence.Count == 0,
                AwaitingEvidence = plan.AwaitingEvidence.Select(pair => pair.Name),
                Cost = plan.Stages.All(stage => stage.Step.Cost is not null)
                    ? plan.Stages.Sum(stage => stage.Step.Cost)
                    : null,
                Steps = plan.Stages.Select(
                    (stage, i) =>
                        ToJson(stage.Step, i == 0 ? model : plan.Stages[i - 1].Model, stage.Model)
                            .Append(
                                (
                                    "pairs",
                                    plan.Pairs.Select(
                                        (pair, k) =>
                                            Effect(pair, Before(plan, i)[k], stage.Bounds[k])
                                                .Prepend(("name", pair.Name))
                                                .ToDictionary()
                                    )
                                )
                            )
                            .ToDictionary()
                ),
            },
        };

    public static void Print(Terminal terminal, PairAdvice advice, Proof? proof)
    {
        var (pair, before, steps, failures) = advice;
        terminal.WriteLine(
            $"== {pair.Name}: at least {DisplayFormat.LowerBound(before.Max)}"
                + pair.GetVerdict(advice.Result) switch
                {
                    null => "",
                    Verdict.Unproven =>
                        $", which leaves its target of {DisplayFormat.Target(pair.TargetUnavailability)} unproven",
                    var verdict =>
                        $", which {(verdict == Verdict.Missed ? "MISSES" : "meets")} its target of {DisplayFormat.Target(pair.TargetUnavailability)}",
                }
        );
        var wantsEvidence = Adviser.NeedsMoreEvidence(pair, advice.Result);
        if (
            (
                proof?.Advice
                ?? (
                    MarginReport.FromResult(advice.Result) is { Largest: not MarginPart.Estimate } margin
                        ? $"To tighten it: {margin.Tighten}"
                        : null
                )
            ) is
            { } evidence
        )
        {
            terminal.WriteLine(evidence);
        }

        terminal.WriteTable(
            steps.Count > 0
                ? ["Step", "At least", "Saves a year", "Cost", ""]
                :
                [
                    wantsEvidence
                        ? "Evidence is what it lacks, so no change to the network is advised."
                        : "No step was found that helps",
                ],
            steps.Select(next =>
                (string[])
                    [
                        next.Step.Description,
                        DisplayFormat.LowerBound(next.After.Max),
                        DisplayFormat.Duration(Saved(before, next.After)),
                        $"{next.Step.Cost}",
                        pair.IsBelowTarget(before) == true && pair.IsBelowTarget(next.After) == false
                            ? "meets the target"
                            : "",
                    ]
            )
        );
        terminal.WriteLine();
        if (failures.SingleFailures.Count + failures.DoubleFailures.Count > 0)
        {
            terminal.WriteTable(
                ["If this is down", "The pair is", "That is so, a year"],
                failures
                    .SingleFailures.Concat(failures.DoubleFailures)
                    .Select(failure =>
                        (string[])
                            [
                                DisplayFormat.ComponentList(failure.Components),
                                failure.Disconnects
                                    ? "disconnected"
                                    : $"under target, at {DisplayFormat.LowerBound(failure.UnavailabilityDuring.Max)}",
                                DisplayFormat.Downtime(failure.Probability),
                            ]
                    )
            );
            terminal.WriteLine();
        }
    }

    public static void Print(Terminal terminal, ImprovementPlan plan)
    {
        var unmet = string.Join(
            ", ",
            plan.Pairs.Where((pair, i) => pair.IsBelowTarget(plan.After[i]) == true).Select(pair => pair.Name)
        );
        if (plan.AwaitingEvidence.Count > 0)
        {
            terminal.WriteLine(
                $"Left out of the plan until there is more evidence: {DisplayFormat.ShortList([.. plan.AwaitingEvidence.Select(pair => pair.Name)])}."
            );
            if (plan.Pairs.Count == 0)
            {
                return;
            }
        }

        terminal.WriteLine(
            plan.Pairs.Count == 0 ? "No pair has a target, so there is no plan. Pass --target to get one."
            : !plan.MeetsTargets
                ? $"No plan was found that meets all targets. {(plan.Stages.Count > 0 ? "Even after these steps, still" : "Still")} short: {unmet}."
            : plan.Stages.Count == 0 ? $"All {(plan.AwaitingEvidence.Count > 0 ? "other " : "")}targets are met."
            : "This plan meets all targets:"
        );
        foreach (var (i, stage) in plan.Stages.Index())
        {
            terminal.WriteLine(
                $"{i + 1}. {stage.Step.Description}{(stage.Step.Cost is { } cost ? $", for {cost}" : "")}"
            );
            foreach (
                var (pair, before, after) in plan
                    .Pairs.Zip(Before(plan, i), stage.Bounds)
                    .Where(entry =>
                        entry.Third.Max < entry.Second.Min
                        || entry.Third.Min > entry.Second.Max
                        || entry.Third.Max < 0.98 * entry.Second.Max
                    )
            )
            {
                terminal.WriteLine(
                    $"     {pair.Name}: {DisplayFormat.LowerBound(before.Max)} to {DisplayFormat.LowerBound(after.Max)}, {(after.Max < before.Max ? "saving" : "losing")} {DisplayFormat.Duration(Math.Abs(Saved(before, after)))} a year"
                );
            }
        }
    }

    private static IReadOnlyList<Bounds> Before(ImprovementPlan plan, int stage) =>
        stage == 0 ? plan.Before : plan.Stages[stage - 1].Bounds;

    private static double Saved(Bounds before, Bounds after) => (before.Max - after.Max) * DisplayFormat.SecondsPerYear;

    private static object ToJson(HarmfulFailure failure) =>
        new
        {
            Components = failure.Components.Select(id => $"{id}"),
            failure.Probability,
            failure.Disconnects,
            LowerBound = failure.UnavailabilityDuring.LowerAvailability,
        };

    private static (string, object?)[] ToJson(ImprovementStep step, NetworkModel before, NetworkModel after)
    {
        var (old, spec) = (before.Spec.WithAllNodes().Components.ToHashSet(), after.Spec);
        var changed = new NetworkSpec(
            [.. spec.Nodes.Where(node => !old.Contains(node))],
            [.. spec.Links.Where(link => !old.Contains(link))],
            [.. spec.RiskGroups.Where(group => !old.Contains(group))]
        );
        return
        [
            ("action", step.Kind),
            ("component", $"{step.Component}"),
            ("description", step.Description),
            ("cost", step.Cost),
            ("changes", NetworkSpecWriter.ToJson(changed)),
        ];
    }

    private static (string, object?)[] Effect(Pair pair, Bounds before, Bounds after) =>
        [
            ("before", before.LowerAvailability),
            ("after", after.LowerAvailability),
            ("downtime_saved_seconds", Saved(before, after)),
            ("meets_target", !pair.IsBelowTarget(after)),
        ];
}
