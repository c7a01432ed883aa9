using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>Finds the routing protocols that a link has lost while another one went on working over it.</summary>
internal static class LostProtocolFinder
{
    /// <summary>Brings a link's missing protocols up to date with what its ends report.</summary>
    /// <remarks>
    /// A protocol goes missing when an end has lost it with a peer, and keeps another with that peer. It stays missing
    /// until an end reports it as working, and so also if its process is then removed and can no longer be read.
    /// </remarks>
    public static ImmutableHashSet<PeerProtocol> UpdateMissing(
        ImmutableHashSet<PeerProtocol> missing,
        IEnumerable<LinkEndState> ends
    )
    {
        var adjacencies = ends.SelectMany(GetReportedAdjacencies).ToList();
        var working = adjacencies.Where(adjacency => adjacency.IsUp).ToLookup(adjacency => adjacency.Routers);
        var lost = adjacencies
            .Where(adjacency => working.Contains(adjacency.Routers))
            .Where(adjacency => !working[adjacency.Routers].Any(other => other.Protocol == adjacency.Protocol))
            .Select(adjacency => adjacency.Protocol);
        var restored = working.SelectMany(group => group).Select(adjacency => adjacency.Protocol);
        return missing.Except(restored).Union(lost);
    }

    /// <summary>Returns the routing protocols of which the link has no adjacency left.</summary>
    public static ImmutableHashSet<RoutingProtocol> FindLost(LinkFound link, ImmutableHashSet<PeerProtocol> missing)
    {
        if (missing.IsEmpty)
        {
            return [];
        }

        var expected = link.Ends.SelectMany(end => end.ExpectedPeers?.Keys ?? []).Select(PeerProtocol.FromKey).ToList();

        // A BGP session for IPv6 does not make up for one for IPv4.
        bool HasReplacement(PeerProtocol lost) =>
            expected.Exists(other =>
                other.Routing == lost.Routing && !missing.Contains(other) && (lost.IsIPv6 || !other.IsIPv6)
            );
        var lostProtocols = missing.Where(lost => expected.Contains(lost) && !HasReplacement(lost));
        return [.. lostProtocols.Select(lost => lost.Routing).OfType<RoutingProtocol>()];
    }

    private static IEnumerable<Adjacency> GetReportedAdjacencies(LinkEndState end)
    {
        if (!end.Device.IsAnswering || end.End.ExpectedPeers is null)
        {
            yield break;
        }

        foreach (var (key, peer) in end.End.ExpectedPeers)
        {
            var protocol = PeerProtocol.FromKey(key);
            if (!protocol.IsBfd && end.Device.RoutingPeers.TryGetValue(key, out var state))
            {
                yield return new Adjacency((end.End.Device, peer), protocol, state.Value);
            }
        }
    }

    private readonly record struct Adjacency((string Local, string Peer) Routers, PeerProtocol Protocol, bool IsUp);
}
