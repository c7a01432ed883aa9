namespace Netfloor.Formats.Input;

/// <summary>A name, and the line of the file on which it occurs.</summary>
internal readonly record struct NameOccurrence(string Name, int Line);

/// <summary>
/// Finds names that differ only in letter case, spacing, character width or trailing punctuation, and so most likely
/// mean the same thing.
/// </summary>
internal static class SimilarNames
{
    private const int MaxWarnings = 20;

    private static readonly char[] TrailingPunctuation = [.. ".,;:!?。、"];

    /// <summary>Returns a key that is equal for all similar spellings of a name.</summary>
    public static string Normalize(string name)
    {
        var visibleCharacters = NumberText
            .ToHalfWidth(name.ComposeAccents())
            .Where(character => !char.IsWhiteSpace(character) && character is not ('\u200B' or '\uFEFF'));
        var key = string.Concat(visibleCharacters).TrimEnd(TrailingPunctuation).ToUpperInvariant();
        return key.Length > 0 ? key : name;
    }

    /// <summary>
    /// Returns a list for each name that is spelled in several ways. The list has the first occurrence of each
    /// spelling, and starts with the most frequent spelling.
    /// </summary>
    public static List<List<NameOccurrence>> FindVariants(IEnumerable<NameOccurrence> occurrences)
    {
        var variantSets = new List<List<NameOccurrence>>();
        var occurrencesBySpelling = occurrences.GroupBy(occurrence => occurrence.Name);
        foreach (var spellings in occurrencesBySpelling.GroupBy(spelling => Normalize(spelling.Key)))
        {
            if (spellings.Count() > 1)
            {
                var preferredFirst = spellings
                    .OrderByDescending(spelling => spelling.Count())
                    .ThenBy(spelling => GetSpellingPenalty(spelling.Key));
                variantSets.Add([.. preferredFirst.Select(spelling => spelling.First())]);
            }
        }

        return variantSets;
    }

    /// <summary>Warns of each spelling other than the preferred one, up to a limit.</summary>
    /// <param name="variantSets">The result of <see cref="FindVariants"/>.</param>
    /// <param name="outcome">How two spellings are treated, as in "count as one node".</param>
    /// <param name="fix">What the user can do.</param>
    /// <param name="problems">Receives the warnings.</param>
    public static void Warn(
        List<List<NameOccurrence>> variantSets,
        string outcome,
        string fix,
        ProblemCollector problems
    )
    {
        var variants =
            from spellings in variantSets
            from variant in spellings.Skip(1)
            select (Variant: variant, PreferredName: spellings[0].Name);
        foreach (var (variant, preferredName) in variants.Take(MaxWarnings))
        {
            problems.AddWarning(
                variant.Line,
                $"{Spelling.Quote(variant.Name)} and {Spelling.Quote(preferredName)} {outcome}",
                fix
            );
        }
    }

    /// <summary>Ranks equally frequent spellings. Short, half-width, mixed-case spellings are preferred.</summary>
    private static int GetSpellingPenalty(string name)
    {
        var widthPenalty = name == NumberText.ToHalfWidth(name) ? 0 : 2;
        var casePenalty = name.Any(char.IsLower) && name.Any(char.IsUpper) ? 0 : 1;
        return name.Length + widthPenalty + casePenalty;
    }
}
