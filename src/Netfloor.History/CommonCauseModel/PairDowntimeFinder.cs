using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>The indexes of some components that cut a pair, with the times when they did.</summary>
internal readonly record struct TimedCut(int[] Components, IntervalSet Times);

/// <summary>Finds the times at which a pair had no working path, without testing every moment.</summary>
/// <remarks>
/// It keeps the undecided times, at which every path found so far was broken. Each round searches for a path at one
/// such moment. A new path settles all times at which that path worked, and a cut settles all times at which the whole
/// cut was down. Paths are kept between calls, so an instance is not thread-safe.
/// </remarks>
/// <param name="pair">The pair on the current topology.</param>
/// <param name="budget">Signals that time has run out. The undecided times then count as cut, by no components.</param>
internal sealed class PairDowntimeFinder(IJointFailureAnalyzer pair, CancellationToken budget)
{
    // These rounds ignore the budget. They are enough for nearly any pair, so a spent budget rarely loosens a bound.
    private const int MinRounds = 200;

    // Minimising a cut costs a search for each member. That is not worth it while many components are unusable, as
    // when the service was stopped, unless the caller wants the cuts.
    private const int MaxCutSizeWorthMinimizing = 8;

    private readonly List<List<int>> _paths = pair.FindPathAvoiding(_ => false).Path is { } first ? [first] : [];

    /// <summary>Finds when the pair was cut, and by what.</summary>
    /// <param name="window">The times to examine.</param>
    /// <param name="getUnusableTimes">Gives the times at which a component was unusable.</param>
    /// <returns>Minimal cuts, with times that do not overlap.</returns>
    public List<TimedCut> FindCuts(IntervalSet window, Func<int, IntervalSet> getUnusableTimes) =>
        Search(window, getUnusableTimes, needsMinimalCuts: true);

    /// <summary>Finds only when the pair was cut, which is faster than <see cref="FindCuts"/>.</summary>
    public IntervalSet FindDowntime(IntervalSet window, Func<int, IntervalSet> getUnusableTimes) =>
        IntervalSet.Union(Search(window, getUnusableTimes, needsMinimalCuts: false).Select(cut => cut.Times));

    private List<TimedCut> Search(IntervalSet window, Func<int, IntervalSet> getUnusableTimes, bool needsMinimalCuts)
    {
        var cuts = new List<TimedCut>();
        var undecided = _paths.Aggregate(window, KeepTimesWhenBroken);
        for (var round = 0; !undecided.IsEmpty; round++)
        {
            if (round >= MinRounds && budget.IsCancellationRequested)
            {
                cuts.Add(new TimedCut(Components: [], undecided));
                break;
            }

            // The start shows the cut that began an outage. If the cut does not matter, the middle is better, because
            // links that come back one by one would otherwise take a round each.
            var start = undecided.Edges[0];
            var moment = needsMinimalCuts ? start : start + ((undecided.Edges[1] - start) / 2);
            Predicate<int> isUnusable = component => getUnusableTimes(component).Contains(moment);
            var (path, blocking) = pair.FindPathAvoiding(isUnusable);
            if (path is null)
            {
                var cut = ChooseCut(blocking, isUnusable, needsMinimalCuts);
                var cutTimes = cut.Aggregate(undecided, (times, component) =>
                    times.Intersect(getUnusableTimes(component))
                );
                cuts.Add(new TimedCut(cut, cutTimes));
                undecided = undecided.Except(cutTimes);
            }
            else
            {
                _paths.Add(path);
                undecided = KeepTimesWhenBroken(undecided, path);
            }
        }

        return cuts;

        IntervalSet KeepTimesWhenBroken(IntervalSet times, List<int> path) =>
            times.IsEmpty ? times : times.IntersectWithAny(path, getUnusableTimes);
    }

    private int[] ChooseCut(IReadOnlyList<int> blocking, Predicate<int> isUnusable, bool needsMinimalCut)
    {
        var onFirstPath = _paths.FirstOrDefault()?.FindAll(isUnusable) ?? [];
        if (!needsMinimalCut && blocking.Count + onFirstPath.Count > MaxCutSizeWorthMinimizing)
        {
            return [.. blocking];
        }

        // MinimizeCut tries to drop components in the order given. A single point of failure lies on every path, so
        // listing the first path's components last makes the cut shrink to that one component if there is one.
        return pair.MinimizeCut([.. blocking.Except(onFirstPath), .. onFirstPath]);
    }
}
