namespace Netfloor.Reliability.Cuts;

/// <summary>The Boolean dual of a family: every minimal set that meets all its sets. Turns paths into cuts and back.</summary>
/// <remarks>Murakami and Uno's MMCS: a partial answer is extended only while each member is alone in meeting some set.</remarks>
internal sealed class MinimalTransversals
{
    private readonly IReadOnlyList<int[]> _sets;
    private readonly ILookup<int, int> _setsWith;
    private readonly SetFamilyBuilder _found;
    private readonly List<int> _chosen = [];
    private readonly bool[] _barred;

    // By set: how many chosen components meet it, and the XOR of those, which names the one while it is alone.
    private readonly int[] _hits;
    private readonly int[] _hitBy;

    // By component: how many sets it alone meets.
    private readonly int[] _alone;

    private MinimalTransversals(IReadOnlyList<int[]> sets, int components, SetFamilyBuilder found)
    {
        _sets = [.. sets.OrderBy(set => set.Length)];
        _setsWith = _sets
            .Index()
            .SelectMany(set => set.Item, (set, member) => (member, set.Index))
            .ToLookup(x => x.member, x => x.Index);
        _found = found;
        _barred = new bool[components];
        _alone = new int[components];
        _hits = new int[sets.Count];
        _hitBy = new int[sets.Count];
    }

    public static SetFamily Of(SetFamily family, int components, int mostSets, CancellationToken budget)
    {
        if (!family.IsComplete)
        {
            return SetFamily.Unfinished;
        }

        var found = new SetFamilyBuilder(mostSets, budget);
        new MinimalTransversals(family.Sets, components, found).Extend(0);
        return found.Build();
    }

    private void Extend(int firstUnmet)
    {
        var unmet = Array.IndexOf(_hits, 0, firstUnmet);
        if (unmet < 0)
        {
            _found.Add(_chosen);
            return;
        }

        var candidates = Array.FindAll(_sets[unmet], component => !_barred[component]);
        Array.ForEach(candidates, component => _barred[component] = true);
        foreach (var component in candidates)
        {
            if (_found.MustStop())
            {
                return;
            }

            Count(component, +1);
            _chosen.Add(component);
            if (_chosen.TrueForAll(member => _alone[member] > 0))
            {
                Extend(unmet);
            }

            _chosen.RemoveAt(_chosen.Count - 1);
            Count(component, -1);
            _barred[component] = false;
        }
    }

    private void Count(int component, int change)
    {
        foreach (var set in _setsWith[component])
        {
            if (_hits[set] == 1)
            {
                _alone[_hitBy[set]]--;
            }

            _hits[set] += change;
            _hitBy[set] ^= component;
            if (_hits[set] == 1)
            {
                _alone[_hitBy[set]]++;
            }
        }
    }
}
