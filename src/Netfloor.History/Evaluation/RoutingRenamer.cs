using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>Gives routing facts and conditions the names that they have after a device is renamed.</summary>
/// <param name="rename">The rename of the device and its links.</param>
/// <param name="segmentsByOldName">The new names of the shared segments that the renamed links lead to.</param>
/// <param name="isNode">Tells whether a name was that of a device before the rename.</param>
internal sealed class RoutingRenamer(
    DeviceRenamed rename,
    IReadOnlyDictionary<string, string> segmentsByOldName,
    Func<string, bool> isNode
)
{
    private const string SideSeparator = "--";
    private const char MemberSeparator = '+';
    private const char PortSeparator = ':';

    public RoutingFact RenameFact(RoutingFact fact) =>
        fact.Rename(RenameNode, RenameLink) switch
        {
            SwitchedAdjacency adjacency => adjacency with { Name = RenameCondition(adjacency.Name) },
            AdjacencyLink link => link with { Name = RenameCondition(link.Name) },
            var other => other,
        };

    /// <summary>Takes a name of <see cref="RoutingConditions"/> apart, and rebuilds it from the new names.</summary>
    public string RenameCondition(string name)
    {
        var id = ComponentId.Group(name);
        if (!RoutingConditions.IsCondition(id) || !name.Contains(rename.OldName, StringComparison.Ordinal))
        {
            return name;
        }

        var ends = name[(name.IndexOf('(') + 1)..^1];
        return (RoutingConditions.IsForwarding(id) ? RenameForwarding(ends) : RenameAdjacency(ends)) ?? name;
    }

    // A device's name may itself contain the separator, so there can be several ways to split.
    private static IEnumerable<(string First, string Second)> SplitIntoSides(string ends) =>
        Enumerable
            .Range(0, ends.Length)
            .Where(index => ends.AsSpan(index).StartsWith(SideSeparator))
            .Select(index => (ends[..index], ends[(index + SideSeparator.Length)..]));

    private string? RenameAdjacency(string ends)
    {
        foreach (var (first, second) in SplitIntoSides(ends))
        {
            if (first.Contains(PortSeparator) && second.Contains(PortSeparator))
            {
                return RoutingConditions.GetAdjacencyName(RenameEnd(first), RenameEnd(second));
            }
        }

        return null;
    }

    private string RenameForwarding(string ends)
    {
        var splits = SplitIntoSides(ends).ToList();
        if (splits.Count == 0 || CountUnknownNodes(ends) == 0)
        {
            return RoutingConditions.GetForwardingName(new Pair(ends) { Among = RenameMembers(ends) });
        }

        var (first, second) = splits.MinBy(split => CountUnknownNodes(split.First) + CountUnknownNodes(split.Second));
        var pair = new Pair(ends) { From = RenameMembers(first), To = RenameMembers(second) };
        return RoutingConditions.GetForwardingName(pair);
    }

    private int CountUnknownNodes(string members) => members.Split(MemberSeparator).Count(name => !isNode(name));

    private string[] RenameMembers(string members) => Array.ConvertAll(members.Split(MemberSeparator), RenameNode);

    private string RenameEnd(string end) =>
        end.StartsWith(rename.OldName + PortSeparator, StringComparison.Ordinal)
            ? rename.NewName + end[rename.OldName.Length..]
            : end;

    private string RenameNode(string name) =>
        name == rename.OldName ? rename.NewName : segmentsByOldName.GetValueOrDefault(name, name);

    private string RenameLink(string name) => rename.LinksByOldName.GetValueOrDefault(name)?.Name ?? name;
}
