using Netfloor.Analysis.Planning;
using Netfloor.Analysis.Review;
using JsonFields = System.Collections.Generic.Dictionary<string, object?>;

namespace Netfloor.Output;

/// <summary>Builds the JSON that <c>advise --json</c> prints.</summary>
/// <remarks>The properties of the anonymous types become field names in snake case, so they must not change.</remarks>
internal static class AdviceJson
{
    /// <param name="model">The network before any improvement.</param>
    /// <param name="pairs">The advice for each pair.</param>
    /// <param name="plan">The steps that are to bring all pairs to their targets.</param>
    /// <param name="timesToProve">How much more history would prove each unproven target, by pair name.</param>
    public static object Create(
        NetworkModel model,
        IEnumerable<PairAdvice> pairs,
        ImprovementPlan plan,
        Dictionary<string, Proof> timesToProve
    ) =>
        new
        {
            Pairs = pairs.Select(advice =>
                DescribePair(model, advice, timesToProve.GetValueOrDefault(advice.Pair.Name))
            ),
            Plan = DescribePlan(model, plan),
        };

    private static object DescribePair(NetworkModel model, PairAdvice advice, Proof? timeToProve) =>
        new
        {
            advice.Pair.Name,
            Target = 1 - advice.Pair.TargetUnavailability,
            LowerBound = advice.Before.LowerAvailability,
            BelowTarget = advice.Pair.IsBelowTarget(advice.Before),
            Verdict = advice.Pair.GetVerdict(advice.Result),
            WantsEvidence = Adviser.NeedsMoreEvidence(advice.Pair, advice.Result),
            Proof = timeToProve,
            Steps = advice.Steps.Select(outcome =>
            {
                var fields = DescribeStep(outcome.Step, model, outcome.Step.ApplyTo(model));
                AddEffect(fields, advice.Pair, advice.Before, outcome.After);
                return fields;
            }),
            SingleFailures = advice.Failures.SingleFailures.Select(DescribeFailure),
            DoubleFailures = advice.Failures.DoubleFailures.Select(DescribeFailure),
        };

    private static object DescribePlan(NetworkModel model, ImprovementPlan plan)
    {
        var areAllCostsKnown = plan.Stages.All(stage => stage.Step.Cost is not null);
        return new
        {
            MeetsTargets = plan.MeetsTargets && plan.AwaitingEvidence.Count == 0,
            AwaitingEvidence = plan.AwaitingEvidence.Select(pair => pair.Name),
            Cost = areAllCostsKnown ? plan.Stages.Sum(stage => stage.Step.Cost) : null,
            Steps = DescribeStages(model, plan),
        };
    }

    /// <summary>Describes each step of the plan against the state that the step before it leaves.</summary>
    private static List<JsonFields> DescribeStages(NetworkModel model, ImprovementPlan plan)
    {
        var stages = new List<JsonFields>();
        var modelBefore = model;
        var boundsBefore = plan.Before;
        foreach (var stage in plan.Stages)
        {
            var effects = new List<JsonFields>();
            foreach (var (pair, before, after) in plan.Pairs.Zip(boundsBefore, stage.Bounds))
            {
                var effect = new JsonFields { ["name"] = pair.Name };
                AddEffect(effect, pair, before, after);
                effects.Add(effect);
            }

            var fields = DescribeStep(stage.Step, modelBefore, stage.Model);
            fields["pairs"] = effects;
            stages.Add(fields);
            modelBefore = stage.Model;
            boundsBefore = stage.Bounds;
        }

        return stages;
    }

    private static object DescribeFailure(HarmfulFailure failure) =>
        new
        {
            Components = failure.Components.Select(id => $"{id}"),
            failure.Probability,
            failure.Disconnects,
            LowerBound = failure.UnavailabilityDuring.LowerAvailability,
        };

    /// <summary>Describes a step, with the entries of the network file that it adds or changes.</summary>
    private static JsonFields DescribeStep(ImprovementStep step, NetworkModel before, NetworkModel after)
    {
        var originalEntries = before.Spec.WithAllNodes().Components.ToHashSet();
        var changes = new NetworkSpec(
            [.. after.Spec.Nodes.Where(node => !originalEntries.Contains(node))],
            [.. after.Spec.Links.Where(link => !originalEntries.Contains(link))],
            [.. after.Spec.RiskGroups.Where(group => !originalEntries.Contains(group))]
        );
        return new JsonFields
        {
            ["action"] = step.Kind,
            ["component"] = $"{step.Component}",
            ["description"] = step.Description,
            ["cost"] = step.Cost,
            ["changes"] = NetworkSpecWriter.ToJson(changes),
        };
    }

    /// <summary>Adds the fields that tell what a step does to one pair.</summary>
    private static void AddEffect(JsonFields fields, Pair pair, Bounds before, Bounds after)
    {
        fields["before"] = before.LowerAvailability;
        fields["after"] = after.LowerAvailability;
        fields["downtime_saved_seconds"] = AdviceOutput.GetSecondsSavedPerYear(before, after);
        fields["meets_target"] = !pair.IsBelowTarget(after);
    }
}
