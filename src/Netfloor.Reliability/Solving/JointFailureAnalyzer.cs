using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>
/// Tells a common-cause failure model which simultaneous failures would cut one pair, using the pair's decision
/// diagrams and path searches.
/// </summary>
/// <remarks>An instance is not thread-safe.</remarks>
internal sealed class JointFailureAnalyzer : IJointFailureAnalyzer
{
    private const long MaxSinglePointWork = 2_000_000;
    private const int MaxSampledNodes = 64;
    private const int MaxDisjointPaths = 3;

    // This makes each new path avoid the components of earlier ones where it can.
    private const int CostPerEarlierUse = 3;

    private readonly PairProblem _problem;
    private readonly List<DecisionDiagram> _upperBoundDiagrams;
    private readonly byte[] _pathUseCounts;
    private readonly bool[] _isOutOfService;
    private readonly HashSet<int> _consulted = [];

    /// <param name="pair">The pair to analyse.</param>
    /// <param name="problem">The problem that was solved. Its pair must not be disconnected.</param>
    /// <param name="diagrams">The diagrams that solving it gave, if any.</param>
    public JointFailureAnalyzer(Pair pair, PairProblem problem, IEnumerable<DecisionDiagram> diagrams)
    {
        Pair = pair;
        _problem = problem;
        _isOutOfService = problem.CreateOutOfServiceMask();
        _upperBoundDiagrams = KeepUpperBoundDiagrams(diagrams);
        _pathUseCounts = new byte[_isOutOfService.Length];
    }

    public Pair Pair { get; }

    public bool IsUncertain { get; init; }

    /// <summary>The components, beyond those of the diagrams, on which the answers so far depend.</summary>
    public IEnumerable<int> ConsultedComponents => _consulted;

    /// <summary>The components whose failure alone would cut the pair.</summary>
    private HashSet<int> SinglePoints => field ??= [.. FindSinglePoints()];

    public double[] BoundCutProbabilities(Func<int, double>[] chances)
    {
        var diagrams =
            _upperBoundDiagrams.Count > 0
                ? _upperBoundDiagrams
                : KeepUpperBoundDiagrams(DisjointBounds.BuildDiagrams(_problem));
        var upperBounds = Enumerable.Repeat(1.0, chances.Length).ToArray();
        foreach (var diagram in diagrams)
        {
            var (_, max) = BatchEvaluator.Evaluate(diagram, chances.Length, component =>
                GetFailureProbabilities(component, chances)
            );
            for (var i = 0; i < upperBounds.Length; i++)
            {
                upperBounds[i] = Math.Min(upperBounds[i], max[i]);
            }
        }

        return upperBounds;
    }

    public double BoundCutProbabilityGivenFailed(IReadOnlyList<int> components)
    {
        var failed = components.Where(CanTakePartInJointFailure).ToList();
        if (failed.Count < 2)
        {
            return 0;
        }

        // The diagrams assume that a perfect component works, so they say nothing about its failure.
        var doDiagramsApply = failed.TrueForAll(_problem.CanFail);
        if (doDiagramsApply && _upperBoundDiagrams.Count > 0 && !IsAnyUsedByDiagrams(failed))
        {
            return 0;
        }

        var unavailabilities = (double[])_problem.Unavailabilities.Clone();
        foreach (var component in SinglePoints)
        {
            unavailabilities[component] = 0;
        }

        foreach (var component in failed)
        {
            unavailabilities[component] = 1;
        }

        // A diagram may leave much undecided once several components are down, so disjoint paths are tried as well.
        var upperBound = BoundByDisjointPaths(unavailabilities);
        if (doDiagramsApply)
        {
            foreach (var diagram in _upperBoundDiagrams)
            {
                upperBound = Math.Min(upperBound, diagram.Evaluate(unavailabilities).Max);
            }
        }

        return upperBound;
    }

    public IEnumerable<(int Node, int[] Links, double Times)> FindLinkCutsAtNodes()
    {
        // The links of one node can cut the pair only if the failure of that node would.
        var network = _problem.Network;
        var nodes = SinglePoints.Where(component => component < network.NodeCount).Order().ToList();
        var stride = (nodes.Count / MaxSampledNodes) + 1;
        for (var i = 0; i < nodes.Count; i += stride)
        {
            var node = nodes[i];
            var arcs = network.Outgoing[node].Concat(network.Incoming[node]);
            var links = arcs.Select(arc => arc.Link).Distinct().ToList();
            links.RemoveAll(link => _problem.IsOutOfService(link) || SinglePoints.Contains(link));
            _consulted.UnionWith(links);
            while (links.Count > 1 && IsCut(links))
            {
                var cut = MinimizeCut(links);
                links.RemoveAll(cut.Contains);
                yield return (node, cut, stride);
            }
        }
    }

    public (List<int>? Path, IReadOnlyList<int> Cut) FindPathAvoiding(Predicate<int> isBarred)
    {
        double GetCost(int component) =>
            _isOutOfService[component] || isBarred(component)
                ? double.PositiveInfinity
                : 1 + (CostPerEarlierUse * _pathUseCounts[component]);

        var (path, cut) = _problem.PathFinder.FindPathOrCut(GetCost);
        if (path is not null)
        {
            foreach (var component in path)
            {
                _pathUseCounts[component] = byte.CreateSaturating(_pathUseCounts[component] + 1);
            }

            _consulted.UnionWith(path);
        }

        return (path, [.. cut.Where(component => !_isOutOfService[component])]);
    }

    public int[] MinimizeCut(IReadOnlyList<int> cut) => _problem.PathFinder.MinimizeCut(cut, _isOutOfService);

    private static List<DecisionDiagram> KeepUpperBoundDiagrams(IEnumerable<DecisionDiagram> diagrams) =>
        [.. diagrams.Where(diagram => diagram.Sides.HasFlag(BoundSides.Max))];

    // Every component is a candidate. A node that cannot fail still matters, since its links can.
    private int[] FindSinglePoints() =>
        SinglePointFinder.Find(
            _problem.PathFinder,
            isOutOfService: component => _isOutOfService[component],
            isEligible: _ => true,
            MaxSinglePointWork
        );

    /// <summary>Returns a component's probability of failure in each scenario, or one value for all of them.</summary>
    private double[] GetFailureProbabilities(int component, Func<int, double>[] scenarios)
    {
        if (!_problem.CanFail(component))
        {
            return [_problem.Unavailabilities[component]];
        }

        if (SinglePoints.Contains(component))
        {
            return [0];
        }

        var probabilities = new double[scenarios.Length];
        for (var i = 0; i < probabilities.Length; i++)
        {
            probabilities[i] = scenarios[i](component);
        }

        return probabilities;
    }

    private bool CanTakePartInJointFailure(int component) =>
        !_isOutOfService[component]
        && !SinglePoints.Contains(component)
        && !_problem.Pair.GetExcludedNodes().Contains(component);

    private bool IsAnyUsedByDiagrams(List<int> components) =>
        _upperBoundDiagrams.Exists(diagram => diagram.Circuit.Leaves.Intersect(components).Any());

    /// <summary>Returns an upper bound on the probability that a few disjoint paths are all down.</summary>
    private double BoundByDisjointPaths(double[] unavailabilities)
    {
        var paths = DisjointBounds.FindDisjointPaths(_problem.WithUnavailabilities(unavailabilities));
        var upperBound = 1.0;
        foreach (var path in paths.Take(MaxDisjointPaths))
        {
            _consulted.UnionWith(path);
            upperBound *= Math.Min(1, path.Sum(component => unavailabilities[component]));
        }

        return upperBound;
    }

    private bool IsCut(List<int> components)
    {
        components.ForEach(component => _isOutOfService[component] = true);
        var isUp = _problem.PathFinder.IsUp(_isOutOfService);
        components.ForEach(component => _isOutOfService[component] = false);
        return !isUp;
    }
}
