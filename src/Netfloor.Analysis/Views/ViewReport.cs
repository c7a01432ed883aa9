namespace Netfloor.Analysis.Views;

/// <summary>The bounds of one pair in one <see cref="View"/>, with the weak points that explain them.</summary>
/// <param name="Result">The bounds, which include the margins for a short history and for common causes.</param>
/// <param name="MinCutSize">The fewest further failures that would disconnect the pair, if that is known.</param>
internal sealed record ViewReport(PairResult Result, int? MinCutSize)
{
    // Two bounds on the same value may differ by this factor, because the solver stops at a tolerance.
    private const double MaxSolverGapFactor = 1.05;

    /// <summary>
    /// The pair's redundancy without the components that the lower bound excludes. It is null in a provisional report.
    /// </summary>
    public RedundancyLevel? Redundancy { get; init; }

    /// <summary>Whether maintenance is in progress and no other fault weakens the pair.</summary>
    public bool IsExplainedByMaintenance { get; init; }

    /// <summary>The minimal cuts that contribute most to the bound on unavailability.</summary>
    public ComponentSets Cuts { get; init; } = new([], Complete: false);

    public IReadOnlyList<ComponentId> SinglePointsOfFailure { get; init; } = [];

    /// <summary>The importance measures of the most critical components, under the point estimates.</summary>
    public Dependence? Dependence { get; init; }

    /// <summary>The unavailable components that have weakened the pair, each with its state.</summary>
    public IReadOnlyList<(ComponentId Component, Standing Standing)> DegradedBy { get; init; } = [];

    /// <summary>Examples of the paths that routing would not use. Only a view without faults lists them.</summary>
    public IReadOnlyList<LeftOutPathReport> LeftOutPaths { get; init; } = [];

    /// <summary>
    /// Creates the report that is served until a pair has been solved again. It holds only an upper bound on
    /// unavailability that is still valid.
    /// </summary>
    public static ViewReport CreateProvisional(double maxUnavailability)
    {
        var bounds = new Bounds(0, maxUnavailability);
        var result = new PairResult(bounds, Estimate: maxUnavailability, Exact: false, WithinTolerance: false)
        {
            Note = "the network has changed, and this pair is being solved again",
            CommonCauseAllowance = maxUnavailability,
            ObservedUnavailability = 0,
        };
        return new ViewReport(result, MinCutSize: null);
    }

    /// <summary>
    /// Returns whether this lower bound is 0, or is worse than the design's by more than the solver's gap explains.
    /// </summary>
    public bool IsWorseThan(ViewReport design) =>
        Result.Unavailability.Max > MaxSolverGapFactor * design.Result.Unavailability.Max
        || Result.Unavailability.Max >= 1;

    /// <summary>
    /// Limits this live view's lower bound to the design's, and clears <see cref="DegradedBy"/> if the pair is no worse
    /// than its design.
    /// </summary>
    /// <remarks>
    /// Both views are solved only to a tolerance, so a failure far from the pair could otherwise seem to raise its
    /// bound.
    /// </remarks>
    public ViewReport CappedAt(ViewReport design)
    {
        var result = Result;
        if (design.Result.WithinTolerance && design.Result.Unavailability.Max > Result.Unavailability.Max)
        {
            result = Result with
            {
                Unavailability = new Bounds(Result.Unavailability.Min, design.Result.Unavailability.Max),
                Margin = design.Result.Margin,
                CommonCauseAllowance = design.Result.CommonCauseAllowance,
            };
        }

        var isDegraded =
            IsWorseThan(design)
            || (design.Redundancy is not null && Redundancy?.IsMarkedlyWeakerThan(design.Redundancy) == true);
        return this with { Result = result, DegradedBy = isDegraded ? DegradedBy : [] };
    }
}
