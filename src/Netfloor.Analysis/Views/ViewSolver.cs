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

    // Made at the first solve, since it is as large as the network.
    private PairSolver? _solver;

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
        var footing = _solver.Footing;
        if (feared != known)
        {
            var hoped = _solver.Solve(known, options, forBounds.Token);
            var bounds = new Bounds(Math.Min(hoped.Unavailability.Min, result.Unavailability.Max), result.Unavailability.Max);
            result = result with { Unavailability = bounds, Estimate = Math.Clamp(hoped.Estimate, bounds.Min, bounds.Max), Exact = false };
        }

        // The reasons are worth no second race: a rough ranking does. The explainer is as large as the network, so it is not kept.
        var dependence = _solver.Explain(known.Central, options with { Tolerance = Math.Max(options.Tolerance, 0.05) }, forBounds.Token);
        var wasInTime = !forBounds.Token.IsCancellationRequested;
        using var forReasons = new Budget(effort.ForReasons, effort.Time, effort.Stop);
        var explainer = new PairExplainer(model.Network, pair);

        // Like the lower bound, the number of failures that it can take counts on nothing that is unknown.
        var sure = own.Unknown.Count == 0 ? known.Central : known.Central.WithDown(own.Unknown);
        var smallestCut = explainer.SmallestCutSize(sure, forReasons.Token);
        var cuts = explainer.Cuts(known.Central, new Listing(CutsShown), forReasons.Token);
        var weakest = (feared == known ? cuts : explainer.Cuts(feared.Central, new Listing(1), forReasons.Token)).Sets;
        var report = new ViewReport(result, smallestCut)
        {
            Cuts = cuts,
            DegradedBy =
                condition.IsAllUp || weakest.Count == 0
                    ? []
                    :
                    [
                        .. CutSides
                            .TakenOutAt(feared.Central, pair, weakest[0].Components)
                            .Where(condition.Standings.ContainsKey)
                            .Take(CausesShown)
                            .Select(id => (id, condition.Standings[id])),
                    ],
            SinglePoints = smallestCut == 1 ? explainer.SinglePointsOfFailure(sure) : [],
            Dependence = dependence is null
                ? null
                : dependence with
                {
                    Importance = [.. dependence.Importance.Where(entry => entry.Criticality > 0).Take(ComponentsShown)],
                },
        };
        return new SolvedView(report, footing, wasInTime && !forReasons.Token.IsCancellationRequested);
    }
}
