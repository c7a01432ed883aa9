namespace Netfloor.Formats.Input;

/// <summary>
/// Holds the limits on the size of input, which docs/formats.md lists. Readers check each limit before the work that
/// oversized input would make too slow.
/// </summary>
internal static class InputLimits
{
    public const long MaxFileBytes = 32L << 20;
    public const long MaxLogBytes = 128L << 20;
    public const long MaxWalkBytes = 64L << 20;

    /// <summary>The limit for one HTTP response, and for a workbook once it is unpacked.</summary>
    public const int MaxUnpackedBytes = 64 << 20;

    public const int MaxLogRows = 1_500_000;

    /// <summary>The limit for nodes, for links, and for the entries of any list or mapping in YAML.</summary>
    public const int MaxComponents = 100_000;

    /// <summary>The limit for the nesting of a document.</summary>
    public const int MaxDepth = 32;

    /// <summary>The limit for the values in a document, with YAML aliases expanded.</summary>
    public const int MaxValues = 2_000_000;

    public const int MaxErrors = 10_000;

    /// <exception cref="InputException">The count is above the limit.</exception>
    public static void Check(long count, long limit, string pluralNoun, ProblemCollector problems, int line = 0)
    {
        if (count > limit)
        {
            throw problems.Fatal(
                line,
                $"it has more than the limit of {limit:N0} {pluralNoun}",
                "Split it, or leave out what is not needed"
            );
        }
    }
}
