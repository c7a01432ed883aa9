using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>The Esary-Proschan bounds over all minimal cuts and all minimal paths, as Kniazieva and Lysenko apply them.</summary>
internal static class CutSetMethod
{
    public static MethodResult Solve(PairProblem problem, CancellationToken budget)
    {
        var cuts = MinimalCutEnumerator.Enumerate(problem, SetFamily.MaxSets, budget);
        var paths = problem.Pair.IsAmong
            ? MinimalTransversals.Of(cuts, problem.Pair.ComponentCount, SetFamily.MaxSets, budget)
            : MinimalPathEnumerator.Enumerate(problem, SetFamily.MaxSets, budget);

        // A product over part of a family errs to the wrong side, so an unfinished family is not used at all.
        var fallback = cuts.IsComplete && paths.IsComplete ? Bounds.Unknown : DisjointBounds.Compute(problem);
        var max = cuts.IsComplete
            ? UpDownProbability
                .Series(cuts.Sets.Select(cut => UpDownProbability.Parallel(cut, problem.Unavailabilities)))
                .Down
            : fallback.Max;
        var min = paths.IsComplete
            ? UpDownProbability
                .Parallel(paths.Sets.Select(path => UpDownProbability.Series(path, problem.Unavailabilities)))
                .Down
            : fallback.Min;
        var bounds = Bounds.FromComputed(min, max);
        return new MethodResult(
            bounds,
            IsExact: cuts.IsComplete && paths.IsComplete && (cuts.Sets.Count == 1 || paths.Sets.Count == 1)
        )
        {
            // On reliable components the cut bound is close to the truth, and the path bound is far off.
            Estimate = cuts.IsComplete ? bounds.Max : bounds.GeometricMidpoint,
            Note = (cuts.IsComplete, paths.IsComplete) switch
            {
                (true, true) => null,
                (true, false) => "too many minimal paths to list; the upper bound comes from disjoint cuts",
                (false, true) => "too many minimal cuts to list; the lower bound comes from disjoint paths",
                _ => "too many minimal cuts and paths to list; the bounds come from disjoint paths and disjoint cuts",
            },
        };
    }
}
