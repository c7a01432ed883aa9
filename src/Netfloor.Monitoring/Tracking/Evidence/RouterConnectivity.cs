namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Tells which routers are joined by adjacencies that work, within an area or by interior protocols.</summary>
/// <param name="graph">The routers and their adjacencies.</param>
/// <param name="isUp">Tells whether a link or a condition works. Its answers must not change.</param>
internal sealed class RouterConnectivity(RoutingGraph graph, Func<ComponentId, bool> isUp)
{
    // A null area stands for all areas of all interior protocols together.
    private readonly Dictionary<(RoutingArea? Area, string Router), HashSet<string>> _components = [];

    public bool Works(RouterEdge edge) => edge.Needs.All(isUp);

    public bool AreAdjacent(string router, string neighbor, RoutingProtocol protocol) =>
        graph.GetEdges(router).Any(edge => edge.Neighbor == neighbor && edge.Area.Protocol == protocol && Works(edge));

    public bool AreJoinedIn(RoutingArea area, string first, string second) =>
        GetComponent(area, first).Contains(second);

    /// <summary>Returns the routers that interior protocols join to this one, which is among them.</summary>
    /// <remarks>All the routers of one domain get the same object.</remarks>
    public IReadOnlySet<string> GetDomain(string router) => GetComponent(area: null, router);

    private HashSet<string> GetComponent(RoutingArea? area, string start)
    {
        if (_components.TryGetValue((area, start), out var known))
        {
            return known;
        }

        HashSet<string> component = [start];
        var queue = new Queue<string>(component);
        while (queue.TryDequeue(out var router))
        {
            _components[(area, router)] = component;
            foreach (var edge in graph.GetEdges(router))
            {
                var isInScope = area is null ? edge.Area.IsInterior : edge.Area == area;
                if (isInScope && Works(edge) && component.Add(edge.Neighbor))
                {
                    queue.Enqueue(edge.Neighbor);
                }
            }
        }

        return component;
    }
}
