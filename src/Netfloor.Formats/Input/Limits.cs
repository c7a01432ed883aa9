namespace Netfloor.Formats.Input;

/// <summary>How much netfloor reads. Each is checked before the work that it would make too long. docs/formats.md states them.</summary>
internal static class Limits
{
    public const long FileBytes = 32L << 20;
    public const long LogBytes = 128L << 20;
    public const long WalkBytes = 64L << 20;

    /// <summary>For one answer of a server, and for a workbook once it is unpacked.</summary>
    public const int UnpackedBytes = 64 << 20;
    public const int LogRows = 1_500_000;

    /// <summary>For nodes, for links, and for any list in YAML.</summary>
    public const int Components = 100_000;
    public const int Depth = 32;
    public const int Values = 2_000_000;
    public const int Errors = 10_000;

    public static void Check(long count, long most, string what, Problems problems, int line = 0)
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
