namespace Netfloor.Reliability.Routing;

/// <summary>Finds the cases in which the links do not tell what IS-IS's overload bit does to a pair.</summary>
/// <remarks>
/// As a rule, an overloaded router is as good as down for the traffic through it, and its own traffic is unaffected.
/// The exceptions come from other protocols, which ignore the bit, and from the default route of level 1.
/// </remarks>
internal static class OverloadRules
{
    public static bool HasUncertainEffect(RoutedNetwork routing, int router, int[] ends)
    {
        var profile = routing.Profiles[router];
        var mayNeedDefaultRoute = Array.Exists(ends, end =>
            end != router && !routing.Profiles[end].AttachedAreas.Contains(RoutingArea.Level2)
        );
        if (ends.Contains(router))
        {
            // Level 1 takes no default route from an overloaded router, and has no other route to a level 2 address.
            return mayNeedDefaultRoute
                && profile.IsBorderOf(RoutingArea.Level1)
                && !routing.GetHomeAreas(router, RoutingProtocol.Isis).Contains(RoutingArea.Level1);
        }

        var alsoRunsOspf = profile.IsAttachedTo(RoutingProtocol.Isis) && profile.IsAttachedTo(RoutingProtocol.Ospf);
        return alsoRunsOspf || (mayNeedDefaultRoute && MayKeepBorderRouterAttached(routing, router));
    }

    // An overloaded router keeps its adjacencies, so a border router next to it goes on giving level 1 a default route.
    private static bool MayKeepBorderRouterAttached(RoutedNetwork routing, int router)
    {
        var direct = routing
            .Network.Outgoing[router]
            .Where(arc => routing.GetAreas(arc.Link).Contains(RoutingArea.Level2))
            .Select(arc => arc.Node);
        var switched = routing
            .Profiles[router]
            .SwitchedAdjacencies.Where(adjacency => adjacency.Area == RoutingArea.Level2)
            .Select(adjacency => adjacency.Neighbor);
        return direct
            .Concat(switched)
            .Select(neighbor => routing.Profiles[neighbor])
            .Any(neighbor => neighbor.Role == NodeRole.OpenSwitch || neighbor.IsBorderOf(RoutingArea.Level1));
    }
}
