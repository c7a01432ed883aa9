using System.Collections;
using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>Loose bounds that take a handful of searches on any network: what stands when nothing better finishes.</summary>
/// <remarks>
/// Sets that share no component fail independently. The pair is down if any one of some disjoint cuts has failed,
/// and only if all of some disjoint paths have.
/// </remarks>
internal static class DisjointBounds
{
    private const int MaxSets = 12;
    private const long MostWork = 500_000;

    public static Bounds Compute(PairProblem problem) =>
        problem.CertainUnavailability is { } certain
            ? new Bounds(certain, certain)
            : BuildDiagrams(problem)
                .Aggregate(Bounds.Unknown, (bounds, diagram) =>
                    bounds.Intersect(diagram.Sides.KeepValidEnds(diagram.Evaluate(problem.Unavailabilities)))
                );

    /// <summary>One for each end. They hold for any probabilities that have the same zeros and ones.</summary>
    public static DecisionDiagram[] BuildDiagrams(PairProblem problem)
    {
        var singles = SinglePointFinder.Find(problem, MostWork);
        return
        [
            ByCuts(problem, singles, Cuts(Without(problem, singles))),
            ByPaths(problem, singles, FindDisjointPaths(Without(problem, singles))),
        ];
    }

    /// <summary>One for each end, which meet where single points of failure make up nearly all the downtime. Empty if there is none.</summary>
    /// <remarks>They hold for any probabilities that have the same zeros, so also once what is down has been mended.</remarks>
    public static DecisionDiagram[] BuildSinglePointDiagrams(PairProblem problem)
    {
        var singles = SinglePointFinder.Find(
            problem.PathFinder,
            _ => false,
            component => problem.Unavailabilities[component] > 0,
            MostWork
        );
        return singles.Length == 0
            ? []
            :
            [
                ByCuts(problem, singles, []),
                ByPaths(problem, singles, QuickPaths(problem, problem.Unavailabilities, singles)),
            ];
    }

    /// <summary>Paths that share no component that can fail, except the <paramref name="shared"/>, which they do not list. Reliable, and quick to find.</summary>
    /// <param name="problem">The pair.</param>
    /// <param name="down">By component.</param>
    /// <param name="shared">In order.</param>
    public static IEnumerable<int[]> QuickPaths(PairProblem problem, double[] down, int[] shared)
    {
        // The components of any path tell what a usual one costs.
        var sample = problem
            .PathFinder.FindPathOrCut(component => down[component] >= 1 ? double.PositiveInfinity : 1)
            .Path?.ConvertAll(component => down[component]);
        var (usual, isUsed) = (Math.Max(1e-300, sample?.Average() ?? 1), new BitArray(down.Length));
        double CostOf(int component) =>
            isUsed[component] || down[component] >= 1
                ? double.PositiveInfinity
                : Math.Min(1e9, down[component] / usual);
        while (problem.PathFinder.FindPathOrCut(CostOf).Path is { } components)
        {
            int[] path =
            [
                .. components.FindAll(component => down[component] > 0 && Array.BinarySearch(shared, component) < 0),
            ];
            yield return path;
            if (path.Length == 0)
            {
                yield break;
            }

            Array.ForEach(path, component => isUsed[component] = true);
        }
    }

    /// <summary>Paths that share no component that can fail, the most reliable first.</summary>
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

            Array.ForEach(path, component => costs[component] = double.PositiveInfinity);
        }
    }

    private static DecisionDiagram ByCuts(PairProblem problem, int[] singles, IEnumerable<int[]> cuts) =>
        WithSingles(problem, singles, BoundSides.Min, terms =>
            cuts.Select(cut => cut.Aggregate(terms.Parallel)).Aggregate(SeriesParallelTerms.Perfect, terms.Series)
        );

    private static DecisionDiagram ByPaths(PairProblem problem, int[] singles, IEnumerable<int[]> paths) =>
        WithSingles(problem, singles, BoundSides.Max, terms =>
            paths
                .Take(MaxSets)
                .Select(path => path.Aggregate(SeriesParallelTerms.Perfect, terms.Series))
                .Aggregate(terms.Parallel)
        );

    // Every path shares the single points of failure, so they are put in series with the rest.
    private static DecisionDiagram WithSingles(
        PairProblem problem,
        int[] singles,
        BoundSides sides,
        Func<SeriesParallelTerms, int> rest
    )
    {
        var terms = new SeriesParallelTerms(problem.Unavailabilities.Length);
        var whole = terms.Series(singles.Aggregate(SeriesParallelTerms.Perfect, terms.Series), rest(terms));
        return new(terms, [new DiagramLayer([whole], [DecisionDiagram.Connected, DecisionDiagram.Cut])], sides);
    }

    private static PairProblem Without(PairProblem problem, int[] singles)
    {
        var rest = (double[])problem.Unavailabilities.Clone();
        Array.ForEach(singles, component => rest[component] = 0);
        return problem.WithUnavailabilities(rest);
    }

    private static IEnumerable<int[]> Cuts(PairProblem problem)
    {
        for (var (i, work) = (0, 0L); i < MaxSets && work < MostWork; i++)
        {
            var ranked = RankedCutSearch.ByProbability(problem);
            if (ranked.Find(MostWork / MaxSets, CancellationToken.None).FirstOrDefault() is not { } cut)
            {
                break;
            }

            work += ranked.FlowWork;
            yield return cut;
            Array.ForEach(cut, component => problem.Unavailabilities[component] = 0);
        }
    }
}
