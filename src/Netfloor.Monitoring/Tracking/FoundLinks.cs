using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Between discovery's cables and the links of the history.</summary>
internal static class FoundLinks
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
        Of(cable, at, end => new PolledEnd(end.Device, end.Port, Nobody));

    /// <summary>An end must go on hearing each device that it has ever heard over the link, by the rows that last showed that device.</summary>
    /// <param name="link">As the tables show it now.</param>
    /// <param name="before">Its ends as they were known.</param>
    /// <param name="placeOf">Gives where a port is now.</param>
    /// <param name="at">The time.</param>
    public static LinkFound Of(
        DiscoveredLink link,
        IEnumerable<PolledEnd> before,
        Func<LinkEnd, Port, Place> placeOf,
        DateTimeOffset at
    ) => Of(link.Cable, at, end =>
        {
            var known = before.FirstOrDefault(other => other.Device == end.Device);
            var hears = Joined(link.Rows, end.Device, known?.Hears, _ => "");
            var peers = Joined(link.Peers, end.Device, known?.Peers, PolledEnd.ProtocolOf);

            // Some devices drop a port that is down from their list of parts.
            var (socket, mount) = placeOf(end, (end == link.Cable.From ? link.FromPort : link.ToPort)!);
            var place = new PortPlace(socket, mount.Card ?? known?.Place?.Card, mount.Chassis ?? known?.Place?.Chassis);
            return new PolledEnd(end.Device, end.Port, hears)
            {
                Peers = peers.Count > 0 ? peers : null,
                Place = place is (null, null, null) ? null : place,
            };
        });

    /// <summary>Without what was heard in a protocol that is no longer read.</summary>
    public static PolledEnd Within(this PolledEnd end, IReadOnlySet<string> protocols) =>
        end.Hears.Keys.Concat(end.Peers?.Keys ?? []).All(protocols.Cover)
            ? end
            : end with
            {
                Hears = end.Hears.Where(row => protocols.Cover(row.Key)).ToDictionary(),
                Peers = end.Peers?.Where(row => protocols.Cover(row.Key)).ToDictionary(),
            };

    public static bool HasEvidence(this PolledEnd end) => end.Hears.Count + (end.Peers?.Count ?? 0) > 0;

    /// <summary>A circuit that was heard at both ends must be so again after a move. From one end only, it may work in one direction only.</summary>
    public static LinkFound HeardLike(this LinkFound link, LinkFound old) =>
        link.Ends is [var one, var other] && old.Ends.All(end => end.Hears.Count > 0)
            ? link with
            {
                Ends = [Hearing(one, other.Device, old), Hearing(other, one.Device, old)],
            }
            : link;

    public static bool IsTheSameAs(this LinkFound one, LinkFound other) =>
        one
            .Ends.Zip(other.Ends)
            .All(ends =>
                AreSame(ends.First.Hears, ends.Second.Hears)
                && AreSame(ends.First.Peers, ends.Second.Peers)
                && ends.First.Place == ends.Second.Place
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
                Hears = known.Hears.ToDictionary(heard => heard.Key, heard => Now(heard.Value)),
                Peers = known.Peers?.ToDictionary(peer => peer.Key, peer => Now(peer.Value)),
            };
        });
    }

    private static LinkFound Of(Cable cable, DateTimeOffset at, Func<LinkEnd, PolledEnd> describe) =>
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

    private static PolledEnd Hearing(PolledEnd end, string sender, LinkFound old) =>
        end.Hears.Count == 0 && old.Ends.Any(known => known.Device == end.Device)
            ? end with
            {
                Hears = new Dictionary<string, string> { [PolledEnd.UnknownKey] = sender },
            }
            : end;
}
