using System.Runtime.CompilerServices;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Builds a pair's decision diagram as a tree, by branching on the components of one path at a time.</summary>
/// <remarks>
/// <para>
/// This is factoring (pivotal decomposition) with the pivots taken along a path. Find a path that may still work. If
/// all its components work, the pair is connected. Otherwise some component is the first on the path to fail, and each
/// such case is expanded in the same way with another path. A case with no path is a cut, and a case that is no more
/// probable than the pruning threshold is left undecided.
/// </para>
/// <para>
/// Equal cases are never merged, so the method suits short paths only. But all it needs is a search, so both its
/// bounds are valid under any constraint that the search obeys, such as a hop limit, routing rules or directed links.
/// In place of a path, any <see cref="IWitnessSearch"/> may give the components to branch on.
/// </para>
/// </remarks>
internal sealed class PathFactoringBuilder(ResolvedPair pair, Func<IWitnessSearch> createSearch) : IDiagramBuilder
{
    public BoundSides Sides => BoundSides.Both;

    /// <summary>Creates the builder of a diagram that tells whether the pair has a permitted path.</summary>
    public static PathFactoringBuilder ForPaths(ResolvedPair pair) => new(pair, () => new PathWitnessSearch(pair));

    public BuildResult Build(double[] unavailabilities, double threshold, BuildLimits limits) =>
        new Attempt(pair, createSearch(), unavailabilities, threshold, limits).Run();

    /// <summary>One layer of the diagram while nodes are still being added to it.</summary>
    private sealed record GrowingLayer(List<int> Components, List<int> Children);

    /// <summary>Holds the state of one call to <see cref="Build"/>.</summary>
    private sealed class Attempt(
        ResolvedPair pair,
        IWitnessSearch search,
        double[] unavailabilities,
        double threshold,
        BuildLimits limits
    )
    {
        private const int BytesPerDiagramNode = 32;

        // Work is counted in states of a frontier search. These are the numbers of states that take about as long.
        private const int WorkPerVisitedNode = 6;
        private const int WorkPerDiagramNode = 4;

        private const double KnownWorkingCost = 0;
        private const double KnownFailedCost = double.PositiveInfinity;

        // This keeps the cost finite for a component that is out of service, so that the diagram still decides on it.
        private const double MinAvailability = 1e-6;

        private readonly List<GrowingLayer> _layers = [];

        // The path costs also record what the current branch has decided. Short paths make small trees, so every
        // undecided component costs about the same.
        private readonly double[] _costs = Array.ConvertAll(unavailabilities, down =>
            down == 0 ? KnownWorkingCost : 1 / Math.Max(1 - down, MinAvailability)
        );

        private long _nodeCount;
        private bool _hasGivenUp;
        private bool _isOutOfMemory;

        private long Work => (WorkPerVisitedNode * search.Work) + (WorkPerDiagramNode * _nodeCount);

        public BuildResult Run()
        {
            foreach (var component in search.FindComponentsToLeaveOut())
            {
                _costs[component] = KnownFailedCost;
            }

            var root = Expand(depth: 0, probability: 1);
            if (_hasGivenUp)
            {
                return new BuildResult(Work) { IsOutOfMemory = _isOutOfMemory };
            }

            // A diagram needs a node even if its verdict depends on nothing.
            if (_layers.Count == 0)
            {
                AddNode(depth: 0, component: 0, ifWorking: root, ifFailed: root);
            }

            var layers = _layers.ConvertAll(layer => new DiagramLayer([.. layer.Components], [.. layer.Children]));
            var diagram = new DecisionDiagram(new SeriesParallelTerms(pair.ComponentCount), layers, BoundSides.Both);
            return new BuildResult(Work, diagram.Evaluate(unavailabilities), diagram);
        }

        /// <summary>Builds the subtree for the current branch, and returns its root as a child reference.</summary>
        /// <param name="depth">How many components the branch has decided, which is the layer of the root.</param>
        /// <param name="probability">The probability of those decisions.</param>
        private int Expand(int depth, double probability)
        {
            CheckLimits();
            if (_hasGivenUp || (probability <= threshold && depth > 0))
            {
                return DecisionDiagram.Undecided;
            }

            var (isUp, witness) = search.Evaluate(_costs);
            var pivots = witness.FindAll(component => _costs[component] > KnownWorkingCost);
            var originalCosts = pivots.ConvertAll(component => _costs[component]);

            // Subtree i is the case in which pivot i fails and all earlier pivots work.
            var subtreesIfFailed = new int[pivots.Count];
            for (var i = 0; i < pivots.Count; i++)
            {
                var pivot = pivots[i];
                _costs[pivot] = KnownFailedCost;
                subtreesIfFailed[i] = Expand(depth + i + 1, probability * unavailabilities[pivot]);
                _costs[pivot] = KnownWorkingCost;
                probability *= 1 - unavailabilities[pivot];
            }

            // A node refers to its children, so the chain of pivots is linked from its end.
            var root = isUp ? DecisionDiagram.Connected : DecisionDiagram.Cut;
            for (var i = pivots.Count - 1; i >= 0; i--)
            {
                _costs[pivots[i]] = originalCosts[i];
                root = AddNode(depth + i, pivots[i], ifWorking: root, ifFailed: subtreesIfFailed[i]);
            }

            return root;
        }

        private void CheckLimits()
        {
            _isOutOfMemory |=
                _nodeCount * BytesPerDiagramNode > limits.Bytes || !RuntimeHelpers.TryEnsureSufficientExecutionStack();
            _hasGivenUp |= _isOutOfMemory || Work > limits.Work || limits.Budget.IsCancellationRequested;
        }

        private int AddNode(int depth, int component, int ifWorking, int ifFailed)
        {
            while (_layers.Count <= depth)
            {
                _layers.Add(new GrowingLayer(Components: [], Children: []));
            }

            var layer = _layers[depth];
            layer.Components.Add(component);
            layer.Children.AddRange(ifWorking, ifFailed);
            _nodeCount++;
            return DecisionDiagram.SinkCount + layer.Components.Count - 1;
        }
    }
}
