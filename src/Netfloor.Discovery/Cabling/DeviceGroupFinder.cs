using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>Where a link's end plugs in.</summary>
/// <param name="PhysicalPort">The physical port, if the end is a unit of one.</param>
/// <param name="Hardware">What that is on.</param>
internal readonly record struct PortLocation(string? PhysicalPort, PortHardware Hardware)
{
    /// <summary>A LAG is on a card if all its members are. <paramref name="before"/> is what the device's ports have been on.</summary>
    public static PortLocation Locate(DeviceReading reading, Port port, IEnumerable<PortHardware> before)
    {
        var physical = reading.Ports.GetPhysicalPort(port);
        var mounts = (PortClassifier.IsLag(physical) ? reading.Ports.GetLagMembers(physical) : [physical])
            .Select(part =>
                reading.HardwareByIfIndex.GetValueOrDefault(part.IfIndex ?? port.IfIndex ?? 0).WithoutSoleParts(before)
            )
            .Where(mount => mount != default)
            .ToList();
        string? Common(Func<PortHardware, string?> part) =>
            mounts.Select(part).Distinct().ToList() is [var only] ? only : null;
        return new PortLocation(
            physical.Name == port.Name ? null : physical.Name,
            new PortHardware(Common(mount => mount.Card), Common(mount => mount.Chassis))
        );
    }
}

/// <summary>A risk group that a device shows.</summary>
/// <param name="Source">What its links share: a <c>card</c>, a <c>chassis</c> or a <c>port</c>.</param>
/// <param name="Device">The one that has that part.</param>
/// <param name="Part">Its name there.</param>
/// <param name="Links">Two or more, by name.</param>
/// <param name="CutsOff">The device has no other link.</param>
internal sealed record DeviceGroup(string Source, string Device, string Part, IReadOnlyList<string> Links, bool CutsOff)
{
    public string Name => $"{Source}({Device}:{Part})";
}

/// <summary>Finds the links that share a part of a device. A part with one link needs no group, since its failures are that link's.</summary>
internal static class DeviceGroupFinder
{
    public static List<DeviceGroup> Find(IReadOnlyList<Cable> cables, Func<LinkEnd, PortLocation> placeOf)
    {
        var ends = cables
            .SelectMany(cable => cable.Ports, (cable, end) => (Link: cable.Name, End: end, Place: placeOf(end)))
            .ToList();
        var linksAt = ends.ToLookup(use => use.End.Device, use => use.Link);
        DeviceGroup Group(string source, string device, string part, IEnumerable<string> links) =>
            new(
                source,
                device,
                part,
                [.. links.Distinct().Order(StringComparer.Ordinal)],
                !linksAt[device].Except(links).Any()
            );
        IEnumerable<DeviceGroup> Sharing(string source, Func<PortHardware, string?> partOf) =>
            from use in ends
            where partOf(use.Place.Hardware) is not null
            group use.Link by (use.End.Device, Part: partOf(use.Place.Hardware)!) into same
            select Group(source, same.Key.Device, same.Key.Part, same);
        var sockets = ends.ConvertAll(use =>
            (use.Link, Socket: use.End with { Port = use.Place.PhysicalPort ?? use.End.Port })
        );
        return
        [
            .. SharedPorts(sockets)
                .Select(shared => Group("port", shared.First.Device, shared.First.Port, shared.Links))
                .Concat(Sharing("card", mount => mount.Card))
                .Concat(Sharing("chassis", mount => mount.Chassis))
                .Where(group => group.Links.Count > 1)
                .DistinctBy(group => (group.Device, string.Join('\n', group.Links)))
                .OrderBy(group => group.Name, StringComparer.Ordinal),
        ];
    }

    // Links that are joined through shared ports make one group, since whatever joins those ports is not seen.
    private static IEnumerable<(LinkEnd First, List<string> Links)> SharedPorts(
        List<(string Link, LinkEnd Socket)> ends
    )
    {
        var (linksOn, socketsOf) = (
            ends.ToLookup(use => use.Socket, use => use.Link),
            ends.ToLookup(use => use.Link, use => use.Socket)
        );
        var placed = new HashSet<string>();
        foreach (
            var first in linksOn
                .Where(port => port.Skip(1).Any())
                .Select(port => port.Key)
                .OrderBy(port => $"{port}", StringComparer.Ordinal)
        )
        {
            var links = linksOn[first].Where(placed.Add).ToList();
            for (var next = 0; next < links.Count; next++)
            {
                links.AddRange(socketsOf[links[next]].SelectMany(socket => linksOn[socket]).Where(placed.Add));
            }

            yield return (first, links);
        }
    }
}
