using System.Collections.Immutable;

namespace Netfloor.Reliability.Routing;

/// <summary>Gives small ids to the sets of what a path may not use twice, so that states stay small values.</summary>
/// <remarks>A member is an AS that the path has left, or a router at which it has changed protocol.</remarks>
internal sealed class VisitedSets
{
    public const int Empty = 0;

    private readonly List<ImmutableSortedSet<long>> _sets =
    [
        [],
    ];
    private readonly Dictionary<string, int> _idsByMembers = [];

    public static long ForAs(uint asn) => asn;

    public static long ForRouter(int router) => -1L - router;

    public bool Contains(int set, long member) => set != Empty && _sets[set].Contains(member);

    public bool IsSubset(int set, int other) => _sets[set].IsSubsetOf(_sets[other]);

    /// <summary>Returns the id of the set with one more member.</summary>
    public int Add(int set, long member)
    {
        var larger = _sets[set].Add(member);
        var key = string.Join(',', larger);
        if (_idsByMembers.TryAdd(key, _sets.Count))
        {
            _sets.Add(larger);
        }

        return _idsByMembers[key];
    }
}
