using System.Net;
using System.Net.Sockets;
using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>An address to look up at a router.</summary>
/// <param name="Router">The router to ask.</param>
/// <param name="Address">The address.</param>
/// <param name="AsksBgp">Whether to ask the BGP table, and the forwarding table only if that is not served.</param>
internal readonly record struct RouteQuestion(string Router, IPAddress Address, bool AsksBgp = false);

/// <summary>One route that a router holds.</summary>
/// <param name="From">The polled router that is its BGP peer or its next hop, or null if it is no polled one.</param>
/// <param name="PrefixLength">The length of the route's prefix.</param>
/// <param name="AsPath">The AS numbers, the nearest first, or null if the table does not give them.</param>
internal sealed record HeldRoute(string? From, int PrefixLength, IReadOnlyList<long>? AsPath = null)
{
    public bool IsDefault => PrefixLength == 0;
}

/// <summary>The answer to a <see cref="RouteQuestion"/>.</summary>
/// <param name="Routes">The routes to the address.</param>
/// <param name="At">When the table was searched.</param>
internal sealed record HeldRoutes(IReadOnlyList<HeldRoute> Routes, DateTimeOffset At)
{
    /// <summary>Whether the router serves a table. If it does not, the empty list of routes proves nothing.</summary>
    public bool IsServed { get; init; } = true;

    /// <summary>Whether these are the routes from all BGP peers, and not only the ones that are in use.</summary>
    public bool ListsAllPeers { get; init; }

    public bool HasSpecificRoute => Routes.Any(route => !route.IsDefault);

    public HeldRoute? FindFrom(string neighbor) => Routes.FirstOrDefault(route => route.From == neighbor);
}

/// <summary>The state of the BGP sessions between two routers, of which at least one is established.</summary>
/// <param name="HoldTime">How long a session can seem established after it has failed.</param>
/// <param name="HasIPv4">Whether one runs over IPv4. BGP4-MIB lists no routes from any other.</param>
internal sealed record BgpSession(TimeSpan HoldTime, bool HasIPv4);

/// <summary>The latest answers to all look-ups, and the adjacencies' states, as of one review.</summary>
internal sealed class RouteTables(RoutingGraph graph, AddressOwners owners, EvidenceContext context)
{
    private readonly Dictionary<string, ILookup<string?, RoutingPeer>> _bgpPeersByRouter = [];

    /// <summary>Tells which routers are joined now.</summary>
    public RouterConnectivity Live { get; } = new(graph, component => IsUp(component, context.Evaluator));

    public bool IsOverloaded(string router) => context.Evaluator.GetDevice(router).Properties?.IsOverloaded == true;

    /// <summary>
    /// Returns the answer to a question, or null if there is none yet, or the router does not answer.
    /// </summary>
    public HeldRoutes? Find(RouteQuestion question)
    {
        var (router, address, asksBgp) = question;
        var answers = context.Devices.GetValueOrDefault(router) is { Reachable: true } device
            ? device.Routes.Answers
            : RouteAnswers.None;
        if (asksBgp)
        {
            if (answers.Bgp.GetValueOrDefault(address) is not { } received)
            {
                return null;
            }

            if (received.IsTableServed)
            {
                var routes = received.Paths.Select(path => new HeldRoute(
                    owners.Find(router, path.Peer),
                    path.PrefixLength,
                    path.AsPath
                ));
                return new HeldRoutes([.. routes], received.LookedUpAt) { ListsAllPeers = true };
            }
        }

        if (answers.Forwarding.GetValueOrDefault(address) is not { } route)
        {
            return null;
        }

        var nextHops = route.NextHops.Select(hop => new HeldRoute(
            owners.Find(router, hop.Address),
            route.PrefixLength
        ));
        return new HeldRoutes([.. nextHops], route.LookedUpAt) { IsServed = route.Kind != RouteKind.TableNotServed };
    }

    /// <summary>Returns the sessions between two neighbours, or null unless one is established now.</summary>
    public BgpSession? FindSession(string router, string neighbor)
    {
        if (!Live.AreAdjacent(router, neighbor, RoutingProtocol.Bgp))
        {
            return null;
        }

        // On a shared segment, two routers that run BGP need not have a session with each other.
        List<RoutingPeer>[] ends =
        [
            [.. GetBgpPeers(router)[neighbor]],
            [.. GetBgpPeers(neighbor)[router]],
        ];
        var established = ends.SelectMany(peers => peers).Where(peer => peer.IsUp).ToList();
        if (established.Count == 0 || Array.Exists(ends, peers => peers.Count > 0 && !peers.Exists(peer => peer.IsUp)))
        {
            return null;
        }

        return new BgpSession(
            TimeSpan.FromSeconds(established.Max(peer => peer.HoldSeconds)),
            established.Exists(peer => peer.Address?.AddressFamily == AddressFamily.InterNetwork)
        );
    }

    private static bool IsUp(ComponentId component, LinkStateEvaluator evaluator) =>
        component.Kind == ComponentKind.Link
            ? evaluator.Links.GetValueOrDefault(component.Name)?.Evaluation.State == OperState.Up
            : evaluator.GetCondition(component.Name).State == ConditionState.Up;

    private ILookup<string?, RoutingPeer> GetBgpPeers(string router)
    {
        if (!_bgpPeersByRouter.TryGetValue(router, out var peersByOwner))
        {
            var peers = context.GetCurrentReading(router)?.Routing.Peers ?? [];
            peersByOwner = peers
                .Where(peer => peer.Process.Protocol == DiscoveryProtocols.Bgp)
                .ToLookup(peer => owners.Find(router, peer.Address));
            _bgpPeersByRouter[router] = peersByOwner;
        }

        return peersByOwner;
    }
}
