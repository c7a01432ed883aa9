using System.Buffers;
using System.Runtime.CompilerServices;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Yields a pair's minimal cuts, lightest first, on networks far too large to list them all.</summary>
/// <remarks>
/// Best-first branch and bound. A branch fixes some components as in the cut and some as not, and has a weight that
/// none of its cuts is under. A cut is yielded only when no open branch is lighter, so stopping early never spoils the order.
/// </remarks>
internal sealed class RankedCutSearch
{
    private static readonly ConditionalWeakTable<Figures, double[]> Shared = [];

    private readonly PairProblem _problem;
    private readonly double[] _weights;
    private readonly bool[] _takenOut;

    private RankedCutSearch(PairProblem problem, double[] weights) =>
        (_problem, _weights, _takenOut) = (problem, weights, problem.CreateOutOfServiceMask());

    /// <summary>Whether the last search ended because there are no more cuts.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>How many vertices its flows have visited.</summary>
    public long FlowWork { get; private set; }

    private long Work => _problem.PathFinder.Work + FlowWork;

    /// <param name="problem">The pair.</param>
    /// <param name="figures">Those that it was made from, if any. Pairs that count them as they are share their weights.</param>
    public static RankedCutSearch ByProbability(PairProblem problem, Figures? figures = null) =>
        new(
            problem,
            problem.Unavailabilities == figures?.Unavailabilities
                ? Shared.GetValue(figures, _ => LogWeights(problem))
                : LogWeights(problem)
        );

    public static RankedCutSearch BySize(PairProblem problem) => new(problem, Weights(problem, _ => 1));

    /// <param name="mostWork">Search steps after which to give up.</param>
    /// <param name="budget">Gives up early. The first relaxation, which alone settles most networks' first cut, always runs.</param>
    public IEnumerable<int[]> Find(long mostWork, CancellationToken budget)
    {
        var (stopAt, order) = (Work + mostWork, 0);

        // Among equal weights the newest comes first, which dives to a cut instead of widening the search.
        var open = new PriorityQueue<(Branch Branch, Relaxation? Relaxation), (double, int)>();
        Relax(new Branch([], []));
        while (open.TryDequeue(out var next, out var priority))
        {
            var (branch, relaxation) = next;
            if (relaxation?.Cut is { } cut)
            {
                yield return cut;
            }

            // Each relaxation also costs a pass over all the components.
            stopAt -= _weights.Length / 4;
            if (Work > stopAt || budget.IsCancellationRequested)
            {
                yield break;
            }

            if (relaxation is null)
            {
                Relax(branch);
                continue;
            }

            foreach (var child in relaxation.Children)
            {
                open.Enqueue((child, null), (priority.Item1, --order));
            }
        }

        IsExhausted = true;

        void Relax(Branch branch)
        {
            var weights = ArrayPool<double>.Shared.Rent(_weights.Length);
            _weights.CopyTo(weights, 0);
            Array.ForEach(branch.Failed, component => weights[component] = 0);
            Array.ForEach(branch.Working, component => weights[component] = double.PositiveInfinity);
            var relaxation = _problem.Pair.MaxHops is null
                ? ByFlow(branch, weights)
                : ByPaths(branch, weights[.._weights.Length]);
            ArrayPool<double>.Shared.Return(weights);
            if (relaxation is not null)
            {
                var weight = relaxation.Weight + branch.Failed.Sum(component => _weights[component]);
                open.Enqueue((branch, relaxation), (Math.Round(weight, 10), --order));
            }
        }
    }

    private static double[] LogWeights(PairProblem problem) => Weights(problem, q => Math.Max(-Math.Log(q), 1e-9));

    private static double[] Weights(PairProblem problem, Func<double, double> weightOf) =>
        Array.ConvertAll(problem.Unavailabilities, down => down >= 1 ? 0
            : down <= 0 ? double.PositiveInfinity
            : weightOf(down));

    // A group's weight is shared out among its members, so that no real cut weighs less than the flow says.
    private Relaxation? ByFlow(Branch branch, double[] weights)
    {
        var (network, flow) = (_problem.Network, MinCutFinder.Rent(_problem.Network));
        var before = flow.Work;
        var lightest = flow.LightestCut(_problem.Pair, element => Lightest(element).Share);
        FlowWork += flow.Work - before;
        flow.Return();
        if (lightest is not var (weight, elements))
        {
            return null;
        }

        (double Share, int Cause) Lightest(int element)
        {
            var best = (Share: weights[element], Cause: element);
            foreach (var group in network.GroupsOf[element])
            {
                var share = weights[group] / network.ElementsOf[group].Length;
                best =
                    share < best.Share || (share == best.Share && best.Cause != element && group < best.Cause)
                        ? (share, group)
                        : best;
            }

            return best;
        }

        int[] added =
        [
            .. elements.Select(element => Lightest(element).Cause).Where(cause => weights[cause] > 0).Distinct(),
        ];
        if (
            added.Sum(cause => weights[cause]) <= weight + 1e-10
            || !Array.Exists(added, cause => cause >= network.ElementCount)
        )
        {
            return AtCut(branch, added, weight);
        }

        var shared = Array.Find(added, cause => cause >= network.ElementCount);
        return new Relaxation(weight, null, [branch.With([shared], []), branch.With([], [shared])]);
    }

    // Every cut meets every path. So weight that is packed onto paths, no component giving more than it has, is a bound.
    private Relaxation? ByPaths(Branch branch, double[] weights)
    {
        var costs = Array.ConvertAll(weights, w => w == 0 ? double.PositiveInfinity
            : double.IsFinite(w) ? 1
            : 0);
        var (packed, first) = (0.0, (int[]?)null);
        while (_problem.PathFinder.FindCheapestPath(costs) is { } path)
        {
            int[] open = [.. path.Where(component => double.IsFinite(weights[component]))];
            if (open.Length == 0)
            {
                return null;
            }

            first ??= open;
            var amount = open.Min(component => weights[component]);
            packed += amount;
            foreach (var component in open)
            {
                weights[component] -= amount;
                costs[component] = weights[component] > 1e-12 ? 1 : double.PositiveInfinity;
            }
        }

        return first is null
            ? AtCut(branch, [], 0)
            : new Relaxation(packed, null, first.Select((component, i) => branch.With([component], first[..i])));
    }

    // Any other minimal cut leaves out some member of this one, and the children differ in the first that it leaves out.
    private Relaxation AtCut(Branch branch, int[] added, double weight)
    {
        var cut = _problem.PathFinder.MinimizeCut([.. branch.Failed, .. added], _takenOut);
        int[] free = [.. cut.Except(branch.Failed)];
        var inBranch = cut.Length - free.Length == branch.Failed.Length;
        return new Relaxation(
            weight,
            inBranch ? cut : null,
            free.Select((component, i) => branch.With(free[..i], [component]))
        );
    }

    private sealed record Branch(int[] Failed, int[] Working)
    {
        public Branch With(int[] failed, int[] working) => new([.. Failed, .. failed], [.. Working, .. working]);
    }

    /// <param name="Weight">The least that a cut adds to the weight of the branch's failed components.</param>
    /// <param name="Cut">A minimal cut of that weight, if the relaxation found one.</param>
    /// <param name="Children">Branches that hold all the other minimal cuts, each once.</param>
    private sealed record Relaxation(double Weight, int[]? Cut, IEnumerable<Branch> Children);
}
