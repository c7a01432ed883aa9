using Netfloor.History.Observing;

namespace Netfloor.History.Judging;

/// <summary>A link that has had a routing adjacency carries nothing without it, whatever its ports and LLDP say.</summary>
internal static class RoutingRules
{
    /// <summary>Each protocol that it has run needs one adjacency that works. Null if it has run none.</summary>
    /// <param name="end">One end.</param>
    /// <param name="counts">Whether the adjacencies with that device are the ones in question.</param>
    public static LinkVerdict? Of(EndView end, Func<string, bool> counts)
    {
        LinkVerdict? worst = null;
        foreach (
            var protocol in end.End.Peers?.Where(peer => counts(peer.Value))
                .GroupBy(peer => PolledEnd.ProtocolOf(peer.Key), peer => peer.Key)
                ?? []
        )
        {
            var known = protocol.Select(end.Device.Peers.GetValueOrDefault).OfType<Dated<bool>>().ToList();
            LinkVerdict? verdict =
                !end.Device.Answers ? LinkVerdict.Unknown(Doubt.Unanswered)
                : known.Where(peer => peer.Value).MinBy(peer => peer.By) is { } works
                    ? new LinkVerdict(Signal.Up, At: works.By)
                : known.Count > 0
                    ? new LinkVerdict(
                        Signal.Down,
                        OutageCause.Routing,
                        At: known.Min(peer => peer.After) - end.Device.RoutingHold
                    )
                : IsOptional(protocol.Key) ? null
                : LinkVerdict.Unknown(Doubt.NoRouting);
            worst = LinkVerdict.Worse(worst, verdict);
        }

        return worst;
    }

    /// <summary>Whether an adjacency that works must be crossing this very cable, and so makes up for LLDP that is off.</summary>
    public static bool Proves(EndView end, string device) =>
        end.Port is { Value.Bundle: null }
        && Working(end, device).Any(key => !PolledEnd.ProtocolOf(key).EndsWith("-indirect", StringComparison.Ordinal));

    public static IEnumerable<string> Working(EndView end, string device) =>
        end.End.Peers?.Where(peer =>
                peer.Value == device && end.Device.Peers.GetValueOrDefault(peer.Key)?.Value == true
            )
            .Select(peer => peer.Key)
        ?? [];

    // A BFD session that is gone has been taken out of the config. One that has failed keeps its row, or takes its client along.
    private static bool IsOptional(string protocol) => protocol.StartsWith("bfd", StringComparison.Ordinal);
}
