namespace Netfloor.History;

/// <summary>The kind of period that a replay event starts or ends.</summary>
internal enum ReplayEventKind : byte
{
    /// <summary>The state of a link is known.</summary>
    Observed,

    /// <summary>A component is down.</summary>
    Outage,

    /// <summary>A node is down, and cannot merely have been cut off.</summary>
    ProvenFailure,

    /// <summary>A router is in overload, and carries no transit traffic.</summary>
    Overload,

    /// <summary>Planned work that does not count as downtime is going on somewhere in the network.</summary>
    PlannedWork,

    /// <summary>An adjacency through switches is down.</summary>
    AdjacencyOutage,

    /// <summary>An adjacency through switches may be down.</summary>
    AdjacencyDoubt,

    /// <summary>The forwarding tables do not lead between the pair's ends.</summary>
    ForwardingOutage,

    /// <summary>The forwarding tables may not lead between the pair's ends.</summary>
    ForwardingDoubt,

    /// <summary>A <see cref="RoutingStage"/> applies. It has no end event, since the next stage ends it.</summary>
    RoutingStage,
}

/// <summary>The start or the end of a period in the history.</summary>
/// <param name="Ticks">The time in UTC ticks.</param>
/// <param name="Index">The index of the component in the network, or of the routing stage, if there is one.</param>
/// <param name="Kind">The kind of period.</param>
/// <param name="IsStart">Whether the period starts or ends.</param>
internal readonly record struct ReplayEvent(long Ticks, int Index, ReplayEventKind Kind, bool IsStart);
