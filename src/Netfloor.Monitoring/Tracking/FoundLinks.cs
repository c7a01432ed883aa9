namespace Netfloor.Monitoring.Tracking;

/// <summary>Between discovery's cables and the links of the history.</summary>
internal static class FoundLinks
{
    private static readonly Dictionary<string, string> Nobody = [];

    public static Cable ToCable(this StoredLink link) => new(new LinkEnd(link.From, link.FromPort), new LinkEnd(link.To, link.ToPort));

    public static Cable ToCable(this LinkFound link) =>
        new(new LinkEnd(link.Ends[0].Device, link.Ends[0].Port), link.Segment is { } segment ? new(segment, "") : new(link.Ends[1].Device, link.Ends[1].Port));

    public static LinkFound Of(Cable cable, DateTimeOffset at, Func<LinkEnd, IReadOnlyDictionary<string, string>?> hears) =>
        new(
            cable.Name,
            [.. cable.Ports.Select(end => new PolledEnd(end.Device, end.Port, hears(end) ?? Nobody))],
            cable.From.IsSegment ? cable.From.Device : cable.To.IsSegment ? cable.To.Device : null,
            at
        );

    /// <summary>An end must go on hearing each device that it has ever heard over the link, by the rows that last showed that device.</summary>
    public static LinkFound Of(DiscoveredLink link, IEnumerable<PolledEnd> before, DateTimeOffset at) =>
        Of(link.Cable, at, end =>
        {
            var hears = link.Rows.Where(row => row.Device == end.Device).DistinctBy(row => row.Key).ToDictionary(row => row.Key, row => row.Sender);
            var kept = before.Where(known => known.Device == end.Device).SelectMany(known => known.Hears).Where(heard => !hears.ContainsValue(heard.Value));
            kept.ToList().ForEach(heard => hears.TryAdd(heard.Key, heard.Value));
            return hears;
        });

    /// <summary>A circuit that was heard at both ends must be so again after a move. From one end only, it may work in one direction only.</summary>
    public static LinkFound HeardLike(this LinkFound link, LinkFound old) =>
        link.Ends is [var one, var other] && old.Ends.All(end => end.Hears.Count > 0)
            ? link with { Ends = [Hearing(one, other.Device, old), Hearing(other, one.Device, old)] }
            : link;

    public static bool HearsTheSameAs(this LinkFound one, LinkFound other) =>
        one.Ends.Zip(other.Ends).All(ends => ends.First.Hears.Count == ends.Second.Hears.Count && ends.First.Hears.All(ends.Second.Hears.Contains));

    public static LinkFound Renamed(this LinkFound link, string old, string name, DateTimeOffset at)
    {
        string Now(string device) => device == old ? name : device;
        var before = link.ToCable();
        var cable = new Cable(before.From with { Device = Now(before.From.Device) }, before.To with { Device = Now(before.To.Device) });
        return Of(cable, at, end =>
            link.Ends.First(known => Now(known.Device) == end.Device).Hears.ToDictionary(heard => heard.Key, heard => Now(heard.Value))
        );
    }

    private static PolledEnd Hearing(PolledEnd end, string sender, LinkFound old) =>
        end.Hears.Count == 0 && old.Ends.Any(known => known.Device == end.Device)
            ? end with
            {
                Hears = new Dictionary<string, string> { [PolledEnd.UnknownKey] = sender },
            }
            : end;
}
