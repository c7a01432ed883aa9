using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>
/// A date and time as it was written, before its time zone and the order of its day and month are resolved.
/// </summary>
/// <param name="Year">The year, including its century.</param>
/// <param name="First">The month. If the order is ambiguous, the first number, which may be the day.</param>
/// <param name="Second">The day. If the order is ambiguous, the second number, which may be the month.</param>
/// <param name="IsOrderAmbiguous">Whether the format allows either order, as 01/02/2026 does.</param>
/// <param name="Time">The time since midnight.</param>
/// <param name="Zone">The time zone as it was written, or an empty string.</param>
internal readonly partial record struct DateTimeParts(
    int Year,
    int First,
    int Second,
    bool IsOrderAmbiguous,
    TimeSpan Time,
    string Zone
)
{
    private const string IsoUtcFormat = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'";
    private const int MinYear = 1971;
    private const int MaxYear = 2200;

    private static readonly string[] MonthNames = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
    private static readonly DateTime SpreadsheetEpoch = new(1899, 12, 30);

    /// <summary>
    /// Parses a date with an optional time and zone, a Unix timestamp, or a spreadsheet's day number. Returns null for
    /// any other text.
    /// </summary>
    public static DateTimeParts? Parse(string text)
    {
        text = NumberText.ToHalfWidth(text);
        return ParseIsoUtc(text) ?? ParseTimestamp(text) ?? ParseCalendarDate(text);
    }

    /// <summary>Returns the time on the local clock, or null if the date does not exist or is out of range.</summary>
    public DateTime? ToLocalDateTime(bool isDayFirst)
    {
        var isSwapped = IsOrderAmbiguous && isDayFirst;
        var month = isSwapped ? Second : First;
        var day = isSwapped ? First : Second;
        var isValid =
            Year is >= MinYear and <= MaxYear
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(Year, month);
        return isValid ? new DateTime(Year, month, day) + Time : null;
    }

    private static DateTimeParts FromDateTime(DateTime time, string zone) =>
        new(time.Year, time.Month, time.Day, IsOrderAmbiguous: false, time.TimeOfDay, zone);

    // This is a fast path for the format that netfloor itself writes.
    private static DateTimeParts? ParseIsoUtc(string text)
    {
        if (text is not [_, _, _, _, '-', ..])
        {
            return null;
        }

        return DateTime.TryParseExact(
            text,
            IsoUtcFormat,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var time
        )
            ? FromDateTime(time, "Z")
            : null;
    }

    private static DateTimeParts? ParseTimestamp(string text)
    {
        var digits = text.Replace(',', '.');
        if (!double.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        // A spreadsheet's days, Unix seconds and Unix milliseconds do not overlap for any year of interest.
        return number switch
        {
            >= 30_000 and < 80_000 => FromDateTime(SpreadsheetEpoch.AddSeconds(Math.Round(number * 86_400)), ""),
            >= 1e8 and < 5e9 => FromDateTime(DateTime.UnixEpoch.AddSeconds(number), "Z"),
            >= 5e11 and < 5e12 => FromDateTime(DateTime.UnixEpoch.AddMilliseconds(number), "Z"),
            _ => null,
        };
    }

    private static DateTimeParts? ParseCalendarDate(string text)
    {
        var match = DateTimeRegex().Match(text);
        if (!match.Success || GetTimeOfDay(match) is not { } timeOfDay)
        {
            return null;
        }

        return new DateTimeParts(
            ExpandYear(GetNumber(match, "year")),
            GetMonth(match),
            GetNumber(match, "day"),
            IsOrderAmbiguous: match.Groups["ambiguous"].Success,
            timeOfDay,
            match.Groups["zone"].Value
        );
    }

    private static int ExpandYear(int year) =>
        year switch
        {
            < 70 => 2000 + year,
            < 100 => 1900 + year,
            _ => year,
        };

    /// <summary>Returns the month's number, or zero if its name is unknown.</summary>
    private static int GetMonth(Match match)
    {
        var name = match.Groups["monthName"].Value;
        if (name.Length == 0)
        {
            return GetNumber(match, "month");
        }

        return Array.FindIndex(MonthNames, fullName => fullName.StartsWith(name, StringComparison.OrdinalIgnoreCase))
            + 1;
    }

    private static TimeSpan? GetTimeOfDay(Match match)
    {
        var meridiem = match.Groups["meridiem"].Value.ToUpperInvariant();
        var isTwelveHourClock = meridiem.Length > 0;
        var hour = GetNumber(match, "hour");
        var minute = GetNumber(match, "minute");
        var second = GetNumber(match, "second");

        // 24:00 and a leap second are both allowed.
        if (hour > (isTwelveHourClock ? 12 : 24) || minute > 59 || second > 60)
        {
            return null;
        }

        if (isTwelveHourClock)
        {
            hour = (hour % 12) + (meridiem == "P" ? 12 : 0);
        }

        var fraction = double.Parse("0." + match.Groups["fraction"].Value, CultureInfo.InvariantCulture);
        return new TimeSpan(hour, minute, second) + TimeSpan.FromSeconds(fraction);
    }

    private static int GetNumber(Match match, string groupName)
    {
        var group = match.Groups[groupName];
        return group.Success ? int.Parse(group.ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    [GeneratedRegex(
        """
            # The weekday is optional, and is ignored.
            ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
            # The date is written as 2026-03-01, 20260301, 01/03/2026, 1 March 2026 or March 1, 2026.
            ( (?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
            | (?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})
            | (?<ambiguous>(?<month>[0-9]{1,2})[-/.]\s?(?<day>[0-9]{1,2})[-/.]\s?(?<year>[0-9]{4}|[0-9]{2}))
            | (?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\s]?(?<monthName>[a-z]{3,9})\.?[-/\s,]*(?<year>[0-9]{4}|[0-9]{2})
            | (?<monthName>[a-z]{3,9})\.?\s+(?<day>[0-9]{1,2})(st|nd|rd|th)?,?\s+(?<year>[0-9]{4}))
            # The time is optional. The lookbehind keeps it from starting in the middle of a four-digit year.
            ((T|_|,?\s+(at\s+)?)?(?<![0-9]{2}[-/.][0-9]{2}(?=[0-9]))
              (?<hour>[0-9]{1,2})[:.]?(?<minute>[0-9]{2})
              ([:.]?(?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,9}))?)?
              (\s*(?<meridiem>[ap])\.?m\.?)?)?
            # The zone is optional, and is an abbreviation, an offset or an IANA name.
            \s*(?<zone>[a-z]{1,5}|(utc|gmt)?[-+][0-9]{1,2}(:?[0-9]{2})?|[a-z]+/[a-z_/]+)?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex DateTimeRegex();
}
