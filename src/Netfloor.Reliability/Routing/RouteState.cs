namespace Netfloor.Reliability.Routing;

/// <summary>How far along a path a <see cref="RouteState"/> is.</summary>
internal enum PathStage : byte
{
    /// <summary>On the switches between a source that is no router and the first router.</summary>
    BeforeFirstRouter,

    AtFirstRouter,

    AtLaterRouter,

    /// <summary>On the switches between two routers.</summary>
    BetweenRouters,

    /// <summary>On the switches between the last router and a target that is no router.</summary>
    AfterLastRouter,
}

/// <summary>A node, with all that the routing rules need to know about the path that has led to it.</summary>
/// <remarks>Whatever cannot matter further on is left at its default, so that paths share states.</remarks>
internal readonly record struct RouteState(int Node, PathStage Stage)
{
    public const int None = -1;

    /// <summary>The area of the hop that arrived here, or that is under way between two routers.</summary>
    public RoutingArea? Area { get; init; }

    /// <summary>Whether the path has left the backbone for another area, from which it may not return.</summary>
    public bool HasLeftBackbone { get; init; }

    /// <summary>Whether a router on the current stretch of interior routing does not run internal BGP.</summary>
    public bool HasPassedNonBgpRouter { get; init; }

    /// <summary>Whether the path left BGP without redistribution, so that the next routers must run BGP.</summary>
    public bool NeedsInternalBgp { get; init; }

    /// <summary>Whether the path came into the current AS from another.</summary>
    public bool HasEnteredAs { get; init; }

    /// <summary>Whether the path must end in this AS, since its entry router passes on no routes that way.</summary>
    public bool MustEndInAs { get; init; }

    /// <summary>The router at which the path came into the AS, if a <see cref="NoTransit"/> fact may apply.</summary>
    public int EntryRouter { get; init; } = None;

    /// <summary>The BGP neighbour from which it came, likewise.</summary>
    public int EntryNeighbor { get; init; } = None;

    /// <summary>Whether the last hop followed a default route from BGP.</summary>
    public bool CameByDefaultRoute { get; init; }

    /// <summary>The id, in <see cref="VisitedSets"/>, of the ASes and routers that the path may not reuse.</summary>
    public int Visited { get; init; }

    /// <summary>Between two routers, the adjacency that the path follows. It is null on open switches.</summary>
    public AdjacencyEnd? Adjacency { get; init; }

    /// <summary>Between two routers, the index of the state at the router that the path has left.</summary>
    public int Origin { get; init; } = None;

    public bool IsAtRouter => Stage is PathStage.AtFirstRouter or PathStage.AtLaterRouter;
}
