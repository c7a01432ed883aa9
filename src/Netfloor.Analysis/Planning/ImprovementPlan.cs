using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Planning;

/// <summary>A sequence of changes to a network that is meant to bring its pairs up to their targets.</summary>
/// <param name="Pairs">The pairs that the plan is for. Each of them has a target.</param>
/// <param name="Before">The bounds on each pair's unavailability before the first step.</param>
/// <param name="Stages">The steps in order, each with its cumulative result.</param>
internal sealed record ImprovementPlan(
    IReadOnlyList<Pair> Pairs,
    IReadOnlyList<Bounds> Before,
    IReadOnlyList<ImprovementPlan.Stage> Stages
)
{
    /// <summary>The pairs that the plan leaves out, because they need more history and not a better network.</summary>
    public IReadOnlyList<Pair> AwaitingEvidence { get; init; } = [];

    /// <summary>The bounds on each pair's unavailability after the last step.</summary>
    public IReadOnlyList<Bounds> After => Stages.Count > 0 ? Stages[^1].Bounds : Before;

    public bool MeetsTargets => !Pairs.Where((pair, i) => pair.IsBelowTarget(After[i]) == true).Any();

    public ImprovementPlan WithStage(Stage stage) => this with { Stages = [.. Stages, stage] };

    /// <summary>One step, with the model and the pairs' bounds after it and all earlier steps.</summary>
    public sealed record Stage(ImprovementStep Step, NetworkModel Model, IReadOnlyList<Bounds> Bounds);
}
