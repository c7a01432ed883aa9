using Netfloor.Reliability;

namespace Netfloor.History.Allowing;

/// <summary>Finds when a pair was cut, by looking only at the times that each path found so far was out.</summary>
internal static class CutTimes
{
    // Enough for nearly any pair, so that a spent budget does not loosen a bound.
    private const int LeastRounds = 200;

    /// <param name="pair">As it stands now.</param>
    /// <param name="window">The times in question.</param>
    /// <param name="outOf">For a component, when it was of no use.</param>
    /// <param name="budget">What is undecided when it is spent counts as cut, by no components.</param>
    /// <returns>Minimal cuts, with times that do not overlap.</returns>
    public static List<(int[] Cut, Times When)> Of(IJointCuts pair, Times window, Func<int, Times> outOf, CancellationToken budget)
    {
        var (found, open) = (new List<(int[], Times)>(), window);
        for (var round = 0; !open.IsEmpty; round++)
        {
            if (round >= LeastRounds && budget.IsCancellationRequested)
            {
                return [.. found, ([], open)];
            }

            var (moment, barred) = (open.Edges[0], new List<int>());
            List<int>? path;
            while ((path = pair.PathWithout(barred)) is not null && path.FindAll(component => outOf(component).Contains(moment)) is [_, ..] failed)
            {
                barred.AddRange(failed);
            }

            if (path is null)
            {
                var cut = pair.Minimal(barred);
                var when = cut.Aggregate(open, (times, component) => times.Within(outOf(component)));
                found.Add((cut, when));
                open = open.Without(when);
            }
            else
            {
                open = Times.Union(path.Select(component => open.Within(outOf(component))));
            }
        }

        return found;
    }
}
