using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>The time limits for solving one view of a pair.</summary>
/// <param name="ForBounds">
/// The time for the bounds. They come first and have their own limit, because a bound that is loose for lack of time
/// raises a false alarm.
/// </param>
/// <param name="ForExplanation">The time for finding the cuts that explain the bounds.</param>
/// <param name="Time">The clock that measures both limits.</param>
/// <param name="CancellationToken">Ends the work early, with looser bounds that are still valid.</param>
internal sealed record ViewBudget(
    TimeSpan ForBounds,
    TimeSpan ForExplanation,
    TimeProvider Time,
    CancellationToken CancellationToken
);

/// <summary>The outcome of solving one view of a pair.</summary>
/// <param name="Report">The bounds and their explanation.</param>
/// <param name="Dependencies">The components that the lower bound relies on.</param>
/// <param name="FinishedInTime">Whether the work ended without being cut short by a time limit or cancellation.</param>
internal sealed record SolvedView(ViewReport Report, Footing Dependencies, bool FinishedInTime)
{
    /// <summary>The pair's check for black holes, or null if it can have none.</summary>
    public BlackHoleCheck? BlackHoles { get; init; }
}

/// <summary>
/// Computes the bounds of one pair under a set of faults, and finds the weak points that explain them. It keeps its
/// decision diagrams for the next solve on the same network, and is not thread-safe.
/// </summary>
/// <remarks>
/// The lower bound on availability is pessimistic: it counts components that are unknown or in maintenance as down. The
/// upper bound is optimistic: it counts only the components that are known to be down.
/// </remarks>
internal sealed class ViewSolver(Network network, Pair pair)
{
    private const int MaxReportedCuts = 3;
    private const int MaxReportedComponents = 5;
    private const int MaxReportedCauses = 8;

    private const string BypassNote =
        "no legal path works, but a router that has lost the backbone may be carrying the traffic through another area";

    // Rankings and comparisons need only a rough solution, which is not worth a second precise solve.
    private const double RoughTolerance = 0.05;

    // These are created at the first solve that needs them, because their cost grows with the network.
    private PairSolver? _solver;
    private PairExplainer? _explainer;
    private BlackHoleCheck? _blackHoles;
    private List<LeftOutPathReport>? _leftOutPaths;

    // This is the redundancy from the latest solve that had no faults.
    private RedundancyLevel? _designRedundancy;

    public Network Network => network;

    /// <summary>Compares two pairs by value, including the contents of their lists of ends.</summary>
    public static bool AreSamePair(Pair one, Pair other) =>
        other with { From = one.From, To = one.To, Among = one.Among } == one
        && other.From.SequenceEqual(one.From)
        && other.To.SequenceEqual(one.To)
        && other.Among.SequenceEqual(one.Among);

    /// <summary>Asks the solver to release cached work beyond the given size.</summary>
    public void TrimMemory(long keptBytes) => _solver?.Shed(keptBytes);

    public SolvedView Solve(NetworkModel model, LiveFaults faults, SolveOptions options, ViewBudget budget)
    {
        if (_solver is null && !ScenarioSolver.HasAllEnds(network, pair))
        {
            var missingEndReport = new ViewReport(ScenarioSolver.MissingEndResult, MinCutSize: null);
            return new SolvedView(missingEndReport, Footing.Everything, FinishedInTime: true);
        }

        if (_solver is null)
        {
            _solver = new PairSolver(network, pair);
            _blackHoles = BlackHoleCheck.For(network, pair);
        }

        var pairFaults = faults.ForPair(network, pair);
        var hasMaintenance = pairFaults.InMaintenance.Count > 0;
        var optimistic = model.Figures.WithDown(pairFaults.Down).ForPair(pair);
        var pessimistic = optimistic.WithDown([.. pairFaults.Unknown, .. pairFaults.InMaintenance]);

        using var boundsBudget = new TimeBudget(budget.ForBounds, budget.Time, budget.CancellationToken);
        var result = _solver.Solve(pessimistic, options, boundsBudget.Token);
        var dependencies = _solver.Footing;
        var pessimisticEstimate = result.Estimate;
        if (pessimistic != optimistic)
        {
            result = CombineResults(result, _solver.Solve(optimistic, options, boundsBudget.Token));
        }

        var seemsDisconnected = result.Unavailability.Min >= 1;
        if (seemsDisconnected && RoutedPaths.MayBypassBackbone(network, pair, pairFaults.Down.ToHashSet().Contains))
        {
            result = result with { Unavailability = new Bounds(0, 1), Exact = false, Note = BypassNote };
        }

        var mayBeBlackHoled = pessimisticEstimate < 1 && _blackHoles?.MayLoseTraffic(faults) == true;
        if (mayBeBlackHoled)
        {
            result = BlackHoleAdjustment.WithdrawLowerBound(result);
        }

        // The explanation is of the lower bound, unless that bound counts the pair as disconnected when it may not be.
        var explainedFigures = pessimisticEstimate < 1 ? pessimistic : optimistic;
        var roughOptions = options with { Tolerance = Math.Max(options.Tolerance, RoughTolerance) };
        var dependence = _solver.Explain(explainedFigures.Central, roughOptions, listsAll: false, boundsBudget.Token);
        var boundsFinishedInTime = !boundsBudget.Token.IsCancellationRequested;

        using var explanationBudget = new TimeBudget(budget.ForExplanation, budget.Time, budget.CancellationToken);
        _explainer ??= PairExplainer.ForSolver(_solver);

        // Like the lower bound, the min cut relies on no unknown component. It does count those in maintenance.
        var confirmedFigures = hasMaintenance ? optimistic.Central.WithDown(pairFaults.Unknown) : pessimistic.Central;
        var singlePoints = _explainer.SinglePointsOfFailure(confirmedFigures);
        var minCutSize =
            singlePoints.Count > 0 ? 1 : _explainer.SmallestCutSize(confirmedFigures, explanationBudget.Token);

        var pessimisticSinglePoints =
            !hasMaintenance || pessimisticEstimate >= 1
                ? singlePoints
                : _explainer.SinglePointsOfFailure(pessimistic.Central);
        var redundancy = new RedundancyLevel(mayBeBlackHoled ? 1 : pessimisticEstimate, pessimisticSinglePoints);
        if (faults.IsAllUp)
        {
            _designRedundancy = redundancy;
            _leftOutPaths ??= LeftOutPathReport.Find(network, pair);
        }

        var cuts = _explainer.FindWeakestCuts(explainedFigures, new Listing(MaxReportedCuts), explanationBudget.Token);
        var causes = mayBeBlackHoled
            ? _blackHoles!.FindCauses(faults)
            : ChooseCutsToExplain(redundancy, cuts)
                .SelectMany(cut => CutSides.TakenOutAt(pessimistic.Central, pair, cut));
        var report = new ViewReport(result, minCutSize)
        {
            Cuts = cuts,
            Redundancy = redundancy,
            IsExplainedByMaintenance =
                hasMaintenance && IsExplainedByMaintenance(pairFaults, redundancy, MeasureRedundancyWithout),
            DegradedBy = faults.IsAllUp ? [] : SelectDegradingFaults(faults, causes),
            LeftOutPaths = faults.IsAllUp ? _leftOutPaths! : [],
            SinglePointsOfFailure = singlePoints,
            Dependence = dependence is null ? null : KeepMostCritical(dependence),
        };
        var finishedInTime = boundsFinishedInTime && !explanationBudget.Token.IsCancellationRequested;
        return new SolvedView(report, dependencies, finishedInTime) { BlackHoles = _blackHoles };

        RedundancyLevel MeasureRedundancyWithout(IEnumerable<ComponentId> down)
        {
            if (_blackHoles?.MayLoseTraffic(down.Intersect(pairFaults.Down), down.Except(pairFaults.Down)) == true)
            {
                return new RedundancyLevel(EstimatedUnavailability: 1, SinglePointsOfFailure: []);
            }

            var figures = model.Figures.ForPair(pair).Central.WithDown(down);
            var estimate = _solver.Solve(figures, roughOptions, boundsBudget.Token).Estimate;
            return new RedundancyLevel(estimate, estimate < 1 ? _explainer.SinglePointsOfFailure(figures) : []);
        }
    }

    /// <summary>Takes the highest unavailability from the pessimistic result, and the lowest from the other.</summary>
    private static PairResult CombineResults(PairResult pessimistic, PairResult optimistic)
    {
        var max = pessimistic.Unavailability.Max;
        var bounds = new Bounds(Math.Min(optimistic.Unavailability.Min, max), max);
        return pessimistic with
        {
            Unavailability = bounds,
            Estimate = Math.Clamp(optimistic.Estimate, bounds.Min, bounds.Max),
            Exact = false,
        };
    }

    private static Dependence KeepMostCritical(Dependence dependence)
    {
        var mostCritical = dependence.Importance.Where(entry => entry.Criticality > 0).Take(MaxReportedComponents);
        return dependence with { Importance = [.. mostCritical] };
    }

    /// <summary>
    /// Returns whether no unplanned fault weakens the pair, either on top of the maintenance or once it is over.
    /// </summary>
    private bool IsExplainedByMaintenance(
        LiveFaults pairFaults,
        RedundancyLevel current,
        Func<IEnumerable<ComponentId>, RedundancyLevel> measureWithout
    )
    {
        var unplanned = pairFaults.ExceptMaintenance(network);
        if (unplanned.IsAllUp)
        {
            return true;
        }

        var withMaintenanceOnly = measureWithout(pairFaults.InMaintenance);
        if (current.IsMarkedlyWeakerThan(withMaintenanceOnly))
        {
            return false;
        }

        // If the maintenance disconnects the pair, the components behind it are bound to be unknown, and do not count.
        var afterMaintenance = measureWithout(
            withMaintenanceOnly.IsDisconnected ? unplanned.Down : unplanned.States.Keys
        );
        return !afterMaintenance.IsMarkedlyWeakerThan(measureWithout([]));
    }

    /// <summary>Keeps the first few of the causes that are unavailable, each with its state.</summary>
    private static List<(ComponentId Component, Standing Standing)> SelectDegradingFaults(
        LiveFaults faults,
        IEnumerable<ComponentId> causes
    )
    {
        var unavailable = causes.Distinct().Where(faults.States.ContainsKey).Take(MaxReportedCauses);
        return [.. unavailable.Select(id => (id, faults.States[id]))];
    }

    /// <summary>Chooses the cuts at which to look for the unavailable components that would bridge them.</summary>
    private IEnumerable<IReadOnlyList<ComponentId>> ChooseCutsToExplain(RedundancyLevel redundancy, ComponentSets cuts)
    {
        if (redundancy.IsDisconnected)
        {
            // No further failure is needed, so the cut is empty.
            yield return [];
            yield break;
        }

        if (cuts.Sets.Count > 0)
        {
            yield return cuts.Sets[0].Components;
        }

        // The weakest cut may be one that the design has too, such as an end node, so new single points are added.
        var newSinglePoints = redundancy.SinglePointsOfFailure.Except(_designRedundancy?.SinglePointsOfFailure ?? []);
        foreach (var id in newSinglePoints.Take(MaxReportedCauses))
        {
            yield return [id];
        }
    }
}
