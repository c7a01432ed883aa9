using System.Xml.Linq;

namespace Netfloor.Web.Reports;

/// <summary>Builds HTML as a tree of elements, so that a name from the network can never become markup.</summary>
internal static class HtmlBuilder
{
    /// <summary>Creates an element. Strings in the content become text, and nulls are skipped.</summary>
    public static XElement CreateElement(string name, params object?[] content)
    {
        // The empty string forces an end tag, because HTML would read "<p/>" as a start tag.
        var safeContent = content.Select(part => part is string text ? Sanitize(text) : part);
        return new XElement(name, "", safeContent);
    }

    /// <summary>Creates the class attribute, which is given to an element as part of its content.</summary>
    public static XAttribute CreateClass(string classNames) => new("class", classNames);

    // Decoding the text as runes replaces unpaired surrogates, which the XML writer would refuse.
    private static string Sanitize(string text) =>
        string.Concat(TextSanitizer.Sanitize(text).EnumerateRunes().Select(rune => rune.ToString()));
}
