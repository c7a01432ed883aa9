using System.Runtime.CompilerServices;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Engine;

/// <summary>Decides along a path that may still work, component by component, and looks for another path after each failure.</summary>
/// <remarks>States never merge, so it suits short paths only. But it needs nothing except a path search, and so is right for every pair.</remarks>
internal sealed class PathFactoringBuilder(ResolvedPair shape) : IDiagramBuilder
{
    private const int BytesPerNode = 32;

    public BoundSides Sides => BoundSides.Both;

    public BuildResult Build(double[] down, double floor, BuildLimits limits) =>
        new Growth(shape, down, floor, limits).Run();

    private sealed class Growth(ResolvedPair shape, double[] down, double floor, BuildLimits limits)
    {
        // A path search visits a node in about the time that a sweep takes for this many states.
        private const int WorkPerVisit = 6;

        private readonly PathFinder _paths = new(shape);
        private readonly List<(List<int> Terms, List<int> Children)> _layers = [];

        // Zero for what is known to work. Short paths make small trees, so every open component costs about the same.
        private readonly double[] _costs = Array.ConvertAll(down, q => q == 0 ? 0 : 1 / Math.Max(1 - q, 1e-6));
        private long _nodes;
        private bool _hasGivenUp;
        private bool _isOutOfRoom;

        private long Work => (WorkPerVisit * _paths.Work) + (4 * _nodes);

        public BuildResult Run()
        {
            var isWithinRange = HopDistances.CreateHopLimitFilter(shape);
            foreach (
                var link in Enumerable
                    .Range(shape.Network.NodeCount, shape.Network.Links.Count)
                    .Where(link => !isWithinRange(link))
            )
            {
                _costs[link] = double.PositiveInfinity;
            }

            Explore(depth: 0, mass: 1);
            if (_hasGivenUp)
            {
                return new BuildResult(Work) { IsOutOfRoom = _isOutOfRoom };
            }

            var diagram = new DecisionDiagram(
                new SeriesParallelTerms(shape.ComponentCount),
                _layers.ConvertAll(layer => new DiagramLayer([.. layer.Terms], [.. layer.Children])),
                BoundSides.Both
            );
            return new BuildResult(Work, diagram.Evaluate(down), diagram);
        }

        private int Explore(int depth, double mass)
        {
            _isOutOfRoom |= _nodes * BytesPerNode > limits.Bytes || !RuntimeHelpers.TryEnsureSufficientExecutionStack();
            _hasGivenUp |= _isOutOfRoom || Work > limits.Work || limits.Budget.IsCancellationRequested;
            if ((mass <= floor && depth > 0) || _hasGivenUp)
            {
                return DecisionDiagram.Undecided;
            }

            if (_paths.CheapestComponents(_costs)?.FindAll(component => _costs[component] > 0) is not { } open)
            {
                return DecisionDiagram.Cut;
            }

            var (costs, failures) = (open.ConvertAll(component => _costs[component]), new int[open.Count]);
            for (var i = 0; i < open.Count; i++)
            {
                _costs[open[i]] = double.PositiveInfinity;
                failures[i] = Explore(depth + i + 1, mass * down[open[i]]);
                (_costs[open[i]], mass) = (0, mass * (1 - down[open[i]]));
            }

            var next = DecisionDiagram.Connected;
            for (var i = open.Count - 1; i >= 0; i--)
            {
                _costs[open[i]] = costs[i];
                next = AddNode(depth + i, open[i], next, failures[i]);
            }

            return next;
        }

        private int AddNode(int depth, int component, int ifWorks, int ifFailed)
        {
            while (_layers.Count <= depth)
            {
                _layers.Add(([], []));
            }

            _nodes++;
            _layers[depth].Terms.Add(component);
            _layers[depth].Children.AddRange(ifWorks, ifFailed);
            return DecisionDiagram.Ends + _layers[depth].Terms.Count - 1;
        }
    }
}
