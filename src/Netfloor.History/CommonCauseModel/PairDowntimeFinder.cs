using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>Finds when a pair was cut, by looking only at the times that each path found so far was out. Serves one thread.</summary>
/// <param name="pair">As it stands now.</param>
/// <param name="budget">What is undecided when it is spent counts as cut, by no components.</param>
internal sealed class PairDowntimeFinder(IJointFailureAnalyzer pair, CancellationToken budget)
{
    // Enough for nearly any pair, so that a spent budget does not loosen a bound.
    private const int LeastRounds = 200;

    // Each member of a cut costs a search to drop, which is not worth it while much is out, as when the service was stopped.
    private const int FewComponents = 8;

    private readonly List<List<int>> _paths = pair.FindPathAvoiding(_ => false).Path is { } first ? [first] : [];

    /// <param name="window">The times in question.</param>
    /// <param name="outOf">For a component, when it was of no use.</param>
    /// <returns>Minimal cuts, with times that do not overlap.</returns>
    public List<(int[] Cut, IntervalSet When)> FindCuts(IntervalSet window, Func<int, IntervalSet> outOf) =>
        Find(window, outOf, namesCuts: true);

    /// <summary>The same times without their cuts, which is quicker.</summary>
    public IntervalSet FindDowntime(IntervalSet window, Func<int, IntervalSet> outOf) =>
        IntervalSet.Union(Find(window, outOf, namesCuts: false).Select(found => found.When));

    private List<(int[] Cut, IntervalSet When)> Find(IntervalSet window, Func<int, IntervalSet> outOf, bool namesCuts)
    {
        IntervalSet WhileOut(IntervalSet times, List<int> path) =>
            times.IsEmpty ? times : times.IntersectWithAny(path, outOf);
        var (found, open) = (new List<(int[], IntervalSet)>(), _paths.Aggregate(window, WhileOut));
        for (var round = 0; !open.IsEmpty; round++)
        {
            if (round >= LeastRounds && budget.IsCancellationRequested)
            {
                return [.. found, ([], open)];
            }

            // An outage is named after what began it. Otherwise the middle is best, since links that come back one by one would take a round each.
            var moment = namesCuts ? open.Edges[0] : open.Edges[0] + ((open.Edges[1] - open.Edges[0]) / 2);
            bool IsOut(int component) => outOf(component).Contains(moment);
            var (path, inTheWay) = pair.FindPathAvoiding(IsOut);
            if (path is null)
            {
                // A single point lies on every path, and is the last to be dropped.
                var onPath = _paths.FirstOrDefault()?.FindAll(IsOut) ?? [];
                int[] cut =
                    namesCuts || inTheWay.Count + onPath.Count <= FewComponents
                        ? pair.MinimizeCut([.. inTheWay.Except(onPath), .. onPath])
                        : [.. inTheWay];
                var when = cut.Aggregate(open, (times, component) => times.Intersect(outOf(component)));
                found.Add((cut, when));
                open = open.Except(when);
            }
            else
            {
                _paths.Add(path);
                open = WhileOut(open, path);
            }
        }

        return found;
    }
}
