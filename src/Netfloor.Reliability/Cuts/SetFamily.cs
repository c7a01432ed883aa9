namespace Netfloor.Reliability.Cuts;

/// <summary>Minimal cuts or minimal paths, each a sorted list of components.</summary>
/// <param name="Sets">The sets that were found.</param>
/// <param name="IsComplete">Whether there are no others. The published bounds hold only for a complete family.</param>
internal sealed record SetFamily(IReadOnlyList<int[]> Sets, bool IsComplete)
{
    /// <summary>The most sets that a family may hold, which keeps it within some 100 MB.</summary>
    public const int MaxSets = 500_000;

    public static SetFamily Unfinished { get; } = new([], IsComplete: false);

    /// <summary>The minimal cuts of a pair that is already disconnected.</summary>
    public static SetFamily OnlyEmptySet { get; } = new([Array.Empty<int>()], IsComplete: true);

    public static IEqualityComparer<int[]> SetComparer { get; } =
        EqualityComparer<int[]>.Create(
            (a, b) => a.AsSpan().SequenceEqual(b),
            set => set.Aggregate(0, HashCode.Combine)
        );

    public static bool IsSubset(int[] small, int[] large)
    {
        var found = 0;
        for (var i = 0; i < large.Length && found < small.Length && large[i] <= small[found]; i++)
        {
            found += large[i] == small[found] ? 1 : 0;
        }

        return found == small.Length;
    }
}

/// <summary>Gathers the distinct sets of a family, and tells the search when to give up.</summary>
internal sealed class SetFamilyBuilder(int mostSets, CancellationToken budget)
{
    private const long MostMembers = 20_000_000;
    private readonly HashSet<int[]> _seen = new(SetFamily.SetComparer);
    private readonly List<int[]> _sets = [];
    private long _members;
    private bool _gaveUp;

    /// <summary>Ask before each further step. Once this has said true, the family counts as incomplete.</summary>
    public bool MustStop() =>
        _gaveUp =
            _gaveUp
            || _sets.Count > mostSets
            || _members > MostMembers
            || budget.IsCancellationRequested
            || !System.Runtime.CompilerServices.RuntimeHelpers.TryEnsureSufficientExecutionStack();

    public void Add(IEnumerable<int> components)
    {
        int[] set = [.. components.Distinct().Order()];
        if (_seen.Add(set))
        {
            _sets.Add(set);
            _members += set.Length;
        }
    }

    public SetFamily Build() => new(_sets, !_gaveUp);
}
