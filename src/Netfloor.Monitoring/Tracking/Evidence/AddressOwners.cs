using System.Net;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Identifies the polled router that has the address of a next hop or of a BGP peer.</summary>
internal sealed class AddressOwners
{
    private readonly RoutingGraph _graph;
    private readonly ILookup<IPAddress, string> _ownersByAddress;
    private readonly Dictionary<(string Router, IPAddress Address), string> _peersOnLinks = [];

    public AddressOwners(RoutingGraph graph, EvidenceContext context)
    {
        _graph = graph;
        var readings = graph
            .Routers.Select(router => (Router: router, context.Devices.GetValueOrDefault(router)?.Reading?.Routing))
            .Where(entry => entry.Routing is not null)
            .ToList();
        _ownersByAddress = readings
            .SelectMany(entry => entry.Routing!.Addresses, (entry, own) => (own.Address, entry.Router))
            .Distinct()
            .ToLookup(entry => entry.Address, entry => entry.Router);

        // Discovery has also identified the peers that do not list their own addresses.
        foreach (var (router, routing) in readings)
        {
            var expectedPeers = context
                .Evaluator.GetLinksAt(router)
                .SelectMany(link => link.Definition.Ends)
                .Where(end => end.Device == router && end.ExpectedPeers is not null)
                .SelectMany(end => end.ExpectedPeers!)
                .ToLookup(peer => peer.Key, peer => peer.Value);
            foreach (var peer in routing!.Peers)
            {
                if (peer.Address is { } address && expectedPeers[peer.Key].FirstOrDefault() is { } owner)
                {
                    _peersOnLinks[(router, address)] = owner;
                }
            }
        }
    }

    /// <summary>Returns the router that another one knows under this address, or null if no single one fits.</summary>
    public string? Find(string seenFrom, IPAddress? address)
    {
        if (address is null)
        {
            return null;
        }

        if (_peersOnLinks.TryGetValue((seenFrom, address), out var peer))
        {
            return peer;
        }

        // Private addresses repeat from site to site.
        var owners = _ownersByAddress[address].ToList();
        if (owners.Count > 1)
        {
            owners.RemoveAll(owner => _graph.GetEdges(seenFrom).All(edge => edge.Neighbor != owner));
        }

        return owners is [var only] ? only : null;
    }
}
