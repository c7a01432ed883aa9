namespace Netfloor.Testing;

/// <summary>A link of a simulated network. Area 0 is OSPF's backbone, or IS-IS's level 2.</summary>
internal sealed record SimulatedLink(int From, int To, int Area, int Cost);

/// <summary>A router's route to the address of another.</summary>
/// <param name="NextHop">The neighbour that packets are sent to.</param>
/// <param name="Area">The area of the link to that neighbour.</param>
/// <param name="Cost">The sum of the links' costs.</param>
/// <param name="Prefix">Which addresses the route covers.</param>
internal sealed record LinkStateRoute(int NextHop, int Area, int Cost, RoutePrefix Prefix = RoutePrefix.Host);

/// <summary>The addresses that a <see cref="LinkStateRoute"/> covers.</summary>
internal enum RoutePrefix
{
    Host,
    AreaRange,
    Default,
}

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

    private readonly Dictionary<(int Area, int Router), LinkStateRoute?[]> _treesByRoot = [];

    /// <summary>The routers that have set IS-IS's overload bit, so that no path is computed through them.</summary>
    public IReadOnlyCollection<int> Overloaded { get; init; } = [];

    private IEnumerable<int> Routers => Enumerable.Range(0, homeAreas.Length);

    public bool CanPing(int source, int target) => Delivers(source, target) && Delivers(target, source);

    public LinkStateRoute? FindRoute(int router, int target)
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

    private bool Delivers(int source, int target)
    {
        int? router = source;
        for (var hops = 0; hops < homeAreas.Length && router is not null && router != target; hops++)
        {
            router = FindRoute(router.Value, target)?.NextHop;
        }

        return router == target;
    }

    private LinkStateRoute? FindBySummary(int router, int[] areas, int target)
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
                Prefix = IsInRange(target) ? RoutePrefix.AreaRange : RoutePrefix.Host,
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

        var announced = IsInRange(target) ? Routers.Where(router => homeAreas[router] == home) : [target];
        var ownCost = announced.Max(router => FindInArea(home, border, router)?.Cost);
        if (ownCost is not null)
        {
            return area == home ? null : ownCost;
        }

        return area == Backbone ? null : FindBySummary(border, [Backbone], target)?.Cost;
    }

    private LinkStateRoute? FindByDefault(int router)
    {
        if (design is AreaDesign.Ospf or AreaDesign.Ranges || IsBorder(router))
        {
            return null;
        }

        var exits = Routers.Where(IsBorder).Except(Overloaded).ToList();
        var nearest = GetAreas(router)
            .Where(area => area != Backbone)
            .SelectMany(area => exits.Select(border => FindInArea(area, router, border)))
            .MinBy(route => route?.Cost ?? int.MaxValue);
        return nearest is null ? null : nearest with { Prefix = RoutePrefix.Default };
    }

    private bool IsInRange(int target) => design == AreaDesign.Ranges && homeAreas[target] != Backbone;

    private bool IsBorder(int router) =>
        GetAreas(router).Length > 1
        && (HasBackboneNeighbor(router) || (design != AreaDesign.Isis && homeAreas[router] == Backbone));

    private bool HasBackboneNeighbor(int router) =>
        workingLinks.Exists(link => link.Area == Backbone && Touches(link, router));

    private int[] GetAreas(int router) =>
        [.. allLinks.Where(link => Touches(link, router)).Select(link => link.Area).Distinct()];

    private static bool Touches(SimulatedLink link, int router) => link.From == router || link.To == router;

    private LinkStateRoute? FindInArea(int area, int router, int target)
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
    private LinkStateRoute?[] ComputeRoutesTo(int area, int target)
    {
        var routes = new LinkStateRoute?[homeAreas.Length];
        routes[target] = new LinkStateRoute(target, area, Cost: 0);
        var arcs = workingLinks
            .Where(link => link.Area == area)
            .SelectMany(link => new[] { link, link with { From = link.To, To = link.From } })
            .Where(arc => arc.To == target || !Overloaded.Contains(arc.To))
            .ToList();
        foreach (var arc in Routers.SelectMany(_ => arcs))
        {
            var cost = routes[arc.To]?.Cost + arc.Cost;
            if (cost < (routes[arc.From]?.Cost ?? int.MaxValue))
            {
                routes[arc.From] = new LinkStateRoute(arc.To, area, cost.Value);
            }
        }

        return routes;
    }
}
