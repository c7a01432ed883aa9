using Fastenshtein;

namespace Netfloor.Formats.Input;

/// <summary>Quotes a user's text in error messages, and suggests the name that the user probably meant.</summary>
internal static class Spelling
{
    private const int MaxQuoteLength = 80;
    private const int MaxComparedLength = 200;

    /// <summary>
    /// Returns the known name with the smallest Levenshtein distance from the given one, ignoring letter case, or null
    /// if none is close.
    /// </summary>
    public static string? FindNearest(string given, IEnumerable<string> known)
    {
        if (given.Length > MaxComparedLength)
        {
            return null;
        }

        var levenshtein = new Levenshtein(given.ToLowerInvariant());
        var maxDistance = Math.Max(given.Length > 3 ? 2 : 1, given.Length / 4);

        // The names of two cables often differ by one digit, so the nearest would usually be a different cable.
        var closeNames =
            from name in known
            where !IsCableName(name)
            let distance = levenshtein.DistanceFrom(name.ToLowerInvariant())
            where distance <= maxDistance
            orderby distance
            select name;
        return closeNames.FirstOrDefault();
    }

    /// <summary>
    /// Builds the fix for an unknown name. It offers the nearest known name, if one is close, and then the advice in
    /// <paramref name="otherwise"/>.
    /// </summary>
    public static string Suggest(string given, IEnumerable<string> known, string otherwise) =>
        FindNearest(given, known) is { } nearest
            ? $"Change it to '{nearest}', or {otherwise}"
            : char.ToUpperInvariant(otherwise[0]) + otherwise[1..];

    /// <summary>Puts text in single quotes, and truncates it if it is long.</summary>
    public static string Quote(string text) =>
        text.Length > MaxQuoteLength ? $"'{text[..MaxQuoteLength]}...'" : $"'{text}'";

    private static bool IsCableName(string name) => name.IndexOf("--", StringComparison.Ordinal) > 0;
}
