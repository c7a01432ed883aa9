using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;

namespace Netfloor.Analysis.Views;

/// <summary>The time for one view.</summary>
/// <param name="ForBounds">The bounds go first and have their own time, since a bound that is loose for want of it raises a false alarm.</param>
/// <param name="ForReasons">For the cuts.</param>
/// <param name="Time">The clock.</param>
/// <param name="Stop">Ends the work early.</param>
internal sealed record Effort(TimeSpan ForBounds, TimeSpan ForReasons, TimeProvider Time, CancellationToken Stop);

internal sealed record SolvedView(ViewReport Report, Footing Footing, bool WasInTime);

/// <summary>Solves views of one pair of one network, and keeps its diagrams for the next. Serves one thread at a time.</summary>
internal sealed class ViewSolver(Network network, Pair pair)
{
    private const int CutsShown = 3;
    private const int ComponentsShown = 5;
    private const int CausesShown = 8;

    // Made at the first solve, since they grow with the network.
    private PairSolver? _solver;
    private PairExplainer? _explainer;
    private Strength? _whole;

    public Network Network => network;

    public static bool AreSame(Pair one, Pair other) =>
        other with { From = one.From, To = one.To, Among = one.Among } == one
        && other.From.SequenceEqual(one.From)
        && other.To.SequenceEqual(one.To)
        && other.Among.SequenceEqual(one.Among);

    public void Shed(long keptBytes) => _solver?.Shed(keptBytes);

    public SolvedView Solve(NetworkModel model, Condition condition, SolveOptions options, Effort effort)
    {
        _solver ??= Scenarios.IsIn(network, pair) ? new PairSolver(network, pair) : null;
        if (_solver is null)
        {
            return new SolvedView(new ViewReport(Scenarios.NoSuchPair, null), Footing.Everything, WasInTime: true);
        }

        var own = condition.For(pair);
        var known = model.Figures.WithDown(own.Down);
        var feared = known.WithDown([.. own.Unknown, .. own.InMaintenance]);
        using var forBounds = new Budget(effort.ForBounds, effort.Time, effort.Stop);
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

        using var forReasons = new Budget(effort.ForReasons, effort.Time, effort.Stop);
        var explainer = _explainer ??= PairExplainer.Beside(_solver);

        // Like the lower bound, the number of failures that it can take counts on nothing that is unknown.
        var sure = own.InMaintenance.Count == 0 ? feared.Central : known.Central.WithDown(own.Unknown);
        var singles = explainer.SinglePointsOfFailure(sure);
        var smallestCut = singles.Count > 0 ? 1 : explainer.SmallestCutSize(sure, forReasons.Token);
        var strength = new Strength(
            estimate,
            own.InMaintenance.Count == 0 || estimate >= 1 ? singles : explainer.SinglePointsOfFailure(feared.Central)
        );
        _whole = condition.IsAllUp ? strength : _whole;
        var cuts = explainer.WeakestCuts(ranked, new Listing(CutsShown), forReasons.Token);
        var report = new ViewReport(result, smallestCut)
        {
            Cuts = cuts,
            Strength = strength,
            IsDownToWork = own.InMaintenance.Count > 0 && IsDownToWork(own, strength, StrengthWithout),
            DegradedBy = condition.IsAllUp
                ? []
                :
                [
                    .. Causes(feared.Central, strength, cuts)
                        .Where(condition.Standings.ContainsKey)
                        .Take(CausesShown)
                        .Select(id => (id, condition.Standings[id])),
                ],
            SinglePoints = singles,
            Dependence = dependence is null
                ? null
                : dependence with
                {
                    Importance = [.. dependence.Importance.Where(entry => entry.Criticality > 0).Take(ComponentsShown)],
                },
        };
        return new SolvedView(report, footing, wasInTime && !forReasons.Token.IsCancellationRequested);

        Strength StrengthWithout(IEnumerable<ComponentId> down)
        {
            var figures = model.Central.WithDown(down);
            var then = _solver.Solve(figures, rough, forBounds.Token).Estimate;
            return new Strength(then, then < 1 ? explainer.SinglePointsOfFailure(figures) : []);
        }
    }

    // A fault counts if it weakens the pair beside the work, or would once the work is over. What work has cut off is bound to be unknown.
    private bool IsDownToWork(Condition own, Strength now, Func<IEnumerable<ComponentId>, Strength> without)
    {
        if (own.Faults(network) is not { IsAllUp: false } faults)
        {
            return true;
        }

        var work = without(own.InMaintenance);
        return !now.IsMarkedlyWeakerThan(work)
            && !without(work.IsCut ? faults.Down : faults.Standings.Keys).IsMarkedlyWeakerThan(without([]));
    }

    // The weakest cut may be an end that always was, so the single points that are new are asked too.
    private IEnumerable<ComponentId> Causes(Figures feared, Strength strength, ComponentSets cuts)
    {
        var fresh = strength
            .SinglePoints.Except(_whole?.SinglePoints ?? [])
            .Take(CausesShown)
            .Select(id => (IReadOnlyList<ComponentId>)[id]);
        var weakest = strength.IsCut
            ?
            [
                [],
            ]
            : cuts.Sets.Take(1).Select(cut => cut.Components).Concat(fresh);
        return weakest.SelectMany(cut => CutSides.TakenOutAt(feared, pair, cut)).Distinct();
    }
}
