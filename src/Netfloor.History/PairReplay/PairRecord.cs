using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The measured availability of a pair, as a <see cref="Replay"/> of the history gives it.</summary>
/// <param name="UpSeconds">The time in which a path was seen to work.</param>
/// <param name="DownSeconds">The time in which outages left no such path, or routing may not have used one.</param>
/// <param name="DoubtfulSeconds">
/// The part of the downtime in which the pair may have worked, over unobserved links or because only its routing was in
/// doubt. Time of the second kind is in no incident.
/// </param>
/// <param name="Incidents">The pair's incidents, in order.</param>
public sealed record PairRecord(
    double UpSeconds,
    double DownSeconds,
    double DoubtfulSeconds,
    IReadOnlyList<PairIncident> Incidents
)
{
    public double ObservedSeconds => UpSeconds + DownSeconds;

    /// <summary>The fraction of the observed time that was downtime, or null if no time was observed.</summary>
    public double? Unavailability => ObservedSeconds > 0 ? DownSeconds / ObservedSeconds : null;

    /// <summary>The uptime and downtime in each of the periods that the caller asked for, such as days.</summary>
    internal IReadOnlyList<(double UpSeconds, double DownSeconds)> PeriodTotals { get; init; } = [];
}

/// <summary>An outage of a pair, or several that were at most <see cref="CountingRules.SameEvent"/> apart.</summary>
/// <param name="Period">The whole incident, including any gaps between its outages.</param>
/// <param name="DownSeconds">The downtime, without those gaps.</param>
/// <param name="Cause">The components whose failure cut the pair at the start of the incident.</param>
public sealed record PairIncident(Period Period, double DownSeconds, IReadOnlyList<ComponentId> Cause);
