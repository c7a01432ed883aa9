using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Between discovery's cables and the links of the history.</summary>
internal static class LinkConversions
{
    private static readonly Dictionary<string, string> Nobody = [];

    public static Cable ToCable(this StoredLink link) =>
        new(new LinkEnd(link.From, link.FromPort), new LinkEnd(link.To, link.ToPort));

    public static Cable ToCable(this LinkFound link) =>
        new(
            new LinkEnd(link.Ends[0].Device, link.Ends[0].Port),
            link.Segment is { } segment ? new(segment, "") : new(link.Ends[1].Device, link.Ends[1].Port)
        );

    /// <summary>A link of which only the ends are known.</summary>
    public static LinkFound Of(Cable cable, DateTimeOffset at) =>
        Of(cable, at, end => new PolledLinkEnd(end.Device, end.Port, Nobody));

    /// <summary>An end must go on hearing each device that it has ever heard over the link, by the rows that last showed that device.</summary>
    /// <param name="link">As the tables show it now.</param>
    /// <param name="before">Its ends as they were known.</param>
    /// <param name="placeOf">Gives where a port is now.</param>
    /// <param name="at">The time.</param>
    public static LinkFound Of(
        DiscoveredLink link,
        IEnumerable<PolledLinkEnd> before,
        Func<LinkEnd, Port, PortLocation> placeOf,
        DateTimeOffset at
    ) => Of(link.Cable, at, end =>
        {
            var known = before.FirstOrDefault(other => other.Device == end.Device);
            var hears = Joined(link.NeighborRows, end.Device, known?.ExpectedNeighbors, _ => "");
            var peers = Joined(link.PeerRows, end.Device, known?.ExpectedPeers, PolledLinkEnd.GetProtocol);

            // Some devices drop a port that is down from their list of parts.
            var (socket, mount) = placeOf(end, (end == link.Cable.From ? link.FromPort : link.ToPort)!);
            var place = new PortHardwareLocation(
                socket,
                mount.Card ?? known?.Location?.LineCard,
                mount.Chassis ?? known?.Location?.Chassis
            );
            return new PolledLinkEnd(end.Device, end.Port, hears)
            {
                ExpectedPeers = peers.Count > 0 ? peers : null,
                Location = place is (null, null, null) ? null : place,
            };
        });

    /// <summary>Without what was heard in a protocol that is no longer read.</summary>
    public static PolledLinkEnd Within(this PolledLinkEnd end, IReadOnlySet<string> protocols) =>
        end.ExpectedNeighbors.Keys.Concat(end.ExpectedPeers?.Keys ?? []).All(protocols.IncludesProtocolOf)
            ? end
            : end with
            {
                ExpectedNeighbors = end
                    .ExpectedNeighbors.Where(row => protocols.IncludesProtocolOf(row.Key))
                    .ToDictionary(),
                ExpectedPeers = end.ExpectedPeers?.Where(row => protocols.IncludesProtocolOf(row.Key)).ToDictionary(),
            };

    public static bool HasEvidence(this PolledLinkEnd end) =>
        end.ExpectedNeighbors.Count + (end.ExpectedPeers?.Count ?? 0) > 0;

    /// <summary>A circuit that was heard at both ends must be so again after a move. From one end only, it may work in one direction only.</summary>
    public static LinkFound HeardLike(this LinkFound link, LinkFound old) =>
        link.Ends is [var one, var other] && old.Ends.All(end => end.ExpectedNeighbors.Count > 0)
            ? link with
            {
                Ends = [Hearing(one, other.Device, old), Hearing(other, one.Device, old)],
            }
            : link;

    public static bool IsTheSameAs(this LinkFound one, LinkFound other) =>
        one
            .Ends.Zip(other.Ends)
            .All(ends =>
                AreSame(ends.First.ExpectedNeighbors, ends.Second.ExpectedNeighbors)
                && AreSame(ends.First.ExpectedPeers, ends.Second.ExpectedPeers)
                && ends.First.Location == ends.Second.Location
            );

    public static LinkFound Renamed(this LinkFound link, string old, string name, DateTimeOffset at)
    {
        string Now(string device) => device == old ? name : device;
        var before = link.ToCable();
        var cable = new Cable(
            before.From with
            {
                Device = Now(before.From.Device),
            },
            before.To with
            {
                Device = Now(before.To.Device),
            }
        );
        return Of(cable, at, end =>
        {
            var known = link.Ends.First(other => Now(other.Device) == end.Device);
            return known with
            {
                Device = end.Device,
                ExpectedNeighbors = known.ExpectedNeighbors.ToDictionary(heard => heard.Key, heard => Now(heard.Value)),
                ExpectedPeers = known.ExpectedPeers?.ToDictionary(peer => peer.Key, peer => Now(peer.Value)),
            };
        });
    }

    private static LinkFound Of(Cable cable, DateTimeOffset at, Func<LinkEnd, PolledLinkEnd> describe) =>
        new(cable.Name, [.. cable.Ports.Select(describe)], cable.Segment, at);

    private static bool AreSame(IReadOnlyDictionary<string, string>? one, IReadOnlyDictionary<string, string>? other) =>
        (one ?? Nobody).Count == (other ?? Nobody).Count && (one ?? Nobody).All((other ?? Nobody).Contains);

    private static IReadOnlyDictionary<string, string> Joined(
        IEnumerable<(string Device, string Key, string Sender)> rows,
        string device,
        IReadOnlyDictionary<string, string>? before,
        Func<string, string> kindOf
    )
    {
        var now = new Dictionary<string, string>();
        foreach (var (hearer, key, sender) in rows)
        {
            if (hearer == device)
            {
                now.TryAdd(key, sender);
            }
        }

        return before is null || AreSame(now, before) ? before ?? now : With(now, before, kindOf);
    }

    private static Dictionary<string, string> With(
        Dictionary<string, string> now,
        IReadOnlyDictionary<string, string> before,
        Func<string, string> kindOf
    )
    {
        var kept = before
            .ExceptBy(now.Select(row => (kindOf(row.Key), row.Value)), row => (kindOf(row.Key), row.Value))
            .ToList();
        kept.ForEach(row => now.TryAdd(row.Key, row.Value));
        return now;
    }

    private static PolledLinkEnd Hearing(PolledLinkEnd end, string sender, LinkFound old) =>
        end.ExpectedNeighbors.Count == 0 && old.Ends.Any(known => known.Device == end.Device)
            ? end with
            {
                ExpectedNeighbors = new Dictionary<string, string> { [PolledLinkEnd.UnknownNeighborKey] = sender },
            }
            : end;
}
