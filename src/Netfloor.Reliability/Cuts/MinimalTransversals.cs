namespace Netfloor.Reliability.Cuts;

/// <summary>
/// Lists the minimal transversals (minimal hitting sets) of a family of sets: every minimal set of components that has
/// a member in each of them. This turns a pair's minimal paths into its minimal cuts, and back.
/// </summary>
/// <remarks>
/// The algorithm is Murakami and Uno's MMCS. A partial transversal is extended only while each of its members has a
/// <i>critical</i> set, which is a set that no other member hits.
/// </remarks>
internal sealed class MinimalTransversals
{
    private readonly IReadOnlyList<int[]> _sets;
    private readonly ILookup<int, int> _setsByComponent;
    private readonly SetFamilyBuilder _transversals;
    private readonly List<int> _chosen = [];

    // A component is excluded while an outer level of the search has yet to try it, so that no result comes up twice.
    private readonly bool[] _isExcluded;

    // For each set, how many chosen components hit it, and the XOR of those. With one hit, the XOR is that component.
    private readonly int[] _hitCounts;
    private readonly int[] _hitXors;

    private readonly int[] _criticalSetCounts;

    private MinimalTransversals(IReadOnlyList<int[]> sets, int componentCount, SetFamilyBuilder transversals)
    {
        _sets = [.. sets.OrderBy(set => set.Length)];
        _setsByComponent = _sets
            .Index()
            .SelectMany(set => set.Item, (set, component) => (Component: component, SetIndex: set.Index))
            .ToLookup(entry => entry.Component, entry => entry.SetIndex);
        _transversals = transversals;
        _isExcluded = new bool[componentCount];
        _criticalSetCounts = new int[componentCount];
        _hitCounts = new int[sets.Count];
        _hitXors = new int[sets.Count];
    }

    /// <summary>Returns the transversals. They are incomplete if the family is, or if a limit is reached.</summary>
    public static SetFamily Enumerate(SetFamily family, int componentCount, int maxSets, CancellationToken budget)
    {
        if (!family.IsComplete)
        {
            return SetFamily.Unfinished;
        }

        var transversals = new SetFamilyBuilder(maxSets, budget);
        new MinimalTransversals(family.Sets, componentCount, transversals).Extend(firstSetToCheck: 0);
        return transversals.Build();
    }

    /// <summary>Tries each way to hit the first set that the chosen components miss.</summary>
    private void Extend(int firstSetToCheck)
    {
        var missedSet = Array.IndexOf(_hitCounts, 0, firstSetToCheck);
        if (missedSet < 0)
        {
            _transversals.Add(_chosen);
            return;
        }

        var candidates = Array.FindAll(_sets[missedSet], component => !_isExcluded[component]);
        foreach (var component in candidates)
        {
            _isExcluded[component] = true;
        }

        foreach (var component in candidates)
        {
            if (_transversals.ShouldStop())
            {
                return;
            }

            UpdateHits(component, change: +1);
            _chosen.Add(component);
            if (_chosen.TrueForAll(member => _criticalSetCounts[member] > 0))
            {
                Extend(missedSet);
            }

            _chosen.RemoveAt(_chosen.Count - 1);
            UpdateHits(component, change: -1);
            _isExcluded[component] = false;
        }
    }

    private void UpdateHits(int component, int change)
    {
        foreach (var set in _setsByComponent[component])
        {
            if (_hitCounts[set] == 1)
            {
                _criticalSetCounts[_hitXors[set]]--;
            }

            _hitCounts[set] += change;
            _hitXors[set] ^= component;
            if (_hitCounts[set] == 1)
            {
                _criticalSetCounts[_hitXors[set]]++;
            }
        }
    }
}
