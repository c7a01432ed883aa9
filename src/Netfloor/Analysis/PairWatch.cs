using Netfloor.Reliability;

namespace Netfloor.Analysis;

/// <summary>Solves one pair of one network again and again, keeping what can be kept. Serves one thread at a time.</summary>
internal sealed class PairWatch
{
    private readonly PairSolver? _solver;
    private readonly PairExplainer? _explainer;
    private readonly Dictionary<View, (LiveModel Model, Condition Condition, ViewReport Report, bool IsFinal)> _last = [];

    public PairWatch(Network network, Pair pair)
    {
        Pair = pair;
        if (pair.Ends.Skip(1).Any() && pair.Ends.All(end => network.Contains(ComponentId.Node(end))))
        {
            (_solver, _explainer) = (new PairSolver(network, pair), new PairExplainer(network, pair));
        }
    }

    public Pair Pair { get; }

    /// <summary>Whether more time could narrow the last report.</summary>
    public bool IsUnfinished => _last.Values.Any(last => !last.IsFinal);

    /// <param name="model">Of the network that this watch was made for.</param>
    /// <param name="condition">For the live view.</param>
    /// <param name="settings">How to solve.</param>
    /// <param name="budget">Gives the time for one view.</param>
    /// <param name="isLastTry">A result that misses the tolerance in its full time is not tried again.</param>
    public PairReport Solve(LiveModel model, Condition condition, AnalysisSettings settings, Func<Budget> budget, Func<bool> isLastTry)
    {
        var live = condition.IsAllUp ? null : Solve(View.Live, condition);
        var design = Solve(View.Design, Condition.AllUp);
        if (live is null)
        {
            _last.Remove(View.Live);
        }

        return new PairReport(Pair, design, live ?? design);

        ViewReport Solve(View view, Condition under)
        {
            if (_last.TryGetValue(view, out var last) && last.IsFinal && ReferenceEquals(last.Model, model) && last.Condition.IsSameAs(under))
            {
                return last.Report;
            }

            using var time = budget();
            var report = SolveView(model, under, settings.Solve, time.Token);
            _last[view] = (model, under, report, report.Result.WithinTolerance || !time.Token.IsCancellationRequested || isLastTry());
            return report;
        }
    }

    private ViewReport SolveView(LiveModel model, Condition condition, SolveOptions options, CancellationToken budget)
    {
        if (_solver is null || _explainer is null)
        {
            return new ViewReport(new PairResult(Bounds.Unknown, 1, Exact: false, WithinTolerance: false) { Note = "an end of the pair is not in the network" }, null);
        }

        var central = model.Central.WithDown(condition.Down);
        var smallestCut = _explainer.SmallestCutSize(central, budget);
        var worst = _solver.Solve(model.Worst.WithDown([.. condition.Down, .. condition.Unknown]), options, budget);
        var best = _solver.Solve(model.Best.WithDown(condition.Down), options, budget);
        var bounds = new Bounds(Math.Min(best.Unavailability.Min, worst.Unavailability.Max), worst.Unavailability.Max);
        var estimate = Math.Clamp(_solver.Solve(central, options, budget).Estimate, bounds.Min, bounds.Max);
        return new ViewReport(worst with { Unavailability = bounds, Estimate = estimate }, smallestCut);
    }
}
