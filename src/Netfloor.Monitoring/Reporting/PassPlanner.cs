namespace Netfloor.Monitoring.Reporting;

/// <summary>What <see cref="PassPlanner"/> needs to know about an analysis.</summary>
/// <param name="PairCount">The number of pairs.</param>
/// <param name="FullBudget">The config's <c>analysis.budget</c>, which one view of one pair may take.</param>
internal sealed record AnalysisSituation(int PairCount, TimeSpan FullBudget)
{
    /// <summary>How long the first report may wait for bounds, or null if a report is being served.</summary>
    public TimeSpan? FirstReportLimit { get; init; }

    /// <summary>Whether the model differs from the last one by more than fresher estimates.</summary>
    public bool HasModelChanged { get; init; }
}

/// <summary>Plans the passes of one analysis. It is a pure function, and <see cref="AnalysisLoop"/> runs it.</summary>
/// <remarks>
/// The order follows from the promise that a bound may be loose but never wrong. Bounds that a change may have broken
/// come first, on a quick budget. Pairs without a bound follow, then loose ones, and last the work that changes no
/// bound. The next change cuts the later passes short.
/// </remarks>
internal static class PassPlanner
{
    /// <summary>Up to this many pairs, the network is small enough to be solved whole before each report.</summary>
    public const int MaxPairsOfSmallNetwork = 50;

    public static readonly TimeSpan QuickBudget = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan OtherPairsLimit = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MaxOtherPairsDeferral = TimeSpan.FromSeconds(2);

    public static IReadOnlyList<AnalysisPass> Plan(AnalysisSituation situation)
    {
        var quick = GetQuickBudget(situation);
        var full = new PairBudget(situation.FullBudget, situation.FullBudget, IsInterruptible: true);
        var isFirstReport = situation.FirstReportLimit is not null;

        // On a large network, the bounds that a fault has touched must not wait for any other pair.
        var publishesEarly = !isFirstReport && situation.PairCount > MaxPairsOfSmallNetwork;

        // A provisional pair promises only what still holds, so it can wait unless there is no report at all.
        bool IsAffected(PairProgress pair, AnalysisRequest request) =>
            pair.IsAffectedBy(request.Faults) && (isFirstReport || !pair.Report.IsProvisional);

        return
        [
            new AnalysisPass(PassKind.AffectedPairs, IsAffected, quick)
            {
                TimeLimit = situation.FirstReportLimit,
                Publishing = publishesEarly ? PassPublishing.AtEnd : PassPublishing.Never,
            },
            // The next change may have broken bounds and goes first, but a flapping link must not starve this pass.
            new AnalysisPass(PassKind.OtherPairs, (pair, request) => !pair.IsSolvedFor(request), quick)
            {
                GetPriority = pair => pair.Report.IsAwaitingBound ? 0 : 1,
                TimeLimit = situation.HasModelChanged ? QuickBudget : OtherPairsLimit,
                MaxDeferral = publishesEarly ? MaxOtherPairsDeferral : TimeSpan.Zero,
                Publishing = PassPublishing.AtEnd,
            },
            Refinement(PassKind.PairsWithoutBound, (pair, _) => pair.Report.IsAwaitingBound, quick),
            Refinement(PassKind.UnsolvedPairs, (pair, request) => !pair.IsSolvedFor(request.Model), quick) with
            {
                GetPriority = pair => pair.Report.IsProvisional ? 0 : 1,
            },
            Refinement(PassKind.LoosePairs, (pair, _) => pair.IsUnfinished && !pair.Report.IsWithinTolerance, full) with
            {
                GetPriority = pair => pair.Report.DistanceFromTarget,
            },
            Refinement(PassKind.RemainingWork, HasWorkLeft, full) with
            {
                IsThrottled = true,
            },
        ];
    }

    private static PairBudget GetQuickBudget(AnalysisSituation situation)
    {
        var forBounds = situation.FullBudget < QuickBudget ? situation.FullBudget : QuickBudget;

        // All pairs share one quick budget for explanations. A share that is too short to time is not given at all;
        // the weakest cut is found regardless.
        var forExplanation =
            situation.PairCount > MaxPairsOfSmallNetwork
                ? TimeSpan.Zero
                : QuickBudget / Math.Max(1, situation.PairCount);
        return new PairBudget(forBounds, forExplanation, IsInterruptible: false);
    }

    private static bool HasWorkLeft(PairProgress pair, AnalysisRequest request) =>
        pair.IsUnfinished || !pair.IsSolvedFor(request);

    private static AnalysisPass Refinement(
        PassKind kind,
        Func<PairProgress, AnalysisRequest, bool> isDue,
        PairBudget budget
    ) => new(kind, isDue, budget) { StopsAtNextChange = true, Publishing = PassPublishing.AsPairsAreSolved };
}
