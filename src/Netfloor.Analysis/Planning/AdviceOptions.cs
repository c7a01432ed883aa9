namespace Netfloor.Analysis.Planning;

/// <summary>The improvement steps that advice and plans may use, and what those steps cost.</summary>
/// <param name="AllowedKinds">The kinds of step that may be used.</param>
/// <param name="CandidateLinks">The links that may be added. If null, <see cref="LinkProposer"/> proposes some.</param>
/// <param name="FailureRateFactor">
/// How many times less often a component fails after an <see cref="ImprovementKind.Improve"/> step.
/// </param>
/// <param name="RepairSpeedFactor">
/// How many times faster a component is repaired after a <see cref="ImprovementKind.Repair"/> step.
/// </param>
internal sealed record AdviceOptions(
    IReadOnlySet<ImprovementKind> AllowedKinds,
    IReadOnlyList<LinkSpec>? CandidateLinks,
    double FailureRateFactor = 10,
    double RepairSpeedFactor = 2
)
{
    // Gains are divided by costs, so even a free step must cost this share of the default.
    private const double MinCostShare = 1e-9;

    /// <summary>
    /// The cost of a step that states none. Unless it is set, it is the cost of the most expensive candidate link, or
    /// 1.
    /// </summary>
    public double DefaultCost { get; init; } =
        CandidateLinks?.Max(link => link.Cost) is > 0 and { } highestCost ? highestCost : 1;

    public double GetCost(ImprovementStep step) => Math.Max(step.Cost ?? DefaultCost, MinCostShare * DefaultCost);
}
