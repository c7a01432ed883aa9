using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>
/// Computes the Esary-Proschan bounds from all of a pair's minimal cuts and minimal paths, as Kniazieva and Lysenko
/// apply them to networks.
/// </summary>
/// <remarks>
/// Treating the minimal cuts as independent and in series overstates the unavailability. Treating the minimal paths as
/// independent and in parallel understates it. A product over only part of a family errs to the wrong side, so the
/// bound of an incomplete family is replaced by that of <see cref="DisjointBounds"/>.
/// </remarks>
internal static class CutSetMethod
{
    public static MethodResult Solve(PairProblem problem, CancellationToken budget)
    {
        var cuts = MinimalCutEnumerator.Enumerate(problem, SetFamily.MaxSets, budget);
        var paths = problem.Pair.IsAmong
            ? MinimalTransversals.Enumerate(cuts, problem.Pair.ComponentCount, SetFamily.MaxSets, budget)
            : MinimalPathEnumerator.Enumerate(problem, SetFamily.MaxSets, budget);

        var areBothComplete = cuts.IsComplete && paths.IsComplete;
        var fallback = areBothComplete ? Bounds.Unknown : DisjointBounds.Compute(problem);
        var max = cuts.IsComplete ? ComputeCutSetBound(cuts, problem.Unavailabilities) : fallback.Max;
        var min = paths.IsComplete ? ComputePathSetBound(paths, problem.Unavailabilities) : fallback.Min;
        var bounds = Bounds.FromComputed(min, max);
        var isExact = areBothComplete && (cuts.Sets.Count == 1 || paths.Sets.Count == 1);
        return new MethodResult(bounds, isExact)
        {
            // With reliable components the cut-set bound is close to the true value, and the path-set bound is far off.
            Estimate = cuts.IsComplete ? bounds.Max : bounds.GeometricMidpoint,
            Note = DescribeFallback(cuts, paths),
        };
    }

    private static double ComputeCutSetBound(SetFamily cuts, double[] unavailabilities) =>
        UpDownProbability.Series(cuts.Sets.Select(cut => UpDownProbability.Parallel(cut, unavailabilities))).Down;

    private static double ComputePathSetBound(SetFamily paths, double[] unavailabilities) =>
        UpDownProbability.Parallel(paths.Sets.Select(path => UpDownProbability.Series(path, unavailabilities))).Down;

    // The notes speak of bounds on availability, so their "upper" and "lower" are the reverse of Max and Min.
    private static string? DescribeFallback(SetFamily cuts, SetFamily paths) =>
        (cuts.IsComplete, paths.IsComplete) switch
        {
            (true, true) => null,
            (true, false) => "too many minimal paths to list; the upper bound comes from disjoint cuts",
            (false, true) => "too many minimal cuts to list; the lower bound comes from disjoint paths",
            _ => "too many minimal cuts and paths to list; the bounds come from disjoint paths and disjoint cuts",
        };
}
