using Netfloor.Monitoring.Polling;

namespace Netfloor.Setup;

/// <summary>Proposes pairs for a network that has just been found: the other routers to the best connected one, so that any cut touches some pair.</summary>
/// <param name="Hub">That router.</param>
/// <param name="From">Empty for all the others.</param>
internal sealed record ProposedPairs(string Hub, IReadOnlyList<string> From)
{
    private const int MostPairs = 30;

    /// <returns>Null if no two routers are joined.</returns>
    public static ProposedPairs? Propose(NetworkSurvey survey)
    {
        var routers = survey
            .Devices.Where(device => device.Reading is not null)
            .Select(device => device.Name)
            .ToHashSet();
        var neighbors = survey
            .Topology.Links.SelectMany(link =>
                new[]
                {
                    (Near: link.Cable.From.Device, Far: link.Cable.To.Device),
                    (Near: link.Cable.To.Device, Far: link.Cable.From.Device),
                }
            )
            .ToLookup(arc => arc.Near, arc => arc.Far);
        if (routers.Order(StringComparer.Ordinal).MaxBy(name => neighbors[name].Distinct().Count()) is not { } hub)
        {
            return null;
        }

        var (reached, seen) = (new List<string> { hub }, new HashSet<string> { hub });
        for (var next = 0; next < reached.Count; next++)
        {
            reached.AddRange(neighbors[reached[next]].Where(seen.Add));
        }

        // Of a large network it takes some at every distance.
        var others = reached.Skip(1).Where(routers.Contains).Reverse().ToList();
        var isAll = others.Count <= MostPairs && others.Count + 1 == survey.Devices.Count && seen.IsSubsetOf(routers);
        return others.Count == 0
            ? null
            : new(hub, isAll ? [] : [.. others.Where((_, i) => i % (((others.Count - 1) / MostPairs) + 1) == 0)]);
    }
}
