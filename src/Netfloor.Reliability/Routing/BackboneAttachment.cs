namespace Netfloor.Reliability.Routing;

/// <summary>Finds out whether a router has an adjacency in the backbone, in one state of the network.</summary>
internal static class BackboneAttachment
{
    /// <summary>Returns the components of an adjacency that certainly works, or null if there is none.</summary>
    public static List<int>? FindCertain(RoutedNetwork routing, int router, RoutingArea backbone, Predicate<int> works)
    {
        var direct = routing
            .Network.Outgoing[router]
            .Where(arc => routing.Profiles[arc.Node].IsRouter && routing.GetAreas(arc.Link).Contains(backbone))
            .Select(arc => routing.GetComponents([router, arc.Link, arc.Node]));
        var switched = routing
            .Profiles[router]
            .SwitchedAdjacencies.Where(adjacency => adjacency.Area == backbone)
            .Select(adjacency => GetComponents(routing, adjacency));
        return direct.Concat(switched).FirstOrDefault(components => components.TrueForAll(works));
    }

    /// <summary>Returns the components of a working link that may carry an adjacency, or else null.</summary>
    public static List<int>? FindPossible(RoutedNetwork routing, int router, RoutingArea backbone, Predicate<int> works)
    {
        var adjacencies = routing.Profiles[router].SwitchedAdjacencies.FindAll(end => end.Area == backbone);
        bool IsInBackbone(int link) =>
            routing.GetAreas(link).Contains(backbone) || adjacencies.Exists(end => end.Links.Contains(link));

        return routing
            .Network.Outgoing[router]
            .Where(arc => IsInBackbone(arc.Link))
            .Select(arc => routing.GetComponents([router, arc.Link, arc.Node]))
            .FirstOrDefault(components => components.TrueForAll(works));
    }

    private static List<int> GetComponents(RoutedNetwork routing, AdjacencyEnd adjacency)
    {
        var network = routing.Network;
        var elements = adjacency.Links.SelectMany(link => new[] { network.From(link), link, network.To(link) });
        var components = routing.GetComponents(elements);
        if (adjacency.Condition != SearchGraph.NoCondition)
        {
            components.Add(adjacency.Condition);
        }

        return components;
    }
}
