namespace Netfloor.Reliability.Cuts;

/// <summary>A pair's minimal cuts or minimal paths, each as a sorted array of component indexes.</summary>
/// <param name="Sets">The sets that were found.</param>
/// <param name="IsComplete">Whether there are no others. The Esary-Proschan bounds need a complete family.</param>
internal sealed record SetFamily(IReadOnlyList<int[]> Sets, bool IsComplete)
{
    /// <summary>The most sets that a family may hold, which keeps it within about 100 MB.</summary>
    public const int MaxSets = 500_000;

    /// <summary>The result of an enumeration that gave up with nothing to show.</summary>
    public static SetFamily Unfinished { get; } = new([], IsComplete: false);

    /// <summary>The minimal cuts of a pair that is already disconnected.</summary>
    public static SetFamily OnlyEmptySet { get; } = new([Array.Empty<int>()], IsComplete: true);

    /// <summary>Compares arrays by their contents.</summary>
    public static IEqualityComparer<int[]> SetComparer { get; } =
        EqualityComparer<int[]>.Create(
            (set, other) => set.AsSpan().SequenceEqual(other),
            set => set.Aggregate(0, HashCode.Combine)
        );

    /// <summary>Tells whether every member of one sorted array is in another.</summary>
    public static bool IsSubset(int[] subset, int[] superset)
    {
        var matchedCount = 0;
        foreach (var member in superset)
        {
            if (matchedCount == subset.Length || member > subset[matchedCount])
            {
                break;
            }

            matchedCount += member == subset[matchedCount] ? 1 : 0;
        }

        return matchedCount == subset.Length;
    }
}
