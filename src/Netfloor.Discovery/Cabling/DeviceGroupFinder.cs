using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>Finds the shared risk groups of links that use the same physical port, line card or chassis.</summary>
/// <remarks>A part with only one link needs no group, because its failures already count as that link's.</remarks>
internal static class DeviceGroupFinder
{
    /// <summary>Returns the groups in the order of their names.</summary>
    /// <param name="cables">All links of the network.</param>
    /// <param name="locate">Returns the location of one end of a link.</param>
    public static List<DeviceGroup> Find(IReadOnlyList<Cable> cables, Func<LinkEnd, PortLocation> locate)
    {
        var ends = cables
            .SelectMany(cable => cable.Ports, (cable, end) => new LocatedEnd(cable.Name, end, locate(end)))
            .ToList();
        var linksByDevice = ends.ToLookup(end => end.End.Device, end => end.Link);
        List<SharedPart> parts =
        [
            .. FindSharedPorts(ends),
            .. GroupByHardware(ends, "card", hardware => hardware.Card),
            .. GroupByHardware(ends, "chassis", hardware => hardware.Chassis),
        ];

        // If several parts of a device have the same links, only the first and so the smallest part is kept.
        return
        [
            .. parts
                .Select(part => CreateGroup(part, linksByDevice[part.Device]))
                .Where(group => group.Links.Count > 1)
                .DistinctBy(group => (group.Device, string.Join('\n', group.Links)))
                .OrderBy(group => group.Name, StringComparer.Ordinal),
        ];
    }

    private static DeviceGroup CreateGroup(SharedPart part, IEnumerable<string> allLinksOfDevice) =>
        new(
            part.Kind,
            part.Device,
            part.Name,
            Links: [.. part.Links.Distinct().Order(StringComparer.Ordinal)],
            CutsOff: !allLinksOfDevice.Except(part.Links).Any()
        );

    private static IEnumerable<SharedPart> GroupByHardware(
        List<LocatedEnd> ends,
        string kind,
        Func<PortHardware, string?> getPartName
    ) =>
        ends.GroupBy(end => (end.End.Device, PartName: getPartName(end.Location.Hardware)), end => end.Link)
            .Where(links => links.Key.PartName is not null)
            .Select(links => new SharedPart(kind, links.Key.Device, links.Key.PartName!, links));

    // All links that are connected through shared ports form one group, because the equipment between those ports is
    // not visible and may be common to them. The group is named after the first of its shared ports.
    private static IEnumerable<SharedPart> FindSharedPorts(List<LocatedEnd> ends)
    {
        var linksByPort = ends.ToLookup(end => end.PhysicalEnd, end => end.Link);
        var portsByLink = ends.ToLookup(end => end.Link, end => end.PhysicalEnd);
        var sharedPorts = linksByPort
            .Where(links => links.Count() > 1)
            .Select(links => links.Key)
            .OrderBy(port => port.ToString(), StringComparer.Ordinal);
        var visited = new HashSet<string>();
        foreach (var port in sharedPorts)
        {
            var links = BreadthFirstSearch.VisitFrom(
                linksByPort[port],
                link => portsByLink[link].SelectMany(linkPort => linksByPort[linkPort]),
                visited
            );
            yield return new SharedPart("port", port.Device, port.Port, links);
        }
    }

    private readonly record struct LocatedEnd(string Link, LinkEnd End, PortLocation Location)
    {
        public LinkEnd PhysicalEnd => End with { Port = Location.PhysicalPort ?? End.Port };
    }

    private readonly record struct SharedPart(string Kind, string Device, string Name, IEnumerable<string> Links);
}
