namespace Netfloor.Discovery.Cabling;

/// <summary>Turns ports that all hear each other into one segment node with one link to each port.</summary>
/// <remarks>
/// As separate links they would pass for redundancy, although all of them die with the switch between. But a segment joins every two
/// of its members, so where some do not hear each other, as the spokes of a hub do not, the links stay separate and share their port.
/// </remarks>
internal static class SharedSegmentBuilder
{
    /// <param name="adjacencies">Those that count.</param>
    /// <param name="heardAt">Every row, by its port.</param>
    /// <param name="known">The segment that each port was on before. It keeps its name, and stays while members are away.</param>
    /// <param name="direct">The links from before whose ends both hear each other.</param>
    /// <param name="excluded">Gets the ports that are new on such a segment, and not yet shown to reach all of it.</param>
    public static List<DiscoveredLink> BuildLinks(
        IReadOnlyList<Adjacency> adjacencies,
        ILookup<LinkEnd, ResolvedNeighbor> heardAt,
        IReadOnlyDictionary<LinkEnd, string> known,
        IReadOnlySet<Cable> direct,
        List<ExcludedLink> excluded
    )
    {
        var bySocket = adjacencies
            .SelectMany(adjacency => adjacency.Ends, (adjacency, side) => (side.PhysicalEnd, adjacency))
            .ToLookup(x => x.PhysicalEnd, x => x.adjacency);
        var (links, names) = (new List<DiscoveredLink>(), known.Values.ToHashSet());
        var sizes = known.Values.CountBy(name => name).ToDictionary();
        foreach (var group in Connected(adjacencies, bySocket))
        {
            var members = group
                .SelectMany(adjacency => adjacency.Ends)
                .OrderBy(side => side.End.ToString(), StringComparer.Ordinal)
                .DistinctBy(side => side.PhysicalEnd)
                .ToList();

            // One old member is not enough to keep a name: it may have been plugged into something else.
            var former = members
                .Select(side => known.GetValueOrDefault(side.End))
                .OfType<string>()
                .CountBy(name => name)
                .Where(use => use.Value > 1)
                .OrderByDescending(use => use.Value)
                .Select(use => use.Key)
                .FirstOrDefault();

            // A neighbour that is not polled may be a spoke that has not answered yet. A segment of two may have been one, and a third member shows it.
            var hasStrangers = group.Exists(a =>
                a.Evidence.All(sighting => sighting.PortHasUnpolledNeighbors)
                && !direct.Contains(new Cable(a.Near.End, a.Far.End))
            );
            var isShared =
                former is not null || hasStrangers || members.DistinctBy(side => side.DeviceName).Count() > 2;
            if (!isShared || !(sizes.GetValueOrDefault(former ?? "") > 2 || members.TrueForAll(ReachesAll)))
            {
                links.AddRange(group.Select(adjacency => adjacency.ToLink()));
                continue;
            }

            var segment = former
                ?? Enumerable
                    .Range(1, int.MaxValue - 1)
                    .Select(n => $"segment({members[0].End}){(n > 1 ? $"#{n}" : "")}")
                    .First(names.Add);
            foreach (var member in members)
            {
                var link = new Adjacency(
                    member,
                    new AdjacencyEnd(segment, null, new Port(null, "")),
                    [.. bySocket[member.PhysicalEnd].SelectMany(a => a.Evidence)]
                ).ToLink();
                if (known.GetValueOrDefault(member.End) == segment || ReachesAll(member))
                {
                    links.Add(link);
                }
                else
                {
                    excluded.Add(new ExcludedLink(link, $"{member.End} does not hear every other member of {segment}"));
                }
            }

            bool ReachesAll(AdjacencyEnd member) =>
                members.TrueForAll(other =>
                    other.DeviceName == member.DeviceName
                    || Hears(member, other)
                    || Hears(other, member)
                    || AreJoined(member, other)
                );
        }

        return links;

        bool Hears(AdjacencyEnd near, AdjacencyEnd far) =>
            heardAt[near.PhysicalEnd].Any(sighting => sighting.FarName == far.DeviceName);

        bool AreJoined(AdjacencyEnd near, AdjacencyEnd far) =>
            bySocket[near.PhysicalEnd].Any(adjacency => adjacency.Ends.Any(side => side.DeviceName == far.DeviceName));
    }

    private static IEnumerable<List<Adjacency>> Connected(
        IReadOnlyList<Adjacency> adjacencies,
        ILookup<LinkEnd, Adjacency> bySocket
    )
    {
        var placed = new HashSet<Adjacency>(ReferenceEqualityComparer.Instance);
        foreach (var first in adjacencies.Where(placed.Add))
        {
            List<Adjacency> group = [first];
            for (var next = 0; next < group.Count; next++)
            {
                group.AddRange(group[next].Ends.SelectMany(side => bySocket[side.PhysicalEnd]).Where(placed.Add));
            }

            yield return group;
        }
    }
}
