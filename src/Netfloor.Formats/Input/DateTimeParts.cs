using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>A date and time as it was written, before its zone and the order of its day and month are settled.</summary>
/// <param name="Year">In full.</param>
/// <param name="First">The month, unless <paramref name="IsOrderAmbiguous"/>.</param>
/// <param name="Second">The day, likewise.</param>
/// <param name="IsOrderAmbiguous">As in 01/02/2026.</param>
/// <param name="Time">Since midnight.</param>
/// <param name="Zone">As written, or empty.</param>
internal readonly partial record struct DateTimeParts(
    int Year,
    int First,
    int Second,
    bool IsOrderAmbiguous,
    TimeSpan Time,
    string Zone
)
{
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;

    public static DateTimeParts? Parse(string text)
    {
        text = NumberText.ToHalfWidth(text);
        if (
            text is [_, _, _, _, '-', ..]
            && DateTime.TryParseExact(
                text,
                "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var plain
            )
        )
        {
            return Of(plain, "Z");
        }

        if (
            double.TryParse(
                text.Replace(',', '.'),
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var number
            ) && OfNumber(number) is { } counted
        )
        {
            return counted;
        }

        var match = Written().Match(text);
        int Whole(string name) =>
            match.Groups[name].Success ? int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var (name, half) = (match.Groups["name"].Value, match.Groups["half"].Value.ToUpperInvariant());
        var month =
            name.Length > 0
                ? Array.FindIndex(Months, full => full.StartsWith(name, StringComparison.OrdinalIgnoreCase)) + 1
                : Whole("month");
        if (
            !match.Success
            || Whole("hour") > (half.Length > 0 ? 12 : 24)
            || Whole("minute") > 59
            || Whole("second") > 60
        )
        {
            return null;
        }

        var fraction = double.Parse("0." + match.Groups["fraction"].Value, CultureInfo.InvariantCulture);
        var time =
            new TimeSpan(
                half.Length > 0 ? (Whole("hour") % 12) + (half == "P" ? 12 : 0) : Whole("hour"),
                Whole("minute"),
                Whole("second")
            ) + TimeSpan.FromSeconds(fraction);
        var year = Whole("year") switch
        {
            < 70 and var two => 2000 + two,
            < 100 and var two => 1900 + two,
            var four => four,
        };
        return new DateTimeParts(
            year,
            month,
            Whole("day"),
            match.Groups["open"].Success,
            time,
            match.Groups["zone"].Value
        );
    }

    /// <summary>Null if there is no such day.</summary>
    public DateTime? ToLocalDateTime(bool isDayFirst) =>
        (IsOrderAmbiguous && isDayFirst ? (Second, First) : (First, Second))
            is
                (>= 1 and <= 12, >= 1)
                and var (month, day)
        && Year is >= 1971 and <= 2200
        && day <= DateTime.DaysInMonth(Year, month)
            ? new DateTime(Year, month, day) + Time
            : null;

    private static DateTimeParts Of(DateTime time, string zone) =>
        new(time.Year, time.Month, time.Day, IsOrderAmbiguous: false, time.TimeOfDay, zone);

    // A spreadsheet's days, Unix seconds and Unix milliseconds do not overlap for any year of interest.
    private static DateTimeParts? OfNumber(double number) =>
        number switch
        {
            >= 30_000 and < 80_000 => Of(new DateTime(1899, 12, 30).AddSeconds(Math.Round(number * 86_400)), ""),
            >= 1e8 and < 5e9 => Of(DateTime.UnixEpoch.AddSeconds(number), "Z"),
            >= 5e11 and < 5e12 => Of(DateTime.UnixEpoch.AddMilliseconds(number), "Z"),
            _ => null,
        };

    [GeneratedRegex(
        """
            ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
            ( (?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
            | (?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})
            | (?<open>(?<month>[0-9]{1,2})[-/.]\s?(?<day>[0-9]{1,2})[-/.]\s?(?<year>[0-9]{4}|[0-9]{2}))
            | (?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\s]?(?<name>[a-z]{3,9})\.?[-/\s,]*(?<year>[0-9]{4}|[0-9]{2})
            | (?<name>[a-z]{3,9})\.?\s+(?<day>[0-9]{1,2})(st|nd|rd|th)?,?\s+(?<year>[0-9]{4}))
            ((T|_|,?\s+(at\s+)?)?(?<![0-9]{2}[-/.][0-9]{2}(?=[0-9]))(?<hour>[0-9]{1,2})[:.]?(?<minute>[0-9]{2})([:.]?(?<second>[0-9]{2})([.,](?<fraction>[0-9]{1,9}))?)?(\s*(?<half>[ap])\.?m\.?)?)?
            \s*(?<zone>[a-z]{1,5}|(utc|gmt)?[-+][0-9]{1,2}(:?[0-9]{2})?|[a-z]+/[a-z_/]+)?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Written();
}
