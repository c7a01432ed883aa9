using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Diagrams;
using Netfloor.Reliability.Methods;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Answers an allowance's questions from a pair's diagrams and paths. Serves one thread.</summary>
internal sealed class JointFailureAnalyzer : IJointFailureAnalyzer
{
    private const long MostWork = 2_000_000;
    private const int MostNodes = 64;

    private readonly PairProblem _problem;
    private readonly List<DecisionDiagram> _diagrams;
    private readonly byte[] _uses;
    private readonly bool[] _failed;
    private readonly HashSet<int> _consulted = [];

    /// <param name="pair">The pair.</param>
    /// <param name="problem">As it was solved. It must be connected.</param>
    /// <param name="diagrams">What that gave.</param>
    public JointFailureAnalyzer(Pair pair, PairProblem problem, IEnumerable<DecisionDiagram> diagrams)
    {
        (Pair, _problem, _failed) = (pair, problem, problem.TakenOut());
        _diagrams = [.. diagrams.Where(diagram => diagram.Sides.HasFlag(BoundSides.Max))];
        _uses = new byte[_failed.Length];
    }

    public Pair Pair { get; }

    public bool IsUncertain { get; init; }

    /// <summary>The components that its answers have looked at, beyond those of the diagrams.</summary>
    public IEnumerable<int> ConsultedComponents => _consulted;

    // Nodes that cannot fail are tried too, since their links can.
    private HashSet<int> Singles =>
        field ??= [
            .. SinglePointFinder.Of(_problem.Paths, component => _failed[component], _ => true, MostWork).Components,
        ];

    public double[] BoundCutProbabilities(Func<int, double>[] chances)
    {
        var least = Enumerable.Repeat(1.0, chances.Length).ToArray();
        foreach (
            var diagram in _diagrams.Count > 0
                ? _diagrams
                : [.. DisjointBounds.Diagrams(_problem).Where(own => own.Sides.HasFlag(BoundSides.Max))]
        )
        {
            var (_, most) = BatchEvaluator.Of(diagram, chances.Length, component => !_problem.CanFail(component)
                    ? [_problem.Down[component]]
                : Singles.Contains(component) ? [0]
                : Each(component));
            least = [.. least.Zip(most, Math.Min)];
        }

        return least;

        double[] Each(int component)
        {
            var values = new double[chances.Length];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = chances[i](component);
            }

            return values;
        }
    }

    public double BoundCutProbabilityGivenFailed(IReadOnlyList<int> components)
    {
        // A diagram may leave much undecided once several components are down, so disjoint paths are tried as well.
        var taken = components
            .Where(component =>
                !_failed[component]
                && !Singles.Contains(component)
                && !_problem.Shape.ExcludedNodes().Contains(component)
            )
            .ToList();
        if (
            taken.Count < 2
            || (
                _diagrams.Count > 0
                && !_diagrams.Exists(diagram => diagram.Circuit.Leaves.Intersect(taken).Any())
                && taken.TrueForAll(_problem.CanFail)
            )
        )
        {
            return 0;
        }

        var down = (double[])_problem.Down.Clone();
        Singles.ToList().ForEach(component => down[component] = 0);
        taken.ForEach(component => down[component] = 1);
        var paths = DisjointBounds.Paths(_problem.With(down)).Take(3).ToList();
        _consulted.UnionWith(paths.SelectMany(path => path));
        var byPaths = paths.Aggregate(1.0, (all, path) => all * Math.Min(1, path.Sum(component => down[component])));
        return taken.TrueForAll(_problem.CanFail)
            ? _diagrams.Select(diagram => diagram.Evaluate(down).Max).Append(byPaths).Min()
            : byPaths;
    }

    public IEnumerable<(int Node, int[] Links, double Times)> FindLinkCutsAtNodes()
    {
        // Links of one node can only cut a pair that the node's own failure would.
        var network = _problem.Network;
        var nodes = Singles.Where(component => component < network.NodeCount).Order().ToList();
        var step = (nodes.Count / MostNodes) + 1;
        foreach (var node in nodes.Where((_, i) => i % step == 0))
        {
            var links = network
                .Outgoing[node]
                .Concat(network.Incoming[node])
                .Select(arc => arc.Link)
                .Distinct()
                .ToList();
            links.RemoveAll(link => _problem.IsTakenOut(link) || Singles.Contains(link));
            _consulted.UnionWith(links);
            while (links.Count > 1 && IsCut(links))
            {
                var cut = MinimizeCut(links);
                links.RemoveAll(cut.Contains);
                yield return (node, cut, step);
            }
        }
    }

    public (List<int>? Path, IReadOnlyList<int> Cut) FindPathAvoiding(Predicate<int> isBarred)
    {
        var (path, cut) = _problem.Paths.Find(component =>
            _failed[component] || isBarred(component) ? double.PositiveInfinity : 1 + (3 * _uses[component])
        );
        path?.ForEach(component => _uses[component] = byte.CreateSaturating(_uses[component] + 1));
        _consulted.UnionWith(path ?? []);
        return (path, [.. cut.Where(component => !_failed[component])]);
    }

    public int[] MinimizeCut(IReadOnlyList<int> cut) => _problem.Paths.MinimalCut(cut, _failed);

    private bool IsCut(List<int> components)
    {
        components.ForEach(component => _failed[component] = true);
        var isUp = _problem.Paths.IsUp(_failed);
        components.ForEach(component => _failed[component] = false);
        return !isUp;
    }
}
