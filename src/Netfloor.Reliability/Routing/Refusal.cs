namespace Netfloor.Reliability.Routing;

/// <summary>The routing rule that forbids a step.</summary>
internal enum RefusalKind : byte
{
    /// <summary>The path has left the backbone, and would have to cross into another area again.</summary>
    ThroughOtherArea,

    /// <summary>The path would go from one area to another without the backbone.</summary>
    BetweenAreas,

    /// <summary>The router passes no routes between its areas.</summary>
    NoAreaCrossing,

    /// <summary>The path would leave an area and come back, at a router that announces it as a range.</summary>
    InsideRange,

    /// <summary>The address of an end is not announced in the protocol that the path uses there.</summary>
    AddressNotAnnounced,

    NoRedistribution,

    /// <summary>The path would return to a router at which it has left a protocol, and change again.</summary>
    ProtocolTwice,

    NoInternalBgp,

    /// <summary>The router has not been seen to pass on other ASes' routes.</summary>
    NoTransitSeen,

    /// <summary>The router does not announce the address of one of the pair's ends.</summary>
    RouteWithheld,

    AsTwice,

    /// <summary>The router has no adjacency through the switch.</summary>
    NoAdjacency,
}

/// <summary>Why the routing rules forbid a step.</summary>
/// <param name="Kind">The rule.</param>
/// <param name="Node">The router or switch that the rule is about.</param>
/// <param name="From">The area in which the path arrives there, if the rule is about areas.</param>
/// <param name="To">The area in which it would go on, likewise.</param>
internal readonly record struct Refusal(RefusalKind Kind, int Node, RoutingArea? From = null, RoutingArea? To = null)
{
    /// <summary>Whether the step might be allowed if more were known, as opposed to a rule of the protocol.</summary>
    public bool IsForLackOfEvidence =>
        Kind
            is RefusalKind.NoRedistribution
                or RefusalKind.NoInternalBgp
                or RefusalKind.NoTransitSeen
                or RefusalKind.AddressNotAnnounced
                or RefusalKind.NoAdjacency;
}

/// <summary>The outcome of trying a step: the state that it leads to, or else why it is forbidden.</summary>
internal readonly record struct Step(RouteState State, Refusal? Refusal)
{
    public static Step To(RouteState state) => new(state, Refusal: null);

    public static Step Refused(RefusalKind kind, int node, RoutingArea? from = null, RoutingArea? to = null) =>
        new(default, new Refusal(kind, node, from, to));
}
