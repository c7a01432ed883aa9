using Netfloor.Reliability.Routing;

namespace Netfloor.Reliability.Structure;

/// <summary>Finds a cheap path for one <see cref="PathRequirement"/>, or the nodes and links that block it.</summary>
/// <remarks>
/// <para>
/// With a heuristic weight of zero this is Dijkstra's algorithm, and the path is the cheapest. With a positive weight
/// it is weighted A*, guided by each node's hop count to the targets. It then visits few nodes and still finds a path
/// whenever there is one, but not always the cheapest.
/// </para>
/// <para>
/// A <i>label</i> is a path from a source to some node. Under a hop limit the search is the label-setting algorithm for
/// resource-constrained shortest paths, with hops as the resource: a node is settled again whenever a label reaches it
/// in fewer hops, since that label may get further. Without a limit, hops are not counted and a node is settled once.
/// </para>
/// <para>
/// The search runs in the requirement's <see cref="SearchGraph"/>, so a "node" here is a vertex of that graph.
/// </para>
/// <para>
/// Each thread has one instance for all pairs, since the scratch space is as large as the network and there may be
/// thousands of pairs.
/// </para>
/// </remarks>
internal sealed class ShortestPathSearch
{
    // A guided search checks once whether the targets are isolated. It does so after this many visits, plus
    // VisitsPerHopBeforeCheck for each hop of the shortest path. The check itself visits at most this many nodes.
    private const int IsolationCheckSize = 64;
    private const int VisitsPerHopBeforeCheck = 3;

    private const int NoLink = -1;
    private const int NoLabel = -1;
    private const long Never = -1;

    [ThreadStatic]
    private static ShortestPathSearch? _threadInstance;

    private readonly List<Label> _labels = [];

    // The queue holds indexes into _labels.
    private readonly PriorityQueue<int, double> _queue = new();

    // The arcs that the search could not take, because their link or their far node has an infinite cost.
    private readonly List<Arc> _blockedArcs = [];
    private readonly List<int> _nodesReachingTargets = [];
    private readonly NodeState[] _nodeStates;
    private long _searchId;

    private ShortestPathSearch(int nodeCount) => _nodeStates = new NodeState[nodeCount];

    /// <summary>How many nodes all searches of this instance have settled.</summary>
    public long Work { get; private set; }

    /// <summary>Returns the current thread's instance, replacing it first if it is too small for the graph.</summary>
    public static ShortestPathSearch GetForCurrentThread(SearchGraph graph)
    {
        if (_threadInstance is null || _threadInstance._nodeStates.Length < graph.VertexCount)
        {
            _threadInstance = new ShortestPathSearch(graph.VertexCount);
        }

        return _threadInstance;
    }

    /// <summary>Searches for a path that meets the requirement within the pair's hop limit.</summary>
    /// <param name="pair">The pair, which gives the network and the hop limit.</param>
    /// <param name="requirement">One of the pair's requirements.</param>
    /// <param name="costs">The costs. A node or link costs its own amount plus those of its risk groups.</param>
    /// <param name="heuristicWeight">
    /// The estimated cost of each hop that remains to the targets. It must be zero for an <c>among</c> pair.
    /// </param>
    /// <param name="elements">
    /// On success, the path's nodes, links and conditions are appended, from the target back. On failure, the
    /// contents are replaced by the link and far node of every blocked arc, of which at least one is blocked.
    /// </param>
    public bool TryFindPath<TCosts>(
        ResolvedPair pair,
        PathRequirement requirement,
        TCosts costs,
        double heuristicWeight,
        List<int> elements
    )
        where TCosts : struct, IComponentCosts
    {
        var graph = requirement.Graph;
        var arcs = graph.Arcs;
        var groupsOf = pair.Network.GroupsOf;
        var hasHopLimit = pair.Condition.MaxHops is not null;
        var maxHops = pair.Condition.MaxHops ?? int.MaxValue;
        var hopsToTargets = heuristicWeight > 0 ? pair.HopsToTargets : null;
        var isolationCheckAt =
            hopsToTargets is null || !graph.IsPhysical
                ? Never
                : Work + IsolationCheckSize + (VisitsPerHopBeforeCheck * hopsToTargets[requirement.Sources[0]]);

        StartNewSearch();
        foreach (var source in requirement.Sources)
        {
            var start = new Label(source, NoLink, NoLabel, Hops: 0, GetVertexCost(graph, source, groupsOf, costs));
            Enqueue(start, hasHopLimit, heuristic: 0);
        }

        while (_queue.TryDequeue(out var labelIndex, out _))
        {
            var label = _labels[labelIndex];
            if (IsDominated(label.Node, label.Hops))
            {
                continue;
            }

            Settle(label);
            if (Work == isolationCheckAt && AreTargetsIsolated(pair, graph, costs, elements))
            {
                return false;
            }

            if (requirement.IsTarget(label.Node))
            {
                AppendPath(graph, label, elements);
                return true;
            }

            if (label.Hops >= maxHops)
            {
                continue;
            }

            var nextHops = hasHopLimit ? label.Hops + 1 : 0;
            foreach (var (link, neighbor) in arcs[label.Node])
            {
                if (!IsDominated(neighbor, nextHops))
                {
                    var cost =
                        label.Cost
                        + GetElementCost(link, groupsOf, costs)
                        + GetVertexCost(graph, neighbor, groupsOf, costs);
                    var heuristic = GetHeuristic(graph.GetNode(neighbor), cost, hopsToTargets, heuristicWeight);
                    Enqueue(new Label(neighbor, link, labelIndex, nextHops, cost), hasHopLimit, heuristic);
                }
            }
        }

        // A blocked arc to a node that was reached another way is not needed in the cut. Under a hop limit it is,
        // because it may have been the shorter way.
        if (!hasHopLimit)
        {
            _blockedArcs.RemoveAll(arc => IsDominated(arc.Node, hops: 0));
        }

        ReplaceWithElementsOf(graph, _blockedArcs, elements);
        return false;
    }

    private static double GetElementCost<TCosts>(int element, int[][] groupsOf, TCosts costs)
        where TCosts : struct, IComponentCosts
    {
        var cost = costs.GetCost(element);
        foreach (var group in groupsOf[element])
        {
            cost += costs.GetCost(group);
        }

        return cost;
    }

    private static double GetVertexCost<TCosts>(SearchGraph graph, int vertex, int[][] groupsOf, TCosts costs)
        where TCosts : struct, IComponentCosts
    {
        var cost = GetElementCost(graph.GetNode(vertex), groupsOf, costs);
        var condition = graph.GetCondition(vertex);
        return condition == SearchGraph.NoCondition ? cost : cost + costs.GetCost(condition);
    }

    private static void AddVertex(SearchGraph graph, int vertex, List<int> elements)
    {
        elements.Add(graph.GetNode(vertex));
        var condition = graph.GetCondition(vertex);
        if (condition != SearchGraph.NoCondition)
        {
            elements.Add(condition);
        }
    }

    /// <summary>Returns what is added to a label's cost to give its priority in the queue.</summary>
    private static double GetHeuristic(int node, double cost, ushort[]? hopsToTargets, double heuristicWeight)
    {
        if (hopsToTargets is null)
        {
            return 0;
        }

        // A label at a target gets priority zero, so a guided search takes the first way in. An expensive target would
        // otherwise make it try every other node first.
        return hopsToTargets[node] == 0 ? -cost : heuristicWeight * hopsToTargets[node];
    }

    private static void ReplaceWithElementsOf(SearchGraph graph, List<Arc> arcs, List<int> elements)
    {
        elements.Clear();
        foreach (var (link, node) in arcs)
        {
            AddVertex(graph, node, elements);
            if (link != NoLink)
            {
                elements.Add(link);
            }
        }
    }

    private void StartNewSearch()
    {
        _searchId++;
        _labels.Clear();
        _blockedArcs.Clear();
        _queue.Clear();
    }

    /// <summary>Tells whether this search has already settled the node in no more than this many hops.</summary>
    private bool IsDominated(int node, int hops) =>
        _nodeStates[node].SettledInSearch == _searchId && _nodeStates[node].SettledHops <= hops;

    private void Settle(Label label)
    {
        ref var state = ref _nodeStates[label.Node];
        state.SettledInSearch = _searchId;
        state.SettledHops = label.Hops;
        Work++;
    }

    /// <summary>Queues a label, unless it is blocked or a queued label for its node is at least as good.</summary>
    private void Enqueue(Label label, bool hasHopLimit, double heuristic)
    {
        if (double.IsPositiveInfinity(label.Cost))
        {
            _blockedArcs.Add(new Arc(label.Link, label.Node));
            return;
        }

        // Under a hop limit a more expensive label is kept too, because it may have fewer hops.
        ref var state = ref _nodeStates[label.Node];
        if (hasHopLimit || state.QueuedInSearch != _searchId || state.QueuedCost > label.Cost)
        {
            state.QueuedInSearch = _searchId;
            state.QueuedCost = label.Cost;
            _queue.Enqueue(_labels.Count, label.Cost + heuristic);
            _labels.Add(label);
        }
    }

    private void AppendPath(SearchGraph graph, Label last, List<int> elements)
    {
        var elementCount = 1;
        for (var index = last.PreviousLabel; index != NoLabel; index = _labels[index].PreviousLabel)
        {
            elementCount += 2;
        }

        elements.EnsureCapacity(elements.Count + elementCount);
        var label = last;
        while (label.PreviousLabel != NoLabel)
        {
            AddVertex(graph, label.Node, elements);
            elements.Add(label.Link);
            label = _labels[label.PreviousLabel];
        }

        AddVertex(graph, label.Node, elements);
    }

    /// <summary>
    /// Searches a short way backwards from the targets. If blocked arcs enclose them, it reports those arcs in
    /// <paramref name="elements"/> and returns true. False means that it met a source or gave up.
    /// </summary>
    /// <remarks>
    /// Most cuts lie next to an end of the pair, and the forward search would learn of a cut at the targets only after
    /// visiting every node. The check ignores the hop limit, which is safe because a limit only removes paths.
    /// </remarks>
    private bool AreTargetsIsolated<TCosts>(ResolvedPair pair, SearchGraph graph, TCosts costs, List<int> elements)
        where TCosts : struct, IComponentCosts
    {
        var groupsOf = pair.Network.GroupsOf;
        var blockedArcs = new List<Arc>();
        _nodesReachingTargets.Clear();
        foreach (var target in pair.Targets)
        {
            FollowBackwards(new Arc(NoLink, target), GetElementCost(target, groupsOf, costs), blockedArcs);
        }

        for (var position = 0; position < _nodesReachingTargets.Count; position++)
        {
            var node = _nodesReachingTargets[position];
            if (position == IsolationCheckSize || pair.Sources.AsSpan().Contains(node))
            {
                return false;
            }

            foreach (var arc in pair.Network.Incoming[node])
            {
                if (!IsKnownToReachTargets(arc.Node))
                {
                    var cost = GetElementCost(arc.Link, groupsOf, costs) + GetElementCost(arc.Node, groupsOf, costs);
                    FollowBackwards(arc, cost, blockedArcs);
                }
            }
        }

        blockedArcs.RemoveAll(arc => IsKnownToReachTargets(arc.Node));
        ReplaceWithElementsOf(graph, blockedArcs, elements);
        return true;
    }

    private void FollowBackwards(Arc arc, double cost, List<Arc> blockedArcs)
    {
        if (double.IsPositiveInfinity(cost))
        {
            blockedArcs.Add(arc);
            return;
        }

        _nodeStates[arc.Node].ReachesTargetsInSearch = _searchId;
        _nodesReachingTargets.Add(arc.Node);
    }

    private bool IsKnownToReachTargets(int node) => _nodeStates[node].ReachesTargetsInSearch == _searchId;

    /// <summary>A path from a source, stored as its last step and a reference to the rest.</summary>
    /// <param name="Node">The node at which the path ends.</param>
    /// <param name="Link">The path's last link, or <see cref="NoLink"/> at a source.</param>
    /// <param name="PreviousLabel">The index of the label before that link, or <see cref="NoLabel"/>.</param>
    /// <param name="Hops">The number of links under a hop limit. Without a limit it stays zero.</param>
    /// <param name="Cost">The total cost of the path.</param>
    private readonly record struct Label(int Node, int Link, int PreviousLabel, int Hops, double Cost);

    /// <summary>What the searches know about one node.</summary>
    /// <remarks>Each flag holds the id of the search that set it, so nothing is cleared between searches.</remarks>
    private record struct NodeState(
        long SettledInSearch,
        long QueuedInSearch,
        long ReachesTargetsInSearch,
        int SettledHops,
        double QueuedCost
    );
}
