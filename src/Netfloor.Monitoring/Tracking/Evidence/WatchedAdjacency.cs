using Netfloor.Discovery.Cabling;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>An adjacency through switches that is on record, with the peers by which the polls can watch it.</summary>
/// <param name="Name">The name of the adjacency's condition.</param>
/// <param name="Ends">The two routers.</param>
/// <param name="Links">The links that the adjacency may use.</param>
internal sealed record WatchedAdjacency(string Name, WatchedAdjacencyEnd[] Ends, IReadOnlyList<Cable> Links)
{
    /// <summary>Returns the condition's state, and since when the routers may have been in it.</summary>
    /// <remarks>An end that has lost the adjacency outweighs one that has not noticed yet.</remarks>
    public (ConditionState State, DateTimeOffset Since) Evaluate(EvidenceContext context)
    {
        DateTimeOffset? lostAt = null;
        DateTimeOffset? upAt = null;
        foreach (var end in Ends)
        {
            var device = context.Evaluator.GetDevice(end.Router);
            var peers = end.PeerKeys.Select(device.RoutingPeers.GetValueOrDefault).OfType<TimedValue<bool>>().ToList();
            if (!device.IsAnswering || peers.Count == 0)
            {
                continue;
            }

            if (peers.Where(peer => peer.Value).MinBy(peer => peer.ChangedBy) is { } firstUp)
            {
                upAt = TimeMath.Later(firstUp.ChangedBy, upAt ?? firstUp.ChangedBy);
            }
            else
            {
                // As for a link, the fault may have gone unnoticed for the hold time.
                var failedAt = peers.Max(peer => peer.ChangedAfter) - device.RoutingHoldTime;
                lostAt = TimeMath.Earlier(failedAt, lostAt ?? failedAt);
            }
        }

        if (lostAt is not null)
        {
            return (ConditionState.Down, lostAt.Value);
        }

        return upAt is null ? (ConditionState.Unknown, context.Now) : (ConditionState.Up, upAt.Value);
    }

    /// <summary>Tells whether the two routers are joined by those of the links that pass a test.</summary>
    public bool IsJoinedBy(Func<Cable, bool> isUsable)
    {
        var usable = Links.Where(isUsable).ToList();
        var reached = new HashSet<string> { Ends[0].Router };
        var queue = new Queue<string>(reached);
        while (queue.TryDequeue(out var device))
        {
            var neighbors = usable
                .Where(cable => cable.From.Device == device || cable.To.Device == device)
                .Select(cable => cable.Opposite(device).Device);
            foreach (var neighbor in neighbors.Where(reached.Add))
            {
                queue.Enqueue(neighbor);
            }
        }

        return reached.Contains(Ends[1].Router);
    }

    /// <summary>Tells whether a link joins the same two devices as one of the adjacency's, as LAG members do.</summary>
    public bool HasLinkParallelTo(Cable cable) => Links.Any(link => GetDevices(link) == GetDevices(cable));

    private static DevicePair GetDevices(Cable cable) => new(cable.From.Device, cable.To.Device);
}

/// <summary>
/// One router of a <see cref="WatchedAdjacency"/>, with the keys under which it has listed the other.
/// </summary>
internal sealed record WatchedAdjacencyEnd(string Router, IReadOnlyList<string> PeerKeys);
