using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Finds the components whose failure alone cuts a pair.</summary>
internal static class SinglePoints
{
    /// <summary>The single points, and whether the search finished within <paramref name="mostWork"/> steps.</summary>
    public static (int[] Components, bool Complete) Of(PairProblem problem, long mostWork)
    {
        var stopAt = problem.Paths.Work + mostWork;
        var costs = Array.ConvertAll(problem.Down, q => q >= 1 ? double.PositiveInfinity : 1e-6);

        // A single point lies on every path, so each path that avoids the suspects as well as it can clears some.
        var suspects = (problem.Paths.CheapestComponents(costs) ?? []).Where(problem.CanFail).ToList();
        suspects.ForEach(component => costs[component] = 1);
        var singles = new List<int>();
        while (suspects.Count > 0 && problem.Paths.Work < stopAt)
        {
            var tried = suspects[^1];
            suspects.RemoveAt(suspects.Count - 1);
            costs[tried] = double.PositiveInfinity;
            if (problem.Paths.CheapestComponents(costs)?.ToHashSet() is { } detour)
            {
                suspects.FindAll(suspect => !detour.Contains(suspect)).ForEach(cleared => costs[cleared] = 1e-6);
                suspects.RemoveAll(suspect => !detour.Contains(suspect));
            }
            else
            {
                singles.Add(tried);
            }

            costs[tried] = 1e-6;
        }

        return ([.. singles.Order()], suspects.Count == 0);
    }
}
