using System.Runtime.CompilerServices;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>Computes a pair's exact unavailability by factoring, also called pivotal decomposition.</summary>
/// <remarks>
/// It splits on one component at a time. If that component is down with probability q, the unavailability is
/// U = (1 - q) U(it works) + q U(it has failed). The time is exponential, so branches that are still open when the
/// budget ends are left undecided, and the result is then an interval.
/// </remarks>
internal static class FactoringMethod
{
    public static MethodResult Solve(PairProblem problem, CancellationToken budget)
    {
        // Contracting a link forgets hops and areas, and preserves only the paths that lead away from one root.
        var pair = problem.Pair;
        var canContractLinks = problem.IsPlainConnectivity && !(pair.IsAmong && problem.Network.HasDirectedLinks);
        var result = canContractLinks ? GraphFactoring.Solve(problem, budget) : FamilyFactoring.Solve(problem, budget);
        var bounds = Bounds.FromComputed(result.Cut, result.Cut + result.Undecided);
        if (result.IsFinished)
        {
            return new MethodResult(bounds, IsExact: true);
        }

        return new MethodResult(bounds.Intersect(DisjointBounds.Compute(problem)), IsExact: false)
        {
            Note = "factoring did not finish; the bounds come from the part that did, and from disjoint paths and cuts",
        };
    }

    /// <summary>Tells whether a recursive call must be abandoned, for lack of time or of stack space.</summary>
    public static bool ShouldStop(CancellationToken budget) =>
        budget.IsCancellationRequested || !RuntimeHelpers.TryEnsureSufficientExecutionStack();
}
