using System.Buffers;
using System.Runtime.CompilerServices;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>
/// Yields a pair's minimal cuts in order of probability or of size, on networks far too large to list them all.
/// </summary>
/// <remarks>
/// Each component has a weight, and the lightest cut comes first. The search is best-first branch and bound, with
/// Lawler's partitioning for the k best solutions. A branch fixes some components as in the cut and some as not, and a
/// relaxation gives a lower bound on the weight of its cuts. A cut is yielded only when no open branch could be
/// lighter, so stopping early never spoils the order.
/// </remarks>
internal sealed class RankedCutSearch
{
    // A weight of zero means that a component is down already, so no other component may weigh less than this.
    private const double MinWeight = 1e-9;

    // These absorb rounding errors: in the queue's order, in comparing two sums, and in a weight that is used up.
    private const int WeightDigits = 10;
    private const double WeightTolerance = 1e-10;
    private const double UsedUpWeight = 1e-12;

    // Each relaxation makes a pass over all components, of which this many count as one unit of work.
    private const int ComponentsPerUnitOfWork = 4;

    private static readonly ConditionalWeakTable<Figures, double[]> WeightCache = [];

    private readonly PairProblem _problem;
    private readonly double[] _weights;
    private readonly bool[] _isOutOfService;

    private RankedCutSearch(PairProblem problem, double[] weights)
    {
        _problem = problem;
        _weights = weights;
        _isOutOfService = problem.CreateOutOfServiceMask();
    }

    /// <summary>Whether the search has ended because there are no more cuts.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>How many vertices the maximum-flow computations have visited.</summary>
    public long FlowWork { get; private set; }

    private long Work => _problem.PathFinder.Work + FlowWork;

    /// <summary>Creates a search for the most probable cuts, with the weights -ln(unavailability).</summary>
    /// <param name="problem">The pair and its probabilities.</param>
    /// <param name="figures">
    /// The figures that the problem was made from, if any. All pairs that use them unchanged share one weight array.
    /// </param>
    public static RankedCutSearch ByProbability(PairProblem problem, Figures? figures = null)
    {
        var weights =
            problem.Unavailabilities == figures?.Unavailabilities
                ? WeightCache.GetValue(figures, _ => CreateLogWeights(problem))
                : CreateLogWeights(problem);
        return new RankedCutSearch(problem, weights);
    }

    /// <summary>Creates a search for the cuts with the fewest components.</summary>
    public static RankedCutSearch BySize(PairProblem problem) => new(problem, CreateWeights(problem, _ => 1));

    /// <summary>Yields the minimal cuts, lightest first.</summary>
    /// <param name="maxWork">The number of search steps after which to give up.</param>
    /// <param name="budget">
    /// Stops the search. The first relaxation always runs, and on most networks it is enough to find the first cut.
    /// </param>
    public IEnumerable<int[]> Find(long maxWork, CancellationToken budget)
    {
        var workLimit = Work + maxWork;
        var queue = new BranchQueue();
        RelaxAndEnqueue(new Branch(Failed: [], Working: []), queue);
        while (queue.TryDequeue(out var open))
        {
            if (open.Relaxation?.Cut is { } cut)
            {
                yield return cut;
            }

            workLimit -= _weights.Length / ComponentsPerUnitOfWork;
            if (Work > workLimit || budget.IsCancellationRequested)
            {
                yield break;
            }

            if (open.Relaxation is null)
            {
                RelaxAndEnqueue(open.Branch, queue);
                continue;
            }

            // A child waits under its parent's bound, and is relaxed only if it reaches the front of the queue.
            foreach (var child in open.Relaxation.Children)
            {
                queue.Enqueue(new OpenBranch(child, Relaxation: null, open.LowerBound));
            }
        }

        IsExhausted = true;
    }

    private static double[] CreateLogWeights(PairProblem problem) =>
        CreateWeights(problem, down => Math.Max(-Math.Log(down), MinWeight));

    private static double[] CreateWeights(PairProblem problem, Func<double, double> getWeight) =>
        Array.ConvertAll(problem.Unavailabilities, down => down switch
            {
                >= 1 => 0,
                <= 0 => double.PositiveInfinity,
                _ => getWeight(down),
            });

    /// <summary>Makes a path search avoid failed components, and use few of those that can be cut.</summary>
    private static double GetPackingCost(double weight) =>
        weight switch
        {
            0 => double.PositiveInfinity,
            double.PositiveInfinity => 0,
            _ => 1,
        };

    /// <summary>Queues the branch with its lower bound, unless it contains no cut.</summary>
    private void RelaxAndEnqueue(Branch branch, BranchQueue queue)
    {
        var weights = ArrayPool<double>.Shared.Rent(_weights.Length);
        _weights.CopyTo(weights, 0);
        Array.ForEach(branch.Failed, component => weights[component] = 0);
        Array.ForEach(branch.Working, component => weights[component] = double.PositiveInfinity);

        // A flow cannot respect a hop limit or the routing rules.
        var relaxation = _problem.IsPlainConnectivity
            ? RelaxByMaxFlow(branch, weights)
            : RelaxByPathPacking(branch, weights[.._weights.Length]);
        ArrayPool<double>.Shared.Return(weights);
        if (relaxation is not null)
        {
            var lowerBound = relaxation.Weight + branch.Failed.Sum(component => _weights[component]);
            queue.Enqueue(new OpenBranch(branch, relaxation, Math.Round(lowerBound, WeightDigits)));
        }
    }

    private Relaxation? RelaxByMaxFlow(Branch branch, double[] weights)
    {
        var finder = MinCutFinder.Rent(_problem.Network);
        var workBefore = finder.Work;
        var lightest = finder.FindLightestCut(_problem.Pair, element => FindCheapestCause(element, weights).Share);
        FlowWork += finder.Work - workBefore;
        finder.Return();
        if (lightest is not { } cut)
        {
            return null;
        }

        var causes = cut.Elements.Select(element => FindCheapestCause(element, weights).Component);
        int[] newFailures = [.. causes.Where(cause => weights[cause] > 0).Distinct()];
        var groupPosition = Array.FindIndex(newFailures, cause => cause >= _problem.Network.ElementCount);
        if (groupPosition < 0 || newFailures.Sum(cause => weights[cause]) <= cut.Weight + WeightTolerance)
        {
            return PartitionAroundCut(branch, newFailures, cut.Weight);
        }

        // The flow counted only a part of some risk group's weight, so the search branches on a group.
        int[] group = [newFailures[groupPosition]];
        Branch[] children = [branch.With(failed: group, working: []), branch.With(failed: [], working: group)];
        return new Relaxation(cut.Weight, Cut: null, children);
    }

    /// <summary>Returns the lightest way to take down a node or link: itself, or one of its risk groups.</summary>
    /// <remarks>A group's weight is divided among its members, so that no real cut is lighter than the flow.</remarks>
    private (double Share, int Component) FindCheapestCause(int element, double[] weights)
    {
        var network = _problem.Network;
        var bestShare = weights[element];
        var bestCause = element;
        foreach (var group in network.GroupsOf[element])
        {
            // A tie goes to the element itself, and then to the group with the lowest number.
            var share = weights[group] / network.ElementsOf[group].Length;
            if (share < bestShare || (share == bestShare && bestCause != element && group < bestCause))
            {
                bestShare = share;
                bestCause = group;
            }
        }

        return (bestShare, bestCause);
    }

    // Every cut meets every path. So if weight is packed onto paths, with no component giving more than it has, the
    // total is a lower bound on the weight of any cut.
    private Relaxation? RelaxByPathPacking(Branch branch, double[] weights)
    {
        var costs = Array.ConvertAll(weights, GetPackingCost);
        var packedWeight = 0.0;
        int[]? firstPath = null;
        while (_problem.PathFinder.FindCheapestPath(costs) is { } path)
        {
            int[] cuttable = [.. path.Where(component => double.IsFinite(weights[component]))];
            if (cuttable.Length == 0)
            {
                return null;
            }

            firstPath ??= cuttable;
            var amount = cuttable.Min(component => weights[component]);
            packedWeight += amount;
            foreach (var component in cuttable)
            {
                weights[component] -= amount;
                costs[component] = weights[component] > UsedUpWeight ? 1 : double.PositiveInfinity;
            }
        }

        if (firstPath is null)
        {
            return PartitionAroundCut(branch, newFailures: [], weight: 0);
        }

        // The children differ in the first component of this path that their cuts contain.
        var children = firstPath.Select((component, i) => branch.With(failed: [component], working: firstPath[..i]));
        return new Relaxation(packedWeight, Cut: null, children);
    }

    // Every other minimal cut leaves out some member of this one. The children differ in the first that they leave out.
    private Relaxation PartitionAroundCut(Branch branch, int[] newFailures, double weight)
    {
        var cut = _problem.PathFinder.MinimizeCut([.. branch.Failed, .. newFailures], _isOutOfService);
        int[] unfixed = [.. cut.Except(branch.Failed)];

        // If minimizing dropped a component that the branch fixes as failed, the cut belongs to another branch.
        var belongsToBranch = cut.Length - unfixed.Length == branch.Failed.Length;
        var children = unfixed.Select((component, i) => branch.With(failed: unfixed[..i], working: [component]));
        return new Relaxation(weight, belongsToBranch ? cut : null, children);
    }

    /// <summary>The minimal cuts that contain all the failed components and none of the working ones.</summary>
    private sealed record Branch(int[] Failed, int[] Working)
    {
        public Branch With(int[] failed, int[] working) => new([.. Failed, .. failed], [.. Working, .. working]);
    }

    /// <summary>What solving an easier problem has shown about a branch.</summary>
    /// <param name="Weight">The least that any cut adds to the weight of the branch's failed components.</param>
    /// <param name="Cut">A minimal cut that reaches this bound, if one was found.</param>
    /// <param name="Children">Branches that contain all the branch's other minimal cuts, each exactly once.</param>
    private sealed record Relaxation(double Weight, int[]? Cut, IEnumerable<Branch> Children);

    /// <summary>A queued branch, its relaxation if it has one yet, and a lower bound on its cuts' weight.</summary>
    private readonly record struct OpenBranch(Branch Branch, Relaxation? Relaxation, double LowerBound);

    /// <summary>
    /// Orders branches by lower bound. Among equals the newest comes first, which dives towards a cut instead of
    /// widening the search.
    /// </summary>
    private sealed class BranchQueue
    {
        private readonly PriorityQueue<OpenBranch, (double LowerBound, int NegatedSequence)> _queue = new();
        private int _sequence;

        public void Enqueue(OpenBranch branch)
        {
            _sequence++;
            _queue.Enqueue(branch, (branch.LowerBound, -_sequence));
        }

        public bool TryDequeue(out OpenBranch branch) => _queue.TryDequeue(out branch, out _);
    }
}
