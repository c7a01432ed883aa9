using Netfloor.Analysis.Planning;
using Netfloor.Analysis.Review;

namespace Netfloor.Output;

internal static class AdviceOutput
{
    public static object Describe(
        NetworkModel model,
        IEnumerable<PairAdvice> pairs,
        Plan plan,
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
                Verdict = advice.Pair.VerdictOn(advice.Result),
                WantsEvidence = Adviser.WantsEvidence(advice.Pair, advice.Result),
                Proof = proofs.GetValueOrDefault(advice.Pair.Name),
                Steps = advice.Steps.Select(next =>
                    Describe(next.Step, model, next.Step.ApplyTo(model))
                        .Concat(Effect(advice.Pair, advice.Before, next.After))
                        .ToDictionary()
                ),
                SingleFailures = advice.Failures.Single.Select(Describe),
                DoubleFailures = advice.Failures.Double.Select(Describe),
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
                        Describe(stage.Step, i == 0 ? model : plan.Stages[i - 1].Model, stage.Model)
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
        terminal.Line(
            $"== {pair.Name}: at least {Readable.LowerBound(before.Max)}"
                + pair.VerdictOn(advice.Result) switch
                {
                    null => "",
                    Verdict.Unproven =>
                        $", which leaves its target of {Readable.Target(pair.TargetUnavailability)} unproven",
                    var verdict =>
                        $", which {(verdict == Verdict.Missed ? "MISSES" : "meets")} its target of {Readable.Target(pair.TargetUnavailability)}",
                }
        );
        var wantsEvidence = Adviser.WantsEvidence(pair, advice.Result);
        if (
            (
                proof?.Advice
                ?? (
                    MarginReport.Of(advice.Result) is { Largest: not MarginPart.Estimate } margin
                        ? $"To tighten it: {margin.Tighten}"
                        : null
                )
            ) is
            { } evidence
        )
        {
            terminal.Line(evidence);
        }

        terminal.Table(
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
                        Readable.LowerBound(next.After.Max),
                        Readable.Duration(Saved(before, next.After)),
                        $"{next.Step.Cost}",
                        pair.IsBelowTarget(before) == true && pair.IsBelowTarget(next.After) == false
                            ? "meets the target"
                            : "",
                    ]
            )
        );
        terminal.Line();
        if (failures.Single.Count + failures.Double.Count > 0)
        {
            terminal.Table(
                ["If this is down", "The pair is", "That is so, a year"],
                failures
                    .Single.Concat(failures.Double)
                    .Select(failure =>
                        (string[])
                            [
                                Readable.Set(failure.Components),
                                failure.Disconnects
                                    ? "disconnected"
                                    : $"under target, at {Readable.LowerBound(failure.During.Max)}",
                                Readable.Downtime(failure.Probability),
                            ]
                    )
            );
            terminal.Line();
        }
    }

    public static void Print(Terminal terminal, Plan plan)
    {
        var unmet = string.Join(
            ", ",
            plan.Pairs.Where((pair, i) => pair.IsBelowTarget(plan.After[i]) == true).Select(pair => pair.Name)
        );
        if (plan.AwaitingEvidence.Count > 0)
        {
            terminal.Line(
                $"Left out of the plan until there is more evidence: {Readable.Some([.. plan.AwaitingEvidence.Select(pair => pair.Name)])}."
            );
            if (plan.Pairs.Count == 0)
            {
                return;
            }
        }

        terminal.Line(
            plan.Pairs.Count == 0 ? "No pair has a target, so there is no plan. Pass --target to get one."
            : !plan.MeetsTargets
                ? $"No plan was found that meets all targets. {(plan.Stages.Count > 0 ? "Even after these steps, still" : "Still")} short: {unmet}."
            : plan.Stages.Count == 0 ? $"All {(plan.AwaitingEvidence.Count > 0 ? "other " : "")}targets are met."
            : "This plan meets all targets:"
        );
        foreach (var (i, stage) in plan.Stages.Index())
        {
            terminal.Line($"{i + 1}. {stage.Step.Description}{(stage.Step.Cost is { } cost ? $", for {cost}" : "")}");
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
                terminal.Line(
                    $"     {pair.Name}: {Readable.LowerBound(before.Max)} to {Readable.LowerBound(after.Max)}, {(after.Max < before.Max ? "saving" : "losing")} {Readable.Duration(Math.Abs(Saved(before, after)))} a year"
                );
            }
        }
    }

    private static IReadOnlyList<Bounds> Before(Plan plan, int stage) =>
        stage == 0 ? plan.Before : plan.Stages[stage - 1].Bounds;

    private static double Saved(Bounds before, Bounds after) => (before.Max - after.Max) * Readable.SecondsInYear;

    private static object Describe(Failure failure) =>
        new
        {
            Components = failure.Components.Select(id => $"{id}"),
            failure.Probability,
            failure.Disconnects,
            LowerBound = failure.During.LowerAvailability,
        };

    private static (string, object?)[] Describe(Step step, NetworkModel before, NetworkModel after)
    {
        var (old, spec) = (before.Spec.WithAllNodes().Components.ToHashSet(), after.Spec);
        var changed = new NetworkSpec(
            [.. spec.Nodes.Where(node => !old.Contains(node))],
            [.. spec.Links.Where(link => !old.Contains(link))],
            [.. spec.RiskGroups.Where(group => !old.Contains(group))]
        );
        return
        [
            ("action", step.Remedy),
            ("component", $"{step.Component}"),
            ("description", step.Description),
            ("cost", step.Cost),
            ("changes", NetworkSpecWriter.Json(changed)),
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
