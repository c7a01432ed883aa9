using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>What every pair is solved for.</summary>
internal sealed record Question(NetworkModel Model, Condition Condition, AnalysisSettings Settings);

/// <summary>How far one pair has been solved. Immutable.</summary>
internal sealed record PairProgress(Pair Pair)
{
    public PairReport Report { get; private init; } =
        new(Pair, ViewReport.Provisional(1), ViewReport.Provisional(1)) { IsProvisional = true };

    /// <summary>Whether more time could add to the report.</summary>
    public bool IsUnfinished => Design?.IsFinal == false || Live?.IsFinal == false;

    private Answer? Design { get; init; }

    // Null while nothing is down.
    private Answer? Live { get; init; }

    // What the report rests on. Null until it has been solved once.
    private Basis? Rests { get; init; }

    /// <summary>Whether something under its live bound has gone out since that was proven.</summary>
    public bool IsBrokenBy(Condition condition) =>
        Report.Live.Result.Unavailability.Max < 1 && Rests?.IsBrokenBy(condition) == true;

    /// <summary>Keeps each lower bound whose proof the change does not touch, and promises nothing in place of any other.</summary>
    public PairProgress After(ModelChange change, Condition condition)
    {
        if (Rests is not { } basis)
        {
            return this;
        }

        var design = change.Spares(basis.Design) ? Report.Design.Result.Unavailability.Max : 1;
        var isLiveSpared = change.Spares(basis.Live) && !basis.IsBrokenBy(condition);
        var live = Math.Max(design, isLiveSpared ? Report.Live.Result.Unavailability.Max : 1);
        return new(Pair)
        {
            Rests = basis,
            Report = new PairReport(
                Pair,
                ViewReport.Provisional(design),
                ViewReport.Provisional(live) with
                {
                    IsDownToWork = Report.Live.IsDownToWork,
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

    public bool IsSolvedFor(NetworkModel model) => Design?.IsFor(model, Condition.AllUp) == true;

    public bool IsSolvedFor(Question question) => (Live ?? Design)?.IsFor(question.Model, question.Condition) == true;

    /// <summary>Whether the live bound may no longer hold, or may be mended by a repair. Any other change can wait.</summary>
    public bool IsAffectedBy(Condition condition) =>
        (Live ?? Design) is not { } last
        || last.Condition.DifferencesFrom(condition)
            .Any(id =>
                last.View.Footing.Includes(id)
                || (
                    last.Condition.Standings.ContainsKey(id)
                    && (Report.HasLostRedundancy || Report.Live.IsWorseThan(Report.Design))
                )
            );

    /// <summary>Solves the views that are not yet final for this question.</summary>
    public PairProgress Advance(ViewSolver solver, Question question, Effort effort)
    {
        var design = Solve(Design, Condition.AllUp);
        var live = question.Condition.IsAllUp ? null : Solve(Live, question.Condition);
        var whole = design.View.Report;
        return this with
        {
            Design = design,
            Live = live,
            Rests = new Basis(design.View.Footing, (live ?? design).View.Footing, (live ?? design).Condition),
            Report = new PairReport(Pair, whole, live?.View.Report.NoBetterThan(whole) ?? whole),
        };

        Answer Solve(Answer? last, Condition condition)
        {
            // A quick turn adds nothing to bounds that are tight already.
            var isWhole = effort.ForBounds == question.Settings.Budget && effort.ForReasons == effort.ForBounds;
            if (
                last?.IsFor(question.Model, condition) == true
                && (last.IsFinal || (!isWhole && last.View.Report.Result.WithinTolerance))
            )
            {
                return last;
            }

            // A view that has had its whole budget is not tried again until something changes.
            var view = solver.Solve(question.Model, condition, question.Settings.Solve, effort);
            return new Answer(
                new(question.Model),
                condition,
                view,
                view.WasInTime || (isWhole && !effort.Stop.IsCancellationRequested)
            );
        }
    }

    private sealed record Basis(Footing Design, Footing Live, Condition Condition)
    {
        public bool IsBrokenBy(Condition now) => now.LossesSince(Condition).Any(Live.Includes);
    }

    // The model is held weakly, so that a pair that waits its turn keeps no old draws alive.
    private sealed record Answer(WeakReference<NetworkModel> Model, Condition Condition, SolvedView View, bool IsFinal)
    {
        public bool IsFor(NetworkModel model, Condition condition) =>
            Model.TryGetTarget(out var solved) && ReferenceEquals(solved, model) && Condition.IsSameAs(condition);
    }
}
