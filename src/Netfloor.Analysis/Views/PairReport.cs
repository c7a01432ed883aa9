using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>The two ways in which a pair's availability is computed.</summary>
internal enum View
{
    /// <summary>Every component has its long-run availability, whatever its state is now.</summary>
    Design,

    /// <summary>The components that are down, unknown or in maintenance now are removed.</summary>
    Live,
}

/// <summary>
/// What the service reports about one pair: both of its views, and the status that follows from them.
/// </summary>
internal sealed record PairReport(Pair Pair, ViewReport Design, ViewReport Live)
{
    /// <summary>
    /// Whether the model or the faults have changed since the pair was solved. The lower bounds of a provisional report
    /// hold but may be far too low, and its other figures are not known.
    /// </summary>
    public bool IsProvisional { get; init; }

    /// <summary>
    /// Whether the live lower bound is 0 in a provisional report, so the real bound is not yet known.
    /// </summary>
    public bool IsAwaitingBound => IsProvisional && Live.Result.Unavailability.Max >= 1;

    /// <summary>Whether the current faults and maintenance make the pair markedly weaker than its design.</summary>
    public bool HasLostRedundancy { get; init; } =
        Live.Redundancy is { } live && Design.Redundancy is { } design && live.IsMarkedlyWeakerThan(design);

    /// <summary>Whether the pair has lost redundancy or fallen under its target because of maintenance alone.</summary>
    public bool IsInMaintenance => Live.IsExplainedByMaintenance && (HasLostRedundancy || HasFallenUnderTarget);

    public bool IsWithinTolerance => Live.Result.WithinTolerance && Design.Result.WithinTolerance;

    /// <summary>
    /// The logarithmic distance between the live bound and the target. Tightening a bound matters most where this is
    /// small. It is the largest possible value for a pair with no target, or a target of 100%.
    /// </summary>
    public double DistanceFromTarget =>
        Pair.TargetUnavailability is > 0 and { } target
            ? Math.Abs(Math.Log(Live.Result.Unavailability.Max / target))
            : double.MaxValue;

    private bool HasFallenUnderTarget =>
        Pair.IsBelowTarget(Live.Result.Unavailability) == true
        && Pair.IsBelowTarget(Design.Result.Unavailability) == false;

    public ViewReport this[View view] => view == View.Design ? Design : Live;

    /// <summary>
    /// Returns the report to serve once the state of no link is known. The live lower bound falls to 0. What was down
    /// is assumed to stay down, so that no alert ends just because information is missing.
    /// </summary>
    public PairReport WithUnknownStates()
    {
        var bounds = new Bounds(Live.Result.Unavailability.Min, 1);
        var result = new PairResult(bounds, Estimate: 1, Exact: false, WithinTolerance: false)
        {
            Note = "the states of the links are no longer known",
            CommonCauseAllowance = 1,
            // This keeps a missed target missed, and makes any other target unproven.
            ObservedUnavailability = GetVerdict(View.Live) == Verdict.Missed ? 1 : 0,
        };
        var live = new ViewReport(result, MinCutSize: null)
        {
            IsExplainedByMaintenance = Live.IsExplainedByMaintenance,
            DegradedBy = Live.DegradedBy,
        };
        return this with { Live = live, IsProvisional = true };
    }

    /// <summary>Returns the verdict in one view, or null if the pair has no target.</summary>
    public Verdict? GetVerdict(View view)
    {
        var verdict = Pair.GetVerdict(this[view].Result);
        if (view != View.Live || verdict != Verdict.Unproven)
        {
            return verdict;
        }

        // If a fault has lowered the live bound, the pair needs a repair and not just more history.
        var isLoweredByFault = HasLostRedundancy || (HasFallenUnderTarget && !IsProvisional);
        return isLoweredByFault ? Verdict.Missed : Verdict.Unproven;
    }
}
