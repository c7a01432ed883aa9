using System.Collections;
using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>
/// Bounds a pair's unavailability by disjoint cuts and disjoint paths. The bounds may be loose, but they take only a
/// few searches on any network, so they are the fallback when no better method finishes.
/// </summary>
/// <remarks>
/// These are packing bounds. Sets that share no component fail independently. The pair is down if any one of some
/// disjoint cuts has failed, which gives a lower bound. It is down only if all of some disjoint paths have failed,
/// which gives an upper bound. Single points of failure lie on every path, so they are set aside and put in series.
/// </remarks>
internal static class DisjointBounds
{
    private const int MaxSets = 12;
    private const long MaxWork = 500_000;

    // These keep the relative costs of a guided path search finite.
    private const double MinTypicalUnavailability = 1e-300;
    private const double MaxRelativeCost = 1e9;

    public static Bounds Compute(PairProblem problem)
    {
        if (problem.CertainUnavailability is { } certain)
        {
            return new Bounds(certain, certain);
        }

        var bounds = Bounds.Unknown;
        foreach (var diagram in BuildDiagrams(problem))
        {
            bounds = bounds.Intersect(diagram.Sides.KeepValidEnds(diagram.Evaluate(problem.Unavailabilities)));
        }

        return bounds;
    }

    /// <summary>Returns one diagram for each bound. They hold for any probabilities with the same 0s and 1s.</summary>
    public static DecisionDiagram[] BuildDiagrams(PairProblem problem)
    {
        var singlePoints = SinglePointFinder.Find(problem, MaxWork);
        var cuts = FindDisjointCuts(problem.WithPerfectComponents(singlePoints));
        var paths = FindDisjointPaths(problem.WithPerfectComponents(singlePoints));
        return [BuildLowerBound(problem, singlePoints, cuts), BuildUpperBound(problem, singlePoints, paths)];
    }

    /// <summary>
    /// Returns one diagram for each bound, or none if the pair has no single point of failure. The bounds are close
    /// together where single points cause nearly all the downtime.
    /// </summary>
    /// <remarks>
    /// They hold for any probabilities with the same 0s, and so also once what is out of service has been repaired.
    /// </remarks>
    public static DecisionDiagram[] BuildSinglePointDiagrams(PairProblem problem)
    {
        var singlePoints = SinglePointFinder.Find(
            problem.PathFinder,
            isOutOfService: _ => false,
            isEligible: component => problem.Unavailabilities[component] > 0,
            MaxWork
        );
        if (singlePoints.Length == 0)
        {
            return [];
        }

        var paths = FindDisjointPathsQuickly(problem, singlePoints);
        return [BuildLowerBound(problem, singlePoints, cuts: []), BuildUpperBound(problem, singlePoints, paths)];
    }

    /// <summary>
    /// Yields paths that share no component that can fail, the most reliable first. Each path lists only its components
    /// that can fail.
    /// </summary>
    public static IEnumerable<int[]> FindDisjointPaths(PairProblem problem)
    {
        var costs = problem.CreatePathCosts();
        while (problem.PathFinder.FindCheapestPath(costs) is { } components)
        {
            int[] path = [.. components.Where(problem.CanFail)];
            yield return path;
            if (path.Length == 0)
            {
                yield break;
            }

            foreach (var component in path)
            {
                costs[component] = double.PositiveInfinity;
            }
        }
    }

    /// <summary>
    /// Yields disjoint paths by guided searches, which are quick but may miss the most reliable paths. The paths may
    /// share the sorted <paramref name="singlePoints"/>, and do not list them.
    /// </summary>
    private static IEnumerable<int[]> FindDisjointPathsQuickly(PairProblem problem, int[] singlePoints)
    {
        var unavailabilities = problem.Unavailabilities;
        var typical = EstimateTypicalUnavailability(problem);
        var isUsed = new BitArray(unavailabilities.Length);
        double GetCost(int component) =>
            isUsed[component] || unavailabilities[component] >= 1
                ? double.PositiveInfinity
                : Math.Min(MaxRelativeCost, unavailabilities[component] / typical);

        bool IsListed(int component) =>
            unavailabilities[component] > 0 && Array.BinarySearch(singlePoints, component) < 0;

        while (problem.PathFinder.FindPathOrCut(GetCost).Path is { } components)
        {
            int[] path = [.. components.FindAll(IsListed)];
            yield return path;
            if (path.Length == 0)
            {
                yield break;
            }

            foreach (var component in path)
            {
                isUsed[component] = true;
            }
        }
    }

    // A guided search expects a typical component to cost about 1, and the components of any path give the scale.
    private static double EstimateTypicalUnavailability(PairProblem problem)
    {
        var unavailabilities = problem.Unavailabilities;
        var (path, _) = problem.PathFinder.FindPathOrCut(component =>
            unavailabilities[component] >= 1 ? double.PositiveInfinity : 1
        );
        var mean = path?.ConvertAll(component => unavailabilities[component]).Average() ?? 1;
        return Math.Max(MinTypicalUnavailability, mean);
    }

    /// <summary>Yields the most probable cut again and again, each time making its components perfect.</summary>
    /// <param name="problem">A problem with its own copy of the probabilities, which this method changes.</param>
    private static IEnumerable<int[]> FindDisjointCuts(PairProblem problem)
    {
        var work = 0L;
        for (var count = 0; count < MaxSets && work < MaxWork; count++)
        {
            var search = RankedCutSearch.ByProbability(problem);
            if (search.Find(MaxWork / MaxSets, CancellationToken.None).FirstOrDefault() is not { } cut)
            {
                yield break;
            }

            work += search.FlowWork;
            yield return cut;
            foreach (var component in cut)
            {
                problem.Unavailabilities[component] = 0;
            }
        }
    }

    private static DecisionDiagram BuildLowerBound(PairProblem problem, int[] singlePoints, IEnumerable<int[]> cuts)
    {
        var terms = new SeriesParallelTerms(problem.Unavailabilities.Length);
        var singlePointsTerm = JoinInSeries(terms, singlePoints);
        var cutsTerm = JoinInSeries(terms, cuts.Select(cut => cut.Aggregate(terms.Parallel)));
        return CreateOneNodeDiagram(terms, terms.Series(singlePointsTerm, cutsTerm), BoundSides.Min);
    }

    private static DecisionDiagram BuildUpperBound(PairProblem problem, int[] singlePoints, IEnumerable<int[]> paths)
    {
        var terms = new SeriesParallelTerms(problem.Unavailabilities.Length);
        var singlePointsTerm = JoinInSeries(terms, singlePoints);
        var pathsTerm = paths.Take(MaxSets).Select(path => JoinInSeries(terms, path)).Aggregate(terms.Parallel);
        return CreateOneNodeDiagram(terms, terms.Series(singlePointsTerm, pathsTerm), BoundSides.Max);
    }

    private static int JoinInSeries(SeriesParallelTerms terms, IEnumerable<int> operands) =>
        operands.Aggregate(SeriesParallelTerms.Perfect, terms.Series);

    /// <summary>Returns a diagram in which the pair is connected exactly when one term works.</summary>
    private static DecisionDiagram CreateOneNodeDiagram(SeriesParallelTerms terms, int term, BoundSides sides) =>
        new(terms, [new DiagramLayer([term], [DecisionDiagram.Connected, DecisionDiagram.Cut])], sides);
}
