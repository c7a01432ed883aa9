using Netfloor.Reliability.Cuts;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability.Methods;

/// <summary>
/// Computes a pair's exact unavailability by factoring on the complete family of its minimal paths or minimal cuts.
/// Unlike <see cref="GraphFactoring"/>, it works for every kind of pair.
/// </summary>
/// <remarks>
/// This is Shannon decomposition with absorption and memoization. A path is <i>satisfied</i> when all its members work,
/// and a cut when all its members have failed. Deciding a component either removes it from the sets that contain it, or
/// removes those sets.
/// </remarks>
internal sealed class FamilyFactoring(double[] unavailabilities, bool areSetsCuts, CancellationToken budget)
{
    // The size of the cache is counted in integers.
    private const long MaxCacheSize = 20_000_000;
    private const int CacheOverheadPerEntry = 24;
    private const int KeySeparator = -1;

    private readonly Dictionary<int[], FactoringResult> _cache = new(SetFamily.SetComparer);
    private long _cacheSize;

    public static FactoringResult Solve(PairProblem problem, CancellationToken budget)
    {
        // An `among` pair has far fewer minimal cuts than spanning trees.
        var usesCuts = problem.Pair.IsAmong;
        var family = usesCuts
            ? MinimalCutEnumerator.Enumerate(problem, SetFamily.MaxSets, budget)
            : MinimalPathEnumerator.Enumerate(problem, SetFamily.MaxSets, budget);
        return family.IsComplete
            ? new FamilyFactoring(problem.Unavailabilities, usesCuts, budget).Factor([.. family.Sets])
            : FactoringResult.Abandoned;
    }

    private static int CompareByLengthThenMembers(int[] set, int[] other) =>
        set.Length != other.Length ? set.Length - other.Length : set.AsSpan().SequenceCompareTo(other);

    private FactoringResult Factor(List<int[]> sets)
    {
        if (sets.Count == 0)
        {
            return areSetsCuts ? FactoringResult.Connected : FactoringResult.Disconnected;
        }

        // An empty set is satisfied. It has absorbed all other sets, so it comes first.
        if (sets[0].Length == 0)
        {
            return areSetsCuts ? FactoringResult.Disconnected : FactoringResult.Connected;
        }

        if (FactoringMethod.ShouldStop(budget))
        {
            return FactoringResult.Abandoned;
        }

        sets.Sort(CompareByLengthThenMembers);
        int[] key = [.. sets.SelectMany(set => set.Append(KeySeparator))];
        if (_cache.TryGetValue(key, out var cached))
        {
            return cached;
        }

        var result = SplitOnPivot(sets);
        _cacheSize += key.Length + CacheOverheadPerEntry;
        if (_cacheSize < MaxCacheSize)
        {
            _cache[key] = result;
        }

        return result;
    }

    /// <summary>Splits on the member of the first, and shortest, set that occurs in the most sets.</summary>
    private FactoringResult SplitOnPivot(List<int[]> sets)
    {
        var pivot = sets[0].MaxBy(component => sets.Count(set => set.Contains(component)));
        var withoutPivot = sets.FindAll(set => !set.Contains(pivot));
        var shortened = sets.Where(set => set.Contains(pivot))
            .Select(set => Array.FindAll(set, member => member != pivot))
            .ToList();

        // Absorption takes quadratic time and only saves work, so it is skipped once the time is up.
        var unabsorbed = withoutPivot.Where(set =>
            budget.IsCancellationRequested || !shortened.Exists(subset => SetFamily.IsSubset(subset, set))
        );
        var ifSatisfied = Factor([.. shortened, .. unabsorbed]);
        var ifNotSatisfied = Factor(withoutPivot);
        var probability = UpDownProbability.FromUnavailability(unavailabilities[pivot]);
        return areSetsCuts
            ? FactoringResult.Combine(probability, ifWorking: ifNotSatisfied, ifFailed: ifSatisfied)
            : FactoringResult.Combine(probability, ifWorking: ifSatisfied, ifFailed: ifNotSatisfied);
    }
}
