namespace Netfloor.History;

/// <summary>Stored by number.</summary>
public enum OutageKind
{
    Fault = 0,

    /// <summary>A port was shut on purpose, or an import says so.</summary>
    Planned = 1,

    /// <summary>It came and went between two polls. Its period is the longest that it can have lasted.</summary>
    Flap = 2,
}

/// <summary>Where a record comes from. Stored by number.</summary>
public enum Source
{
    Polled = 0,
    Imported = 1,

    /// <summary>Made up, as in the demo.</summary>
    Synthetic = 2,
}

/// <summary>What showed that a component was down.</summary>
internal enum OutageCause
{
    /// <summary>The source does not say.</summary>
    Unstated,

    /// <summary>A port of the link was down.</summary>
    Port,

    /// <summary>Its LAG was down, or it did no work in it.</summary>
    Bundle,

    /// <summary>Its ports were up, and an end no longer heard the other.</summary>
    Neighbor,

    /// <summary>The node was silent, no neighbour heard it, and it came back with a new uptime.</summary>
    Restart,

    /// <summary>The node was cut off. It may have failed, or all its links may have.</summary>
    Isolation,

    /// <summary>Its ports were up, and a routing adjacency or its BFD session was not.</summary>
    Routing,

    /// <summary>The node was in IS-IS overload, and carried no transit.</summary>
    Overload,
}

/// <summary>A time that a component was down. Only the part of it that was observed counts as downtime.</summary>
public readonly record struct Outage(Period Period, OutageKind Kind = OutageKind.Fault, Source Source = Source.Polled)
{
    /// <summary>No repair has been seen. The period ends where the component was last seen down.</summary>
    public bool IsOpen { get; init; }

    internal OutageCause Cause { get; init; }

    /// <summary>For a node. Another system cannot tell a router that has failed from one that it cannot reach.</summary>
    internal bool MayBeIsolation => Source == Source.Imported || Cause is OutageCause.Isolation or OutageCause.Overload;
}

/// <summary>All that is known of one component.</summary>
/// <param name="Observed">When its state was known: in order, without overlaps.</param>
/// <param name="Outages">By start. Those from different sources may overlap.</param>
public sealed record ComponentHistory(IReadOnlyList<Period> Observed, IReadOnlyList<Outage> Outages)
{
    public static ComponentHistory Empty { get; } = new([], []);
}
