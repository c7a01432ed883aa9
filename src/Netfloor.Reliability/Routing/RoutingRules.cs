namespace Netfloor.Reliability.Routing;

/// <summary>Decides, for the paths of one pair, which hops between routers the routing protocols allow.</summary>
/// <remarks>
/// A hop is allowed only if routes for both ends would be announced over it, so a legal path works in both directions.
/// <list type="bullet">
/// <item>OSPF and IS-IS go from the area of one end's address through the backbone into that of the other's.</item>
/// <item>BGP enters no AS twice, and passes through an AS only where that has been seen to pass routes on.</item>
/// <item>A path changes from one protocol to another only where routes have been seen to cross.</item>
/// </list>
/// </remarks>
/// <param name="routing">The network's facts.</param>
/// <param name="sources">The nodes whose addresses the far end must reach.</param>
/// <param name="targets">The nodes whose addresses the near end must reach.</param>
/// <param name="visitedSets">Holds the sets to which the states refer.</param>
internal sealed class RoutingRules(RoutedNetwork routing, int[] sources, int[] targets, VisitedSets visitedSets)
{
    /// <summary>Tries a hop from the router of a state to a neighbour.</summary>
    public Step TryHop(RouteState state, RoutingArea area, int neighbor)
    {
        if (!area.IsInterior)
        {
            return TryBgpHop(state, neighbor);
        }

        var departure = TryDepart(state, area);
        return departure.Refusal is null ? TryArrive(departure.State, neighbor) : departure;
    }

    /// <summary>Tries the first half of an interior hop, which does not depend on the neighbour.</summary>
    public Step TryDepart(RouteState state, RoutingArea area)
    {
        var router = state.Node;
        var next = state with
        {
            Node = RouteState.None,
            Stage = PathStage.BetweenRouters,
            Area = area,
            CameByDefaultRoute = false,
        };
        if (state.Area is not { } arrival)
        {
            return TryStartIn(next with { HasPassedNonBgpRouter = IsNonBgpRouter(router) }, router, area);
        }

        if (routing.Profiles[router].IsAloneInAs)
        {
            return Step.Refused(RefusalKind.NoTransitSeen, router);
        }

        if (arrival == area)
        {
            return Step.To(next);
        }

        if (arrival.Protocol == area.Protocol)
        {
            return TryCrossAreas(next, router, arrival, area);
        }

        // A router does not redistribute what it has only by redistribution, so a path changes protocol there once.
        if (visitedSets.Contains(state.Visited, VisitedSets.ForRouter(router)))
        {
            return Step.Refused(RefusalKind.ProtocolTwice, router, arrival, area);
        }

        next = next with { HasLeftBackbone = false };
        return arrival.IsInterior
            ? TryCrossInteriorProtocols(next, router, arrival, area)
            : TryLeaveBgp(next, router, area);
    }

    /// <summary>Tries the second half of an interior hop.</summary>
    public Step TryArrive(RouteState underWay, int router)
    {
        if (underWay.NeedsInternalBgp && !routing.Profiles[router].RunsInternalBgp)
        {
            return Step.Refused(RefusalKind.NoInternalBgp, router);
        }

        return Step.To(
            underWay with
            {
                Node = router,
                Stage = PathStage.AtLaterRouter,
                HasPassedNonBgpRouter = underWay.HasPassedNonBgpRouter || IsNonBgpRouter(router),
            }
        );
    }

    /// <summary>Returns why the router of a state cannot be the path's last router, or null if it can.</summary>
    public Refusal? CheckLastRouter(RouteState state)
    {
        if (state.Area is not { IsInterior: true } arrival)
        {
            return null;
        }

        var homes = routing.GetHomeAreas(state.Node, arrival.Protocol).ToList();
        if (homes.Contains(arrival))
        {
            return null;
        }

        Refusal? refusal = new Refusal(RefusalKind.AddressNotAnnounced, state.Node, arrival);
        foreach (var home in homes)
        {
            refusal = CheckCrossingAtEnd(state.Node, home, arrival)
                ?? TryCrossAreas(state, state.Node, arrival, home).Refusal;
            if (refusal is null)
            {
                break;
            }
        }

        return refusal;
    }

    // Only BGP networks tell their routers apart by this, so that others keep one state for each router.
    private bool IsNonBgpRouter(int router) => routing.HasBgp && !routing.Profiles[router].RunsInternalBgp;

    private Step TryStartIn(RouteState next, int router, RoutingArea area)
    {
        var homes = routing.GetHomeAreas(router, area.Protocol).ToList();
        if (homes.Contains(area))
        {
            return Step.To(next);
        }

        var step = Step.Refused(RefusalKind.AddressNotAnnounced, router, area);
        foreach (var home in homes)
        {
            step = CheckCrossingAtEnd(router, home, area) is { } refusal
                ? new Step(default, refusal)
                : TryCrossAreas(next, router, home, area);
            if (step.Refusal is null)
            {
                break;
            }
        }

        return step;
    }

    // Level 1 reaches an address in level 2 by a default route, which a router gives only while it has an adjacency in
    // level 2. A path must show that by going over that adjacency and back.
    private static Refusal? CheckCrossingAtEnd(int router, RoutingArea home, RoutingArea area) =>
        home == RoutingArea.Level2 ? new Refusal(RefusalKind.AddressNotAnnounced, router, area) : null;

    private Step TryCrossAreas(RouteState next, int router, RoutingArea from, RoutingArea to)
    {
        if (next.HasLeftBackbone)
        {
            return Step.Refused(RefusalKind.ThroughOtherArea, router, from, to);
        }

        // An end whose address is in the backbone needs no other router's routes to cross at itself.
        var hasAddressInBackbone = routing.HasAddressInBackbone(router, from.Protocol);
        var isOwnTraffic = hasAddressInBackbone && (sources.Contains(router) || targets.Contains(router));
        if (!isOwnTraffic && !routing.CrossesAreas(router, from.Protocol))
        {
            return Step.Refused(RefusalKind.NoAreaCrossing, router, from, to);
        }

        // A router joins two other areas directly only while it is in the backbone, as a loopback there ensures.
        if (!from.IsBackbone && !to.IsBackbone && !hasAddressInBackbone)
        {
            return Step.Refused(RefusalKind.BetweenAreas, router, from, to);
        }

        // A router discards traffic for its own range, so the backbone does not mend a split area behind a range.
        if (IsInRangeOf(router, from, targets) || IsInRangeOf(router, to, sources))
        {
            return Step.Refused(RefusalKind.InsideRange, router, from, to);
        }

        return Step.To(next with { HasLeftBackbone = !to.IsBackbone });
    }

    private bool IsInRangeOf(int router, RoutingArea area, int[] site) =>
        routing.Summarizes(router, area)
        && Array.Exists(site, node => routing.GetHomeAreas(node, area.Protocol).Contains(area));

    private Step TryCrossInteriorProtocols(RouteState next, int router, RoutingArea from, RoutingArea to)
    {
        if (!routing.Redistributes(router, from.Protocol, to.Protocol))
        {
            return Step.Refused(RefusalKind.NoRedistribution, router, from, to);
        }

        return Step.To(next with { Visited = visitedSets.Add(next.Visited, VisitedSets.ForRouter(router)) });
    }

    private Step TryLeaveBgp(RouteState next, int router, RoutingArea to)
    {
        var isRedistributed = routing.Redistributes(router, RoutingProtocol.Bgp, to.Protocol);
        if (!isRedistributed && !routing.Profiles[router].RunsInternalBgp)
        {
            return Step.Refused(RefusalKind.NoRedistribution, router, RoutingArea.Bgp, to);
        }

        // With internal BGP, replies are sent to this router's own address, so the stretch starts in that one's area.
        next = next with { NeedsInternalBgp = !isRedistributed, HasPassedNonBgpRouter = IsNonBgpRouter(router) };
        return isRedistributed ? Step.To(next) : TryStartIn(next, router, to);
    }

    private Step TryBgpHop(RouteState state, int neighbor)
    {
        var router = state.Node;
        if (CheckLeavingAs(state, neighbor) is { } refusal)
        {
            return new Step(default, refusal);
        }

        if (routing.WithholdsAny(router, neighbor, sources))
        {
            return Step.Refused(RefusalKind.RouteWithheld, router);
        }

        if (routing.WithholdsAny(neighbor, router, targets))
        {
            return Step.Refused(RefusalKind.RouteWithheld, neighbor);
        }

        var asn = routing.Profiles[router].Asn;
        var neighborAsn = routing.Profiles[neighbor].Asn;
        var visited = state.Visited;
        if (state.Area is { IsInterior: true })
        {
            visited = visitedSets.Add(visited, VisitedSets.ForRouter(router));
        }

        if (asn != neighborAsn && routing.MustNotRepeat(asn))
        {
            visited = visitedSets.Add(visited, VisitedSets.ForAs(asn));
        }

        if (visitedSets.Contains(visited, VisitedSets.ForAs(neighborAsn)))
        {
            return Step.Refused(RefusalKind.AsTwice, neighbor);
        }

        var remembersEntry = routing.IsNamedByNoTransit(router);
        return Step.To(
            new RouteState(neighbor, PathStage.AtLaterRouter)
            {
                Area = RoutingArea.Bgp,
                HasEnteredAs = true,
                MustEndInAs = !routing.PassesOnRoutes(neighbor, router),
                EntryRouter = remembersEntry || !routing.PassesOnRoutes(neighbor, router) ? neighbor : RouteState.None,
                EntryNeighbor = remembersEntry ? router : RouteState.None,
                CameByDefaultRoute = routing.GivesDefaultRoute(neighbor, router),
                Visited = visited,
            }
        );
    }

    private Refusal? CheckLeavingAs(RouteState state, int neighbor)
    {
        var router = state.Node;
        if (
            state is { Area: { IsInterior: true } arrival, HasPassedNonBgpRouter: true }
            && !routing.Redistributes(router, arrival.Protocol, RoutingProtocol.Bgp)
        )
        {
            return new Refusal(RefusalKind.NoRedistribution, router, arrival, RoutingArea.Bgp);
        }

        // Internal BGP sends the traffic to this router's own address, so the area rules must allow a path to that.
        var usesInternalBgp =
            state.Area is { IsInterior: true, Protocol: var protocol }
            && (state.NeedsInternalBgp || !routing.Redistributes(router, protocol, RoutingProtocol.Bgp));
        if (usesInternalBgp && CheckLastRouter(state) is { } refusal)
        {
            return refusal;
        }

        // A path that began in this AS is no transit.
        if (!state.HasEnteredAs)
        {
            return null;
        }

        if (state.MustEndInAs)
        {
            return new Refusal(RefusalKind.NoTransitSeen, state.EntryRouter);
        }

        if (!routing.PassesOnRoutes(router, neighbor) || routing.RefusesTransit(router, state.EntryNeighbor, neighbor))
        {
            return new Refusal(RefusalKind.NoTransitSeen, router);
        }

        var isRefusedBackwards =
            state.EntryNeighbor != RouteState.None
            && routing.RefusesTransit(state.EntryRouter, neighbor, state.EntryNeighbor);
        return isRefusedBackwards ? new Refusal(RefusalKind.NoTransitSeen, state.EntryRouter) : null;
    }
}
