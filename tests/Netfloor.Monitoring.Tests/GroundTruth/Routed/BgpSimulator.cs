namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>An established BGP session, as one of its two routers sees it.</summary>
/// <param name="Router">The router that receives routes over the session.</param>
/// <param name="Peer">The router that sends them.</param>
/// <param name="External">The adjacency of an external session, or null for an internal one.</param>
internal sealed record BgpSession(Router Router, Router Peer, Adjacency External)
{
    public uint[] PeerAddress => External?.RemoteAddress ?? Peer.Address;
}

/// <summary>A route that a router has accepted from a BGP peer.</summary>
internal sealed record ReceivedPath(BgpSession Session, int[] AsPath);

/// <summary>Passes the routers' addresses from peer to peer as BGP does (RFC 4271), until nothing changes.</summary>
internal sealed class BgpSimulator(List<Router> routers, List<BgpSession> sessions)
{
    private readonly Dictionary<Router, ILookup<Router, ReceivedPath>> _pathsByTarget = [];

    public List<BgpSession> Sessions => sessions;

    /// <summary>Lists a router's routes to the address of another, one from each peer, with the best first.</summary>
    public List<ReceivedPath> GetReceivedPaths(Router router, Router target)
    {
        if (!_pathsByTarget.TryGetValue(target, out var paths))
        {
            paths = Converge(target);
            _pathsByTarget[target] = paths;
        }

        return [.. paths[router]];
    }

    /// <summary>Returns the AS path that the peer announces over a session, or null if it announces none.</summary>
    private static int[] FindAnnouncement(BgpSession session, Router target, ReceivedPath peersBest)
    {
        var isInternal = session.External is null;
        int[] prepended = isInternal ? [] : [session.Peer.Asn.Value];
        if (session.Peer == target)
        {
            return prepended;
        }

        if (peersBest is null || session.Peer.AnnouncesOnlyItself || (isInternal && peersBest.Session.External is null))
        {
            return null;
        }

        return [.. prepended, .. peersBest.AsPath];
    }

    // A route moves one hop in each round, and no path has more hops than there are routers.
    private ILookup<Router, ReceivedPath> Converge(Router target)
    {
        var paths = Array.Empty<ReceivedPath>().ToLookup(path => path.Session.Router);
        for (var round = 0; round < routers.Count; round++)
        {
            var previous = paths;
            var accepted =
                from session in sessions
                where session.Router != target
                let asPath = FindAnnouncement(session, target, previous[session.Peer].FirstOrDefault())
                where asPath is not null && !asPath.Contains(session.Router.Asn.Value)
                orderby asPath.Length, session.External is null, session.Peer.Number
                select new ReceivedPath(session, asPath);
            paths = accepted.ToLookup(path => path.Session.Router);
        }

        return paths;
    }
}
