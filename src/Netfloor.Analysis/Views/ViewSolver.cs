using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>The time for one view.</summary>
/// <param name="ForBounds">The bounds go first and have their own time, since a bound that is loose for want of it raises a false alarm.</param>
/// <param name="ForExplanation">For the cuts.</param>
/// <param name="Time">The clock.</param>
/// <param name="CancellationToken">Ends the work early.</param>
internal sealed record ViewBudget(
    TimeSpan ForBounds,
    TimeSpan ForExplanation,
    TimeProvider Time,
    CancellationToken CancellationToken
);

internal sealed record SolvedView(ViewReport Report, Footing Dependencies, bool FinishedInTime);

/// <summary>Solves views of one pair of one network, and keeps its diagrams for the next. Serves one thread at a time.</summary>
internal sealed class ViewSolver(Network network, Pair pair)
{
    private const int CutsShown = 3;
    private const int ComponentsShown = 5;
    private const int CausesShown = 8;

    // Made at the first solve, since they grow with the network.
    private PairSolver? _solver;
    private PairExplainer? _explainer;
    private RedundancyLevel? _whole;

    public Network Network => network;

    public static bool AreSamePair(Pair one, Pair other) =>
        other with { From = one.From, To = one.To, Among = one.Among } == one
        && other.From.SequenceEqual(one.From)
        && other.To.SequenceEqual(one.To)
        && other.Among.SequenceEqual(one.Among);

    public void TrimMemory(long keptBytes) => _solver?.Shed(keptBytes);

    public SolvedView Solve(NetworkModel model, LiveFaults condition, SolveOptions options, ViewBudget effort)
    {
        _solver ??= ScenarioSolver.HasAllEnds(network, pair) ? new PairSolver(network, pair) : null;
        if (_solver is null)
        {
            return new SolvedView(
                new ViewReport(ScenarioSolver.MissingEndResult, null),
                Footing.Everything,
                FinishedInTime: true
            );
        }

        var own = condition.ForPair(pair);
        var known = model.Figures.WithDown(own.Down);
        var feared = known.WithDown([.. own.Unknown, .. own.InMaintenance]);
        using var forBounds = new TimeBudget(effort.ForBounds, effort.Time, effort.CancellationToken);
        var result = _solver.Solve(feared, options, forBounds.Token);
        var (footing, estimate) = (_solver.Footing, result.Estimate);
        if (feared != known)
        {
            var hoped = _solver.Solve(known, options, forBounds.Token);
            var bounds = new Bounds(
                Math.Min(hoped.Unavailability.Min, result.Unavailability.Max),
                result.Unavailability.Max
            );
            result = result with
            {
                Unavailability = bounds,
                Estimate = Math.Clamp(hoped.Estimate, bounds.Min, bounds.Max),
                Exact = false,
            };
        }

        // The reasons are those of the lower bound, unless that counts the pair as cut when it may not be.
        // They are worth no second race: a rough ranking does.
        var (ranked, rough) = (
            estimate < 1 ? feared : known,
            options with
            {
                Tolerance = Math.Max(options.Tolerance, 0.05),
            }
        );
        var dependence = _solver.Explain(ranked.Central, rough, listsAll: false, forBounds.Token);
        var wasInTime = !forBounds.Token.IsCancellationRequested;

        using var forReasons = new TimeBudget(effort.ForExplanation, effort.Time, effort.CancellationToken);
        var explainer = _explainer ??= PairExplainer.ForSolver(_solver);

        // Like the lower bound, the number of failures that it can take counts on nothing that is unknown.
        var sure = own.InMaintenance.Count == 0 ? feared.Central : known.Central.WithDown(own.Unknown);
        var singles = explainer.SinglePointsOfFailure(sure);
        var smallestCut = singles.Count > 0 ? 1 : explainer.SmallestCutSize(sure, forReasons.Token);
        var strength = new RedundancyLevel(
            estimate,
            own.InMaintenance.Count == 0 || estimate >= 1 ? singles : explainer.SinglePointsOfFailure(feared.Central)
        );
        _whole = condition.IsAllUp ? strength : _whole;
        var cuts = explainer.FindWeakestCuts(ranked, new Listing(CutsShown), forReasons.Token);
        var report = new ViewReport(result, smallestCut)
        {
            Cuts = cuts,
            Redundancy = strength,
            IsExplainedByMaintenance = own.InMaintenance.Count > 0 && IsDownToWork(own, strength, StrengthWithout),
            DegradedBy = condition.IsAllUp
                ? []
                :
                [
                    .. Causes(feared.Central, strength, cuts)
                        .Where(condition.States.ContainsKey)
                        .Take(CausesShown)
                        .Select(id => (id, condition.States[id])),
                ],
            SinglePointsOfFailure = singles,
            Dependence = dependence is null
                ? null
                : dependence with
                {
                    Importance = [.. dependence.Importance.Where(entry => entry.Criticality > 0).Take(ComponentsShown)],
                },
        };
        return new SolvedView(report, footing, wasInTime && !forReasons.Token.IsCancellationRequested);

        RedundancyLevel StrengthWithout(IEnumerable<ComponentId> down)
        {
            var figures = model.CentralFigures.WithDown(down);
            var then = _solver.Solve(figures, rough, forBounds.Token).Estimate;
            return new RedundancyLevel(then, then < 1 ? explainer.SinglePointsOfFailure(figures) : []);
        }
    }

    // A fault counts if it weakens the pair beside the work, or would once the work is over. What work has cut off is bound to be unknown.
    private bool IsDownToWork(
        LiveFaults own,
        RedundancyLevel now,
        Func<IEnumerable<ComponentId>, RedundancyLevel> without
    )
    {
        if (own.ExceptMaintenance(network) is not { IsAllUp: false } faults)
        {
            return true;
        }

        var work = without(own.InMaintenance);
        return !now.IsMarkedlyWeakerThan(work)
            && !without(work.IsDisconnected ? faults.Down : faults.States.Keys).IsMarkedlyWeakerThan(without([]));
    }

    // The weakest cut may be an end that always was, so the single points that are new are asked too.
    private IEnumerable<ComponentId> Causes(Figures feared, RedundancyLevel strength, ComponentSets cuts)
    {
        var fresh = strength
            .SinglePointsOfFailure.Except(_whole?.SinglePointsOfFailure ?? [])
            .Take(CausesShown)
            .Select(id => (IReadOnlyList<ComponentId>)[id]);
        var weakest = strength.IsDisconnected
            ?
            [
                [],
            ]
            : cuts.Sets.Take(1).Select(cut => cut.Components).Concat(fresh);
        return weakest.SelectMany(cut => CutSides.TakenOutAt(feared, pair, cut)).Distinct();
    }
}
