using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

/// <summary>Decides a link's state from the routing adjacencies and BFD sessions at one of its ends.</summary>
/// <remarks>A link that has had an adjacency carries nothing without it, whatever its ports and LLDP report.</remarks>
internal static class RoutingAdjacencyRules
{
    // Discovery adds this suffix to the protocol of a peer that is not tied to one port.
    private const string IndirectSuffix = "-indirect";

    /// <summary>
    /// Evaluates an end's adjacencies. Each protocol that has run on the link needs at least one adjacency that is up.
    /// </summary>
    /// <param name="end">The end whose adjacencies are evaluated.</param>
    /// <param name="includesPeer">Selects, by device name, the peers whose adjacencies count.</param>
    /// <returns>The evaluation of the worst protocol, or null if there is no protocol to evaluate.</returns>
    public static LinkEvaluation? Evaluate(LinkEndState end, Func<string, bool> includesPeer)
    {
        if (end.End.ExpectedPeers is not { } expectedPeers)
        {
            return null;
        }

        var keysByProtocol = expectedPeers
            .Where(peer => includesPeer(peer.Value))
            .GroupBy(peer => PolledLinkEnd.GetProtocol(peer.Key), peer => peer.Key);
        LinkEvaluation? worst = null;
        foreach (var peerKeys in keysByProtocol)
        {
            worst = LinkEvaluation.Worse(worst, EvaluateProtocol(end.Device, peerKeys.Key, peerKeys));
        }

        return worst;
    }

    /// <summary>
    /// Returns whether an adjacency with a device is up and must be crossing this very cable, which makes up for LLDP
    /// being off. An adjacency over a LAG may be using another member, so it proves nothing.
    /// </summary>
    public static bool ProvesLinkWorks(LinkEndState end, string device) =>
        end.Port is { Value.Bundle: null } && GetWorkingPeerKeys(end, device).Any(IsDirect);

    /// <summary>Returns the keys of an end's adjacencies with a device that are up.</summary>
    public static IEnumerable<string> GetWorkingPeerKeys(LinkEndState end, string device)
    {
        if (end.End.ExpectedPeers is not { } expectedPeers)
        {
            return [];
        }

        return expectedPeers
            .Where(peer => peer.Value == device && end.Device.RoutingPeers.GetValueOrDefault(peer.Key)?.Value == true)
            .Select(peer => peer.Key);
    }

    private static LinkEvaluation? EvaluateProtocol(
        ObservedDevice device,
        string protocol,
        IEnumerable<string> peerKeys
    )
    {
        if (!device.IsAnswering)
        {
            return LinkEvaluation.Unknown(UnknownStateReason.NoAnswer);
        }

        var reported = peerKeys.Select(device.RoutingPeers.GetValueOrDefault).OfType<TimedValue<bool>>().ToList();
        if (reported.Where(peer => peer.Value).MinBy(peer => peer.ChangedBy) is { } firstUp)
        {
            return new LinkEvaluation(OperState.Up, ChangedAt: firstUp.ChangedBy);
        }

        if (reported.Count > 0)
        {
            var failedAt = reported.Min(peer => peer.ChangedAfter) - device.RoutingHoldTime;
            return new LinkEvaluation(OperState.Down, OutageCause.Routing, ChangedAt: failedAt);
        }

        // A BFD session that is missing has been removed from the configuration. A failed one either keeps its row or
        // takes its client protocol down with it.
        var isBfd = protocol.StartsWith("bfd", StringComparison.Ordinal);
        return isBfd ? null : LinkEvaluation.Unknown(UnknownStateReason.RoutingUnknown);
    }

    private static bool IsDirect(string peerKey) =>
        !PolledLinkEnd.GetProtocol(peerKey).EndsWith(IndirectSuffix, StringComparison.Ordinal);
}
