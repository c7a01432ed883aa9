using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>What every pair is solved for.</summary>
internal sealed record AnalysisRequest(NetworkModel Model, LiveFaults Faults, AnalysisSettings Settings);

/// <summary>How far one pair has been solved. Immutable.</summary>
internal sealed record PairProgress(Pair Pair)
{
    public PairReport Report { get; private init; } =
        new(Pair, ViewReport.CreateProvisional(1), ViewReport.CreateProvisional(1)) { IsProvisional = true };

    /// <summary>Whether more time could add to the report.</summary>
    public bool IsUnfinished => Design?.IsFinal == false || Live?.IsFinal == false;

    private Answer? Design { get; init; }

    // Null while nothing is down.
    private Answer? Live { get; init; }

    // What the report rests on. Null until it has been solved once.
    private Basis? Rests { get; init; }

    /// <summary>Whether something under its live bound has gone out since that was proven.</summary>
    public bool IsLiveBoundInvalidatedBy(LiveFaults condition) =>
        Report.Live.Result.Unavailability.Max < 1 && Rests?.IsBrokenBy(condition) == true;

    /// <summary>Keeps each lower bound whose proof the change does not touch, and promises nothing in place of any other.</summary>
    public PairProgress ApplyChange(ModelChange change, LiveFaults condition)
    {
        if (Rests is not { } basis)
        {
            return this;
        }

        var design = change.LeavesIntact(basis.Design) ? Report.Design.Result.Unavailability.Max : 1;
        var isLiveSpared = change.LeavesIntact(basis.Live) && !basis.IsBrokenBy(condition);
        var live = Math.Max(design, isLiveSpared ? Report.Live.Result.Unavailability.Max : 1);
        return new(Pair)
        {
            Rests = basis,
            Report = new PairReport(
                Pair,
                ViewReport.CreateProvisional(design),
                ViewReport.CreateProvisional(live) with
                {
                    IsExplainedByMaintenance = Report.Live.IsExplainedByMaintenance,
                    DegradedBy = Report.Live.DegradedBy,
                }
            )
            {
                // An alert must not end and start again at each reload.
                HasLostRedundancy = Report.HasLostRedundancy,
                IsProvisional = true,
            },
        };
    }

    public bool IsSolvedFor(NetworkModel model) => Design?.IsFor(model, LiveFaults.AllUp) == true;

    public bool IsSolvedFor(AnalysisRequest question) =>
        (Live ?? Design)?.IsFor(question.Model, question.Faults) == true;

    /// <summary>Whether the live bound may no longer hold, or may be mended by a repair. Any other change can wait.</summary>
    public bool IsAffectedBy(LiveFaults condition) =>
        (Live ?? Design) is not { } last
        || last.Condition.GetChangedComponents(condition)
            .Any(id =>
                last.View.Dependencies.Includes(id)
                || (
                    last.Condition.States.ContainsKey(id)
                    && (Report.HasLostRedundancy || Report.Live.IsWorseThan(Report.Design))
                )
            );

    /// <summary>Solves the views that are not yet final for this question.</summary>
    public PairProgress Advance(ViewSolver solver, AnalysisRequest question, ViewBudget effort)
    {
        var design = Solve(Design, LiveFaults.AllUp);
        var live = question.Faults.IsAllUp ? null : Solve(Live, question.Faults);
        var whole = design.View.Report;
        return this with
        {
            Design = design,
            Live = live,
            Rests = new Basis(design.View.Dependencies, (live ?? design).View.Dependencies, (live ?? design).Condition),
            Report = new PairReport(Pair, whole, live?.View.Report.CappedAt(whole) ?? whole),
        };

        Answer Solve(Answer? last, LiveFaults condition)
        {
            // A quick turn adds nothing to bounds that are tight already.
            var isWhole = effort.ForBounds == question.Settings.Budget && effort.ForExplanation == effort.ForBounds;
            if (
                last?.IsFor(question.Model, condition) == true
                && (last.IsFinal || (!isWhole && last.View.Report.Result.WithinTolerance))
            )
            {
                return last;
            }

            // A view that has had its whole budget is not tried again until something changes.
            var view = solver.Solve(question.Model, condition, question.Settings.SolveOptions, effort);
            return new Answer(
                new(question.Model),
                condition,
                view,
                view.FinishedInTime || (isWhole && !effort.CancellationToken.IsCancellationRequested)
            );
        }
    }

    private sealed record Basis(Footing Design, Footing Live, LiveFaults Condition)
    {
        public bool IsBrokenBy(LiveFaults now) => now.GetLossesSince(Condition).Any(Live.Includes);
    }

    // The model is held weakly, so that a pair that waits its turn keeps no old draws alive.
    private sealed record Answer(WeakReference<NetworkModel> Model, LiveFaults Condition, SolvedView View, bool IsFinal)
    {
        public bool IsFor(NetworkModel model, LiveFaults condition) =>
            Model.TryGetTarget(out var solved) && ReferenceEquals(solved, model) && Condition.IsSameAs(condition);
    }
}
