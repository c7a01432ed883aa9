using System.ComponentModel;
using System.Globalization;
using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Reports;

/// <summary>
/// The SLA report of a period, in the shape of its JSON. Every other output format is made from this record, so that
/// a report fetched from a service reads the same as one computed locally.
/// </summary>
/// <remarks>
/// The names of this record, of the records in it and of their properties appear in the JSON or in the OpenAPI
/// document, so they must not change.
/// </remarks>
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
    public static SlaReport Create(PeriodReport report) =>
        new(
            report.Period.Span.Start,
            report.Period.Span.End,
            report.Period.Zone.Id,
            report.CreatedAt,
            [.. report.Rows.Select(row => SlaPair.Create(row, report.Period, report.CreatedAt))],
            report.BackTest is { } backTest ? BackTestReport.Create(backTest) : null,
            [.. report.Suspects.Select(suspect => SuspectReport.Create(suspect, report.LiveModel.Model))],
            [.. report.Risks.Select(WorkReport.Create)],
            ComponentReport.ListComponents(report.LiveModel.Model)
        );

    /// <summary>Returns a filter that keeps the named pairs, or all pairs if no name is given.</summary>
    /// <param name="names">The names that the user asked for.</param>
    /// <param name="createError">Creates the exception for an unknown name, from the problem and its fix.</param>
    public static Func<List<Pair>, List<Pair>> CreatePairFilter(
        IReadOnlyList<string> names,
        Func<string, string, Exception> createError
    )
    {
        return Filter;

        List<Pair> Filter(List<Pair> pairs)
        {
            var knownNames = pairs.Select(pair => pair.Name);
            var unknownName = names.Except(knownNames).FirstOrDefault();
            if (unknownName is not null)
            {
                throw createError(
                    $"there is no pair {Spelling.Quote(unknownName)}",
                    Spelling.Suggest(unknownName, knownNames, "leave it out to see them all")
                );
            }

            return pairs.FindAll(pair => names.Count == 0 || names.Contains(pair.Name));
        }
    }

    /// <summary>Returns the report's time zone, or UTC if this machine does not know that zone.</summary>
    public TimeZoneInfo GetTimeZone() => TimeReader.FindZone(Timezone) ?? TimeZoneInfo.Utc;

    /// <summary>Formats a time in the report's time zone, to the minute.</summary>
    /// <param name="time">The time to format.</param>
    /// <param name="isExact">Whether to add the seconds if they are not zero.</param>
    public string FormatLocalTime(DateTimeOffset time, bool isExact = false)
    {
        var format = isExact && time.Second > 0 ? "yyyy-MM-dd HH:mm:ss" : "yyyy-MM-dd HH:mm";
        return TimeZoneInfo.ConvertTime(time, GetTimeZone()).ToString(format, CultureInfo.InvariantCulture);
    }

    public string DescribePeriod() =>
        $"From {FormatLocalTime(Since, isExact: true)} up to, and not including, "
        + $"{FormatLocalTime(Until, isExact: true)} {GetTimeZone().Id}";
}
