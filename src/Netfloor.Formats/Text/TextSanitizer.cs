using System.Globalization;

namespace Netfloor.Formats.Text;

/// <summary>Makes text from devices and files safe to print or log.</summary>
internal static class TextSanitizer
{
    private const char ReplacementCharacter = '\uFFFD';

    /// <summary>
    /// Replaces each character that could move a terminal's cursor, forge a log line or reorder the text around it.
    /// </summary>
    public static string Sanitize(string text)
    {
        var isPrintableAscii = !text.AsSpan().ContainsAnyExceptInRange(' ', '~');
        return isPrintableAscii
            ? text
            : string.Concat(text.Select(character => IsUnsafe(character) ? ReplacementCharacter : character));
    }

    private static bool IsUnsafe(char character)
    {
        var isBidirectionalControl = character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        var isNoncharacter = character >= '\uFFFE';
        var category = char.GetUnicodeCategory(character);
        return isBidirectionalControl
            || isNoncharacter
            || category
                is UnicodeCategory.Control
                    or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator;
    }
}
