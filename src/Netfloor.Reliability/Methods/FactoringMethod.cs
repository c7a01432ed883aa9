using System.Runtime.CompilerServices;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>The exact value, by splitting on one component at a time: U = p U(it works) + q U(it has failed).</summary>
internal static class FactoringMethod
{
    public static MethodResult Solve(PairProblem problem, CancellationToken budget)
    {
        var shape = problem.Pair;

        // Contraction loses count of hops, and keeps only the paths that lead away from one root.
        var split =
            shape.MaxHops is null && !(shape.IsAmong && problem.Network.HasDirectedLinks)
                ? GraphFactoring.Solve(problem, budget)
                : FamilyFactoring.Solve(problem, budget);
        var bounds = Bounds.FromComputed(split.Cut, split.Cut + split.Undecided);
        return split.Finished
            ? new MethodResult(bounds, IsExact: true)
            : new MethodResult(bounds.Intersect(DisjointBounds.Compute(problem)), IsExact: false)
            {
                Note =
                    "factoring did not finish; the bounds come from the part that did, and from disjoint paths and cuts",
            };
    }

    public static bool MustStop(CancellationToken budget) =>
        budget.IsCancellationRequested || !RuntimeHelpers.TryEnsureSufficientExecutionStack();
}

/// <summary>How much probability ends in a cut, and how much was not followed to its end.</summary>
internal readonly record struct FactoringResult(double Cut, double Undecided, bool Finished)
{
    public static FactoringResult Connected { get; } = new(0, 0, true);

    public static FactoringResult Disconnected { get; } = new(1, 0, true);

    public static FactoringResult Abandoned { get; } = new(0, 1, false);

    public static FactoringResult On(UpDownProbability pivot, FactoringResult ifWorks, FactoringResult ifFailed) =>
        new(
            (pivot.Up * ifWorks.Cut) + (pivot.Down * ifFailed.Cut),
            (pivot.Up * ifWorks.Undecided) + (pivot.Down * ifFailed.Undecided),
            ifWorks.Finished && ifFailed.Finished
        );
}
