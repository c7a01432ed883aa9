using Fastenshtein;

namespace Netfloor.Formats.Input;

/// <summary>Helps a message say what the user probably meant.</summary>
internal static class Spelling
{
    private const int LongestQuote = 80;

    public static string? FindNearest(string given, IEnumerable<string> known)
    {
        if (given.Length > 200)
        {
            return null;
        }

        var typed = new Levenshtein(given.ToLowerInvariant());
        var allowed = Math.Max(given.Length > 3 ? 2 : 1, given.Length / 4);
        // The names of two cables differ by a digit, so the nearest is as a rule another cable.
        return known
            .Where(name => name.IndexOf("--", StringComparison.Ordinal) <= 0)
            .Select(name => (Name: name, Distance: typed.DistanceFrom(name.ToLowerInvariant())))
            .Where(candidate => candidate.Distance <= allowed)
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    /// <summary>A fix that offers the nearest name, if one is near, and then <paramref name="otherwise"/>.</summary>
    public static string Suggest(string given, IEnumerable<string> known, string otherwise) =>
        FindNearest(given, known) is { } nearest
            ? $"Change it to '{nearest}', or {otherwise}"
            : char.ToUpperInvariant(otherwise[0]) + otherwise[1..];

    public static string Quote(string text) =>
        text.Length > LongestQuote ? $"'{text[..LongestQuote]}...'" : $"'{text}'";
}
