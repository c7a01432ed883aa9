using System.Globalization;

namespace Netfloor.Monitoring.Review;

/// <summary>The period that an SLA report covers, and its division into calendar days.</summary>
/// <param name="Span">The period. Its start is included, and its end is not.</param>
/// <param name="Zone">The time zone in which months and days begin.</param>
internal sealed record ReportPeriod(Period Span, TimeZoneInfo Zone)
{
    private const int MinYear = 1971;
    private const int MaxYear = 2199;

    private static readonly TimeSpan DefaultLength = TimeSpan.FromDays(30);
    private static readonly TimeSpan MaxLengthWithDays = TimeSpan.FromDays(1100);

    /// <summary>
    /// The calendar days of the period, of which the first and the last may be partial. The list is empty for a period
    /// of more than about three years.
    /// </summary>
    public List<Period> Days
    {
        get
        {
            if (Span.Seconds > MaxLengthWithDays.TotalSeconds)
            {
                return [];
            }

            var days = new List<Period>();
            var date = TimeZoneInfo.ConvertTime(Span.Start, Zone).Date;
            var start = Span.Start;
            while (start < Span.End)
            {
                date = date.AddDays(1);
                var end = Clamp(GetStartOfDay(date, Zone), start, Span.End);
                days.Add(new Period(start, end));
                start = end;
            }

            return days;
        }
    }

    /// <summary>Builds the period from the user's options. With none of them, it is the last 30 days.</summary>
    /// <param name="month">A calendar month, such as 2026-11. It cannot be combined with the limits.</param>
    /// <param name="limits">The start and the end. They default to 30 days before the end, and to now.</param>
    /// <param name="zone">The time zone, or null for UTC.</param>
    /// <param name="now">The current time.</param>
    /// <param name="prefix">The text before an option's name in error messages, such as "--" on a command line.</param>
    /// <exception cref="InputException">The options are invalid or contradict each other.</exception>
    public static ReportPeriod Parse(
        string? month,
        (DateTimeOffset? Since, DateTimeOffset? Until) limits,
        TimeZoneInfo? zone,
        DateTimeOffset now,
        string prefix
    )
    {
        var (since, until) = limits;
        zone ??= TimeZoneInfo.Utc;
        if (month is not null)
        {
            if (since is not null || until is not null)
            {
                throw new InputException(
                    prefix + "month",
                    $"it leaves nothing for {prefix}since and {prefix}until to choose",
                    "Give a month or a period"
                );
            }

            var firstDay = ParseMonth(month, prefix);
            since = GetStartOfDay(firstDay, zone);
            until = GetStartOfDay(firstDay.AddMonths(1), zone);
        }

        if (since > now)
        {
            throw new InputException(prefix + (month is null ? "since" : "month"), "it lies in the future", "Check it");
        }

        if (since >= until)
        {
            throw new InputException(prefix + "since", $"it must be before {prefix}until", "Check the two times");
        }

        var end = until ?? now;
        var span = since is { } start ? new Period(start, end) : Period.Before(end, DefaultLength);
        return new ReportPeriod(span, zone);
    }

    private static DateTime ParseMonth(string month, string prefix)
    {
        var culture = CultureInfo.InvariantCulture;
        var isParsed = DateTime.TryParseExact(month.Trim(), "yyyy-M", culture, DateTimeStyles.None, out var firstDay);
        if (!isParsed || firstDay.Year is < MinYear or > MaxYear)
        {
            throw new InputException(
                prefix + "month",
                $"it cannot be {Spelling.Quote(month)}",
                "Write a month such as 2026-11"
            );
        }

        return firstDay;
    }

    /// <summary>Returns the first instant of a day, even if a clock change skips or repeats its midnight.</summary>
    private static DateTimeOffset GetStartOfDay(DateTime date, TimeZoneInfo zone)
    {
        var localTime = date;
        while (zone.IsInvalidTime(localTime))
        {
            localTime = localTime.AddMinutes(30);
        }

        var offset = zone.IsAmbiguousTime(localTime)
            ? zone.GetAmbiguousTimeOffsets(localTime).Max()
            : zone.GetUtcOffset(localTime);
        return new DateTimeOffset(localTime, offset).ToUniversalTime();
    }

    private static DateTimeOffset Clamp(DateTimeOffset time, DateTimeOffset min, DateTimeOffset max)
    {
        if (time < min)
        {
            return min;
        }

        return time < max ? time : max;
    }
}
