using System.Globalization;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>How one kind of value is written, in files and on the command line alike.</summary>
/// <param name="Expected">What a message asks for, as in "Write a duration such as 30s".</param>
/// <param name="Parse">Gives null for text that is not such a value.</param>
internal sealed record Syntax<T>(string Expected, Func<string, T?> Parse)
    where T : struct
{
    /// <summary>Null for a value that was not given.</summary>
    /// <exception cref="InputException">It was given, and is not such a value.</exception>
    public T? Read(string source, string? text) =>
        text is null
            ? null
            : Parse(text)
                ?? throw new InputException(source, $"it cannot be {Spelling.Quote(text)}", $"Write {Expected}");
}

internal static partial class Syntax
{
    private const double LongestSeconds = 10_000 * 365 * 86_400.0;

    public static Syntax<TimeSpan> Duration { get; } =
        new("a duration above zero with its unit, such as 30s, 4h, 90d or 1y", ParseDuration);

    /// <summary>Reads an availability and gives the unavailability, subtracting in decimal so that no nine is lost.</summary>
    public static Syntax<double> Availability { get; } =
        new("a ratio from 0 to 1 such as 0.999, or a percentage such as 99.9%", text =>
            ParseRatio(text) is { } ratio ? (double)(1 - ratio) : null
        );

    public static Syntax<double> Ratio { get; } =
        new("a ratio from 0 to 1 such as 0.001 or 1e-4, or a percentage such as 0.1%", text => ParseNumber(text)
                is { } number
                ? number is >= 0 and <= 1
                    ? number
                    : null
                : (double?)ParseRatio(text));

    public static Syntax<double> Confidence { get; } =
        new("a ratio from 0.5 to 0.999, such as 0.95", text =>
            Ratio.Parse(text) is >= 0.5 and <= 0.999 and var ratio ? ratio : null
        );

    public static Syntax<double> Amount { get; } =
        new("a number that is not negative, such as 2 or 0.5", text =>
            ParseNumber(text) is >= 0 and <= 1e15 and var number ? number : null
        );

    /// <summary>An amount that may have a currency beside it.</summary>
    public static Syntax<double> Money { get; } =
        new(Amount.Expected, text => Amount.Parse(Currency().Replace(text, "")));

    public static Syntax<long> Bytes { get; } =
        new("a size from 1MB to 1000GB, such as 256MB", text =>
            SizeParts().Match(text) is { Success: true } size
            && ParseNumber(size.Groups["count"].Value) * (size.Groups["giga"].Success ? 1024 : 1)
                is >= 1
                    and <= 1_024_000
                    and var megabytes
                ? (long)(megabytes * (1 << 20))
                : null
        );

    /// <summary>Gives km.</summary>
    public static Syntax<double> Length { get; } =
        new("a length such as 120km, 800m or 75mi; a bare number is km", text => LengthParts()
                .Match(NumberText.Normalize(text))
                is { Success: true } length
            && ParseNumber(length.Groups["count"].Value)
                * length.Groups["unit"].Value.ToLowerInvariant() switch
                {
                    "" or "km" or "kilometers" or "kilometres" => 1,
                    "m" or "meters" or "metres" => 1e-3,
                    "cm" or "centimeters" => 1e-5,
                    "mi" or "miles" => 1.609344,
                    "ft" or "feet" => 3.048e-4,
                    "in" or "inches" => 2.54e-5,
                    _ => double.NaN,
                }
                is >= 0
                    and <= 1e6
                    and var km
                ? km
                : null);

    public static Syntax<bool> Flag { get; } = new("true or false", text => text.Trim().ToLowerInvariant() switch
            {
                "true" or "yes" or "on" or "y" or "1" => true,
                "false" or "no" or "off" or "n" or "0" => false,
                _ => null,
            });

    public static Syntax<TimeSpan> DurationUpTo(TimeSpan most, string written) =>
        new($"a duration up to {written} with its unit, such as 2s or 30m", text =>
            ParseDuration(text) is { } span && span <= most ? span : null
        );

    public static Syntax<int> WholeNumber(int least, int most) =>
        new($"a whole number from {least} to {most}", text =>
            ParseNumber(text) is { } number && number >= least && number <= most && double.IsInteger(number)
                ? (int)number
                : null
        );

    public static Syntax<T> OneOf<T>(params (string Name, T Value)[] choices)
        where T : struct =>
        new($"one of {string.Join(", ", choices.Select(choice => choice.Name))}", text =>
            Array.FindIndex(choices, choice => choice.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                is >= 0
                    and var i
                ? choices[i].Value
                : null
        );

    public static Syntax<T> EnumName<T>()
        where T : struct, Enum => OneOf(Array.ConvertAll(Enum.GetValues<T>(), value => (value.ToString(), value)));

    private static double? ParseNumber(string text) =>
        double.TryParse(NumberText.Normalize(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number + 0.0
            : null;

    private static decimal? ParseRatio(string text)
    {
        text = NumberText.ToHalfWidth(text);
        var isPercent = text.TrimEnd().EndsWith('%');
        var digits = (isPercent ? text.TrimEnd()[..^1] : text).Trim().Replace(',', '.');
        return
            decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && (isPercent ? number / 100 : number) is >= 0 and <= 1 and var ratio
            ? ratio
            : null;
    }

    private static TimeSpan? ParseDuration(string text)
    {
        var match = DurationParts().Match(NumberText.Normalize(text));
        var seconds = match
            .Groups["count"]
            .Captures.Zip(match.Groups["unit"].Captures)
            .Sum(part =>
                (ParseNumber(part.First.Value) ?? double.NaN)
                * part.Second.Value.ToLowerInvariant() switch
                {
                    "ms" => 0.001,
                    "s" => 1,
                    "m" or "min" => 60,
                    "h" => 3600,
                    "d" => 86_400,
                    "w" => 7 * 86_400,
                    _ => 365 * 86_400,
                }
            );
        return seconds is >= 0.001 and <= LongestSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    [GeneratedRegex(@"^\s*(\p{Sc}|[A-Z]{3}(?![A-Za-z]))\s*|\s*(\p{Sc}|(?<![A-Za-z])[A-Z]{3})\s*$")]
    private static partial Regex Currency();

    // A capital M is refused: some write it for months.
    [GeneratedRegex(@"^\s*(?:(?<count>[0-9]+(?:[.,][0-9]+)?)\s*(?<unit>ms|min|[smhdwySHDWY])\s*)+$")]
    private static partial Regex DurationParts();

    [GeneratedRegex(@"^\s*(?<count>[0-9.]+)\s*(m|(?<giga>g))i?b?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex SizeParts();

    [GeneratedRegex(@"^\s*(?<count>[0-9.,]+(e[-+]?[0-9]+)?)\s*(?<unit>[a-z]*)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex LengthParts();
}
