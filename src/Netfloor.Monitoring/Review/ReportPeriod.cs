using System.Globalization;

namespace Netfloor.Monitoring.Review;

/// <summary>The time that a report is about.</summary>
/// <param name="Span">Its start is included, and its end is not.</param>
/// <param name="Zone">In which its months and days begin.</param>
internal sealed record ReportPeriod(Period Span, TimeZoneInfo Zone)
{
    private const int MostDays = 1100;

    /// <summary>The first and the last may be parts of a day. Empty for a period of several years.</summary>
    public List<Period> Days
    {
        get
        {
            var (days, date) = (new List<Period>(), TimeZoneInfo.ConvertTime(Span.Start, Zone).Date);
            for (var start = Span.Start; start < Span.End && Span.Seconds <= MostDays * 86_400.0; start = days[^1].End)
            {
                var end = Midnight(date = date.AddDays(1), Zone);
                days.Add(
                    new Period(
                        start,
                        end < start ? start
                            : end < Span.End ? end
                            : Span.End
                    )
                );
            }

            return days;
        }
    }

    /// <summary>With nothing given, the last 30 days.</summary>
    /// <param name="month">As in 2026-11.</param>
    /// <param name="given">The two times, if any.</param>
    /// <param name="zone">UTC if null.</param>
    /// <param name="now">The time.</param>
    /// <param name="prefix">What stands before these names where the user wrote them.</param>
    public static ReportPeriod Parse(
        string? month,
        (DateTimeOffset? Since, DateTimeOffset? Until) given,
        TimeZoneInfo? zone,
        DateTimeOffset now,
        string prefix
    )
    {
        var (since, until) = given;
        zone ??= TimeZoneInfo.Utc;
        if (month is not null)
        {
            var first =
                (since ?? until) is not null
                    ? throw new InputException(
                        prefix + "month",
                        $"it leaves nothing for {prefix}since and {prefix}until to choose",
                        "Give a month or a period"
                    )
                : DateTime.TryParseExact(month.Trim(), "yyyy-M", CultureInfo.InvariantCulture, default, out var date)
                && date.Year is > 1970 and < 2200
                    ? date
                : throw new InputException(
                    prefix + "month",
                    $"it cannot be {Spelling.Quote(month)}",
                    "Write a month such as 2026-11"
                );
            (since, until) = (Midnight(first, zone), Midnight(first.AddMonths(1), zone));
        }

        return since > now
                ? throw new InputException(
                    prefix + (month is null ? "since" : "month"),
                    "it lies in the future",
                    "Check it"
                )
            : since >= until
                ? throw new InputException(prefix + "since", $"it must be before {prefix}until", "Check the two times")
            : new(
                since is { } start
                    ? new Period(start, until ?? now)
                    : Period.Before(until ?? now, TimeSpan.FromDays(30)),
                zone
            );
    }

    // Where the clocks change at midnight, the day begins at its first instant.
    private static DateTimeOffset Midnight(DateTime date, TimeZoneInfo zone) =>
        zone.IsInvalidTime(date)
            ? Midnight(date.AddMinutes(30), zone)
            : new DateTimeOffset(
                date,
                zone.IsAmbiguousTime(date) ? zone.GetAmbiguousTimeOffsets(date).Max() : zone.GetUtcOffset(date)
            ).ToUniversalTime();
}
