namespace Netfloor.Formats.Input;

/// <summary>How much netfloor reads. Each is checked before the work that it would make too long. docs/formats.md states them.</summary>
internal static class InputLimits
{
    public const long MaxFileBytes = 32L << 20;
    public const long MaxLogBytes = 128L << 20;
    public const long MaxWalkBytes = 64L << 20;

    /// <summary>For one answer of a server, and for a workbook once it is unpacked.</summary>
    public const int MaxUnpackedBytes = 64 << 20;
    public const int MaxLogRows = 1_500_000;

    /// <summary>For nodes, for links, and for any list in YAML.</summary>
    public const int MaxComponents = 100_000;
    public const int MaxDepth = 32;
    public const int MaxValues = 2_000_000;
    public const int MaxErrors = 10_000;

    public static void Check(long count, long most, string what, ProblemCollector problems, int line = 0)
    {
        if (count > most)
        {
            throw problems.Fatal(
                line,
                $"it has more than the limit of {most:N0} {what}",
                "Split it, or leave out what is not needed"
            );
        }
    }
}
