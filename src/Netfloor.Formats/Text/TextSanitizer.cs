using System.Globalization;

namespace Netfloor.Formats.Text;

internal static class TextSanitizer
{
    /// <summary>Replaces what could move a terminal's cursor, forge a log line or reorder the text around it.</summary>
    public static string Sanitize(string text) =>
        text.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? string.Concat(text.Select(c => IsUnsafe(c) ? '\uFFFD' : c))
            : text;

    private static bool IsUnsafe(char c) =>
        c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or >= '\uFFFE'
        || char.GetUnicodeCategory(c)
            is UnicodeCategory.Control
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator;
}
