using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds the components whose failure alone cuts a pair.</summary>
internal static class SinglePointFinder
{
    // Dearer than any detour.
    private const double SuspectCost = 1e6;

    /// <summary>The single points, and whether the search finished within <paramref name="mostWork"/> steps.</summary>
    public static int[] Find(PairProblem problem, long mostWork) =>
        Find(problem.PathFinder, component => problem.Unavailabilities[component] >= 1, problem.CanFail, mostWork);

    /// <param name="paths">The pair's.</param>
    /// <param name="isOut">What is down in any case.</param>
    /// <param name="counts">The components to look among.</param>
    /// <param name="mostWork">Search steps after which to give up.</param>
    public static int[] Find(PathFinder paths, Predicate<int> isOut, Predicate<int> counts, long mostWork)
    {
        var (stopAt, tried, isSuspect) = (paths.Work + mostWork, -1, new HashSet<int>());
        double CostOf(int component) =>
            component == tried || isOut(component) ? double.PositiveInfinity
            : isSuspect.Contains(component) ? SuspectCost
            : 1;

        // A single point lies on every path, so each path that avoids the suspects as well as it can clears some.
        var (suspects, singles) = (paths.FindPathOrCut(CostOf).Path?.FindAll(counts) ?? [], new List<int>());
        isSuspect.UnionWith(suspects);
        while (suspects.Count > 0 && paths.Work < stopAt)
        {
            isSuspect.Remove(tried = suspects[^1]);
            if (paths.FindPathOrCut(CostOf).Path is { } detour)
            {
                isSuspect.IntersectWith(detour);
            }
            else
            {
                singles.Add(tried);
            }

            suspects.RemoveAll(suspect => !isSuspect.Contains(suspect));
        }

        singles.Sort();
        return [.. singles];
    }
}
