using Netfloor.Reliability;

namespace Netfloor.Analysis;

/// <summary>Solves one pair of one network again and again, keeping what can be kept. Serves one thread at a time.</summary>
internal sealed class PairWatch(Network network, Pair pair)
{
    private const int CutsShown = 3;
    private const int ComponentsShown = 5;
    private const int CausesShown = 8;

    private readonly PairSolver? _solver = Scenarios.IsIn(network, pair) ? new PairSolver(network, pair) : null;
    private readonly Dictionary<View, Solved> _last = [];
    private Footing _footing = Footing.Everything;

    public enum Part
    {
        Bounds,
        Reasons,
    }

    /// <summary>The memory that it may hold between two solves. Null for no limit.</summary>
    public long? KeptBytes { get; set; }

    /// <summary>Null until it has been solved.</summary>
    public PairReport? Report { get; private set; }

    /// <summary>Whether more time could add to the last report.</summary>
    public bool IsUnfinished => _last.Values.Any(last => !last.IsFinal);

    private Solved? Latest => _last.GetValueOrDefault(View.Live) ?? _last.GetValueOrDefault(View.Design);

    public bool Watches(Network other, Pair twin) =>
        other == network
        && twin with { From = pair.From, To = pair.To, Among = pair.Among } == pair
        && twin.From.SequenceEqual(pair.From)
        && twin.To.SequenceEqual(pair.To)
        && twin.Among.SequenceEqual(pair.Among);

    public bool IsSolvedFor(NetworkModel model, Condition condition) => Latest?.IsFor(model, condition) == true;

    /// <summary>Whether the live bound may no longer hold, or may be mended by a repair. Any other change can wait.</summary>
    public bool IsUpsetBy(Condition condition) =>
        Latest is not { } last
        || last.Condition.DifferencesFrom(condition)
            .Any(component => last.Footing.Includes(component) || (last.Condition.Standings.ContainsKey(component) && Report!.Live.IsWorseThan(Report.Design)));

    /// <param name="model">Of the network that this watch was made for.</param>
    /// <param name="condition">For the live view.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="budget">Gives the time for one view's bounds, and then for their reasons.</param>
    /// <param name="isLastTry">A view that runs out of its full time is not tried again until something changes.</param>
    public void Solve(NetworkModel model, Condition condition, SolveOptions options, Func<Part, Budget> budget, Func<bool> isLastTry)
    {
        var design = Solve(View.Design, Condition.AllUp);
        if (condition.IsAllUp)
        {
            _last.Remove(View.Live);
        }

        Report = new PairReport(pair, design, condition.IsAllUp ? design : Solve(View.Live, condition).NoBetterThan(design));
        if (KeptBytes is { } bytes)
        {
            _solver?.Shed(bytes);
        }

        ViewReport Solve(View view, Condition under)
        {
            if (_last.GetValueOrDefault(view) is { IsFinal: true } last && last.IsFor(model, under))
            {
                return last.Report;
            }

            var (report, wasInTime) = SolveView(model, under, options, budget);
            _last[view] = new Solved(new(model), under, report, _footing, IsFinal: wasInTime || isLastTry());
            return report;
        }
    }

    /// <remarks>The bounds go first and have their own time, since a bound that is loose for want of it raises a false alarm.</remarks>
    public (ViewReport Report, bool WasInTime) SolveView(NetworkModel model, Condition condition, SolveOptions options, Func<Part, Budget> budget)
    {
        if (_solver is null)
        {
            return (new ViewReport(Scenarios.NoSuchPair, null), true);
        }

        var known = model.Figures.WithDown(condition.Down);
        var feared = known.WithDown([.. condition.Unknown, .. condition.InMaintenance]);
        using var forBounds = budget(Part.Bounds);
        var result = _solver.Solve(feared, options, forBounds.Token);
        _footing = _solver.Footing;
        if (feared != known)
        {
            var hoped = _solver.Solve(known, options, forBounds.Token);
            var bounds = new Bounds(Math.Min(hoped.Unavailability.Min, result.Unavailability.Max), result.Unavailability.Max);
            result = result with { Unavailability = bounds, Estimate = Math.Clamp(hoped.Estimate, bounds.Min, bounds.Max), Exact = false };
        }

        // The reasons are worth no second race: a rough ranking does. The explainer is as large as the network, so it is not kept.
        var dependence = _solver.Explain(known.Central, options with { Tolerance = Math.Max(options.Tolerance, 0.05) }, forBounds.Token);
        var wasInTime = !forBounds.Token.IsCancellationRequested;
        using var forReasons = budget(Part.Reasons);
        var explainer = new PairExplainer(model.Network, pair);
        var (smallestCut, cuts) = (
            explainer.SmallestCutSize(known.Central, forReasons.Token),
            explainer.Cuts(known.Central, new Listing(CutsShown), forReasons.Token)
        );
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
            SinglePoints = smallestCut == 1 ? explainer.SinglePointsOfFailure(known.Central) : [],
            Dependence = dependence is null
                ? null
                : dependence with
                {
                    Importance = [.. dependence.Importance.Where(entry => entry.Criticality > 0).Take(ComponentsShown)],
                },
        };
        return (report, wasInTime && !forReasons.Token.IsCancellationRequested);
    }

    // The model is held weakly, so that a pair that waits its turn keeps no old draws alive.
    private sealed record Solved(WeakReference<NetworkModel> Model, Condition Condition, ViewReport Report, Footing Footing, bool IsFinal)
    {
        public bool IsFor(NetworkModel model, Condition condition) =>
            Model.TryGetTarget(out var solved) && ReferenceEquals(solved, model) && Condition.IsSameAs(condition);
    }
}
