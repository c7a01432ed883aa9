using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>Factoring on the graph: merge series and parallel links, then split on a link that leaves the root.</summary>
/// <remarks>
/// The question is always whether the root reaches every target. Only links that leave the root are contracted, which
/// cannot open a path against a link's direction. Risk groups are split on first, so the rest fail independently.
/// </remarks>
internal sealed class GraphFactoring
{
    private readonly int _root;
    private readonly UpDownProbability[] _nodes;
    private readonly bool[] _isTarget;
    private List<Edge> _edges;

    private GraphFactoring(int root, UpDownProbability[] nodes, bool[] isTarget, List<Edge> edges) =>
        (_root, _nodes, _isTarget, _edges) = (root, nodes, isTarget, edges);

    public static FactoringResult Solve(PairProblem problem, CancellationToken budget) =>
        SplitOnGroups(problem, problem.Network.ElementCount, budget);

    private static FactoringResult SplitOnGroups(PairProblem problem, int group, CancellationToken budget)
    {
        if (FactoringMethod.MustStop(budget))
        {
            return FactoringResult.Abandoned;
        }

        if (group == problem.Unavailabilities.Length)
        {
            return Of(problem).Factor(budget);
        }

        return problem.CanFail(group) && problem.Network.ElementsOf[group].Length > 0
            ? FactoringResult.On(
                UpDownProbability.FromUnavailability(problem.Unavailabilities[group]),
                Given(0),
                Given(1)
            )
            : SplitOnGroups(problem, group + 1, budget);

        FactoringResult Given(double groupDown)
        {
            double[] down = [.. problem.Unavailabilities];
            down[group] = groupDown;
            return SplitOnGroups(problem.WithUnavailabilities(down), group + 1, budget);
        }
    }

    // Two extra nodes that never fail: a root before the sources, and a sink behind the targets.
    private static GraphFactoring Of(PairProblem problem)
    {
        var (network, shape) = (problem.Network, problem.Pair);
        var (root, sink) = (network.NodeCount, network.NodeCount + 1);
        UpDownProbability ChanceOf(int element) =>
            problem.IsOutOfService(element)
                ? UpDownProbability.Failed
                : UpDownProbability.FromUnavailability(problem.Unavailabilities[element]);

        var isTarget = new bool[sink + 1];
        Array.ForEach(shape.IsAmong ? shape.Terminals : [sink], target => isTarget[target] = true);
        List<Edge> edges =
        [
            .. Enumerable
                .Range(network.NodeCount, network.Links.Count)
                .Select(link => new Edge(
                    network.From(link),
                    network.To(link),
                    network.IsDirected(link),
                    ChanceOf(link)
                )),
            .. shape
                .Sources.Concat(shape.Terminals.Take(1))
                .Select(source => new Edge(root, source, Directed: true, UpDownProbability.Perfect)),
            .. shape.Targets.Select(target => new Edge(target, sink, Directed: true, UpDownProbability.Perfect)),
        ];
        return new GraphFactoring(
            root,
            [.. Enumerable.Range(0, root).Select(ChanceOf), UpDownProbability.Perfect, UpDownProbability.Perfect],
            isTarget,
            edges
        );
    }

    private FactoringResult Factor(CancellationToken budget)
    {
        if (!_isTarget.Contains(true))
        {
            return FactoringResult.Connected;
        }

        do
        {
            if (FactoringMethod.MustStop(budget))
            {
                return FactoringResult.Abandoned;
            }

            if (!KeepReachable())
            {
                return FactoringResult.Disconnected;
            }
        } while (MergeParallel() | MergeSeries());

        var pivot = _edges.Where(edge => edge.From == _root).MinBy(edge => edge.Chance.Down)!;
        var node = _nodes[pivot.To];
        if (node.Down > 0)
        {
            return FactoringResult.On(
                node,
                WithNode(pivot.To, UpDownProbability.Perfect).Factor(budget),
                WithNode(pivot.To, UpDownProbability.Failed).Factor(budget)
            );
        }

        var ifWorks = Contracted(pivot.To).Factor(budget);
        return pivot.Chance.Down == 0
            ? ifWorks
            : FactoringResult.On(
                pivot.Chance,
                ifWorks,
                new GraphFactoring(
                    _root,
                    _nodes,
                    _isTarget,
                    _edges.FindAll(edge => !ReferenceEquals(edge, pivot))
                ).Factor(budget)
            );
    }

    private GraphFactoring WithNode(int node, UpDownProbability chance)
    {
        UpDownProbability[] nodes = [.. _nodes];
        nodes[node] = chance;
        return new GraphFactoring(_root, nodes, _isTarget, _edges);
    }

    private GraphFactoring Contracted(int node)
    {
        bool[] isTarget = [.. _isTarget];
        isTarget[node] = false;
        return new GraphFactoring(
            _root,
            _nodes,
            isTarget,
            _edges.ConvertAll(edge =>
                edge.From == node ? edge with { From = _root }
                : edge.To == node ? edge with { To = _root }
                : edge
            )
        );
    }

    /// <summary>Drops what is dead or out of the root's reach. False if a target is.</summary>
    private bool KeepReachable()
    {
        // Nothing needs to enter the root, so its links become one-way, and parallel ones then all merge.
        var edges = _edges
            .Where(edge =>
                edge.From != edge.To && edge.Chance.Up > 0 && _nodes[edge.From].Up > 0 && _nodes[edge.To].Up > 0
            )
            .Select(edge =>
                !edge.Directed && (edge.To == _root || (edge.From != _root && edge.From > edge.To))
                    ? edge.Reversed()
                    : edge
            )
            .Select(edge => edge.From == _root && !edge.Directed ? edge with { Directed = true } : edge)
            .Where(edge => edge.To != _root)
            .ToList();
        var incident = Incident(edges);
        var reached = new bool[_nodes.Length];
        var pending = new Stack<int>([_root]);
        while (pending.TryPop(out var node))
        {
            if (!reached[node])
            {
                reached[node] = true;
                incident[node]?.FindAll(edge => edge.Leaves(node)).ForEach(edge => pending.Push(edge.Other(node)));
            }
        }

        _edges = edges.FindAll(edge => reached[edge.From]);
        return Enumerable.Range(0, _nodes.Length).All(node => reached[node] || !_isTarget[node]);
    }

    private bool MergeParallel()
    {
        var before = _edges.Count;
        _edges =
        [
            .. _edges
                .AggregateBy(
                    edge => (edge.From, edge.To, edge.Directed),
                    UpDownProbability.Failed,
                    (chance, edge) => UpDownProbability.Parallel(chance, edge.Chance)
                )
                .Select(merged => new Edge(merged.Key.From, merged.Key.To, merged.Key.Directed, merged.Value)),
        ];
        return _edges.Count < before;
    }

    // A node in transit with one link is a dead end. With two, it and they become one link.
    private bool MergeSeries()
    {
        var incident = Incident(_edges);
        var gone = new HashSet<Edge>(ReferenceEqualityComparer.Instance);
        var merged = new List<Edge>();
        for (var node = 0; node < _nodes.Length; node++)
        {
            if (
                node == _root
                || _isTarget[node]
                || incident[node] is not { Count: <= 2 } edges
                || edges.Exists(gone.Contains)
            )
            {
                continue;
            }

            gone.UnionWith(edges);
            if (edges is [var a, var b])
            {
                var forward = a.Leaves(a.Other(node)) && b.Leaves(node);
                var backward = b.Leaves(b.Other(node)) && a.Leaves(node);
                var edge = new Edge(
                    a.Other(node),
                    b.Other(node),
                    forward != backward,
                    UpDownProbability.Series(UpDownProbability.Series(a.Chance, _nodes[node]), b.Chance)
                );
                if (forward || backward)
                {
                    merged.Add(forward ? edge : edge.Reversed());
                }
            }
        }

        _edges = [.. _edges.Where(edge => !gone.Contains(edge)), .. merged];
        return gone.Count > 0;
    }

    private List<Edge>?[] Incident(List<Edge> edges)
    {
        var incident = new List<Edge>?[_nodes.Length];
        foreach (var edge in edges)
        {
            (incident[edge.From] ??= []).Add(edge);
            (incident[edge.To] ??= []).Add(edge);
        }

        return incident;
    }

    private sealed record Edge(int From, int To, bool Directed, UpDownProbability Chance)
    {
        public int Other(int node) => node == From ? To : From;

        public bool Leaves(int node) => !Directed || node == From;

        public Edge Reversed() => this with { From = To, To = From };
    }
}
