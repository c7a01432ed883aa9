using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Builds, compares and edits the history's link definitions (<see cref="LinkFound"/>).</summary>
/// <remarks>
/// A definition lists, for each end, the neighbours and routing peers that the end is expected to show while the link
/// works. Each expectation maps the key of a table row to the name of the device that the row is about.
/// </remarks>
internal static class LinkDefinitions
{
    private static readonly Dictionary<string, string> NoExpectations = [];

    public static Cable ToCable(this StoredLink link) =>
        new(new LinkEnd(link.From, link.FromPort), new LinkEnd(link.To, link.ToPort));

    public static Cable ToCable(this LinkFound link)
    {
        var from = new LinkEnd(link.Ends[0].Device, link.Ends[0].Port);
        var to = link.Segment is { } segment
            ? new LinkEnd(segment, "")
            : new LinkEnd(link.Ends[1].Device, link.Ends[1].Port);
        return new Cable(from, to);
    }

    /// <summary>Defines a link of which only the ends are known.</summary>
    public static LinkFound FromCable(Cable cable, DateTimeOffset at) =>
        Create(cable, at, end => new PolledLinkEnd(end.Device, end.Port, NoExpectations));

    /// <summary>Defines a link from the tables, and keeps expecting every device that it has ever shown.</summary>
    /// <param name="link">The link as the tables show it now.</param>
    /// <param name="knownEnds">The ends of the link's earlier definition, if it has one.</param>
    /// <param name="locate">Finds the line card and chassis of a port.</param>
    /// <param name="at">The time of the definition.</param>
    public static LinkFound FromDiscovery(
        DiscoveredLink link,
        IEnumerable<PolledLinkEnd> knownEnds,
        Func<LinkEnd, Port, PortLocation> locate,
        DateTimeOffset at
    )
    {
        return Create(link.Cable, at, DefineEnd);

        PolledLinkEnd DefineEnd(LinkEnd end)
        {
            var known = knownEnds.FirstOrDefault(other => other.Device == end.Device);

            // LLDP and CDP can stand in for each other, whereas each routing protocol must keep its own peers.
            var neighbors = MergeExpectations(link.NeighborRows, end.Device, known?.ExpectedNeighbors, _ => "");
            var peers = MergeExpectations(link.PeerRows, end.Device, known?.ExpectedPeers, PolledLinkEnd.GetProtocol);

            var port = end == link.Cable.From ? link.FromPort : link.ToPort;
            return new PolledLinkEnd(end.Device, end.Port, neighbors)
            {
                ExpectedPeers = peers.Count > 0 ? peers : null,
                Location = MergeLocation(locate(end, port!), known?.Location),
            };
        }
    }

    /// <summary>Drops the expectations of protocols that are no longer read.</summary>
    public static PolledLinkEnd LimitToProtocols(this PolledLinkEnd end, IReadOnlySet<string> protocols)
    {
        if (end.ExpectedNeighbors.Keys.Concat(end.ExpectedPeers?.Keys ?? []).All(protocols.IncludesProtocolOf))
        {
            return end;
        }

        bool IsRead(KeyValuePair<string, string> expectation) => protocols.IncludesProtocolOf(expectation.Key);
        return end with
        {
            ExpectedNeighbors = end.ExpectedNeighbors.Where(IsRead).ToDictionary(),
            ExpectedPeers = end.ExpectedPeers?.Where(IsRead).ToDictionary(),
        };
    }

    public static bool HasExpectations(this PolledLinkEnd end) =>
        end.ExpectedNeighbors.Count > 0 || end.ExpectedPeers?.Count > 0;

    /// <summary>Requires a neighbour at both ends if the link that this one replaces had one at both.</summary>
    /// <remarks>A moved circuit that only one end shows may be passing frames in one direction only.</remarks>
    public static LinkFound ExpectNeighborsLike(this LinkFound link, LinkFound replaced)
    {
        if (link.Ends is not [var first, var second] || replaced.Ends.Any(end => end.ExpectedNeighbors.Count == 0))
        {
            return link;
        }

        return link with
        {
            Ends = [ExpectNeighbor(first, second.Device, replaced), ExpectNeighbor(second, first.Device, replaced)],
        };
    }

    /// <summary>Tells whether two definitions of one link agree in neighbours, peers and port locations.</summary>
    public static bool HasSameExpectationsAs(this LinkFound link, LinkFound other) =>
        link
            .Ends.Zip(other.Ends)
            .All(ends =>
                AreSame(ends.First.ExpectedNeighbors, ends.Second.ExpectedNeighbors)
                && AreSame(ends.First.ExpectedPeers, ends.Second.ExpectedPeers)
                && ends.First.Location == ends.Second.Location
            );

    /// <summary>Tells whether a device is at an end of the link, or is a neighbour or peer that it expects.</summary>
    public static bool Mentions(this LinkFound link, string device) =>
        link.Ends.Any(end =>
            end.Device == device
            || end.ExpectedNeighbors.Values.Contains(device)
            || end.ExpectedPeers?.Values.Contains(device) == true
        );

    public static LinkFound RenameDevice(this LinkFound link, string oldName, string newName, DateTimeOffset at)
    {
        var oldCable = link.ToCable();
        var from = new LinkEnd(Rename(oldCable.From.Device), oldCable.From.Port);
        var to = new LinkEnd(Rename(oldCable.To.Device), oldCable.To.Port);
        return Create(new Cable(from, to), at, DefineEnd);

        string Rename(string device) => device == oldName ? newName : device;

        // A cable sorts its ends by name, so they may have changed places.
        PolledLinkEnd DefineEnd(LinkEnd end)
        {
            var known = link.Ends.First(other => Rename(other.Device) == end.Device);
            return known with
            {
                Device = end.Device,
                ExpectedNeighbors = known.ExpectedNeighbors.ToDictionary(row => row.Key, row => Rename(row.Value)),
                ExpectedPeers = known.ExpectedPeers?.ToDictionary(row => row.Key, row => Rename(row.Value)),
            };
        }
    }

    private static LinkFound Create(Cable cable, DateTimeOffset at, Func<LinkEnd, PolledLinkEnd> defineEnd) =>
        new(cable.Name, [.. cable.Ports.Select(defineEnd)], cable.Segment, at);

    private static bool AreSame(IReadOnlyDictionary<string, string>? first, IReadOnlyDictionary<string, string>? second)
    {
        first ??= NoExpectations;
        second ??= NoExpectations;
        return first.Count == second.Count && first.All(second.Contains);
    }

    // Some devices drop a port that is down from their inventory of parts, so the last known location is kept.
    private static PortHardwareLocation? MergeLocation(PortLocation current, PortHardwareLocation? known)
    {
        var location = new PortHardwareLocation(
            current.PhysicalPort,
            current.Hardware.Card ?? known?.LineCard,
            current.Hardware.Chassis ?? known?.Chassis
        );
        return location is (null, null, null) ? null : location;
    }

    // A known expectation is kept unless a current row of the same kind shows the same remote device.
    private static IReadOnlyDictionary<string, string> MergeExpectations(
        IEnumerable<(string Device, string Key, string Sender)> rows,
        string device,
        IReadOnlyDictionary<string, string>? known,
        Func<string, string> getKind
    )
    {
        var current = new Dictionary<string, string>();
        foreach (var row in rows)
        {
            if (row.Device == device)
            {
                current.TryAdd(row.Key, row.Sender);
            }
        }

        if (known is null)
        {
            return current;
        }

        if (AreSame(current, known))
        {
            return known;
        }

        (string Kind, string Sender) Identify(KeyValuePair<string, string> row) => (getKind(row.Key), row.Value);
        foreach (var (key, sender) in known.ExceptBy(current.Select(Identify), Identify).ToList())
        {
            current.TryAdd(key, sender);
        }

        return current;
    }

    private static PolledLinkEnd ExpectNeighbor(PolledLinkEnd end, string neighbor, LinkFound replaced)
    {
        if (end.ExpectedNeighbors.Count > 0 || replaced.Ends.All(oldEnd => oldEnd.Device != end.Device))
        {
            return end;
        }

        return end with
        {
            ExpectedNeighbors = new Dictionary<string, string> { [PolledLinkEnd.UnknownNeighborKey] = neighbor },
        };
    }
}
