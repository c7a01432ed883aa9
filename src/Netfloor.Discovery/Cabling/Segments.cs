namespace Netfloor.Discovery.Cabling;

/// <summary>Turns ports that hear several neighbours into one segment node with one link to each port.</summary>
/// <remarks>As separate links they would pass for redundancy, although all of them die with the port or the switch between.</remarks>
internal static class Segments
{
    /// <param name="adjacencies">Those that count.</param>
    /// <param name="known">The segment that each port was on before. It keeps its name, and stays while members are away.</param>
    public static IEnumerable<DiscoveredLink> Links(IReadOnlyList<Adjacency> adjacencies, IReadOnlyDictionary<LinkEnd, string> known)
    {
        var bySocket = adjacencies
            .SelectMany(adjacency => adjacency.Sides, (adjacency, side) => (side.Socket, adjacency))
            .ToLookup(x => x.Socket, x => x.adjacency);
        var (placed, names) = (new HashSet<Adjacency>(ReferenceEqualityComparer.Instance), new HashSet<string>());
        foreach (var first in adjacencies.Where(placed.Add))
        {
            List<Adjacency> group = [first];
            for (var next = 0; next < group.Count; next++)
            {
                group.AddRange(group[next].Sides.SelectMany(side => bySocket[side.Socket]).Where(placed.Add));
            }

            var members = group
                .SelectMany(adjacency => adjacency.Sides)
                .OrderBy(side => side.End.ToString(), StringComparer.Ordinal)
                .DistinctBy(side => side.Socket)
                .ToList();

            // One old member is not enough to keep a name: it may have been plugged into something else.
            var former = members
                .Select(side => known.GetValueOrDefault(side.End))
                .OfType<string>()
                .CountBy(name => name)
                .Where(use => use.Value > 1 && !names.Contains(use.Key))
                .OrderByDescending(use => use.Value)
                .Select(use => use.Key)
                .FirstOrDefault();
            if (former is null && group.Count == 1 && !first.Evidence.Any(sighting => sighting.HasStrangers))
            {
                yield return first.ToLink();
                continue;
            }

            var segment = former
                ?? Enumerable
                    .Range(1, int.MaxValue - 1)
                    .Select(n => $"segment({members[0].End}){(n > 1 ? $"#{n}" : "")}")
                    .First(name => !names.Contains(name) && !known.Values.Contains(name));
            names.Add(segment);
            foreach (var member in members)
            {
                yield return new Adjacency(
                    member,
                    new Side(segment, null, new Port(null, "")),
                    [.. bySocket[member.Socket].SelectMany(a => a.Evidence)]
                ).ToLink();
            }
        }
    }
}
