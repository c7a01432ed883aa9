using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>Gives each link the adjacencies that run on it, and excludes one between routers that has never had any.</summary>
internal sealed class RoutingAdjacencyAssigner
{
    private readonly Dictionary<string, Device> _devices;
    private readonly ILookup<LinkEnd, RoutingAdjacency> _bySocket;
    private readonly ILookup<(string, string), RoutingAdjacency> _indirect;
    private readonly ILookup<string, LinkEnd> _members;

    private readonly IReadOnlyList<DiscoveredLink> _links;

    public RoutingAdjacencyAssigner(
        IReadOnlyList<DiscoveredLink> links,
        IReadOnlyList<Device> devices,
        IReadOnlyList<RoutingAdjacency> sessions
    )
    {
        _links = links;
        _devices = devices.ToDictionary(device => device.Name);
        var evidence = sessions.Where(session => session.IsConfirmed).ToList();
        _bySocket = evidence
            .Where(session => !session.Peer.IsIndirect)
            .ToLookup(session => session.NearSide.PhysicalEnd);
        _indirect = evidence
            .Where(session => session.Peer.IsIndirect || session.NearSide.IsLagWithUnknownMembers)
            .ToLookup(session => TopologyBuilder.DevicePair(session.Near.Name, session.Far!.Name));
        _members = links
            .Where(link => link.Cable.Segment is not null)
            .ToLookup(link => link.Cable.Segment!, link => link.Cable.Ports.First());
    }

    private ILookup<LinkEnd, string> LeadsTo =>
        field ??= _links
            .SelectMany(Sides, (link, side) => (side.PhysicalEnd, Others: Others(link, side.DeviceName)))
            .SelectMany(entry => entry.Others, (entry, other) => (entry.PhysicalEnd, other))
            .ToLookup(entry => entry.PhysicalEnd, entry => entry.other);

    /// <param name="isRouter">Whether a device forwards only over adjacencies.</param>
    /// <param name="isVouchedFor">Whether a link has had an adjacency, or the user includes it.</param>
    /// <param name="excluded">Gets those that are no path.</param>
    public List<DiscoveredLink> Assign(
        Func<Device, bool> isRouter,
        Func<DiscoveredLink, bool> isVouchedFor,
        List<ExcludedLink> excluded
    )
    {
        var routers = _devices.Values.Where(isRouter).Select(device => device.Name).ToHashSet();
        var (links, carriers) = (new List<DiscoveredLink>(), new Dictionary<(string, string), string>());
        foreach (var link in _links.OrderByDescending(isVouchedFor))
        {
            var sessions = Sides(link).SelectMany(side => On(link, side)).ToList();
            var pair = TopologyBuilder.DevicePair(link.Cable.From.Device, link.Cable.To.Device);

            // An adjacency that names no cable vouches for one, or for one LAG. It lives while any of several does.
            if (
                !sessions.Exists(IsRouting)
                && _indirect.Contains(pair)
                && !Sides(link).Any(side => side.HasRoutingPeers || side.HasSubnet)
            )
            {
                var carrier = link.Bundle
                    ?? (_indirect[pair].Any(session => session.Peer.IsIndirect) ? link.Cable.Name : "");
                sessions.AddRange(
                    carriers.TryAdd(pair, carrier) || carriers[pair] == carrier || isVouchedFor(link)
                        ? _indirect[pair]
                        : []
                );
            }

            var own = link.Cable.Ports.First().Device;
            var other = routers.Contains(own) ? Others(link, own).FirstOrDefault(routers.Contains) : null;
            if (other is not null && !sessions.Exists(IsRouting) && !isVouchedFor(link))
            {
                var reason =
                    $"{own} and {other} both route, and have no adjacency on it. If it carries traffic anyway, list a port of it in discovery.include";
                excluded.Add(new ExcludedLink(link, reason) { IsRuledOut = true, IsUnrouted = true });
                continue;
            }

            links.Add(
                sessions.Count == 0
                    ? link
                    : link with
                    {
                        Protocols =
                        [
                            .. link
                                .Protocols.Union(
                                    sessions.Where(IsRouting).Select(session => session.Peer.Process.Protocol)
                                )
                                .Order(),
                        ],
                        PeerRows =
                        [
                            .. sessions.Select(session => (session.Near.Name, session.Peer.Key, session.Far!.Name)),
                        ],
                    }
            );
        }

        return links;
    }

    private static bool IsRouting(RoutingAdjacency session) => session.Peer.Process.Protocol != DiscoveryProtocols.Bfd;

    private IEnumerable<AdjacencyEnd> Sides(DiscoveredLink link) =>
        link.Cable.Ports.Select(end => new AdjacencyEnd(
            end.Device,
            _devices[end.Device],
            end == link.Cable.From ? link.FromPort : link.ToPort
        ));

    private IEnumerable<string> Others(DiscoveredLink link, string device) =>
        (link.Cable.Segment is { } segment ? _members[segment] : link.Cable.Ports)
            .Select(end => end.Device)
            .Where(other => other != device);

    // With a peer at the far end it runs on this link alone. With one that no link of the port leads to, it runs through a switch.
    private IEnumerable<RoutingAdjacency> On(DiscoveredLink link, AdjacencyEnd side) =>
        side
            .PhysicalAndLagEnds.SelectMany(carrier => _bySocket[carrier])
            .Where(session =>
                Others(link, side.DeviceName).Contains(session.Far!.Name)
                || (
                    link.Cable.Segment is null
                    && !LeadsTo[side.PhysicalEnd].Contains(session.Far.Name)
                    && !LeadsTo[side.PhysicalEnd].Skip(1).Any()
                )
            );
}
