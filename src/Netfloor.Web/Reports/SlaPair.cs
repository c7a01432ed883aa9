using System.ComponentModel;
using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Reports;

/// <summary>One pair in the SLA report: the availability that it had, beside its target and its lower bound.</summary>
/// <remarks>
/// <see cref="DoubtfulSeconds"/> is the part of the downtime in which the pair may have worked: over unobserved links,
/// or because only its routing was in doubt.
/// </remarks>
internal sealed record SlaPair(
    string Name,
    double? ObservedAvailability,
    [property: Description("The promise: the design lower bound at the end of the period.")] double LowerBound,
    double? Target,
    [property: Description("Null without a target, or while too little of the period has been observed.")]
        bool? MetTarget,
    int IncidentCount,
    double DownSeconds,
    double DoubtfulSeconds,
    double ObservedSeconds,
    double UnobservedSeconds,
    [property: Description("The downtime that the target allows in the whole period.")] double? ErrorBudgetSeconds,
    [property: Description("The downtime as a share of that.")] double? ErrorBudgetUsed,
    [property: Description("Of the promise against the target.")] Verdict? Verdict,
    IReadOnlyList<SlaIncident> Incidents,
    IReadOnlyList<SlaDay> Days
)
{
    // A clean record for a small part of the period says nothing about the whole period.
    private const double MinObservedShareToMeetTarget = 0.9;

    public static SlaPair Create(PeriodReport.Row row, ReportPeriod period, DateTimeOffset now)
    {
        var (pair, record, designResult) = row;
        var periodSeconds = period.Span.Seconds;
        var elapsedSeconds = Math.Min(periodSeconds, (now - period.Span.Start).TotalSeconds);
        var budgetSeconds = pair.TargetUnavailability * periodSeconds;
        var days = period.Days.Zip(record.PeriodTotals, (day, totals) =>
            new SlaDay(
                day.Start,
                day.End,
                ObservedSeconds: RoundToMilliseconds(totals.UpSeconds + totals.DownSeconds),
                DownSeconds: RoundToMilliseconds(totals.DownSeconds)
            )
        );
        return new SlaPair(
            pair.Name,
            ObservedAvailability: 1 - record.Unavailability,
            LowerBound: designResult.Unavailability.LowerAvailability,
            Target: 1 - pair.TargetUnavailability,
            MetTarget: HasMetTarget(pair, record, periodSeconds, isPeriodOver: elapsedSeconds >= periodSeconds),
            IncidentCount: record.Incidents.Count,
            DownSeconds: RoundToMilliseconds(record.DownSeconds),
            DoubtfulSeconds: RoundToMilliseconds(record.DoubtfulSeconds),
            ObservedSeconds: RoundToMilliseconds(record.ObservedSeconds),
            UnobservedSeconds: Math.Max(0, RoundToMilliseconds(elapsedSeconds - record.ObservedSeconds)),
            ErrorBudgetSeconds: budgetSeconds,
            ErrorBudgetUsed: budgetSeconds > 0 ? record.DownSeconds / budgetSeconds : null,
            Verdict: pair.GetVerdict(designResult),
            Incidents: [.. record.Incidents.Select(SlaIncident.Create)],
            Days: [.. days]
        );
    }

    /// <summary>Says whether the pair met its target in the period, or returns null if that cannot be told.</summary>
    private static bool? HasMetTarget(Pair pair, PairRecord record, double periodSeconds, bool isPeriodOver)
    {
        if (pair.TargetUnavailability is not { } allowed || record.Unavailability is not { } observed)
        {
            return null;
        }

        // The rest of the period may still make up for a bad start, but not for an error budget that is spent.
        if (record.DownSeconds > allowed * periodSeconds)
        {
            return false;
        }

        if (!isPeriodOver)
        {
            return null;
        }

        if (observed > allowed)
        {
            return false;
        }

        return record.ObservedSeconds >= MinObservedShareToMeetTarget * periodSeconds ? true : null;
    }

    private static double RoundToMilliseconds(double seconds) => Math.Round(seconds, 3);
}

/// <summary>A time in which a pair was disconnected, with the ids of the components that caused it.</summary>
internal sealed record SlaIncident(
    DateTimeOffset Start,
    DateTimeOffset End,
    double DownSeconds,
    IReadOnlyList<string> Cause
)
{
    public static SlaIncident Create(PairIncident incident) =>
        new(
            incident.Period.Start,
            incident.Period.End,
            incident.DownSeconds,
            [.. incident.Cause.Select(id => id.ToString())]
        );
}

/// <summary>For how long a pair was observed, and for how long it was down, on one day of the period.</summary>
internal sealed record SlaDay(DateTimeOffset Start, DateTimeOffset End, double ObservedSeconds, double DownSeconds);
