using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery;

/// <summary>Rebuilds the cabling from the devices' readings. An invented link is worse than a missing one, so doubt excludes.</summary>
public sealed class TopologyBuilder
{
    private readonly List<ExcludedLink> _excluded = [];

    private TopologyBuilder() { }

    /// <param name="devices">Each under a name of its own.</param>
    /// <param name="rules">Which ports count.</param>
    /// <param name="known">The links from before, so that shared segments keep their identity.</param>
    public static Topology Build(IReadOnlyList<Device> devices, PortRules rules, IEnumerable<Cable> known) =>
        Rebuild(devices, rules, [.. known.Select(cable => new KnownCable(cable, IsMutual: false))]);

    internal static Topology Rebuild(IReadOnlyList<Device> devices, PortRules rules, IReadOnlyList<KnownCable> known)
    {
        // A port that has had a link of its own since it was on a segment has left that.
        var segments = known
            .SelectMany(link => link.Cable.Ports, (link, port) => (Port: port, Far: link.Cable.From == port ? link.Cable.To : link.Cable.From))
            .DistinctBy(end => end.Port)
            .Where(end => end.Far.IsSegment)
            .ToDictionary(end => end.Port, end => end.Far.Device);
        var mutual = known.Where(link => link.IsMutual).Select(link => link.Cable).ToHashSet();
        bool IsFamiliar(Sighting sighting) =>
            Adjacency.Of(sighting) is var (near, far, _)
            && (
                mutual.Contains(new Cable(near.End, far.End))
                || (segments.TryGetValue(near.End, out var segment) && segment == segments.GetValueOrDefault(far.End))
            );

        var (builder, index) = (new TopologyBuilder(), new DeviceIndex(devices));
        var sightings = devices.OrderBy(device => device.Name, StringComparer.Ordinal).SelectMany(device => builder.SightingsOf(device, index)).ToList();
        var heardAt = sightings.Where(s => s.NearPort is not null).ToLookup(s => new Side(s.Near.Name, s.Near, s.NearPort).Socket);
        var adjacencies = sightings
            .Where(s => s.Far is not null)
            .GroupBy(s => DevicePair(s.Near.Name, s.FarName))
            .SelectMany(between => Pairing.Merge([.. between], IsFamiliar))
            .Concat(sightings.Where(s => s.Far is null).Select(Adjacency.Of))
            .ToList();

        builder.Exclude(adjacencies, ruledOut: true, a => a.Near.Name == a.Far.Name && a.Far.Device is not null ? "both ends are on the same device" : null);
        builder.Exclude(adjacencies, ruledOut: true, a =>
            rules.ReasonToExclude(a.Sides.Where(side => side.Port is not null).Select(side => (side.Name, side.Port!)))
        );
        var strangers = adjacencies.Where(a => a.Far.Device is null).SelectMany(a => a.Evidence[0].Row.ManagementAddresses).Distinct().ToList();
        builder.Exclude(adjacencies, ruledOut: false, a => Doubt(a, heardAt));
        var parallel = adjacencies.ToLookup(a => DevicePair(a.Near.Name, a.Far.Name));
        builder.Exclude(adjacencies, ruledOut: true, a => Repeats(a, parallel[DevicePair(a.Near.Name, a.Far.Name)]));

        return new Topology(
            [.. Segments.Links(adjacencies, heardAt, segments, mutual, builder._excluded).OrderBy(link => link.Cable.Name, StringComparer.Ordinal)],
            [.. builder._excluded.DistinctBy(excluded => excluded.Link.Cable).OrderBy(excluded => excluded.Link.Cable.Name, StringComparer.Ordinal)]
        )
        {
            Strangers = strangers,
        };
    }

    private static (string, string) DevicePair(string a, string b) => string.CompareOrdinal(a, b) <= 0 ? (a, b) : (b, a);

    private static string? Doubt(Adjacency adjacency, ILookup<LinkEnd, Sighting> heardAt)
    {
        var (near, far) = (adjacency.Near, adjacency.Far);
        if (far.Device is null)
        {
            return $"{far.Name} is not one of the polled devices";
        }

        if (Array.Find(adjacency.Sides, side => side.Port is null) is { } unplaced)
        {
            return $"no table says which port of {unplaced.Name} it is on";
        }

        var sighting = adjacency.Evidence[0];
        return adjacency.IsMutual ? null
            : sighting.Doubtful
                ? $"the neighbour has the name of {far.Name} but another chassis id; if it is that device, add {sighting.Row.RemoteChassis} to its aliases"
            : heardAt[far.Socket].Any() && heardAt[far.Socket].All(other => other.FarName != near.Name) ? $"{far.End} hears other neighbours and not this one"
            : sighting.IsCrowded && far.Port?.Status is PortStatus.Down or PortStatus.Shut
                ? $"{far.End} is down while {near.End} hears others, so the row is stale"
            : null;
    }

    private static string? Repeats(Adjacency adjacency, IEnumerable<Adjacency> parallel)
    {
        static bool IsOnBundle(Adjacency a) => Array.Exists(a.Sides, side => PortKinds.IsBundle(side.Physical!));
        var first = parallel
            .Where(other => new Cable(other.Near.Socket, other.Far.Socket) == new Cable(adjacency.Near.Socket, adjacency.Far.Socket))
            .MinBy(other => new Cable(other.Near.End, other.Far.End).Name, StringComparer.Ordinal)!;
        if (!ReferenceEquals(first, adjacency))
        {
            return $"it is the same cable as {new Cable(first.Near.End, first.Far.End).Name}";
        }

        // Where the devices do not tell which ports a bundle has, any plain link between them may be one.
        return IsOnBundle(adjacency) && parallel.Any(other => !IsOnBundle(other)) ? "it is a LAG, which counts as its members" : null;
    }

    private void Exclude(List<Adjacency> adjacencies, bool ruledOut, Func<Adjacency, string?> reasonOf) =>
        adjacencies.RemoveAll(adjacency =>
        {
            var reason = reasonOf(adjacency);
            _excluded.AddRange(reason is null ? [] : [new ExcludedLink(adjacency.ToLink(), reason) { IsRuledOut = ruledOut }]);
            return reason is not null;
        });

    private List<Sighting> SightingsOf(Device device, DeviceIndex index)
    {
        var kept = new List<Sighting>();
        var all = device
            .Reading.Neighbors.Select(row => (Row: row, Found: index.Find(row)))
            .Select(x => new Sighting(device, x.Row, x.Found.Device, x.Found.Doubtful));
        foreach (var port in all.GroupBy(sighting => sighting.NearPort is { } near ? device.Reading.Ports.Physical(near).Name : null))
        {
            var lldp = port.Where(sighting => sighting.Row.Protocol == Neighbor.Lldp).ToList();
            var rows = port.Key is null || lldp.Count == 0 ? [.. port] : lldp;
            foreach (var cdp in port.Where(sighting => rows == lldp && sighting.Row.Protocol != Neighbor.Lldp))
            {
                if (lldp.Find(same => ReferenceEquals(same.Far, cdp.Far)) is { } twin)
                {
                    twin.Protocols.Add(cdp.Row.Protocol);
                }
                else
                {
                    _excluded.Add(new ExcludedLink(Adjacency.Of(cdp).ToLink(), "CDP passes through switches, and LLDP names another neighbour on this port"));
                }
            }

            // Two rows for one far port are one neighbour, whatever else differs.
            rows = [.. rows.DistinctBy(s => (s.NearPort?.Name, s.FarName, s.FarPortOrId?.Name))];
            var isCrowded = port.Key is not null && rows.Where(s => s.FarName != device.Name).DistinctBy(s => s.FarName).Count() > 1;
            var hasStrangers = isCrowded && rows.Exists(sighting => sighting.Far is null);
            rows.ForEach(sighting => (sighting.IsCrowded, sighting.HasStrangers) = (isCrowded, hasStrangers));
            kept.AddRange(rows);
        }

        return kept;
    }
}
