using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>Loose bounds that take a handful of searches on any network: what stands when nothing better finishes.</summary>
/// <remarks>
/// Sets that share no component fail independently. The pair is down if any one of some disjoint cuts has failed,
/// and only if all of some disjoint paths have.
/// </remarks>
internal static class DisjointBounds
{
    private const int MostSets = 12;
    private const long MostWork = 500_000;

    public static Bounds Of(PairProblem problem)
    {
        // Every path shares the single points of failure, so they are put in series with the rest.
        var singles = SinglePoints.Of(problem, MostWork).Components;
        var rest = (double[])problem.Down.Clone();
        Array.ForEach(singles, component => rest[component] = 0);
        var series = Chance.Series(singles, problem.Down);
        var min = Chance.Series(series, AnyCutFails(problem.With([.. rest])));
        var max = Chance.Series(series, AllPathsFail(problem.With(rest)));
        return Bounds.FromComputed(min.Down, max.Down);
    }

    /// <summary>Paths that share no component that can fail, the most reliable first.</summary>
    public static IEnumerable<int[]> Paths(PairProblem problem)
    {
        var costs = problem.PathCosts();
        while (problem.Paths.CheapestComponents(costs) is { } components)
        {
            int[] path = [.. components.Where(problem.CanFail)];
            yield return path;
            if (path.Length == 0)
            {
                yield break;
            }

            Array.ForEach(path, component => costs[component] = double.PositiveInfinity);
        }
    }

    private static Chance AllPathsFail(PairProblem problem) =>
        Chance.Parallel(Paths(problem).Take(MostSets).Select(path => Chance.Series(path, problem.Down)));

    private static Chance AnyCutFails(PairProblem problem)
    {
        var (chance, flow) = (Chance.Perfect, new ElementFlow(problem.Shape));
        for (var i = 0; i < MostSets && flow.Work < MostWork; i++)
        {
            if (RankedCuts.ByProbability(problem, flow).Find(MostWork / MostSets, CancellationToken.None).FirstOrDefault() is not { } cut)
            {
                break;
            }

            chance = Chance.Series(chance, Chance.Parallel(cut, problem.Down));
            Array.ForEach(cut, component => problem.Down[component] = 0);
        }

        return chance;
    }
}
