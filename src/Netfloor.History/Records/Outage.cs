namespace Netfloor.History;

/// <summary>The nature of an outage. The numbers are stored in the database and must not change.</summary>
public enum OutageKind
{
    Fault = 0,

    /// <summary>A port was shut on purpose, or an imported log marks the outage as planned.</summary>
    Planned = 1,

    /// <summary>The outage began and ended between two polls. Its period is the longest it can have lasted.</summary>
    Flap = 2,
}

/// <summary>Where a record comes from. The numbers are stored in the database and must not change.</summary>
public enum Source
{
    Polled = 0,
    Imported = 1,

    /// <summary>The record was generated, as in the demo.</summary>
    Synthetic = 2,
}

/// <summary>The symptom that showed a component to be down.</summary>
internal enum OutageCause
{
    /// <summary>The source of the record gives no cause.</summary>
    Unstated,

    /// <summary>A port of the link was down.</summary>
    Port,

    /// <summary>The link's LAG was down, or sent no traffic over the link.</summary>
    Bundle,

    /// <summary>The link's ports were up, but one end no longer listed the other as a neighbour.</summary>
    Neighbor,

    /// <summary>The node stopped answering, and its uptime showed a restart when it came back.</summary>
    Restart,

    /// <summary>The node was cut off. Either it had failed, or all its links had.</summary>
    Isolation,

    /// <summary>The link's ports were up, but a routing adjacency or its BFD session was down.</summary>
    /// <remarks>Every outage of a routing condition has this cause too.</remarks>
    Routing,

    /// <summary>The node was in IS-IS overload, and carried no transit traffic.</summary>
    Overload,
}

/// <summary>A period in which a component was down. Only its observed part counts as downtime.</summary>
public readonly record struct Outage(Period Period, OutageKind Kind = OutageKind.Fault, Source Source = Source.Polled)
{
    /// <summary>Whether no repair has been seen. The period then ends when the component was last seen down.</summary>
    public bool IsOpen { get; init; }

    internal OutageCause Cause { get; init; }

    /// <summary>
    /// Whether a node with this outage may have been running, and only cut off from the network. That is true of every
    /// imported outage, because another monitoring system cannot tell a failed router from an unreachable one.
    /// </summary>
    internal bool MayBeIsolation => Source == Source.Imported || Cause is OutageCause.Isolation or OutageCause.Overload;
}
