namespace Netfloor.Monitoring.Reporting;

/// <summary>One pass of an analysis: it gives each pair that is due one turn at its solver.</summary>
/// <param name="Kind">What the pass is for.</param>
/// <param name="IsDue">Selects the pairs, by how far they have been solved for the request.</param>
/// <param name="Budget">The time that each pair may take.</param>
internal sealed record AnalysisPass(PassKind Kind, Func<PairProgress, AnalysisRequest, bool> IsDue, PairBudget Budget)
{
    /// <summary>Orders the pairs, lowest first. Among equals, the pair that has waited longest goes first.</summary>
    public Func<PairProgress, double> GetPriority { get; init; } = _ => 0;

    /// <summary>How long the pass may go on starting pairs, or null if there is no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Whether the pass stops starting pairs as soon as another change needs an analysis.</summary>
    public bool StopsAtNextChange { get; init; }

    /// <summary>For how long waiting changes may keep ending analyses just before this pass.</summary>
    public TimeSpan MaxDeferral { get; init; }

    public PassPublishing Publishing { get; init; }

    /// <summary>Whether the pass uses one thread and pauses after each pair, since it changes no bound.</summary>
    public bool IsThrottled { get; init; }
}

/// <summary>The passes, in the order in which they run.</summary>
internal enum PassKind
{
    /// <summary>Solves the pairs whose live bound the change may have broken or mended.</summary>
    AffectedPairs,

    /// <summary>Gives the other pairs a short turn, so that a small network's report is complete at once.</summary>
    OtherPairs,

    /// <summary>Solves the pairs whose lower bound is still a placeholder of zero.</summary>
    PairsWithoutBound,

    /// <summary>Solves the pairs that have not been solved for the current model.</summary>
    UnsolvedPairs,

    /// <summary>Gives the full budget to the pairs whose bounds are further apart than the tolerance.</summary>
    LoosePairs,

    /// <summary>Completes whatever is left, such as the lists of weakest cuts.</summary>
    RemainingWork,
}

/// <summary>When a pass publishes a report.</summary>
internal enum PassPublishing
{
    /// <summary>Its results go into the report of a later pass.</summary>
    Never,

    AtEnd,

    /// <summary>At short intervals while pairs are being solved, and once more after the last of them.</summary>
    AsPairsAreSolved,
}

/// <summary>The time that one view of one pair may take.</summary>
/// <param name="ForBounds">The time for its bounds.</param>
/// <param name="ForExplanation">The time for the cuts and importances that explain them.</param>
/// <param name="IsInterruptible">Whether the next change also cancels a pair that is being solved.</param>
internal readonly record struct PairBudget(TimeSpan ForBounds, TimeSpan ForExplanation, bool IsInterruptible);
