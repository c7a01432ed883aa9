using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds a pair's single points of failure: the components whose failure alone cuts it.</summary>
/// <remarks>
/// A single point lies on every path, so the components of any one path are the candidates. Each in turn is blocked. If
/// no path is left, it is a single point. Otherwise the new path, which avoids the other candidates as far as it can,
/// rules out all those that it does not use.
/// </remarks>
internal static class SinglePointFinder
{
    // A candidate costs more than any detour.
    private const double CandidateCost = 1e6;
    private const int NoComponent = -1;

    /// <summary>Returns the sorted single points that can fail. Some are missing if the work runs out.</summary>
    public static int[] Find(PairProblem problem, long maxWork) =>
        Find(problem.PathFinder, component => problem.Unavailabilities[component] >= 1, problem.CanFail, maxWork);

    /// <summary>Returns the sorted single points among given components. Some are missing if work runs out.</summary>
    /// <param name="pathFinder">The pair's path finder.</param>
    /// <param name="isOutOfService">Tells which components are down in any case.</param>
    /// <param name="isEligible">Tells which components may be reported.</param>
    /// <param name="maxWork">The number of search steps after which to give up.</param>
    public static int[] Find(
        PathFinder pathFinder,
        Predicate<int> isOutOfService,
        Predicate<int> isEligible,
        long maxWork
    )
    {
        var workLimit = pathFinder.Work + maxWork;
        var blocked = NoComponent;
        var candidateSet = new HashSet<int>();
        double GetCost(int component)
        {
            if (component == blocked || isOutOfService(component))
            {
                return double.PositiveInfinity;
            }

            return candidateSet.Contains(component) ? CandidateCost : 1;
        }

        var candidates = pathFinder.FindPathOrCut(GetCost).Path?.FindAll(isEligible) ?? [];
        candidateSet.UnionWith(candidates);
        var singlePoints = new List<int>();
        while (candidates.Count > 0 && pathFinder.Work < workLimit)
        {
            blocked = candidates[^1];
            candidateSet.Remove(blocked);
            if (pathFinder.FindPathOrCut(GetCost).Path is { } detour)
            {
                candidateSet.IntersectWith(detour);
            }
            else
            {
                singlePoints.Add(blocked);
            }

            candidates.RemoveAll(candidate => !candidateSet.Contains(candidate));
        }

        singlePoints.Sort();
        return [.. singlePoints];
    }
}
