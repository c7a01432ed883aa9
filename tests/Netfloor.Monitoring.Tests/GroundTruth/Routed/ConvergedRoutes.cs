namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>The routes that every router has once the protocols have converged on the present state.</summary>
/// <remarks>
/// This is the oracle of the routed scenarios. It knows nothing of netfloor's legal paths: each router chooses its own
/// route, and a packet follows those choices hop by hop. OSPF is preferred to IS-IS, and IS-IS to BGP.
/// </remarks>
internal sealed class ConvergedRoutes
{
    private readonly RoutingDesign _design;
    private readonly List<Adjacency> _working;
    private readonly LinkStateSimulator _ospf;
    private readonly LinkStateSimulator _isis;
    private readonly Dictionary<(Router Router, Router Target), Route> _routes = [];

    public ConvergedRoutes(RoutingDesign design)
    {
        _design = design;
        _working = [.. design.Adjacencies.Where(adjacency => adjacency.IsWorking)];
        _ospf = CreateSimulator(Protocol.Ospf, design.OspfAreas, overloaded: []);
        _isis = CreateSimulator(Protocol.Isis, AreaDesign.Isis, design.Routers.FindAll(router => router.Overloads > 0));
        Bgp = new BgpSimulator(design.Routers, ListBgpSessions());
    }

    public BgpSimulator Bgp { get; }

    public bool CanPing(Router one, Router other) => Delivers(one, other) && Delivers(other, one);

    /// <summary>Finds the route that a router uses for the address of another, or null if it has none.</summary>
    public Route FindRoute(Router router, Router target)
    {
        if (!_routes.TryGetValue((router, target), out var route))
        {
            route = FindInteriorRoute(_ospf, Protocol.Ospf, router, target)
                ?? FindInteriorRoute(_isis, Protocol.Isis, router, target)
                ?? FindBgpRoute(router, target);
            _routes[(router, target)] = route;
        }

        return route;
    }

    private bool Delivers(Router source, Router target)
    {
        var router = source;
        for (var hops = 0; hops < _design.Routers.Count && router is not null && router != target; hops++)
        {
            router = _design.FindRouter(FindRoute(router, target)?.NextHop.Remote.Device);
        }

        return router == target;
    }

    private Route FindInteriorRoute(LinkStateSimulator simulator, Protocol protocol, Router router, Router target)
    {
        if (simulator.FindRoute(router.Number, target.Number) is not { } route)
        {
            return null;
        }

        var nextHop = _working
            .Where(adjacency => adjacency.Protocol == protocol && adjacency.Subnet.Area == route.Area)
            .Where(adjacency => adjacency.Local.Device == router.Device)
            .Where(adjacency => adjacency.Remote.Device == _design.Routers[route.NextHop].Device)
            .MinBy(adjacency => adjacency.Subnet.Cost);
        return new Route(nextHop, route.Prefix);
    }

    private Route FindBgpRoute(Router router, Router target)
    {
        if (Bgp.GetReceivedPaths(router, target) is not [var best, ..])
        {
            return null;
        }

        // The next hop of an internal route is the peer's loopback, which OSPF resolves.
        var nextHop = best.Session.External ?? FindRoute(router, best.Session.Peer).NextHop;
        return new Route(nextHop, RoutePrefix.Host);
    }

    private LinkStateSimulator CreateSimulator(Protocol protocol, AreaDesign areaDesign, List<Router> overloaded)
    {
        List<SimulatedLink> ToLinks(IEnumerable<Adjacency> adjacencies) =>
            [
                .. from adjacency in adjacencies
                where adjacency.Protocol == protocol
                let local = _design.FindRouter(adjacency.Local.Device).Number
                let remote = _design.FindRouter(adjacency.Remote.Device).Number
                where local < remote
                select new SimulatedLink(local, remote, adjacency.Subnet.Area, adjacency.Subnet.Cost),
            ];

        int[] homeAreas = [.. _design.Routers.Select(router => router.HomeArea)];
        return new LinkStateSimulator(areaDesign, homeAreas, ToLinks(_design.Adjacencies), ToLinks(_working))
        {
            Overloaded = overloaded.ConvertAll(router => router.Number),
        };
    }

    private List<BgpSession> ListBgpSessions()
    {
        var external =
            from adjacency in _working
            where adjacency.Protocol == Protocol.Bgp
            let router = _design.FindRouter(adjacency.Local.Device)
            select new BgpSession(router, _design.FindRouter(adjacency.Remote.Device), adjacency);
        var withinAs =
            from router in _design.Routers
            from peer in _design.GetInternalPeers(router)
            where _ospf.CanPing(router.Number, peer.Number)
            select new BgpSession(router, peer, External: null);
        return [.. external, .. withinAs];
    }
}

/// <summary>An entry of a router's forwarding table.</summary>
internal sealed record Route(Adjacency NextHop, RoutePrefix Prefix);
