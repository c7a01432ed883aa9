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
    private const int MostSets = 12;
    private const long MostWork = 500_000;

    public static Bounds Of(PairProblem problem) =>
        problem.Certain is { } certain
            ? new Bounds(certain, certain)
            : Diagrams(problem).Aggregate(Bounds.Unknown, (bounds, diagram) => bounds.Intersect(diagram.Sides.Keep(diagram.Evaluate(problem.Down))));

    /// <summary>One for each end. They hold for any probabilities that have the same zeros and ones.</summary>
    public static Diagram[] Diagrams(PairProblem problem)
    {
        var singles = SinglePoints.Of(problem, MostWork).Components;
        var terms = new Terms(problem.Down.Length);
        var series = singles.Aggregate(Terms.Perfect, terms.Series);
        var anyCut = Cuts(Without(problem, singles)).Select(cut => cut.Aggregate(terms.Parallel)).Aggregate(series, terms.Series);
        return [Deciding(terms, anyCut, Sides.Min), ByPaths(problem, singles)];
    }

    /// <summary>One for each end, which meet where single points of failure make up nearly all the downtime. Empty if there is none.</summary>
    /// <remarks>They hold for any probabilities that have the same zeros, so also once what is down has been mended.</remarks>
    public static Diagram[] OfSinglePoints(PairProblem problem)
    {
        var singles = SinglePoints.Of(problem.With(Array.ConvertAll(problem.Down, q => Math.Min(q, 0.5))), MostWork).Components;
        var terms = new Terms(problem.Down.Length);
        return singles.Length == 0 ? [] : [Deciding(terms, singles.Aggregate(Terms.Perfect, terms.Series), Sides.Min), ByPaths(problem, singles)];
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

    // Every path shares the single points of failure, so they are put in series with the rest.
    private static Diagram ByPaths(PairProblem problem, int[] singles)
    {
        var terms = new Terms(problem.Down.Length);
        var paths = Paths(Without(problem, singles)).Take(MostSets).Select(path => path.Aggregate(Terms.Perfect, terms.Series)).Aggregate(terms.Parallel);
        return Deciding(terms, terms.Series(singles.Aggregate(Terms.Perfect, terms.Series), paths), Sides.Max);
    }

    private static PairProblem Without(PairProblem problem, int[] singles)
    {
        var rest = (double[])problem.Down.Clone();
        Array.ForEach(singles, component => rest[component] = 0);
        return problem.With(rest);
    }

    private static Diagram Deciding(Terms terms, int term, Sides sides) => new(terms, [new Layer([term], [Diagram.Connected, Diagram.Cut])], sides);

    private static IEnumerable<int[]> Cuts(PairProblem problem)
    {
        var flow = new ElementFlow(problem.Shape);
        for (var i = 0; i < MostSets && flow.Work < MostWork; i++)
        {
            if (RankedCuts.ByProbability(problem, flow).Find(MostWork / MostSets, CancellationToken.None).FirstOrDefault() is not { } cut)
            {
                break;
            }

            yield return cut;
            Array.ForEach(cut, component => problem.Down[component] = 0);
        }
    }
}
