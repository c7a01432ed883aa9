using Netfloor.Discovery;

namespace Netfloor.Formats.Networks;

/// <summary>Finds the discovered links that a name in the config means.</summary>
internal sealed class CableIndex(IEnumerable<string> names)
{
    private readonly HashSet<string> _names = [.. names];

    private ILookup<string, (string Name, LinkEnd[] Ends)> ByDevice =>
        field ??= (
            from name in _names
            let ends = CableNames.ParseEnds(name)
            from key in ends.Select(end => CableNames.GetDeviceKey(end.Device)).Distinct()
            select (key, Cable: (name, ends))
        ).ToLookup(entry => entry.key, entry => entry.Cable);

    public static HashSet<string> FindAll(IReadOnlyList<string> written, IEnumerable<string> names) =>
        written.Count == 0 ? [] : [.. written.SelectMany(new CableIndex(names).Find)];

    /// <summary>The one with these ends, either way round, or all on a port that is named alone. An exact spelling goes before any other.</summary>
    public List<string> Find(string written)
    {
        if (
            new[] { written, string.Join("--", written.Split("--").Reverse()) }.FirstOrDefault(_names.Contains) is
            { } exact
        )
        {
            return [exact];
        }

        var ends = CableNames.ParseEnds(written);
        var spelt = Near(ends)
            .Where(cable => ends.All(end => cable.Ends.Any(own => CableNames.IsSameEnd(own, end))))
            .ToList();
        var exactly = spelt.FindAll(cable => ends.All(cable.Ends.Contains));
        return (
            exactly.Count > 0 ? exactly
            : spelt.Count == 1 ? spelt
            : []
        ).ConvertAll(cable => cable.Name);
    }

    /// <summary>Those that have one of its ports, and so leave no room for it as another link to the same device.</summary>
    public List<string> FindConflicting(string written) =>
        CableNames.ParseEnds(written) is var ends
            ?
            [
                .. Near(ends)
                    .Where(cable => CableNames.ShareEndAndDevices(ends, cable.Ends))
                    .Select(cable => cable.Name),
            ]
            : [];

    public bool HasPort(LinkEnd end) => Near([end]).Any(cable => cable.Ends.Any(own => CableNames.IsSameEnd(own, end)));

    private IEnumerable<(string Name, LinkEnd[] Ends)> Near(LinkEnd[] ends) =>
        ends.Length == 0 ? [] : ByDevice[CableNames.GetDeviceKey(ends[0].Device)];
}
