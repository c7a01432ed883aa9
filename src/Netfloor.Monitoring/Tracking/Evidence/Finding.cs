namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>What the answers to some look-ups say about one routing fact.</summary>
/// <param name="Fact">The fact.</param>
/// <param name="Holds">Whether the fact is taken to hold.</param>
/// <param name="Basis">What that rests on, which decides how soon it counts.</param>
internal sealed record Finding(RoutingFact Fact, bool Holds, FindingBasis Basis)
{
    /// <summary>Whether the fact has never been checked, so that what is missing counts at once.</summary>
    public bool IsFirstCheck { get; init; }

    /// <summary>When the oldest of the answers was looked up, or null if the finding rests on none.</summary>
    public DateTimeOffset? AnsweredAt { get; init; }

    /// <summary>How long the finding must last before it changes a fact that has been checked before.</summary>
    public TimeSpan SettlingTime { get; init; } = EvidenceContext.SettlingTime;

    public static Finding Seen(RoutingFact fact, bool holds) => new(fact, holds, FindingBasis.RouteSeen);

    public static Finding Missing(RoutingFact fact, bool holds) => new(fact, holds, FindingBasis.RouteMissing);

    public static Finding Presumed(RoutingFact restriction) => new(restriction, Holds: true, FindingBasis.Presumption);

    public static Finding Unfounded(RoutingFact restriction) => new(restriction, Holds: false, FindingBasis.NoSign);

    public static Finding Unchecked(RoutingFact fact) => new(fact, Holds: false, FindingBasis.NotChecked);
}

/// <summary>The kinds of evidence for a <see cref="Finding"/>.</summary>
internal enum FindingBasis
{
    /// <summary>A router holds a route. This counts at once.</summary>
    RouteSeen,

    /// <summary>A router lacks a route. Routing may be converging, so this counts once it has lasted.</summary>
    RouteMissing,

    /// <summary>
    /// A restriction cannot be checked, and there is reason to fear it. This counts at a first check only.
    /// </summary>
    Presumption,

    /// <summary>Nothing points to a restriction. This withdraws one that a first check has only just added.</summary>
    NoSign,

    /// <summary>One of several checks that share the fact cannot be made, so the others cannot refute it.</summary>
    NotChecked,
}
