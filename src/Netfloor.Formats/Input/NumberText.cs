using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>Numbers as people write them: with groups of digits, either decimal mark, or East Asian widths.</summary>
internal static partial class NumberText
{
    private static readonly System.Buffers.SearchValues<char> Groupers = System.Buffers.SearchValues.Create(
        ",' ’\u00A0\u202F_"
    );

    /// <summary>The text with its numbers in plain digits and with a decimal point. "1,234" is left as it is, unless the mark is known.</summary>
    /// <param name="text">A value, with any unit.</param>
    /// <param name="mark">The decimal mark, if other values have shown it.</param>
    public static string Normalize(string text, char? mark = null)
    {
        text = ToHalfWidth(text);
        return !text.AsSpan().ContainsAny(Groupers) && mark != ',' && text.AsSpan().Count('.') < 2
            ? text
            : Number().Replace(text, number => Normalize(number, mark));
    }

    /// <summary>The decimal mark that these values show, if they show one and no other.</summary>
    public static char? DetectDecimalMark(IEnumerable<string> values) =>
        values
            .SelectMany(value => Number().Matches(ToHalfWidth(value)))
            .Select(number => MarkOf(number.Value))
            .OfType<char>()
            .Distinct()
            .Take(2)
            .ToList()
            is [var only]
            ? only
            : null;

    /// <summary>As in 1,234 or 1.234.</summary>
    public static bool IsAmbiguous(string text) =>
        Number().Matches(ToHalfWidth(text)).Any(number => Open().IsMatch(number.Value));

    public static string ToHalfWidth(string text) =>
        text.AsSpan().ContainsAnyInRange('\uFF01', '\uFF5E')
            ? string.Concat(text.Select(c => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : c))
            : text;

    private static string Normalize(Match number, char? known)
    {
        var text = number.Value;
        if ((MarkOf(text) ?? (Open().IsMatch(text) ? known : '.')) is not { } mark)
        {
            return text;
        }

        var (whole, fraction) = text.LastIndexOf(mark) is >= 0 and var at
            ? (text[..at], "." + text[(at + 1)..])
            : (text, "");
        return Grouped().IsMatch(whole) && !whole.Contains(mark)
            ? string.Concat(whole.Where(char.IsAsciiDigit)) + fraction
            : text;
    }

    // Of two marks the last is the decimal one, and a mark that comes twice is not.
    private static char? MarkOf(string number) =>
        (number.AsSpan().Count('.'), number.AsSpan().Count(',')) switch
        {
            (0, 0) => null,
            (> 0, > 0) => number[number.LastIndexOfAny(['.', ','])],
            (> 1, _) => ',',
            (_, > 1) => '.',
            _ when Open().IsMatch(number) => null,
            (1, _) => '.',
            _ => ',',
        };

    [GeneratedRegex(@"[0-9]+([.,][0-9]+|['’ _\u00A0\u202F][0-9]{3}(?![0-9]))*")]
    private static partial Regex Number();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Open();

    [GeneratedRegex(@"^([0-9]+|[1-9][0-9]{0,2}([^0-9][0-9]{2})*([^0-9][0-9]{3})+)$")]
    private static partial Regex Grouped();
}
