using Netfloor.Reliability;

namespace Netfloor.History.Allowing;

/// <summary>Finds when a pair was cut, by looking only at the times that each path found so far was out. Serves one thread.</summary>
/// <param name="pair">As it stands now.</param>
/// <param name="budget">What is undecided when it is spent counts as cut, by no components.</param>
internal sealed class CutTimes(IJointCuts pair, CancellationToken budget)
{
    // Enough for nearly any pair, so that a spent budget does not loosen a bound.
    private const int LeastRounds = 200;

    // With more than this out at once, as while the service was stopped, one look at everything is quicker than path after path.
    private const int Widespread = 32;

    private readonly List<List<int>> _paths = [];

    /// <param name="window">The times in question.</param>
    /// <param name="outOf">For a component, when it was of no use.</param>
    /// <returns>Minimal cuts, with times that do not overlap.</returns>
    public List<(int[] Cut, Times When)> Of(Times window, Func<int, Times> outOf) => Find(window, outOf, namesCuts: true);

    /// <summary>The same times without their cuts, which is quicker.</summary>
    public Times When(Times window, Func<int, Times> outOf) => Times.Union(Find(window, outOf, namesCuts: false).Select(found => found.When));

    private List<(int[] Cut, Times When)> Find(Times window, Func<int, Times> outOf, bool namesCuts)
    {
        Times WhileOut(Times times, List<int> path) => times.IsEmpty ? times : Times.Union(path.Select(component => times.Within(outOf(component))));
        var (found, open, wasWidespread) = (new List<(int[], Times)>(), _paths.Aggregate(window, WhileOut), false);
        for (var round = 0; !open.IsEmpty; round++)
        {
            if (round >= LeastRounds && budget.IsCancellationRequested)
            {
                return [.. found, ([], open)];
            }

            // An outage is named after what began it. Otherwise the middle is best, since links that come back one by one would take a round each.
            var moment = namesCuts ? open.Edges[0] : open.Edges[0] + ((open.Edges[1] - open.Edges[0]) / 2);
            bool IsOut(int component) => outOf(component).Contains(moment);
            var barred = wasWidespread ? pair.Usable(IsOut) : [];
            List<int>? path;
            while ((path = pair.PathWithout(barred)) is not null && path.FindAll(IsOut) is [_, ..] failed)
            {
                barred = barred.Count + failed.Count > Widespread ? pair.Usable(IsOut) : [.. barred, .. failed];
            }

            wasWidespread = barred.Count > Widespread;
            if (path is null)
            {
                var cut = namesCuts || !wasWidespread ? pair.Minimal(barred) : pair.Nearest(barred);
                var when = cut.Aggregate(open, (times, component) => times.Within(outOf(component)));
                found.Add((cut, when));
                open = open.Without(when);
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
