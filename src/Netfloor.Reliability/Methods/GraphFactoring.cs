using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>
/// Computes a pair's exact unavailability by factoring on the graph, with series and parallel reductions. An instance
/// is the graph of one branch.
/// </summary>
/// <remarks>
/// The question is always whether a root node reaches every target. After the reductions, an edge that leaves the root
/// is chosen, and is contracted if it works and deleted if it fails. Contracting only such edges cannot open a path
/// against a link's direction. Risk groups are split on first, so that the nodes and links fail independently.
/// </remarks>
internal sealed class GraphFactoring
{
    private readonly int _root;
    private readonly UpDownProbability[] _nodeProbabilities;
    private readonly bool[] _isTarget;

    // Branches share these collections, so each is replaced and never changed.
    private List<Edge> _edges;

    private GraphFactoring(int root, UpDownProbability[] nodeProbabilities, bool[] isTarget, List<Edge> edges)
    {
        _root = root;
        _nodeProbabilities = nodeProbabilities;
        _isTarget = isTarget;
        _edges = edges;
    }

    private int NodeCount => _nodeProbabilities.Length;

    public static FactoringResult Solve(PairProblem problem, CancellationToken budget) =>
        SplitOnGroups(problem, group: problem.Network.ElementCount, budget);

    /// <summary>Splits on the risk groups from this component index on, and then factors the graph.</summary>
    private static FactoringResult SplitOnGroups(PairProblem problem, int group, CancellationToken budget)
    {
        if (FactoringMethod.ShouldStop(budget))
        {
            return FactoringResult.Abandoned;
        }

        if (group == problem.Unavailabilities.Length)
        {
            return CreateGraph(problem).Factor(budget);
        }

        if (!problem.CanFail(group) || problem.Network.ElementsOf[group].Length == 0)
        {
            return SplitOnGroups(problem, group + 1, budget);
        }

        return FactoringResult.Combine(
            UpDownProbability.FromUnavailability(problem.Unavailabilities[group]),
            ifWorking: SolveGiven(groupUnavailability: 0),
            ifFailed: SolveGiven(groupUnavailability: 1)
        );

        FactoringResult SolveGiven(double groupUnavailability)
        {
            double[] unavailabilities = [.. problem.Unavailabilities];
            unavailabilities[group] = groupUnavailability;
            return SplitOnGroups(problem.WithUnavailabilities(unavailabilities), group + 1, budget);
        }
    }

    // Two perfect nodes are added: a root before the sources or the first terminal, and a sink behind the targets.
    private static GraphFactoring CreateGraph(PairProblem problem)
    {
        var network = problem.Network;
        var pair = problem.Pair;
        var root = network.NodeCount;
        var sink = network.NodeCount + 1;
        UpDownProbability GetProbability(int element) =>
            problem.IsOutOfService(element)
                ? UpDownProbability.Failed
                : UpDownProbability.FromUnavailability(problem.Unavailabilities[element]);

        var isTarget = new bool[sink + 1];
        int[] targets = pair.IsAmong ? pair.Terminals : [sink];
        foreach (var target in targets)
        {
            isTarget[target] = true;
        }

        var edges = new List<Edge>();
        for (var link = network.NodeCount; link < network.ElementCount; link++)
        {
            edges.Add(new Edge(network.From(link), network.To(link), network.IsDirected(link), GetProbability(link)));
        }

        foreach (var source in pair.Sources.Concat(pair.Terminals.Take(1)))
        {
            edges.Add(new Edge(root, source, IsDirected: true, UpDownProbability.Perfect));
        }

        foreach (var target in pair.Targets)
        {
            edges.Add(new Edge(target, sink, IsDirected: true, UpDownProbability.Perfect));
        }

        UpDownProbability[] nodeProbabilities =
        [
            .. Enumerable.Range(0, network.NodeCount).Select(GetProbability),
            UpDownProbability.Perfect,
            UpDownProbability.Perfect,
        ];
        return new GraphFactoring(root, nodeProbabilities, isTarget, edges);
    }

    private FactoringResult Factor(CancellationToken budget)
    {
        if (!_isTarget.Contains(true))
        {
            return FactoringResult.Connected;
        }

        bool hasMerged;
        do
        {
            if (FactoringMethod.ShouldStop(budget))
            {
                return FactoringResult.Abandoned;
            }

            if (!TryRemoveUnreachable())
            {
                return FactoringResult.Disconnected;
            }

            hasMerged = MergeParallelEdges();
            hasMerged |= MergeSeriesEdges();
        } while (hasMerged);

        return SplitOnPivot(budget);
    }

    /// <summary>Splits on the most reliable edge from the root, or first on its far node if that can fail.</summary>
    private FactoringResult SplitOnPivot(CancellationToken budget)
    {
        var pivot = _edges.Where(edge => edge.From == _root).MinBy(edge => edge.Probability.Down)!;
        if (_nodeProbabilities[pivot.To].Down > 0)
        {
            return FactoringResult.Combine(
                _nodeProbabilities[pivot.To],
                ifWorking: WithNodeProbability(pivot.To, UpDownProbability.Perfect).Factor(budget),
                ifFailed: WithNodeProbability(pivot.To, UpDownProbability.Failed).Factor(budget)
            );
        }

        var ifWorking = WithNodeMergedIntoRoot(pivot.To).Factor(budget);
        if (pivot.Probability.Down == 0)
        {
            return ifWorking;
        }

        return FactoringResult.Combine(pivot.Probability, ifWorking, ifFailed: WithoutEdge(pivot).Factor(budget));
    }

    private GraphFactoring WithNodeProbability(int node, UpDownProbability probability)
    {
        UpDownProbability[] nodeProbabilities = [.. _nodeProbabilities];
        nodeProbabilities[node] = probability;
        return new GraphFactoring(_root, nodeProbabilities, _isTarget, _edges);
    }

    private GraphFactoring WithoutEdge(Edge removed) =>
        new(_root, _nodeProbabilities, _isTarget, _edges.FindAll(edge => !ReferenceEquals(edge, removed)));

    private GraphFactoring WithNodeMergedIntoRoot(int node)
    {
        bool[] isTarget = [.. _isTarget];
        isTarget[node] = false;
        var edges = _edges.ConvertAll(edge => edge.ReplaceEnd(node, _root));
        return new GraphFactoring(_root, _nodeProbabilities, isTarget, edges);
    }

    /// <summary>Drops the edges that have failed or that the root cannot reach. False means a target is lost.</summary>
    private bool TryRemoveUnreachable()
    {
        var edges = _edges.Where(IsUsable).Select(Normalize).Where(edge => edge.To != _root).ToList();
        var incidentEdges = GroupByNode(edges);
        var isReached = new bool[NodeCount];
        var pending = new Stack<int>([_root]);
        while (pending.TryPop(out var node))
        {
            if (isReached[node])
            {
                continue;
            }

            isReached[node] = true;
            foreach (var edge in incidentEdges[node] ?? [])
            {
                if (edge.CanLeave(node))
                {
                    pending.Push(edge.GetOtherEnd(node));
                }
            }
        }

        _edges = edges.FindAll(edge => isReached[edge.From]);
        return Enumerable.Range(0, NodeCount).All(node => isReached[node] || !_isTarget[node]);
    }

    private bool IsUsable(Edge edge) =>
        edge.From != edge.To
        && edge.Probability.Up > 0
        && _nodeProbabilities[edge.From].Up > 0
        && _nodeProbabilities[edge.To].Up > 0;

    /// <summary>Gives parallel edges the same form, so that they merge.</summary>
    private Edge Normalize(Edge edge)
    {
        if (edge.IsDirected)
        {
            return edge;
        }

        // No path needs to enter the root, so its edges become one-way.
        if (edge.From == _root || edge.To == _root)
        {
            return new Edge(_root, edge.GetOtherEnd(_root), IsDirected: true, edge.Probability);
        }

        return edge.From > edge.To ? edge.Reverse() : edge;
    }

    /// <summary>Merges edges that have the same ends and direction, and tells whether there were any.</summary>
    private bool MergeParallelEdges()
    {
        var countBefore = _edges.Count;
        var merged = _edges.AggregateBy(
            edge => (edge.From, edge.To, edge.IsDirected),
            UpDownProbability.Failed,
            (probability, edge) => UpDownProbability.Parallel(probability, edge.Probability)
        );
        _edges = [.. merged.Select(group => new Edge(group.Key.From, group.Key.To, group.Key.IsDirected, group.Value))];
        return _edges.Count < countBefore;
    }

    /// <summary>
    /// Removes each transit node that has one edge, and replaces each that has two by a single edge. Tells whether
    /// there were any.
    /// </summary>
    private bool MergeSeriesEdges()
    {
        var incidentEdges = GroupByNode(_edges);
        var removed = new HashSet<Edge>(ReferenceEqualityComparer.Instance);
        var added = new List<Edge>();
        for (var node = 0; node < NodeCount; node++)
        {
            var isTransit = node != _root && !_isTarget[node];
            if (!isTransit || incidentEdges[node] is not { Count: <= 2 } edges || edges.Exists(removed.Contains))
            {
                continue;
            }

            removed.UnionWith(edges);
            if (edges is [var first, var second] && JoinInSeries(first, node, second) is { } joined)
            {
                added.Add(joined);
            }
        }

        _edges = [.. _edges.Where(edge => !removed.Contains(edge)), .. added];
        return removed.Count > 0;
    }

    /// <summary>Returns one edge in place of two and their common node, or null if no path can use them.</summary>
    private Edge? JoinInSeries(Edge first, int middle, Edge second)
    {
        var start = first.GetOtherEnd(middle);
        var end = second.GetOtherEnd(middle);
        var canGoForward = first.CanLeave(start) && second.CanLeave(middle);
        var canGoBackward = second.CanLeave(end) && first.CanLeave(middle);
        if (!canGoForward && !canGoBackward)
        {
            return null;
        }

        var firstAndMiddle = UpDownProbability.Series(first.Probability, _nodeProbabilities[middle]);
        var probability = UpDownProbability.Series(firstAndMiddle, second.Probability);
        return canGoForward
            ? new Edge(start, end, IsDirected: !canGoBackward, probability)
            : new Edge(end, start, IsDirected: true, probability);
    }

    /// <summary>Returns each node's edges, or null for a node that has none.</summary>
    private List<Edge>?[] GroupByNode(List<Edge> edges)
    {
        var incidentEdges = new List<Edge>?[NodeCount];
        void Add(int node, Edge edge)
        {
            incidentEdges[node] ??= [];
            incidentEdges[node]!.Add(edge);
        }

        foreach (var edge in edges)
        {
            Add(edge.From, edge);
            Add(edge.To, edge);
        }

        return incidentEdges;
    }

    /// <summary>One link, or several that have been merged.</summary>
    private sealed record Edge(int From, int To, bool IsDirected, UpDownProbability Probability)
    {
        public int GetOtherEnd(int node) => node == From ? To : From;

        public bool CanLeave(int node) => !IsDirected || node == From;

        public Edge Reverse() => this with { From = To, To = From };

        public Edge ReplaceEnd(int oldNode, int newNode)
        {
            if (From == oldNode)
            {
                return this with { From = newNode };
            }

            return To == oldNode ? this with { To = newNode } : this;
        }
    }
}
