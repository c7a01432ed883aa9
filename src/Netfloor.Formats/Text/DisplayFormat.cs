using System.Globalization;

namespace Netfloor.Formats.Text;

/// <summary>Writes figures for people. A promise is only ever rounded to the safe side.</summary>
internal static class DisplayFormat
{
    public const double SecondsPerYear = 365 * 86_400;
    private const int MostDecimals = 16;

    private static readonly (string Name, double Seconds)[] Units =
    [
        ("y", SecondsPerYear),
        ("d", 86_400),
        ("h", 3600),
        ("min", 60),
        ("s", 1),
        ("ms", 0.001),
    ];

    public static string LowerBound(double unavailability) =>
        Percent(unavailability, MidpointRounding.ToNegativeInfinity);

    public static string UpperBound(double unavailability) =>
        Percent(unavailability, MidpointRounding.ToPositiveInfinity);

    /// <summary>An availability in percent, with three digits beyond its run of nines.</summary>
    public static string Percent(double unavailability, MidpointRounding rounding = MidpointRounding.ToEven)
    {
        var decimals =
            unavailability > 0 ? (int)Math.Clamp(Math.Ceiling(-Math.Log10(unavailability)), 2, MostDecimals) : 0;
        var down = unavailability > 0 ? Math.Max((decimal)unavailability, 1e-27m) : 0;
        return Math.Round(100 * (1 - down), decimals, rounding)
                .ToString("0.################", CultureInfo.InvariantCulture) + "%";
    }

    public static string Target(double? unavailability) =>
        unavailability is { } down
            ? (100 * (1 - (decimal)down)).ToString("0.################", CultureInfo.InvariantCulture) + "%"
            : "-";

    /// <summary>For an availability as JSON carries it. Its last digits are noise, which must not round it down.</summary>
    public static string LowerBoundFromAvailability(double availability) =>
        LowerBound((double)(1 - (decimal)availability));

    public static string TargetFromAvailability(double? availability) =>
        Target(availability is { } known ? (double)(1 - (decimal)known) : null);

    /// <summary>In whole percent, rounded up.</summary>
    public static string Share(double? share) =>
        share is { } known ? $"{Math.Max(0, Math.Ceiling((100 * known) - 1e-9)):N0}%" : "-";

    /// <summary>Expected downtime in a year, rounded up.</summary>
    public static string Downtime(double unavailability) =>
        unavailability > 0 && unavailability * SecondsPerYear < 0.001
            ? "under 1 ms"
            : Span(unavailability * SecondsPerYear, Math.Ceiling);

    public static string Duration(double? seconds) => seconds is { } known ? Span(known, Math.Round) : "-";

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture);

    public static string TimeToTheMinute(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);

    public static string Number(double value) =>
        value.ToString(value is 0 or (>= 0.001 and < 1000) ? "G3" : "0.##e0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The first few of some names.</summary>
    public static string ShortList(IReadOnlyList<string> names, int most = 3) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most:N0} more" : "");

    public static string ComponentList(IEnumerable<ComponentId> components) => string.Join(" + ", components);

    private static string Span(double seconds, Func<double, double> round)
    {
        if (seconds <= 0)
        {
            return "0 s";
        }

        var (name, size) = Units.FirstOrDefault(unit => seconds >= unit.Seconds, Units[^1]);
        var scale = Math.Pow(10, 2 - Math.Floor(Math.Log10(seconds / size)));
        return $"{(round(seconds / size * scale) / scale).ToString(seconds / size < 1e6 ? "0.###" : "0.##e0", CultureInfo.InvariantCulture)} {name}";
    }
}
