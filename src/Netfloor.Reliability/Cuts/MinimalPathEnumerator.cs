using Netfloor.Reliability.Routing;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Cuts;

/// <summary>Lists every minimal path of a pair: each minimal set of components that keeps it up by working.</summary>
/// <remarks>
/// For a pair of sites, the simple paths within the hop limit are found by depth-first search with backtracking. For an
/// <c>among</c> pair, the minimal paths are the minimal transversals of the minimal cuts.
/// </remarks>
internal sealed class MinimalPathEnumerator
{
    private readonly PairProblem _problem;
    private readonly PathRequirement _requirement;
    private readonly SetFamilyBuilder _paths;
    private readonly SearchGraph _graph;
    private readonly bool[] _isOutOfService;

    // Marks the vertices that are out of service, the sources, and the vertices on the current path.
    private readonly bool[] _isBlocked;
    private readonly List<int> _currentPath = [];
    private readonly List<int> _currentConditions = [];

    private MinimalPathEnumerator(PairProblem problem, PathRequirement requirement, SetFamilyBuilder paths)
    {
        _problem = problem;
        _requirement = requirement;
        _paths = paths;
        _graph = requirement.Graph;
        _isOutOfService = [.. Enumerable.Range(0, problem.Network.ElementCount).Select(problem.IsOutOfService)];
        _isBlocked = [.. Enumerable.Range(0, _graph.VertexCount).Select(IsVertexOutOfService)];
    }

    /// <summary>Returns the paths. The family is incomplete if there are too many or the time runs out.</summary>
    public static SetFamily Enumerate(PairProblem problem, int maxSets, CancellationToken budget)
    {
        if (problem.Pair.IsAmong)
        {
            var cuts = MinimalCutEnumerator.Enumerate(problem, maxSets, budget);
            return MinimalTransversals.Enumerate(cuts, problem.Pair.ComponentCount, maxSets, budget);
        }

        var simplePaths = EnumerateSimplePaths(problem, problem.Pair.GetRequirements().Single(), maxSets, budget);
        if (!simplePaths.IsComplete)
        {
            return SetFamily.Unfinished;
        }

        // If no link is perfect, each simple path's set names all its links, so no set contains another.
        var links = Enumerable.Range(problem.Network.NodeCount, problem.Network.Links.Count);
        if (problem.Pair.Condition.RouteGraphs.Count == 0 && links.All(link => problem.Unavailabilities[link] > 0))
        {
            return simplePaths;
        }

        var minimalPaths = new SetFamilyBuilder(maxSets, budget);
        foreach (var path in minimalPaths.TakeWithinLimits(simplePaths.Sets))
        {
            if (MinimizePath(problem, path).Length == path.Length)
            {
                minimalPaths.Add(path);
            }
        }

        return minimalPaths.Build();
    }

    /// <summary>
    /// Returns, for each simple path that meets a requirement within the hop limit, its components that can fail. One
    /// set may contain another.
    /// </summary>
    public static SetFamily EnumerateSimplePaths(
        PairProblem problem,
        PathRequirement requirement,
        int maxSets,
        CancellationToken budget
    )
    {
        var paths = new SetFamilyBuilder(maxSets, budget);
        var search = new MinimalPathEnumerator(problem, requirement, paths);
        var sources = Array.FindAll(requirement.Sources, source => !search._isBlocked[source]);

        // A path through a second source would contain the path that starts there.
        foreach (var source in sources)
        {
            search._isBlocked[source] = true;
        }

        foreach (var source in sources)
        {
            search.Visit(source, problem.Pair.Condition.MaxHops ?? int.MaxValue);
        }

        return paths.Build();
    }

    /// <summary>Drops components from a path until every remaining one is needed, and returns those sorted.</summary>
    public static int[] MinimizePath(PairProblem problem, IEnumerable<int> path)
    {
        var hasFailed = Array.ConvertAll(problem.Unavailabilities, down => down > 0);
        int[] members = [.. path.Order()];
        foreach (var component in members)
        {
            hasFailed[component] = false;
        }

        foreach (var component in members)
        {
            hasFailed[component] = true;
            if (!problem.PathFinder.IsUp(hasFailed))
            {
                hasFailed[component] = false;
            }
        }

        return Array.FindAll(members, component => !hasFailed[component]);
    }

    private bool IsVertexOutOfService(int vertex)
    {
        var condition = _graph.GetCondition(vertex);
        return _isOutOfService[_graph.GetNode(vertex)]
            || (condition != SearchGraph.NoCondition && _problem.Unavailabilities[condition] >= 1);
    }

    private void Visit(int node, int hopsLeft)
    {
        _currentPath.Add(_graph.GetNode(node));
        _currentConditions.Add(_graph.GetCondition(node));
        if (_requirement.IsTarget(node))
        {
            var conditions = _currentConditions.Where(item =>
                item != SearchGraph.NoCondition && _problem.CanFail(item)
            );
            _paths.Add(_currentPath.SelectMany(_problem.GetFailureCauses).Concat(conditions));
        }
        else if (hopsLeft > 0)
        {
            VisitNeighbors(node, hopsLeft - 1);
        }

        _currentPath.RemoveAt(_currentPath.Count - 1);
        _currentConditions.RemoveAt(_currentConditions.Count - 1);
    }

    private void VisitNeighbors(int node, int hopsLeft)
    {
        var openArcs = Array.FindAll(_graph.Arcs[node], arc => !_isOutOfService[arc.Link] && !_isBlocked[arc.Node]);
        foreach (var (link, neighbor) in openArcs)
        {
            if (_paths.ShouldStop())
            {
                return;
            }

            _isBlocked[neighbor] = true;
            if (openArcs.Length == 1 || CanReachTarget(neighbor, hopsLeft))
            {
                _currentPath.Add(link);
                Visit(neighbor, hopsLeft);
                _currentPath.RemoveAt(_currentPath.Count - 1);
            }

            _isBlocked[neighbor] = false;
        }
    }

    // Without this breadth-first look ahead, the search could spend exponential time in a dead end.
    private bool CanReachTarget(int start, int hopsLeft)
    {
        var isSeenOrBlocked = (bool[])_isBlocked.Clone();
        var queue = new Queue<(int Node, int HopsLeft)>([(start, hopsLeft)]);
        while (queue.TryDequeue(out var current))
        {
            if (_requirement.IsTarget(current.Node))
            {
                return true;
            }

            if (current.HopsLeft == 0)
            {
                continue;
            }

            foreach (var (link, neighbor) in _graph.Arcs[current.Node])
            {
                if (!_isOutOfService[link] && !isSeenOrBlocked[neighbor])
                {
                    isSeenOrBlocked[neighbor] = true;
                    queue.Enqueue((neighbor, current.HopsLeft - 1));
                }
            }
        }

        return false;
    }
}
