namespace Netfloor.Reliability.Routing;

/// <summary>Gives each link its areas: those of its <see cref="LinkArea"/> facts, or else a default.</summary>
internal static class LinkAreaResolver
{
    /// <summary>Returns each link's areas, by its position, and attaches the link's routers to those areas.</summary>
    public static RoutingArea[][] Resolve(Network network, RouterProfile[] profiles)
    {
        var statedAreas = network.Routing.OfType<LinkArea>().ToLookup(fact => fact.Link, fact => fact.Area);
        RoutingArea[][] areas =
        [
            .. network.Links.Select(link =>
                statedAreas[link.Name].OrderBy(area => (area.Protocol, area.Number)).ToArray()
            ),
        ];
        var routersByLink = Enumerable
            .Range(network.NodeCount, areas.Length)
            .Select(link => GetRoutingEnds(profiles[network.From(link)], profiles[network.To(link)]))
            .ToArray();
        AttachRouters(areas, routersByLink);

        // All defaults are chosen before any is attached, so that they do not depend on the order of the links.
        var usualProtocol = FindUsualInteriorProtocol(profiles);
        for (var position = 0; position < areas.Length; position++)
        {
            if (areas[position].Length == 0)
            {
                areas[position] = ChooseDefault(routersByLink[position], usualProtocol);
            }
        }

        AttachRouters(areas, routersByLink);
        return areas;
    }

    // A link to a switch that is not open carries only the adjacencies that are known to cross it.
    private static RouterProfile[] GetRoutingEnds(RouterProfile from, RouterProfile to)
    {
        RouterProfile[] ends = [from, to];
        return Array.Exists(ends, end => end.Role == NodeRole.Switch) ? [] : Array.FindAll(ends, end => end.IsRouter);
    }

    private static void AttachRouters(RoutingArea[][] areas, RouterProfile[][] routersByLink)
    {
        foreach (var (linkAreas, routers) in areas.Zip(routersByLink))
        {
            foreach (var router in routers)
            {
                Array.ForEach(linkAreas, router.Attach);
            }
        }
    }

    private static RoutingProtocol FindUsualInteriorProtocol(RouterProfile[] profiles) =>
        profiles
            .SelectMany(GetInteriorAreas)
            .CountBy(area => area.Protocol)
            .OrderByDescending(count => count.Value)
            .ThenBy(count => count.Key)
            .Select(count => count.Key)
            .FirstOrDefault(RoutingProtocol.Ospf);

    private static IEnumerable<RoutingArea> GetInteriorAreas(RouterProfile router) =>
        router.AttachedAreas.Union(router.AddressAreas).Where(area => area.IsInterior);

    private static RoutingArea[] ChooseDefault(RouterProfile[] routers, RoutingProtocol usualProtocol)
    {
        if (routers.Length == 0)
        {
            return [];
        }

        var allRunBgp = Array.TrueForAll(routers, router => router.Asn != RouterProfile.NoAsn);
        if (allRunBgp && routers is [var first, var second] && first.Asn != second.Asn)
        {
            return [RoutingArea.Bgp];
        }

        // A router on a LAN may meet both routers of its own AS and those of others.
        var interior = ChooseInteriorDefault(routers, usualProtocol);
        return allRunBgp && routers.Length == 1 ? [interior, RoutingArea.Bgp] : [interior];
    }

    private static RoutingArea ChooseInteriorDefault(RouterProfile[] routers, RoutingProtocol usualProtocol)
    {
        var protocol = routers
            .SelectMany(router => GetInteriorAreas(router).Select(area => area.Protocol).Distinct())
            .CountBy(candidate => candidate)
            .OrderByDescending(count => count.Value)
            .ThenBy(count => count.Key)
            .Select(count => count.Key)
            .FirstOrDefault(usualProtocol);

        // A link does not put a router into the backbone that is known to be outside it.
        var backbone = RoutingArea.GetBackbone(protocol);
        return routers
            .Where(router => !GetInteriorAreas(router).Contains(backbone))
            .SelectMany(router => router.AddressAreas)
            .Where(area => area.Protocol == protocol)
            .OrderBy(area => area.Number)
            .FirstOrDefault(backbone);
    }
}
