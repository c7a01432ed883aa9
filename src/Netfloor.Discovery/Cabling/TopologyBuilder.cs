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
        bool IsFamiliar(ResolvedNeighbor sighting) =>
            Adjacency.CreateOneSided(sighting) is var (near, far, _)
            && (
                mutual.Contains(new Cable(near.End, far.End))
                || (segments.TryGetValue(near.End, out var segment) && segment == segments.GetValueOrDefault(far.End))
            );

        var (builder, index) = (new TopologyBuilder(), new NeighborDeviceResolver(devices));
        var sightings = devices
            .OrderBy(device => device.Name, StringComparer.Ordinal)
            .SelectMany(device => builder.SightingsOf(device, index))
            .ToList();
        var heardAt = sightings
            .Where(s => s.NearPort is not null)
            .ToLookup(s => new AdjacencyEnd(s.Near.Name, s.Near, s.NearPort).PhysicalEnd);
        var adjacencies = sightings
            .Where(s => s.Far is not null)
            .GroupBy(s => DevicePair(s.Near.Name, s.FarName))
            .SelectMany(between => NeighborMatcher.Merge([.. between], IsFamiliar))
            .Concat(sightings.Where(s => s.Far is null).Select(Adjacency.CreateOneSided))
            .ToList();

        builder.Exclude(adjacencies, ruledOut: true, a =>
            a.Near.DeviceName == a.Far.DeviceName && a.Far.Device is not null
                ? "both ends are on the same device"
                : null
        );
        builder.Exclude(adjacencies, ruledOut: true, a =>
            rules.ReasonToExclude(
                a.Ends.Where(side => side.Port is not null).Select(side => (side.DeviceName, side.Port!))
            )
        );
        var strangers = adjacencies
            .Where(a => a.Far.Device is null)
            .SelectMany(a => a.Evidence[0].Row.ManagementAddresses)
            .Distinct()
            .ToList();
        var doubts = new AdjacencyValidator(heardAt);
        builder.Exclude(adjacencies, ruledOut: false, doubts.CheckEvidence);
        builder.Exclude(adjacencies, ruledOut: true, doubts.CheckRelayed);
        var parallel = adjacencies.ToLookup(a => DevicePair(a.Near.DeviceName, a.Far.DeviceName));
        builder.Exclude(adjacencies, ruledOut: true, a =>
            AdjacencyValidator.CheckDuplicate(a, parallel[DevicePair(a.Near.DeviceName, a.Far.DeviceName)])
        );

        var (peers, routed) = (
            new RoutingPeerResolver(devices),
            new RoutingOnlyLinkFinder(adjacencies, known, rules, builder._excluded)
        );
        List<RoutingAdjacency> sessions =
        [
            .. from device in devices.OrderBy(device => device.Name, StringComparer.Ordinal)
            from peer in device.Reading.Routing.Peers
            where peer.IsUp
            select peers.Resolve(device, peer, routed.AreCabled),
        ];
        var circuits = routed
            .Find(sessions, mustWait: socket => awaitsDevices && heardAt[socket].Any(sighting => sighting.Far is null))
            .ToLookup(
                link => link.IsShared || link.Adjacency.Ends.Any(side => segments.ContainsKey(side.End)),
                link => link.Adjacency
            );
        var links = SharedSegmentBuilder.BuildLinks(
            [.. adjacencies, .. circuits[true]],
            heardAt,
            segments,
            mutual,
            builder._excluded
        );
        links.AddRange(circuits[false].Select(circuit => circuit.ToLink()));

        var wasRouted = known.Where(link => link.IsRouted).Select(link => link.Cable).ToHashSet();
        links = new RoutingAdjacencyAssigner(
            [.. links.OrderBy(link => link.Cable.Name, StringComparer.Ordinal)],
            devices,
            sessions
        ).Assign(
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

    private List<ResolvedNeighbor> SightingsOf(Device device, NeighborDeviceResolver index)
    {
        var kept = new List<ResolvedNeighbor>();
        var all = device
            .Reading.Neighbors.Select(row => (Row: row, Found: index.Resolve(row)))
            .Select(x => new ResolvedNeighbor(device, x.Row, x.Found.Device, x.Found.Doubtful));
        foreach (
            var port in all.GroupBy(sighting =>
                sighting.NearPort is { } near ? device.Reading.Ports.GetPhysicalPort(near).Name : null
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
                            Adjacency.CreateOneSided(cdp).ToLink(),
                            "CDP passes through switches, and LLDP names another neighbour on this port"
                        )
                    );
                }
            }

            // Two rows for one far port are one neighbour, whatever else differs.
            rows = [.. rows.DistinctBy(s => (s.NearPort?.Name, s.FarName, s.FarPortOrId?.Name))];
            var hasStrangers = port.Key is not null && rows.Exists(sighting => sighting.Far is null);
            rows.ForEach(sighting => sighting.PortHasUnpolledNeighbors = hasStrangers);
            kept.AddRange(rows);
        }

        return kept;
    }
}
