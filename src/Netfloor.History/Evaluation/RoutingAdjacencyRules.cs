using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

/// <summary>A link that has had a routing adjacency carries nothing without it, whatever its ports and LLDP say.</summary>
internal static class RoutingAdjacencyRules
{
    /// <summary>Each protocol that it has run needs one adjacency that works. Null if it has run none.</summary>
    /// <param name="end">One end.</param>
    /// <param name="counts">Whether the adjacencies with that device are the ones in question.</param>
    public static LinkEvaluation? Of(LinkEndState end, Func<string, bool> counts)
    {
        LinkEvaluation? worst = null;
        foreach (
            var protocol in end.End.ExpectedPeers?.Where(peer => counts(peer.Value))
                .GroupBy(peer => PolledLinkEnd.GetProtocol(peer.Key), peer => peer.Key)
                ?? []
        )
        {
            var known = protocol.Select(end.Device.RoutingPeers.GetValueOrDefault).OfType<TimedValue<bool>>().ToList();
            LinkEvaluation? verdict =
                !end.Device.IsAnswering ? LinkEvaluation.Unknown(UnknownStateReason.NoAnswer)
                : known.Where(peer => peer.Value).MinBy(peer => peer.ChangedBy) is { } works
                    ? new LinkEvaluation(OperState.Up, ChangedAt: works.ChangedBy)
                : known.Count > 0
                    ? new LinkEvaluation(
                        OperState.Down,
                        OutageCause.Routing,
                        ChangedAt: known.Min(peer => peer.ChangedAfter) - end.Device.RoutingHoldTime
                    )
                : IsOptional(protocol.Key) ? null
                : LinkEvaluation.Unknown(UnknownStateReason.RoutingUnknown);
            worst = LinkEvaluation.Worse(worst, verdict);
        }

        return worst;
    }

    /// <summary>Whether an adjacency that works must be crossing this very cable, and so makes up for LLDP that is off.</summary>
    public static bool Proves(LinkEndState end, string device) =>
        end.Port is { Value.Bundle: null }
        && Working(end, device)
            .Any(key => !PolledLinkEnd.GetProtocol(key).EndsWith("-indirect", StringComparison.Ordinal));

    public static IEnumerable<string> Working(LinkEndState end, string device) =>
        end.End.ExpectedPeers?.Where(peer =>
                peer.Value == device && end.Device.RoutingPeers.GetValueOrDefault(peer.Key)?.Value == true
            )
            .Select(peer => peer.Key)
        ?? [];

    // A BFD session that is gone has been taken out of the config. One that has failed keeps its row, or takes its client along.
    private static bool IsOptional(string protocol) => protocol.StartsWith("bfd", StringComparison.Ordinal);
}
