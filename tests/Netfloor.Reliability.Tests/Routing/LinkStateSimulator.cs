namespace Netfloor.Reliability.Tests.Routing;

/// <summary>A link of a simulated network. Area 0 is OSPF's backbone, or IS-IS's level 2.</summary>
internal sealed record SimulatedLink(int From, int To, int Area, int Cost);

/// <summary>How a simulated network routes between its areas.</summary>
internal enum AreaDesign
{
    Ospf,

    /// <summary>OSPF, whose border routers give the other areas only a default route.</summary>
    TotallyStubby,

    /// <summary>OSPF, whose border routers announce each area as one range.</summary>
    Ranges,

    /// <summary>IS-IS, with all of level 1 in area 1. Level 1 routes are passed into level 2.</summary>
    Isis,
}

/// <summary>Computes each router's own route, as OSPF or IS-IS would, and forwards a packet hop by hop.</summary>
/// <remarks>It shares no idea of a legal path with the product. Border routers behave as in RFC 3509.</remarks>
/// <param name="design">How routes pass between the areas.</param>
/// <param name="homeAreas">For each router, the area of its address.</param>
/// <param name="allLinks">The configured links.</param>
/// <param name="workingLinks">The links that work.</param>
internal sealed class LinkStateSimulator(
    AreaDesign design,
    int[] homeAreas,
    List<SimulatedLink> allLinks,
    List<SimulatedLink> workingLinks
)
{
    private const int Backbone = 0;

    private readonly Dictionary<(int Area, int Router), Route?[]> _treesByRoot = [];

    private IEnumerable<int> Routers => Enumerable.Range(0, homeAreas.Length);

    public bool CanPing(int source, int target) => Delivers(source, target) && Delivers(target, source);

    private bool Delivers(int source, int target)
    {
        int? router = source;
        for (var hops = 0; hops < homeAreas.Length && router is not null && router != target; hops++)
        {
            router = FindRoute(router.Value, target)?.NextHop;
        }

        return router == target;
    }

    private Route? FindRoute(int router, int target)
    {
        if (FindInArea(homeAreas[target], router, target) is { } inside)
        {
            return inside;
        }

        // A router that announces a range discards what falls into it and has no more specific route.
        if (design == AreaDesign.Ranges && FindSummaryCost(router, Backbone, target) is not null)
        {
            return null;
        }

        int[] areas = IsBorder(router) && HasBackboneNeighbor(router) ? [Backbone] : GetAreas(router);
        return FindBySummary(router, areas, target) ?? FindByDefault(router);
    }

    private Route? FindBySummary(int router, int[] areas, int target)
    {
        var routes =
            from area in areas
            from border in Routers
            where border != router && IsBorder(border)
            let way = FindInArea(area, router, border)
            where way is not null
            let cost = FindSummaryCost(border, area, target)
            where cost is not null
            select way with
            {
                Cost = way.Cost + cost.Value,
            };
        return routes.MinBy(route => route.Cost);
    }

    /// <summary>Returns the cost at which a border router announces a target into an area, if it does.</summary>
    private int? FindSummaryCost(int border, int area, int target)
    {
        var home = homeAreas[target];
        if (!IsBorder(border) || (area != Backbone && design is AreaDesign.TotallyStubby or AreaDesign.Isis))
        {
            return null;
        }

        var isInRange = design == AreaDesign.Ranges && home != Backbone;
        var announced = isInRange ? Routers.Where(router => homeAreas[router] == home) : [target];
        var ownCost = announced.Max(router => FindInArea(home, border, router)?.Cost);
        if (ownCost is not null)
        {
            return area == home ? null : ownCost;
        }

        return area == Backbone ? null : FindBySummary(border, [Backbone], target)?.Cost;
    }

    private Route? FindByDefault(int router)
    {
        if (design is AreaDesign.Ospf or AreaDesign.Ranges || IsBorder(router))
        {
            return null;
        }

        return GetAreas(router)
            .Where(area => area != Backbone)
            .SelectMany(area => Routers.Where(IsBorder).Select(border => FindInArea(area, router, border)))
            .MinBy(route => route?.Cost ?? int.MaxValue);
    }

    private bool IsBorder(int router) =>
        GetAreas(router).Length > 1
        && (HasBackboneNeighbor(router) || (design != AreaDesign.Isis && homeAreas[router] == Backbone));

    private bool HasBackboneNeighbor(int router) =>
        workingLinks.Exists(link => link.Area == Backbone && Touches(link, router));

    private int[] GetAreas(int router) =>
        [.. allLinks.Where(link => Touches(link, router)).Select(link => link.Area).Distinct()];

    private static bool Touches(SimulatedLink link, int router) => link.From == router || link.To == router;

    private Route? FindInArea(int area, int router, int target)
    {
        if (!GetAreas(router).Contains(area))
        {
            return null;
        }

        if (!_treesByRoot.TryGetValue((area, target), out var tree))
        {
            tree = ComputeRoutesTo(area, target);
            _treesByRoot[(area, target)] = tree;
        }

        return tree[router];
    }

    // This is the Bellman-Ford algorithm.
    private Route?[] ComputeRoutesTo(int area, int target)
    {
        var routes = new Route?[homeAreas.Length];
        routes[target] = new Route(target, Cost: 0);
        var arcs = workingLinks
            .Where(link => link.Area == area)
            .SelectMany(link => new[] { link, link with { From = link.To, To = link.From } })
            .ToList();
        foreach (var arc in Routers.SelectMany(_ => arcs))
        {
            var cost = routes[arc.To]?.Cost + arc.Cost;
            if (cost < (routes[arc.From]?.Cost ?? int.MaxValue))
            {
                routes[arc.From] = new Route(arc.To, cost.Value);
            }
        }

        return routes;
    }

    private sealed record Route(int NextHop, int Cost);
}
