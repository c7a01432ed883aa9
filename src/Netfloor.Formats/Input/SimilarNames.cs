namespace Netfloor.Formats.Input;

/// <summary>Finds names that differ only in case, spacing, width or trailing punctuation, and so are most likely one.</summary>
internal static class SimilarNames
{
    private const int MostWarnings = 20;

    public static string Normalize(string name) =>
        string.Concat(
                NumberText
                    .ToHalfWidth(name.ComposeAccents())
                    .Where(c => !char.IsWhiteSpace(c) && c is not ('\u200B' or '\uFEFF'))
            )
            .TrimEnd([.. ".,;:!?。、"])
            .ToUpperInvariant()
            is { Length: > 0 } key
            ? key
            : name;

    /// <summary>Each set of spellings of one name, with the usual one first.</summary>
    public static List<List<(string Name, int Line)>> FindVariants(IEnumerable<(string Name, int Line)> uses) =>
        [
            .. uses.GroupBy(use => use.Name)
                .GroupBy(spelling => Normalize(spelling.Key))
                .Where(same => same.Skip(1).Any())
                .Select(same =>
                    same.OrderByDescending(spelling => spelling.Count())
                        .ThenBy(spelling => Oddness(spelling.Key))
                        .Select(spelling => spelling.First())
                        .ToList()
                ),
        ];

    /// <param name="alike">As <see cref="FindVariants"/> gives them.</param>
    /// <param name="outcome">What becomes of two, as in "count as one node".</param>
    /// <param name="fix">What the user can do.</param>
    /// <param name="problems">Gets the warnings.</param>
    public static void Warn(
        List<List<(string Name, int Line)>> alike,
        string outcome,
        string fix,
        ProblemCollector problems
    )
    {
        foreach (
            var (usual, other) in alike
                .SelectMany(same => same.Skip(1), (same, other) => (same[0].Name, other))
                .Take(MostWarnings)
        )
        {
            problems.AddWarning(other.Line, $"{Spelling.Quote(other.Name)} and {Spelling.Quote(usual)} {outcome}", fix);
        }
    }

    private static int Oddness(string name) =>
        name.Length
        + (name != NumberText.ToHalfWidth(name) ? 2 : 0)
        + (name.Any(char.IsLower) && name.Any(char.IsUpper) ? 0 : 1);
}
