namespace Netfloor.Analysis.Planning;

/// <summary>The advice for one pair: which changes would raise its lower bound, and which failures harm it.</summary>
/// <param name="Pair">The pair that the advice is for.</param>
/// <param name="Before">The bounds on the pair's unavailability in the unchanged network.</param>
/// <param name="Steps">
/// The outcome of each step taken alone. The best steps come first, followed by the best of each remaining kind.
/// </param>
/// <param name="Failures">The failures that would disconnect the pair or take it under its target.</param>
internal sealed record PairAdvice(
    Pair Pair,
    Bounds Before,
    IReadOnlyList<StepOutcome> Steps,
    ContingencyAnalysis Failures
)
{
    /// <summary>The full result that <see cref="Before"/> comes from.</summary>
    public required PairResult Result { get; init; }
}

/// <summary>An improvement step, with the proven bounds on a pair's unavailability after that step.</summary>
internal sealed record StepOutcome(ImprovementStep Step, Bounds After);
