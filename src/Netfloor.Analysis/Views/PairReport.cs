using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

internal enum View
{
    Design,
    Live,
}

internal sealed record PairReport(Pair Pair, ViewReport Design, ViewReport Live)
{
    /// <summary>The model or the states have changed since it was solved. Its lower bounds hold, but may be far too low, and the rest is not known.</summary>
    public bool IsProvisional { get; init; }

    /// <summary>It is promised nothing, only because it has not had its turn.</summary>
    public bool IsAwaitingBound => IsProvisional && Live.Result.Unavailability.Max >= 1;

    /// <summary>What is down, unknown or in maintenance has made it markedly weaker than its design.</summary>
    public bool HasLostRedundancy { get; init; } =
        Live.Redundancy is { } now && Design.Redundancy is { } whole && now.IsMarkedlyWeakerThan(whole);

    /// <summary>Declared work alone explains that, or a live bound that has fallen under its target.</summary>
    public bool IsInMaintenance => Live.IsExplainedByMaintenance && (HasLostRedundancy || HasFallenUnderTarget);

    private bool HasFallenUnderTarget =>
        Pair.IsBelowTarget(Live.Result.Unavailability) == true
        && Pair.IsBelowTarget(Design.Result.Unavailability) == false;

    public bool IsWithinTolerance => Live.Result.WithinTolerance && Design.Result.WithinTolerance;

    /// <summary>How little a tighter live bound would matter: least where it is near its target.</summary>
    public double DistanceFromTarget =>
        Pair.TargetUnavailability is > 0 and var target
            ? Math.Abs(Math.Log(Live.Result.Unavailability.Max / target))
            : double.MaxValue;

    public ViewReport this[View view] => view == View.Design ? Design : Live;

    /// <summary>The same once no state is known. What was down is taken to stay down, so that no alert ends for want of news.</summary>
    public PairReport WithUnknownStates() =>
        this with
        {
            Live = new ViewReport(
                new PairResult(new Bounds(Live.Result.Unavailability.Min, 1), 1, Exact: false, WithinTolerance: false)
                {
                    Note = "the states of the links are no longer known",
                    CommonCauseAllowance = 1,
                    ObservedUnavailability = GetVerdict(View.Live) == Verdict.Missed ? 1 : 0,
                },
                null
            )
            {
                IsExplainedByMaintenance = Live.IsExplainedByMaintenance,
                DegradedBy = Live.DegradedBy,
            },
            IsProvisional = true,
        };

    /// <summary>Null without a target. A live bound that a fault has taken down wants more than evidence.</summary>
    public Verdict? GetVerdict(View view) =>
        Pair.GetVerdict(this[view].Result) is var own
        && own == Verdict.Unproven
        && view == View.Live
        && (HasLostRedundancy || (HasFallenUnderTarget && !IsProvisional))
            ? Verdict.Missed
            : own;
}

/// <param name="Result">The bounds, with the margin for a short history.</param>
/// <param name="MinCutSize">The fewest further failures that cut the pair.</param>
internal sealed record ViewReport(PairResult Result, int? MinCutSize)
{
    /// <summary>With all that the lower bound takes out. Null until it has been solved.</summary>
    public RedundancyLevel? Redundancy { get; init; }

    /// <summary>Work is going on, and no fault beside it weakens the pair.</summary>
    public bool IsExplainedByMaintenance { get; init; }

    /// <summary>The minimal cuts that weigh most in the promise.</summary>
    public ComponentSets Cuts { get; init; } = new([], Complete: false);

    public IReadOnlyList<ComponentId> SinglePointsOfFailure { get; init; } = [];

    /// <summary>Under the central figures, with only the most critical components.</summary>
    public Dependence? Dependence { get; init; }

    /// <summary>What has been taken out at the weakest cut that is left.</summary>
    public IReadOnlyList<(ComponentId Component, Standing Standing)> DegradedBy { get; init; } = [];

    /// <summary>Until it has been solved again: a limit on its unavailability that still holds, and nothing else.</summary>
    public static ViewReport CreateProvisional(double most) =>
        new(
            new PairResult(new Bounds(0, most), most, Exact: false, WithinTolerance: false)
            {
                Note = "the network has changed, and this pair is being solved again",
                CommonCauseAllowance = most,
                ObservedUnavailability = 0,
            },
            null
        );

    /// <summary>By more than the solver's gap could explain.</summary>
    public bool IsWorseThan(ViewReport whole) =>
        Result.Unavailability.Max > 1.05 * whole.Result.Unavailability.Max || Result.Unavailability.Max >= 1;

    /// <summary>Holds this view to one with less down. Within the tolerance, a failure far from the pair could otherwise seem to raise its bound.</summary>
    public ViewReport CappedAt(ViewReport whole) =>
        this with
        {
            Result =
                whole.Result.WithinTolerance && whole.Result.Unavailability.Max > Result.Unavailability.Max
                    ? Result with
                    {
                        Unavailability = new Bounds(Result.Unavailability.Min, whole.Result.Unavailability.Max),
                        Margin = whole.Result.Margin,
                        CommonCauseAllowance = whole.Result.CommonCauseAllowance,
                    }
                    : Result,
            DegradedBy =
                IsWorseThan(whole)
                || (whole.Redundancy is { } before && Redundancy?.IsMarkedlyWeakerThan(before) == true)
                    ? DegradedBy
                    : [],
        };
}
