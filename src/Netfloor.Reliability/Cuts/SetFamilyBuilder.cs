using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Cuts;

/// <summary>Collects the distinct cuts or paths that an enumeration finds, and tells it when to give up.</summary>
/// <param name="maxSets">The enumeration gives up once it has more sets than this.</param>
/// <param name="budget">The enumeration gives up once this is cancelled.</param>
internal sealed class SetFamilyBuilder(int maxSets, CancellationToken budget)
{
    private const long MaxTotalMembers = 20_000_000;

    private readonly HashSet<int[]> _seen = new(SetFamily.SetComparer);
    private readonly List<int[]> _sets = [];
    private long _totalMembers;
    private bool _hasGivenUp;

    /// <summary>Tells whether a limit on size, time or stack depth has been reached.</summary>
    /// <remarks>Call it only before doing more work: once it has returned true, the family is incomplete.</remarks>
    public bool ShouldStop()
    {
        _hasGivenUp =
            _hasGivenUp
            || _sets.Count > maxSets
            || _totalMembers > MaxTotalMembers
            || budget.IsCancellationRequested
            || !RuntimeHelpers.TryEnsureSufficientExecutionStack();
        return _hasGivenUp;
    }

    /// <summary>Yields items of work, asking <see cref="ShouldStop"/> before each one.</summary>
    public IEnumerable<T> TakeWithinLimits<T>(IEnumerable<T> items) => items.TakeWhile(_ => !ShouldStop());

    /// <summary>Adds a set, unless it is there already. The components may repeat and come in any order.</summary>
    public void Add(IEnumerable<int> components)
    {
        int[] set = [.. components.Distinct().Order()];
        if (_seen.Add(set))
        {
            _sets.Add(set);
            _totalMembers += set.Length;
        }
    }

    public SetFamily Build() => new(_sets, IsComplete: !_hasGivenUp);
}
