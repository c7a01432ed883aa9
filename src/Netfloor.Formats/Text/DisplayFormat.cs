using System.Globalization;

namespace Netfloor.Formats.Text;

/// <summary>
/// Formats availabilities, durations, times and lists for people to read. Bounds are rounded outwards, so that the text
/// never guarantees more than was computed.
/// </summary>
internal static class DisplayFormat
{
    public const double SecondsPerYear = 365 * 86_400;

    private const string NoValue = "-";
    private const int MaxDecimals = 16;

    // A smaller positive value would be lost in decimal arithmetic, and a lower bound would then read 100%.
    private const decimal MinPositiveUnavailability = 1e-27m;

    // This keeps floating-point noise from rounding a whole percentage up to the next one.
    private const double PercentTolerance = 1e-9;

    private static readonly (string Name, double Seconds)[] DurationUnits =
    [
        ("y", SecondsPerYear),
        ("d", 86_400),
        ("h", 3600),
        ("min", 60),
        ("s", 1),
        ("ms", 0.001),
    ];

    /// <summary>Formats the availability in percent, rounded down.</summary>
    public static string LowerBound(double unavailability) =>
        Percent(unavailability, MidpointRounding.ToNegativeInfinity);

    /// <summary>Formats the availability in percent, rounded up.</summary>
    public static string UpperBound(double unavailability) =>
        Percent(unavailability, MidpointRounding.ToPositiveInfinity);

    /// <summary>Formats the availability in percent, with three digits beyond its leading nines.</summary>
    public static string Percent(double unavailability, MidpointRounding rounding = MidpointRounding.ToEven)
    {
        var decimals = 0;
        var decimalUnavailability = 0m;
        if (unavailability > 0)
        {
            decimals = (int)Math.Clamp(Math.Ceiling(-Math.Log10(unavailability)), 2, MaxDecimals);
            decimalUnavailability = Math.Max((decimal)unavailability, MinPositiveUnavailability);
        }

        return FormatPercentage(Math.Round(100 * (1 - decimalUnavailability), decimals, rounding));
    }

    /// <summary>Formats a target availability in percent with all its digits, or as a dash if there is none.</summary>
    public static string Target(double? unavailability) =>
        unavailability is { } value ? FormatPercentage(100 * (1 - (decimal)value)) : NoValue;

    /// <summary>
    /// Formats a lower bound that was read from JSON as an availability. The subtraction is done in decimal, so that
    /// floating-point noise in the last digits does not round the bound down.
    /// </summary>
    public static string LowerBoundFromAvailability(double availability) =>
        LowerBound((double)(1 - (decimal)availability));

    public static string TargetFromAvailability(double? availability) =>
        Target(availability is { } value ? (double)(1 - (decimal)value) : null);

    /// <summary>Formats a ratio in whole percent, rounded up.</summary>
    public static string Share(double? share) =>
        share is { } value ? $"{Math.Max(0, Math.Ceiling((100 * value) - PercentTolerance)):N0}%" : NoValue;

    /// <summary>Formats the expected downtime in a year, rounded up.</summary>
    public static string Downtime(double unavailability)
    {
        var seconds = unavailability * SecondsPerYear;
        return unavailability > 0 && seconds < 0.001 ? "under 1 ms" : FormatDuration(seconds, Math.Ceiling);
    }

    public static string Duration(double? seconds) =>
        seconds is { } value ? FormatDuration(value, Math.Round) : NoValue;

    /// <summary>Formats a time as ISO 8601 in UTC, with milliseconds unless they are zero.</summary>
    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture);

    public static string TimeToTheMinute(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);

    /// <summary>Formats a number with three significant digits, and with an exponent if it is small or large.</summary>
    public static string Number(double value) =>
        value.ToString(value is 0 or (>= 0.001 and < 1000) ? "G3" : "0.##e0", CultureInfo.InvariantCulture);

    /// <summary>Formats a count with its noun, as in "1 link" or "2 links".</summary>
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Lists the first few names and counts the rest, as in "a, b, c and 5 more".</summary>
    public static string ShortList(IReadOnlyList<string> names, int maxNames = 3)
    {
        var listed = string.Join(", ", names.Take(maxNames));
        return names.Count > maxNames ? $"{listed} and {names.Count - maxNames:N0} more" : listed;
    }

    public static string ComponentList(IEnumerable<ComponentId> components) => string.Join(" + ", components);

    private static string FormatPercentage(decimal percentage) =>
        percentage.ToString("0.################", CultureInfo.InvariantCulture) + "%";

    /// <summary>Formats a duration in the largest unit that fits, with three significant digits.</summary>
    private static string FormatDuration(double seconds, Func<double, double> round)
    {
        if (seconds <= 0)
        {
            return "0 s";
        }

        var unit = DurationUnits.FirstOrDefault(candidate => seconds >= candidate.Seconds, DurationUnits[^1]);
        var amount = seconds / unit.Seconds;
        var scale = Math.Pow(10, 2 - Math.Floor(Math.Log10(amount)));
        var rounded = round(amount * scale) / scale;
        var format = amount < 1e6 ? "0.###" : "0.##e0";
        return $"{rounded.ToString(format, CultureInfo.InvariantCulture)} {unit.Name}";
    }
}
