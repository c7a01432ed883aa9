namespace Netfloor.Reliability.Routing;

/// <summary>Searches a part of an exploration breadth first, and returns the components of the way found.</summary>
/// <remarks>A way is any stretch of a legal path. Its places are vertices of a <see cref="RouteGraph"/>.</remarks>
internal sealed class WaySearch
{
    private readonly RoutedNetwork _routing;
    private readonly RouteGraph _routes;
    private readonly RouteState[] _states;

    /// <param name="explored">The states that legal paths reach.</param>
    /// <param name="isKept">Marks the states that a way may use.</param>
    public WaySearch(RouteExplorer explored, bool[] isKept)
    {
        _routing = explored.Routing;
        _routes = new RouteGraph(explored, isKept);
        _states = [.. explored.States.Where((_, index) => isKept[index])];
    }

    public int[] Sources => _routes.Sources;

    public bool IsTarget(int vertex) => _routes.IsTarget(vertex);

    public int GetVertex(int state) => _routes.GetVertex(state);

    public int GetNode(int vertex) => _routes.Graph.GetNode(vertex);

    /// <summary>Returns the area in which ways arrive at a vertex, or null up to the first router.</summary>
    public RoutingArea? GetArea(int vertex) => _states[vertex].Area;

    /// <summary>Tells whether ways arrive at a vertex by a default route from BGP.</summary>
    public bool IsReachedByDefaultRoute(int vertex) => _states[vertex].CameByDefaultRoute;

    public List<int>? FindFromSource(Predicate<int> isGoal, Predicate<int> works) =>
        Find(Sources, isGoal, mayEnter: _ => true, works);

    /// <summary>Returns a shortest working way from any of the start vertices to a goal, or null.</summary>
    public List<int>? Find(int[] starts, Predicate<int> isGoal, Predicate<int> mayEnter, Predicate<int> works)
    {
        var firstArcs = Array.ConvertAll(starts, start => new Arc(RouteState.None, start));
        return Find(firstArcs, isGoal, vertex => mayEnter(vertex) || starts.Contains(vertex), works);
    }

    /// <summary>Returns a shortest working way that begins with one of the arcs, or null.</summary>
    public List<int>? Find(Arc[] firstArcs, Predicate<int> isGoal, Predicate<int> mayEnter, Predicate<int> works)
    {
        var arrivals = new Dictionary<int, Arrival>();
        var queue = new Queue<(Arc Arc, int Previous)>(firstArcs.Select(arc => (arc, RouteState.None)));
        while (queue.TryDequeue(out var next))
        {
            var (link, vertex) = next.Arc;
            if (arrivals.ContainsKey(vertex) || !mayEnter(vertex) || !CanArrive(link, vertex, works))
            {
                continue;
            }

            arrivals[vertex] = new Arrival(link, next.Previous);
            if (isGoal(vertex))
            {
                return TraceBack(vertex, arrivals);
            }

            foreach (var arc in _routes.Graph.Arcs[vertex])
            {
                queue.Enqueue((arc, vertex));
            }
        }

        return null;
    }

    private bool CanArrive(int link, int vertex, Predicate<int> works)
    {
        var condition = _routes.Graph.GetCondition(vertex);
        return _routing.IsWorking(GetNode(vertex), works)
            && (link == RouteState.None || _routing.IsWorking(link, works))
            && (condition == SearchGraph.NoCondition || works(condition));
    }

    private List<int> TraceBack(int goal, Dictionary<int, Arrival> arrivals)
    {
        var components = new List<int>();
        for (var vertex = goal; vertex != RouteState.None; vertex = arrivals[vertex].Previous)
        {
            var link = arrivals[vertex].Link;
            components.AddRange(
                _routing.GetComponents(link == RouteState.None ? [GetNode(vertex)] : [GetNode(vertex), link])
            );
            if (_routes.Graph.GetCondition(vertex) != SearchGraph.NoCondition)
            {
                components.Add(_routes.Graph.GetCondition(vertex));
            }
        }

        return components;
    }

    private readonly record struct Arrival(int Link, int Previous);
}
