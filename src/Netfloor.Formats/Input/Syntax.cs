using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>A parser for one kind of value, used for both files and the command line.</summary>
/// <param name="Expected">Describes valid input for error messages, as in "a duration such as 30s".</param>
/// <param name="Parse">Returns the value, or null if the text is invalid.</param>
internal sealed record Syntax<T>(string Expected, Func<string, T?> Parse)
    where T : struct
{
    /// <summary>Parses an optional value, and returns null if there is no text.</summary>
    /// <exception cref="InputException">The text is invalid.</exception>
    public T? Read(string source, string? text)
    {
        if (text is null)
        {
            return null;
        }

        return Parse(text)
            ?? throw new InputException(source, $"it cannot be {Spelling.Quote(text)}", $"Write {Expected}");
    }
}

/// <summary>Provides the parsers for durations, ratios, sizes and the other values that users write.</summary>
internal static partial class Syntax
{
    private const double SecondsPerDay = 86_400;
    private const double MinDurationSeconds = 0.001;
    private const double MaxDurationSeconds = 10_000 * 365 * SecondsPerDay;
    private const double MaxAmount = 1e15;
    private const double MaxLengthKm = 1e6;
    private const int BytesPerMegabyte = 1 << 20;
    private const int MegabytesPerGigabyte = 1024;
    private const int MaxMegabytes = 1000 * MegabytesPerGigabyte;

    public static Syntax<TimeSpan> Duration { get; } =
        new("a duration above zero with its unit, such as 30s, 4h, 90d or 1y", ParseDuration);

    /// <summary>
    /// Gets a parser that reads an availability and returns the unavailability. It subtracts in decimal, so that no
    /// precision is lost close to 1.
    /// </summary>
    public static Syntax<double> Availability { get; } =
        new("a ratio from 0 to 1 such as 0.999, or a percentage such as 99.9%", text =>
            (double?)(1 - ParseDecimalRatio(text))
        );

    public static Syntax<double> Ratio { get; } =
        new("a ratio from 0 to 1 such as 0.001 or 1e-4, or a percentage such as 0.1%", ParseRatio);

    public static Syntax<double> Confidence { get; } =
        new("a ratio from 0.5 to 0.999, such as 0.95", text => KeepIfInRange(ParseRatio(text), 0.5, 0.999));

    public static Syntax<double> Amount { get; } =
        new("a number that is not negative, such as 2 or 0.5", text => KeepIfInRange(ParseNumber(text), 0, MaxAmount));

    /// <summary>Gets a parser for an amount that may have a currency beside it. The currency is ignored.</summary>
    public static Syntax<double> Money { get; } =
        new(Amount.Expected, text => Amount.Parse(CurrencyRegex().Replace(text, "")));

    public static Syntax<long> Bytes { get; } = new("a size from 1MB to 1000GB, such as 256MB", ParseBytes);

    /// <summary>Gets a parser that returns a length in kilometres.</summary>
    public static Syntax<double> Length { get; } =
        new("a length such as 120km, 800m or 75mi; a bare number is km", ParseLengthKm);

    public static Syntax<bool> Flag { get; } = new("true or false", ParseFlag);

    public static Syntax<TimeSpan> DurationUpTo(TimeSpan max, string maxAsText) =>
        new($"a duration up to {maxAsText} with its unit, such as 2s or 30m", text =>
            ParseDuration(text) is { } duration && duration <= max ? duration : null
        );

    public static Syntax<int> WholeNumber(int min, int max) =>
        new($"a whole number from {min} to {max}", text =>
            KeepIfInRange(ParseNumber(text), min, max) is { } number && double.IsInteger(number) ? (int)number : null
        );

    /// <summary>Creates a parser that accepts the given names in any letter case.</summary>
    public static Syntax<T> OneOf<T>(params (string Name, T Value)[] choices)
        where T : struct
    {
        return new($"one of {string.Join(", ", choices.Select(choice => choice.Name))}", ParseChoice);

        T? ParseChoice(string text)
        {
            foreach (var choice in choices)
            {
                if (choice.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                {
                    return choice.Value;
                }
            }

            return null;
        }
    }

    public static Syntax<T> EnumName<T>()
        where T : struct, Enum => OneOf(Array.ConvertAll(Enum.GetValues<T>(), value => (value.ToString(), value)));

    private static double? KeepIfInRange(double? value, double min, double max) =>
        value >= min && value <= max ? value : null;

    private static double? ParseNumber(string text)
    {
        var normalized = NumberText.Normalize(text);
        var isNumber = double.TryParse(normalized, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);

        // Adding zero turns negative zero into zero.
        return isNumber && double.IsFinite(number) ? number + 0.0 : null;
    }

    private static double? ParseRatio(string text) =>
        ParseNumber(text) is { } number ? KeepIfInRange(number, 0, 1) : (double?)ParseDecimalRatio(text);

    /// <summary>
    /// Parses a ratio or a percentage. A comma is always a decimal mark, since no ratio has thousands.
    /// </summary>
    private static decimal? ParseDecimalRatio(string text)
    {
        var trimmed = NumberText.ToHalfWidth(text).TrimEnd();
        var isPercent = trimmed.EndsWith('%');
        var digits = (isPercent ? trimmed[..^1] : trimmed).Trim().Replace(',', '.');
        if (!decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        var ratio = isPercent ? number / 100 : number;
        return ratio is >= 0 and <= 1 ? ratio : null;
    }

    private static bool? ParseFlag(string text) =>
        text.Trim().ToLowerInvariant() switch
        {
            "true" or "yes" or "on" or "y" or "1" => true,
            "false" or "no" or "off" or "n" or "0" => false,
            _ => null,
        };

    private static long? ParseBytes(string text)
    {
        var match = SizeRegex().Match(text);
        if (!match.Success)
        {
            return null;
        }

        var megabytesPerUnit = match.Groups["giga"].Success ? MegabytesPerGigabyte : 1;
        var megabytes = ParseNumber(match.Groups["count"].Value) * megabytesPerUnit;
        return (long?)(KeepIfInRange(megabytes, 1, MaxMegabytes) * BytesPerMegabyte);
    }

    private static double? ParseLengthKm(string text)
    {
        var match = LengthRegex().Match(NumberText.Normalize(text));
        if (!match.Success)
        {
            return null;
        }

        double? kmPerUnit = match.Groups["unit"].Value.ToLowerInvariant() switch
        {
            "" or "km" or "kilometers" or "kilometres" => 1,
            "m" or "meters" or "metres" => 1e-3,
            "cm" or "centimeters" => 1e-5,
            "mi" or "miles" => 1.609344,
            "ft" or "feet" => 3.048e-4,
            "in" or "inches" => 2.54e-5,
            _ => null,
        };
        return KeepIfInRange(ParseNumber(match.Groups["count"].Value) * kmPerUnit, 0, MaxLengthKm);
    }

    /// <summary>Parses a sum of numbers with units, such as 1h30m.</summary>
    private static TimeSpan? ParseDuration(string text)
    {
        var groups = DurationRegex().Match(NumberText.Normalize(text)).Groups;
        var seconds = 0.0;
        foreach (var (count, unit) in groups["count"].Captures.Zip(groups["unit"].Captures))
        {
            if (ParseNumber(count.Value) is not { } number)
            {
                return null;
            }

            seconds += number * GetSecondsPerUnit(unit.Value);
        }

        return seconds is >= MinDurationSeconds and <= MaxDurationSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    private static double GetSecondsPerUnit(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "ms" => 0.001,
            "s" => 1,
            "m" or "min" => 60,
            "h" => 3600,
            "d" => SecondsPerDay,
            "w" => 7 * SecondsPerDay,
            _ => 365 * SecondsPerDay,
        };

    // A currency is a symbol or a three-letter code, before or after the number.
    [GeneratedRegex(@"^\s*(\p{Sc}|[A-Z]{3}(?![A-Za-z]))\s*|\s*(\p{Sc}|(?<![A-Za-z])[A-Z]{3})\s*$")]
    private static partial Regex CurrencyRegex();

    // A capital M is rejected, because some people write it for months.
    [GeneratedRegex(@"^\s*(?:(?<count>[0-9]+(?:[.,][0-9]+)?)\s*(?<unit>ms|min|[smhdwySHDWY])\s*)+$")]
    private static partial Regex DurationRegex();

    [GeneratedRegex(@"^\s*(?<count>[0-9.]+)\s*(m|(?<giga>g))i?b?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex SizeRegex();

    [GeneratedRegex(@"^\s*(?<count>[0-9.,]+(e[-+]?[0-9]+)?)\s*(?<unit>[a-z]*)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex LengthRegex();
}
