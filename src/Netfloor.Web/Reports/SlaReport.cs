using System.ComponentModel;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Reports;

/// <summary>A period's report as JSON. Every other form is made from this, so that a service's report reads like a local one.</summary>
internal sealed record SlaReport(
    DateTimeOffset Since,
    [property: Description("The first moment that is not in the period.")] DateTimeOffset Until,
    [property: Description("In which its days begin.")] string Timezone,
    DateTimeOffset GeneratedAt,
    IReadOnlyList<SlaPair> Pairs,
    BackTestReport? BackTest,
    IReadOnlyList<SuspectReport> SuspectedRiskGroups,
    IReadOnlyList<WorkReport> Maintenance,
    IReadOnlyList<ComponentReport> Components
)
{
    public TimeZoneInfo GetTimeZone() => TimeReader.FindZone(Timezone) ?? TimeZoneInfo.Utc;

    /// <summary>A time in the report's zone, to the minute unless that would hide something.</summary>
    public string FormatLocalTime(DateTimeOffset time, bool isExact = false) =>
        TimeZoneInfo
            .ConvertTime(time, GetTimeZone())
            .ToString(
                isExact && time.Second > 0 ? "yyyy-MM-dd HH:mm:ss" : "yyyy-MM-dd HH:mm",
                System.Globalization.CultureInfo.InvariantCulture
            );

    public string DescribePeriod() =>
        $"From {FormatLocalTime(Since, isExact: true)} up to, and not including, {FormatLocalTime(Until, isExact: true)} {GetTimeZone().Id}";

    public static SlaReport Create(PeriodReport report) =>
        new(
            report.Period.Span.Start,
            report.Period.Span.End,
            report.Period.Zone.Id,
            report.CreatedAt,
            [.. report.Rows.Select(row => SlaPair.Create(row, report.Period, report.CreatedAt))],
            report.BackTest is { } test ? BackTestReport.Create(test) : null,
            [.. report.Suspects.Select(suspect => SuspectReport.Create(suspect, report.LiveModel.Model))],
            [.. report.Risks.Select(WorkReport.Create)],
            ComponentReport.ListComponents(report.LiveModel.Model)
        );

    /// <summary>The pairs with these names, or all if there are none.</summary>
    /// <param name="names">As the user wrote them.</param>
    /// <param name="refuse">Makes the error for a name that no pair has, from what is wrong and what to do.</param>
    public static Func<List<Pair>, List<Pair>> CreatePairFilter(
        IReadOnlyList<string> names,
        Func<string, string, Exception> refuse
    ) =>
        pairs =>
            names.Except(pairs.Select(pair => pair.Name)).FirstOrDefault() is { } unknown
                ? throw refuse(
                    $"there is no pair {Spelling.Quote(unknown)}",
                    Spelling.Suggest(unknown, pairs.Select(pair => pair.Name), "leave it out to see them all")
                )
                : pairs.FindAll(pair => names.Count == 0 || names.Contains(pair.Name));
}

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
    // A clean record of a small part of the period says nothing of the whole.
    private const double ObservedShare = 0.9;

    public static SlaPair Create(PeriodReport.Row row, ReportPeriod period, DateTimeOffset now)
    {
        var (pair, record, promise) = row;
        var (budget, elapsed) = (
            pair.TargetUnavailability * period.Span.Seconds,
            Math.Min(period.Span.Seconds, (now - period.Span.Start).TotalSeconds)
        );

        // Time that is still to come may yet make up for a bad start, but not for a budget that is spent.
        var isOver = elapsed >= period.Span.Seconds;
        bool? met =
            budget is null || record.Unavailability is null ? null
            : record.DownSeconds > budget || (isOver && record.Unavailability > pair.TargetUnavailability) ? false
            : isOver && record.ObservedSeconds >= ObservedShare * period.Span.Seconds ? true
            : null;
        return new(
            pair.Name,
            1 - record.Unavailability,
            promise.Unavailability.LowerAvailability,
            1 - pair.TargetUnavailability,
            met,
            record.Incidents.Count,
            Math.Round(record.DownSeconds, 3),
            Math.Round(record.DoubtfulSeconds, 3),
            Math.Round(record.ObservedSeconds, 3),
            Math.Max(0, Math.Round(elapsed - record.ObservedSeconds, 3)),
            budget,
            budget > 0 ? record.DownSeconds / budget : null,
            pair.GetVerdict(promise),
            [
                .. record.Incidents.Select(next => new SlaIncident(
                    next.Period.Start,
                    next.Period.End,
                    next.DownSeconds,
                    [.. next.Cause.Select(id => $"{id}")]
                )),
            ],
            [
                .. period.Days.Zip(record.PeriodTotals, (day, had) =>
                    new SlaDay(
                        day.Start,
                        day.End,
                        Math.Round(had.UpSeconds + had.DownSeconds, 3),
                        Math.Round(had.DownSeconds, 3)
                    )
                ),
            ]
        );
    }
}

internal sealed record SlaIncident(
    DateTimeOffset Start,
    DateTimeOffset End,
    double DownSeconds,
    IReadOnlyList<string> Cause
);

internal sealed record SlaDay(DateTimeOffset Start, DateTimeOffset End, double ObservedSeconds, double DownSeconds);

internal sealed record WorkReport(
    IReadOnlyList<string> Windows,
    DateTimeOffset Start,
    DateTimeOffset End,
    string Pair,
    double LowerBound,
    bool Disconnects
)
{
    public static WorkReport Create(MaintenanceRisk risk) =>
        new(
            risk.WindowNames,
            risk.Period.Start,
            risk.Period.End,
            risk.Pair.Name,
            risk.Unavailability.LowerAvailability,
            risk.Disconnects
        );
}
