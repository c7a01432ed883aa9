using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>The inputs for which the service solves all of its pairs.</summary>
internal sealed record AnalysisRequest(NetworkModel Model, LiveFaults Faults, AnalysisSettings Settings);

/// <summary>
/// The state of the analysis of one pair: its latest report, and the cached solutions behind it. It decides which
/// bounds survive a change to the model or the faults, and which views must be solved again. It is immutable.
/// </summary>
internal sealed record PairProgress(Pair Pair)
{
    /// <summary>The latest report. Until the pair has been solved, it is provisional and guarantees nothing.</summary>
    public PairReport Report { get; private init; } =
        new(Pair, ViewReport.CreateProvisional(1), ViewReport.CreateProvisional(1)) { IsProvisional = true };

    /// <summary>Whether more solving time could improve the report.</summary>
    public bool IsUnfinished => DesignSolution?.IsFinal == false || LiveSolution?.IsFinal == false;

    private CachedSolution? DesignSolution { get; init; }

    /// <summary>The solution with the current faults. It is null while there are none.</summary>
    private CachedSolution? LiveSolution { get; init; }

    /// <summary>What the reported bounds depend on. It is null until the pair has been solved once.</summary>
    private BoundDependencies? Dependencies { get; init; }

    /// <summary>
    /// Returns whether the live lower bound relies on a component that has been lost since the solve.
    /// </summary>
    public bool IsLiveBoundInvalidatedBy(LiveFaults faults) =>
        Report.Live.Result.Unavailability.Max < 1 && Dependencies?.IsLiveDependencyLost(faults) == true;

    /// <summary>
    /// Makes the report provisional. Each lower bound that the change and the faults leave valid is kept, and any other
    /// falls to 0.
    /// </summary>
    public PairProgress ApplyChange(ModelChange change, LiveFaults faults)
    {
        if (Dependencies is null)
        {
            return this;
        }

        var isDesignValid = change.LeavesIntact(Dependencies.Design);
        var isLiveValid = change.LeavesIntact(Dependencies.Live) && !Dependencies.IsLiveDependencyLost(faults);
        var maxDesignUnavailability = isDesignValid ? Report.Design.Result.Unavailability.Max : 1;
        var maxLiveUnavailability = isLiveValid ? Report.Live.Result.Unavailability.Max : 1;
        var design = ViewReport.CreateProvisional(maxDesignUnavailability) with
        {
            LeftOutPaths = Report.Design.LeftOutPaths,
        };
        var live = ViewReport.CreateProvisional(Math.Max(maxDesignUnavailability, maxLiveUnavailability)) with
        {
            IsExplainedByMaintenance = Report.Live.IsExplainedByMaintenance,
            DegradedBy = Report.Live.DegradedBy,
        };
        var report = new PairReport(Pair, design, live)
        {
            // This flag is carried over, so that an alert does not end and start again at each reload.
            HasLostRedundancy = Report.HasLostRedundancy,
            IsProvisional = true,
        };
        return new PairProgress(Pair) { Dependencies = Dependencies, Report = report };
    }

    /// <summary>Returns whether the design view has been solved for this model instance.</summary>
    public bool IsSolvedFor(NetworkModel model) => DesignSolution?.IsFor(model, LiveFaults.AllUp) == true;

    /// <summary>Returns whether the live view has been solved for the request's model and faults.</summary>
    public bool IsSolvedFor(AnalysisRequest request) =>
        (LiveSolution ?? DesignSolution)?.IsFor(request.Model, request.Faults) == true;

    /// <summary>
    /// Returns whether new faults make this pair urgent: its live bound may no longer hold, or a repair may restore it.
    /// </summary>
    public bool IsAffectedBy(LiveFaults faults)
    {
        var solution = LiveSolution ?? DesignSolution;
        if (solution is null || Dependencies?.MayHaveNewBlackHole(faults) == true)
        {
            return true;
        }

        var isDegraded = Report.HasLostRedundancy || Report.Live.IsWorseThan(Report.Design);
        return solution
            .Faults.GetChangedComponents(faults)
            .Any(id =>
                solution.View.Dependencies.Includes(id) || (isDegraded && solution.Faults.States.ContainsKey(id))
            );
    }

    /// <summary>Solves the views that have no final solution for the request, and returns the new state.</summary>
    public PairProgress Advance(ViewSolver solver, AnalysisRequest request, ViewBudget budget)
    {
        var design = SolveOrReuse(DesignSolution, LiveFaults.AllUp, solver, request, budget);
        var live = request.Faults.IsAllUp ? null : SolveOrReuse(LiveSolution, request.Faults, solver, request, budget);
        var current = live ?? design;
        var designReport = design.View.Report;
        var liveReport = live?.View.Report.CappedAt(designReport) ?? designReport;
        return this with
        {
            DesignSolution = design,
            LiveSolution = live,
            Dependencies = new BoundDependencies(design.View.Dependencies, current.View.Dependencies, current.Faults)
            {
                ForwardingCondition = ComponentId.Group(RoutingConditions.GetForwardingName(Pair)),
                BlackHoles = current.View.BlackHoles,
            },
            Report = new PairReport(Pair, designReport, liveReport),
        };
    }

    private static CachedSolution SolveOrReuse(
        CachedSolution? cached,
        LiveFaults faults,
        ViewSolver solver,
        AnalysisRequest request,
        ViewBudget budget
    )
    {
        var isFullBudget = budget.ForBounds == request.Settings.Budget && budget.ForExplanation == budget.ForBounds;
        if (cached is not null && cached.IsFor(request.Model, faults))
        {
            // A short budget adds nothing to bounds that are already within the tolerance.
            if (cached.IsFinal || (!isFullBudget && cached.View.Report.Result.WithinTolerance))
            {
                return cached;
            }
        }

        var view = solver.Solve(request.Model, faults, request.Settings.SolveOptions, budget);

        // A view that has had the full budget is not tried again until something changes.
        var isFinal = view.FinishedInTime || (isFullBudget && !budget.CancellationToken.IsCancellationRequested);
        return new CachedSolution(new WeakReference<NetworkModel>(request.Model), faults, view, isFinal);
    }

    /// <summary>
    /// The components that each view's lower bound relies on, and the faults at the time of the solve.
    /// </summary>
    private sealed record BoundDependencies(Footing Design, Footing Live, LiveFaults FaultsWhenSolved)
    {
        /// <summary>The pair's forwarding condition, which the solved network may not have had yet.</summary>
        public required ComponentId ForwardingCondition { get; init; }

        public required BlackHoleCheck? BlackHoles { get; init; }

        public bool IsLiveDependencyLost(LiveFaults faults) =>
            faults.GetLossesSince(FaultsWhenSolved).Any(id => Live.Includes(id) || id == ForwardingCondition)
            || MayHaveNewBlackHole(faults);

        // The footing rules out a black hole only for failures of a network in which everything was up.
        public bool MayHaveNewBlackHole(LiveFaults faults) =>
            BlackHoles is not null
            && !FaultsWhenSolved.IsAllUp
            && !FaultsWhenSolved.IsSameAs(faults)
            && BlackHoles.MayLoseTraffic(faults);
    }

    /// <summary>A solved view, with the model and the faults that it was solved for.</summary>
    /// <remarks>
    /// The model is held weakly, so that a pair waiting to be solved does not keep an old model's samples in memory.
    /// </remarks>
    private sealed record CachedSolution(
        WeakReference<NetworkModel> Model,
        LiveFaults Faults,
        SolvedView View,
        bool IsFinal
    )
    {
        public bool IsFor(NetworkModel model, LiveFaults faults) =>
            Model.TryGetTarget(out var solvedModel) && ReferenceEquals(solvedModel, model) && Faults.IsSameAs(faults);
    }
}
