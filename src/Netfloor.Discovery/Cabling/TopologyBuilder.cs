using Netfloor.Discovery.Cabling;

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
        Rebuild(
            devices,
            rules,
            [.. known.Select(cable => new KnownCable(cable, IsMutual: false))],
            awaitsDevices: false
        );

    /// <summary>The same, with what is known of each link. <paramref name="awaitsDevices"/> says that some have not been tried yet.</summary>
    internal static Topology Rebuild(
        IReadOnlyList<Device> devices,
        PortRules rules,
        IReadOnlyList<KnownCable> known,
        bool awaitsDevices
    )
    {
        // A port that has had a link of its own since it was on a segment has left that.
        var segments = known
            .SelectMany(
                link => link.Cable.Ports,
                (link, port) => (Port: port, Far: link.Cable.From == port ? link.Cable.To : link.Cable.From)
            )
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
        var sightings = devices
            .OrderBy(device => device.Name, StringComparer.Ordinal)
            .SelectMany(device => builder.SightingsOf(device, index))
            .ToList();
        var heardAt = sightings
            .Where(s => s.NearPort is not null)
            .ToLookup(s => new Side(s.Near.Name, s.Near, s.NearPort).Socket);
        var adjacencies = sightings
            .Where(s => s.Far is not null)
            .GroupBy(s => DevicePair(s.Near.Name, s.FarName))
            .SelectMany(between => Pairing.Merge([.. between], IsFamiliar))
            .Concat(sightings.Where(s => s.Far is null).Select(Adjacency.Of))
            .ToList();

        builder.Exclude(adjacencies, ruledOut: true, a =>
            a.Near.Name == a.Far.Name && a.Far.Device is not null ? "both ends are on the same device" : null
        );
        builder.Exclude(adjacencies, ruledOut: true, a =>
            rules.ReasonToExclude(a.Sides.Where(side => side.Port is not null).Select(side => (side.Name, side.Port!)))
        );
        var strangers = adjacencies
            .Where(a => a.Far.Device is null)
            .SelectMany(a => a.Evidence[0].Row.ManagementAddresses)
            .Distinct()
            .ToList();
        var doubts = new Doubts(heardAt);
        builder.Exclude(adjacencies, ruledOut: false, doubts.Of);
        builder.Exclude(adjacencies, ruledOut: true, doubts.OfRelayed);
        var parallel = adjacencies.ToLookup(a => DevicePair(a.Near.Name, a.Far.Name));
        builder.Exclude(adjacencies, ruledOut: true, a =>
            Doubts.OfRepeated(a, parallel[DevicePair(a.Near.Name, a.Far.Name)])
        );

        var (peers, routed) = (new PeerIndex(devices), new RoutedLinks(adjacencies, known, rules, builder._excluded));
        List<Session> sessions =
        [
            .. from device in devices.OrderBy(device => device.Name, StringComparer.Ordinal)
            from peer in device.Reading.Routing.Peers
            where peer.Works
            select peers.Find(device, peer, routed.AreCabled),
        ];
        var circuits = routed
            .Of(sessions, mustWait: socket => awaitsDevices && heardAt[socket].Any(sighting => sighting.Far is null))
            .ToLookup(
                link => link.IsShared || link.Adjacency.Sides.Any(side => segments.ContainsKey(side.End)),
                link => link.Adjacency
            );
        var links = Segments.Links([.. adjacencies, .. circuits[true]], heardAt, segments, mutual, builder._excluded);
        links.AddRange(circuits[false].Select(circuit => circuit.ToLink()));

        var wasRouted = known.Where(link => link.IsRouted).Select(link => link.Cable).ToHashSet();
        links = new RoutedState(
            [.. links.OrderBy(link => link.Cable.Name, StringComparer.Ordinal)],
            devices,
            sessions
        ).Links(
            peers.IsRouter,
            link => wasRouted.Contains(link.Cable) || link.Cable.Ports.Any(rules.Includes),
            builder._excluded
        );
        return new Topology(
            [.. links.OrderBy(link => link.Cable.Name, StringComparer.Ordinal)],
            [
                .. builder
                    ._excluded.DistinctBy(excluded => excluded.Link.Cable)
                    .OrderBy(excluded => excluded.Link.Cable.Name, StringComparer.Ordinal),
            ]
        )
        {
            Strangers = strangers,
        };
    }

    internal static (string, string) DevicePair(string a, string b) =>
        string.CompareOrdinal(a, b) <= 0 ? (a, b) : (b, a);

    private void Exclude(List<Adjacency> adjacencies, bool ruledOut, Func<Adjacency, string?> reasonOf) =>
        adjacencies.RemoveAll(adjacency =>
        {
            var reason = reasonOf(adjacency);
            _excluded.AddRange(
                reason is null ? [] : [new ExcludedLink(adjacency.ToLink(), reason) { IsRuledOut = ruledOut }]
            );
            return reason is not null;
        });

    private List<Sighting> SightingsOf(Device device, DeviceIndex index)
    {
        var kept = new List<Sighting>();
        var all = device
            .Reading.Neighbors.Select(row => (Row: row, Found: index.Find(row)))
            .Select(x => new Sighting(device, x.Row, x.Found.Device, x.Found.Doubtful));
        foreach (
            var port in all.GroupBy(sighting =>
                sighting.NearPort is { } near ? device.Reading.Ports.Physical(near).Name : null
            )
        )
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
                    _excluded.Add(
                        new ExcludedLink(
                            Adjacency.Of(cdp).ToLink(),
                            "CDP passes through switches, and LLDP names another neighbour on this port"
                        )
                    );
                }
            }

            // Two rows for one far port are one neighbour, whatever else differs.
            rows = [.. rows.DistinctBy(s => (s.NearPort?.Name, s.FarName, s.FarPortOrId?.Name))];
            var hasStrangers = port.Key is not null && rows.Exists(sighting => sighting.Far is null);
            rows.ForEach(sighting => sighting.HasStrangers = hasStrangers);
            kept.AddRange(rows);
        }

        return kept;
    }
}
