using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The ends that the name of a forwarding condition lists.</summary>
/// <remarks>A device's name may contain the separator of the two sides, so every way to split is tried.</remarks>
internal sealed class ForwardingEnds
{
    private const string SideSeparator = "--";
    private const char MemberSeparator = '+';

    private readonly HashSet<string> _members;
    private readonly List<(HashSet<string> First, HashSet<string> Second)> _splits = [];

    /// <param name="conditionName">A name from <see cref="RoutingConditions.GetForwardingName"/>.</param>
    public ForwardingEnds(string conditionName)
    {
        var ends = conditionName[(conditionName.IndexOf('(') + 1)..^1];
        _members = SplitMembers(ends);
        for (var index = 0; index < ends.Length; index++)
        {
            if (ends.AsSpan(index).StartsWith(SideSeparator))
            {
                _splits.Add((SplitMembers(ends[..index]), SplitMembers(ends[(index + SideSeparator.Length)..])));
            }
        }
    }

    /// <summary>Returns whether the condition covered the way between two devices that a pair also covers.</summary>
    public bool Overlaps(Pair pair)
    {
        var mayBeAmong =
            _splits.Count == 0
            || pair.Ends.Any(end => end.Contains(SideSeparator, StringComparison.Ordinal) && _members.Contains(end));
        return (mayBeAmong && Joins(pair, _members, _members))
            || _splits.Exists(sides =>
                Joins(pair, sides.First, sides.Second) || Joins(pair, sides.Second, sides.First)
            );
    }

    private static HashSet<string> SplitMembers(string members) => [.. members.Split(MemberSeparator)];

    private static bool Joins(Pair pair, HashSet<string> first, HashSet<string> second)
    {
        var sources = pair.Among.Count > 0 ? pair.Among : pair.From;
        var destinations = pair.Among.Count > 0 ? pair.Among : pair.To;
        return sources
            .Where(first.Contains)
            .Any(source => destinations.Any(destination => destination != source && second.Contains(destination)));
    }
}
