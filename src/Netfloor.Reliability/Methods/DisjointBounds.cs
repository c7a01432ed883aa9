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
        // Every path shares the single points of failure, so they are put in series with the rest.
        var singles = SinglePoints.Of(problem, MostWork).Components;
        var rest = (double[])problem.Down.Clone();
        Array.ForEach(singles, component => rest[component] = 0);
        var terms = new Terms(rest.Length);
        var series = singles.Aggregate(Terms.Perfect, terms.Series);
        var anyCut = Cuts(problem.With([.. rest])).Select(cut => cut.Aggregate(terms.Parallel)).Aggregate(series, terms.Series);
        var allPaths = Paths(problem.With(rest)).Take(MostSets).Select(path => path.Aggregate(Terms.Perfect, terms.Series)).Aggregate(terms.Parallel);
        return [Deciding(anyCut, Sides.Min), Deciding(terms.Series(series, allPaths), Sides.Max)];

        Diagram Deciding(int term, Sides sides) => new(terms, [new Layer([term], [Diagram.Connected, Diagram.Cut])], sides);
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
