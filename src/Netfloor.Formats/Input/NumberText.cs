using System.Buffers;
using System.Text.RegularExpressions;

namespace Netfloor.Formats.Input;

/// <summary>
/// Normalizes numbers as people write them: with thousands separators, a decimal point or comma, or East Asian
/// full-width digits.
/// </summary>
internal static partial class NumberText
{
    private const char FirstFullWidthCharacter = '\uFF01';
    private const char LastFullWidthCharacter = '\uFF5E';
    private const int FullWidthOffset = FirstFullWidthCharacter - '!';

    private static readonly SearchValues<char> GroupSeparators = SearchValues.Create(",' ’\u00A0\u202F_");

    /// <summary>
    /// Rewrites the numbers in a text with plain digits and a decimal point. An ambiguous number such as "1,234" is
    /// left as it is, unless the decimal mark is given.
    /// </summary>
    /// <param name="text">A value, which may include a unit.</param>
    /// <param name="decimalMark">The decimal mark, if it is known from other values.</param>
    public static string Normalize(string text, char? decimalMark = null)
    {
        text = ToHalfWidth(text);
        var isAlreadyPlain =
            !text.AsSpan().ContainsAny(GroupSeparators) && decimalMark != ',' && text.AsSpan().Count('.') < 2;
        return isAlreadyPlain
            ? text
            : NumberRegex().Replace(text, number => NormalizeNumber(number.Value, decimalMark));
    }

    /// <summary>Returns the decimal mark that the values use, or null if they show none or show both.</summary>
    public static char? DetectDecimalMark(IEnumerable<string> values)
    {
        var numbers = values.SelectMany(value => NumberRegex().Matches(ToHalfWidth(value)));
        var marks = numbers.Select(number => InferDecimalMark(number.Value)).OfType<char>().Distinct().Take(2).ToList();
        return marks.Count == 1 ? marks[0] : null;
    }

    /// <summary>
    /// Returns whether the text has a number such as 1,234 or 1.234, whose mark may separate either thousands or
    /// decimals.
    /// </summary>
    public static bool IsAmbiguous(string text) =>
        NumberRegex().Matches(ToHalfWidth(text)).Any(number => AmbiguousNumberRegex().IsMatch(number.Value));

    /// <summary>Replaces the full-width forms of ASCII characters with ASCII.</summary>
    public static string ToHalfWidth(string text) =>
        text.AsSpan().ContainsAnyInRange(FirstFullWidthCharacter, LastFullWidthCharacter)
            ? string.Concat(text.Select(ToHalfWidth))
            : text;

    private static char ToHalfWidth(char character) =>
        character is >= FirstFullWidthCharacter and <= LastFullWidthCharacter
            ? (char)(character - FullWidthOffset)
            : character;

    /// <summary>Normalizes one number, or returns it unchanged if it is ambiguous or badly grouped.</summary>
    private static string NormalizeNumber(string number, char? knownDecimalMark)
    {
        var decimalMark = InferDecimalMark(number);
        decimalMark ??= AmbiguousNumberRegex().IsMatch(number) ? knownDecimalMark : '.';
        if (decimalMark is not { } mark)
        {
            return number;
        }

        var markIndex = number.LastIndexOf(mark);
        var integerPart = markIndex >= 0 ? number[..markIndex] : number;
        var fractionPart = markIndex >= 0 ? "." + number[(markIndex + 1)..] : "";
        var isWellFormed = GroupedIntegerRegex().IsMatch(integerPart) && !integerPart.Contains(mark);
        return isWellFormed ? string.Concat(integerPart.Where(char.IsAsciiDigit)) + fractionPart : number;
    }

    // If both marks occur, the last is the decimal mark. A mark that occurs twice separates thousands.
    private static char? InferDecimalMark(string number)
    {
        var points = number.AsSpan().Count('.');
        var commas = number.AsSpan().Count(',');
        return (points, commas) switch
        {
            (0, 0) => null,
            (> 0, > 0) => number[number.LastIndexOfAny(['.', ','])],
            (> 1, _) => ',',
            (_, > 1) => '.',
            _ when AmbiguousNumberRegex().IsMatch(number) => null,
            (1, _) => '.',
            _ => ',',
        };
    }

    [GeneratedRegex(@"[0-9]+([.,][0-9]+|['’ _\u00A0\u202F][0-9]{3}(?![0-9]))*")]
    private static partial Regex NumberRegex();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex AmbiguousNumberRegex();

    // Digits are ungrouped, in groups of three, or in the Indian style of 12,34,567.
    [GeneratedRegex(@"^([0-9]+|[1-9][0-9]{0,2}([^0-9][0-9]{2})*([^0-9][0-9]{3})+)$")]
    private static partial Regex GroupedIntegerRegex();
}
