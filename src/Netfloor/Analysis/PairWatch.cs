using Netfloor.Reliability;

namespace Netfloor.Analysis;

/// <summary>Solves one pair of one network again and again, keeping what can be kept. Serves one thread at a time.</summary>
internal sealed class PairWatch
{
    private const int CutsShown = 3;
    private const int ComponentsShown = 5;
    private const int CausesShown = 8;

    private readonly PairSolver? _solver;
    private readonly Dictionary<View, Solved> _last = [];

    public PairWatch(Network network, Pair pair)
    {
        Pair = pair;
        _solver = Scenarios.IsIn(network, pair) ? new PairSolver(network, pair) : null;
    }

    public Pair Pair { get; }

    /// <summary>Whether more time could add to the last report.</summary>
    public bool IsUnfinished => _last.Values.Any(last => !last.IsFinal);

    /// <param name="model">Of the network that this watch was made for.</param>
    /// <param name="condition">For the live view.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="budget">Gives the time for one view.</param>
    /// <param name="isLastTry">A view that runs out of its full time is not tried again until something changes.</param>
    public PairReport Solve(NetworkModel model, Condition condition, SolveOptions options, Func<Budget> budget, Func<bool> isLastTry)
    {
        var design = Solve(View.Design, Condition.AllUp);
        if (condition.IsAllUp)
        {
            _last.Remove(View.Live);
            return new PairReport(Pair, design, design);
        }

        return new PairReport(Pair, design, Solve(View.Live, condition).NoBetterThan(design));

        ViewReport Solve(View view, Condition under)
        {
            if (_last.GetValueOrDefault(view) is { IsFinal: true } last && ReferenceEquals(last.Model, model) && last.Condition.IsSameAs(under))
            {
                return last.Report;
            }

            using var time = budget();
            var report = SolveView(model, under, options, time.Token);
            _last[view] = new Solved(model, under, report, IsFinal: !time.Token.IsCancellationRequested || isLastTry());
            return report;
        }
    }

    public ViewReport SolveView(NetworkModel model, Condition condition, SolveOptions options, CancellationToken budget)
    {
        if (_solver is null)
        {
            return new ViewReport(Scenarios.NoSuchPair, null);
        }

        // The explainer is as large as the network, so it is not kept. It goes first, since the solver may use up the time.
        var (known, explainer) = (model.Figures.WithDown(condition.Down), new PairExplainer(model.Network, Pair));
        var (smallestCut, cuts) = (explainer.SmallestCutSize(known.Central, budget), explainer.Cuts(known.Central, new Listing(CutsShown), budget));
        var feared = known.WithDown([.. condition.Unknown, .. condition.InMaintenance]);
        var weakest = (feared == known ? cuts : explainer.Cuts(feared.Central, new Listing(1), budget)).Sets;
        var result = _solver.Solve(feared, options, budget);
        if (feared != known)
        {
            var hoped = _solver.Solve(known, options, budget);
            var bounds = new Bounds(Math.Min(hoped.Unavailability.Min, result.Unavailability.Max), result.Unavailability.Max);
            result = result with { Unavailability = bounds, Estimate = Math.Clamp(hoped.Estimate, bounds.Min, bounds.Max), Exact = false };
        }

        // The reasons are worth no second race: a rough ranking does.
        var dependence = _solver.Explain(known.Central, options with { Tolerance = Math.Max(options.Tolerance, 0.05) }, budget);
        return new ViewReport(result, smallestCut)
        {
            Cuts = cuts,
            DegradedBy = condition.IsAllUp || weakest.Count == 0 ? [] :
                [.. CutSides.TakenOutAt(feared.Central, Pair, weakest[0].Components).Where(condition.Standings.ContainsKey).Take(CausesShown).Select(id => (id, condition.Standings[id]))],
            SinglePoints = smallestCut == 1 ? explainer.SinglePointsOfFailure(known.Central) : [],
            Dependence = dependence is null ? null : dependence with { Importance = [.. dependence.Importance.Where(entry => entry.Criticality > 0).Take(ComponentsShown)] },
        };
    }

    private sealed record Solved(NetworkModel Model, Condition Condition, ViewReport Report, bool IsFinal);
}
