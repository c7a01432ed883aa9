using Netfloor.Reliability.Routing;

namespace Netfloor.Reliability.Structure;

/// <summary>Tells whether one pair is up when given components have failed, and finds its paths and cuts.</summary>
/// <remarks>
/// <para>
/// A pair is up when each of its <see cref="ResolvedPair.GetRequirements"/> has a working path within the hop limit.
/// Components (nodes, links and risk groups) go by their index in <see cref="Network.Components"/>.
/// </para>
/// <para>
/// Two searches decide that, and they must agree on which paths are permitted: the breadth-first search in this class,
/// which only answers yes or no, and <see cref="ShortestPathSearch"/>, which also returns the path or a cut.
/// </para>
/// <para>An instance is not thread-safe.</para>
/// </remarks>
internal sealed class PathFinder(ResolvedPair pair)
{
    // With unit costs a hop costs 2 (a link and a node). At twice that, a guided search seldom turns back.
    private const double GuidedHeuristicWeight = 4;
    private const double NoHeuristic = 0;

    // Up to this size, visiting every node is quicker than keeping a priority queue.
    private const int MaxNodesForBreadthFirstSearch = 200;

    private const int NotReached = 0;

    private readonly Network _network = pair.Network;

    // Scratch space of the breadth-first search, allocated on first use. A source has depth 1.
    private int[] _depths = [];
    private int[] _queue = [];

    /// <summary>How many nodes all searches so far have visited. This measures effort without a clock.</summary>
    public long Work { get; private set; }

    /// <summary>Tells whether the pair is up while exactly the marked components have failed.</summary>
    public bool IsUp(bool[] hasFailed)
    {
        if (_network.NodeCount > MaxNodesForBreadthFirstSearch && !pair.IsAmong)
        {
            return TryFindRequiredPaths(new FailureMaskCosts(hasFailed), GuidedHeuristicWeight, elements: []);
        }

        foreach (var requirement in pair.GetRequirements())
        {
            if (!HasWorkingPath(requirement, hasFailed))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Tells whether the pair is up while exactly the matching components have failed.</summary>
    public bool IsUp(Predicate<int> hasFailed)
    {
        var costs = new DelegateCosts(component => hasFailed(component) ? double.PositiveInfinity : 1);
        return TryFindRequiredPaths(costs, GuidedHeuristicWeight, elements: []);
    }

    /// <summary>
    /// Returns the nodes, links and risk groups of a cheapest path for each requirement, or null if a requirement has
    /// no path.
    /// </summary>
    /// <param name="costs">The cost of each component. Infinity blocks the component.</param>
    public List<int>? FindCheapestPath(double[] costs)
    {
        var elements = new List<int>();
        return TryFindRequiredPaths(new ArrayCosts(costs), NoHeuristic, elements) ? AddRiskGroups(elements) : null;
    }

    /// <summary>Finds a cheap path for each requirement, or else a cut made of blocked components.</summary>
    /// <remarks>The search heads for the targets and visits few nodes, so the path need not be the cheapest.</remarks>
    /// <param name="getCost">Gives about 1 for a typical component, and infinity to block a component.</param>
    public PathOrCut FindPathOrCut(Func<int, double> getCost)
    {
        var elements = new List<int>();
        if (TryFindRequiredPaths(new DelegateCosts(getCost), GuidedHeuristicWeight, elements))
        {
            return new PathOrCut(AddRiskGroups(elements), Cut: []);
        }

        var blocked = AddRiskGroups(elements)
            .Distinct()
            .Where(component => double.IsPositiveInfinity(getCost(component)));
        var linksFirst = blocked.OrderBy(component => !IsLink(component));
        return new PathOrCut(Path: null, [.. linksFirst]);
    }

    /// <summary>Drops components from a cut until every remaining one is needed, and returns those sorted.</summary>
    /// <param name="cut">Components whose failure cuts the pair. Earlier ones are dropped in preference.</param>
    /// <param name="hasFailed">
    /// Marks the components outside the cut that are down in any case. It is changed during the call and then restored.
    /// </param>
    public int[] MinimizeCut(IReadOnlyList<int> cut, bool[] hasFailed)
    {
        foreach (var component in cut)
        {
            hasFailed[component] = true;
        }

        var needed = new List<int>();
        foreach (var component in cut)
        {
            hasFailed[component] = false;
            if (IsUp(hasFailed))
            {
                hasFailed[component] = true;
                needed.Add(component);
            }
        }

        foreach (var component in needed)
        {
            hasFailed[component] = false;
        }

        needed.Sort();
        return [.. needed];
    }

    /// <summary>
    /// Searches for a path for each requirement in turn. On success <paramref name="elements"/> holds the nodes and
    /// links of all the paths. On failure it holds those at which the failed search was stopped.
    /// </summary>
    private bool TryFindRequiredPaths<TCosts>(TCosts costs, double heuristicWeight, List<int> elements)
        where TCosts : struct, IComponentCosts
    {
        // The heuristic needs fixed targets, which an `among` pair does not have.
        var weight = pair.IsAmong ? NoHeuristic : heuristicWeight;
        foreach (var requirement in pair.GetRequirements())
        {
            var search = ShortestPathSearch.GetForCurrentThread(requirement.Graph);
            var workBefore = search.Work;
            var hasPath = search.TryFindPath(pair, requirement, costs, weight, elements);
            Work += search.Work - workBefore;
            if (!hasPath)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Returns the nodes and links followed by their risk groups. It may extend the given list.</summary>
    private List<int> AddRiskGroups(List<int> elements)
    {
        // The paths of an `among` pair overlap, and a legal path may use a router's link to a switch twice.
        var mayRepeat = pair.IsAmong || pair.Condition.RouteGraphs.Count > 0;
        var components = mayRepeat ? [.. elements.Distinct()] : elements;
        if (_network.RiskGroups.Count > 0)
        {
            var nodesAndLinks = components.Where(component => component < _network.ElementCount);
            int[] groups = [.. nodesAndLinks.SelectMany(element => _network.GroupsOf[element]).Distinct()];
            components.AddRange(groups);
        }

        return components;
    }

    private bool IsLink(int component) => component >= _network.NodeCount && component < _network.ElementCount;

    private bool IsWorking(int element, bool[] hasFailed)
    {
        foreach (var group in _network.GroupsOf[element])
        {
            if (hasFailed[group])
            {
                return false;
            }
        }

        return !hasFailed[element];
    }

    private bool IsWorking(SearchGraph graph, int vertex, bool[] hasFailed)
    {
        var condition = graph.GetCondition(vertex);
        return IsWorking(graph.GetNode(vertex), hasFailed)
            && (condition == SearchGraph.NoCondition || !hasFailed[condition]);
    }

    /// <summary>Tells, by breadth-first search, whether a requirement has a working path within the limit.</summary>
    private bool HasWorkingPath(PathRequirement requirement, bool[] hasFailed)
    {
        var graph = requirement.Graph;
        if (_depths.Length < graph.VertexCount)
        {
            _depths = new int[graph.VertexCount];
            _queue = new int[graph.VertexCount];
        }

        var queueLength = 0;
        foreach (var source in requirement.Sources)
        {
            if (IsWorking(graph, source, hasFailed))
            {
                _depths[source] = 1;
                _queue[queueLength] = source;
                queueLength++;
            }
        }

        var arcs = graph.Arcs;
        var maxHops = pair.Condition.MaxHops ?? int.MaxValue;
        var hasReachedTarget = false;
        for (var position = 0; position < queueLength && !hasReachedTarget; position++)
        {
            var node = _queue[position];

            // Depths count from 1, so a node's depth is the number of hops to its neighbours.
            if (_depths[node] > maxHops)
            {
                break;
            }

            Work++;
            foreach (var (link, neighbor) in arcs[node])
            {
                if (
                    _depths[neighbor] == NotReached
                    && IsWorking(link, hasFailed)
                    && IsWorking(graph, neighbor, hasFailed)
                )
                {
                    _depths[neighbor] = _depths[node] + 1;
                    _queue[queueLength] = neighbor;
                    queueLength++;
                    hasReachedTarget |= requirement.IsTarget(neighbor);
                }
            }
        }

        foreach (var node in _queue.AsSpan(0, queueLength))
        {
            _depths[node] = NotReached;
        }

        return hasReachedTarget;
    }

    /// <summary>Reads the costs from an array.</summary>
    private readonly struct ArrayCosts(double[] costs) : IComponentCosts
    {
        public double GetCost(int component) => costs[component];
    }

    /// <summary>Blocks the failed components, and gives every other one a cost of 1.</summary>
    private readonly struct FailureMaskCosts(bool[] hasFailed) : IComponentCosts
    {
        public double GetCost(int component) => hasFailed[component] ? double.PositiveInfinity : 1;
    }

    /// <summary>Computes each cost when the search asks for it.</summary>
    private readonly struct DelegateCosts(Func<int, double> getCost) : IComponentCosts
    {
        public double GetCost(int component) => getCost(component);
    }
}
