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

/// <summary>A time that a component was down. Only the part of it that was observed counts as downtime.</summary>
public readonly record struct Outage(Period Period, OutageKind Kind = OutageKind.Fault, Source Source = Source.Polled)
{
    /// <summary>No repair has been seen. The period ends where the component was last seen down.</summary>
    public bool IsOpen { get; init; }
}

/// <summary>All that is known of one component.</summary>
/// <param name="Observed">When its state was known: in order, without overlaps.</param>
/// <param name="Outages">By start. Those from different sources may overlap.</param>
public sealed record ComponentHistory(IReadOnlyList<Period> Observed, IReadOnlyList<Outage> Outages)
{
    public static ComponentHistory Empty { get; } = new([], []);
}
