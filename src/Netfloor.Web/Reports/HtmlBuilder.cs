using System.Xml.Linq;

namespace Netfloor.Web.Reports;

/// <summary>Builds HTML as a tree, so that a name is only ever text.</summary>
internal static class HtmlBuilder
{
    /// <summary>An element. It is never written as an empty one, which HTML would take for a start tag.</summary>
    public static XElement Tag(string name, string? style, params object?[] content) =>
        new(
            name,
            style is null ? null : new XAttribute("class", style),
            "",
            content.Select(part => part is string text ? Text(text) : part)
        );

    private static string Text(string text) =>
        string.Concat(
            TextSanitizer
                .Sanitize(text)
                .EnumerateRunes()
                .Select(rune => rune.Value is 0xFFFE or 0xFFFF ? "?" : $"{rune}")
        );
}
