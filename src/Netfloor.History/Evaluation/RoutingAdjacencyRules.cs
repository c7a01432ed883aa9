using Netfloor.History.Observations;
using static Netfloor.History.Evaluation.LinkEvaluation;

namespace Netfloor.History.Evaluation;

/// <summary>Decides a link's state from the routing adjacencies and BFD sessions at one of its ends.</summary>
/// <remarks>
/// A link that has had adjacencies carries nothing without any, whatever its ports and LLDP report. The loss of only
/// some protocols may be a change of configuration, or a silent fault that the others have not noticed yet. The link is
/// then unknown until another protocol of the same address family has outlasted its own hold time.
/// </remarks>
internal static class RoutingAdjacencyRules
{
    /// <summary>Evaluates an end's adjacencies. A protocol works while at least one of its adjacencies is up.</summary>
    /// <param name="end">The end whose adjacencies are evaluated.</param>
    /// <param name="includesPeer">Selects, by device name, the peers whose adjacencies count.</param>
    /// <returns>The evaluation, or null if there is no protocol to evaluate.</returns>
    public static LinkEvaluation? Evaluate(LinkEndState end, Func<string, bool> includesPeer)
    {
        if (end.End.ExpectedPeers is not { } expectedPeers)
        {
            return null;
        }

        var protocols = expectedPeers
            .Where(peer => includesPeer(peer.Value))
            .GroupBy(peer => PeerProtocol.FromKey(peer.Key), peer => peer.Key)
            .Select(peerKeys => GetProtocolState(end.Device, peerKeys.Key, peerKeys))
            .ToList();
        if (protocols.Count == 0)
        {
            return null;
        }

        if (!end.Device.IsAnswering)
        {
            return Unknown(UnknownStateReason.NoAnswer);
        }

        // A BFD session that is missing has been removed from the configuration. A failed one either keeps its row or
        // takes its client protocol down with it.
        protocols.RemoveAll(state => state.Protocol.IsBfd && state.IsUnreadable);

        // A protocol that was taken off the link cannot be read once its process has been removed too.
        bool WasRemoved(ProtocolState state) => state.IsUnreadable && end.MissingProtocols.Contains(state.Protocol);
        var removed = protocols.FindAll(WasRemoved);
        if (protocols.Exists(state => !state.Protocol.IsBfd && !WasRemoved(state)))
        {
            protocols.RemoveAll(WasRemoved);
        }

        var hasLostRouting = removed.Count > 0 || protocols.Exists(state => state.IsLost && !state.Protocol.IsBfd);
        return hasLostRouting ? EvaluateAfterLoss(end.Device, protocols, removed) : EvaluateAll(end.Device, protocols);
    }

    /// <summary>
    /// Returns whether an adjacency with a device is up and must be crossing this very cable, which makes up for LLDP
    /// being off. An adjacency over a LAG may be using another member, so it proves nothing.
    /// </summary>
    public static bool ProvesLinkWorks(LinkEndState end, string device) =>
        end.Port is { Value.Bundle: null }
        && GetWorkingPeerKeys(end, device).Any(key => PeerProtocol.FromKey(key).IsDirect);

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

    private static ProtocolState GetProtocolState(
        ObservedDevice device,
        PeerProtocol protocol,
        IEnumerable<string> peerKeys
    )
    {
        var reported = peerKeys.Select(device.RoutingPeers.GetValueOrDefault).OfType<TimedValue<bool>>().ToList();
        if (reported.Count == 0)
        {
            return new ProtocolState(protocol, Report: null);
        }

        if (reported.Where(peer => peer.Value).MinBy(peer => peer.ChangedBy) is { } firstUp)
        {
            return new ProtocolState(protocol, firstUp);
        }

        // On a LAN, an adjacency that another one outlasted by the hold time was not lost by a fault of this link.
        var lastLost = reported.MaxBy(peer => peer.ChangedBy)!;
        var holdTime = device.GetHoldTime(protocol);
        var lastSeenUp = reported
            .Where(peer => peer.ChangedBy + holdTime >= lastLost.ChangedAfter)
            .Select(peer => peer.ChangedAfter)
            .Append(lastLost.ChangedAfter)
            .Min();
        return new ProtocolState(protocol, lastLost with { ChangedAfter = lastSeenUp });
    }

    /// <summary>Returns the evaluation of the worst protocol, or null if there is none.</summary>
    private static LinkEvaluation? EvaluateAll(ObservedDevice device, IEnumerable<ProtocolState> protocols)
    {
        LinkEvaluation? worst = null;
        foreach (var (_, report) in protocols)
        {
            var evaluation = report switch
            {
                null => Unknown(UnknownStateReason.RoutingUnknown),
                { Value: true } => new LinkEvaluation(OperState.Up, ChangedAt: report.ChangedBy),
                _ => CreateFailure(device, report.ChangedAfter),
            };
            worst = Worse(worst, evaluation);
        }

        return worst;
    }

    /// <summary>Evaluates an end that has lost at least one routing protocol.</summary>
    private static LinkEvaluation? EvaluateAfterLoss(
        ObservedDevice device,
        List<ProtocolState> protocols,
        List<ProtocolState> removed
    )
    {
        if (protocols.Exists(state => state.IsUnreadable))
        {
            return Unknown(UnknownStateReason.RoutingUnknown);
        }

        var lost = protocols.FindAll(state => state.IsLost);
        var survivors = protocols.FindAll(state => !state.IsLost && !state.Protocol.IsBfd);
        if (survivors.Count == 0)
        {
            return CreateFailure(device, FindStartOfLosses(device, lost));
        }

        // A failed BFD session may only be that of the lost protocol, so it counts as one more loss to be outlasted.
        var evaluation = EvaluateAll(device, survivors);
        foreach (var loss in lost.Concat(removed))
        {
            var standIns = survivors.FindAll(survivor => survivor.Protocol.CanStandInFor(loss.Protocol));
            if (standIns.Count == 0)
            {
                return Unknown(UnknownStateReason.NoEquivalentProtocol);
            }

            if (loss.Report is { } report && !standIns.Exists(standIn => HasOutlasted(device, standIn, report)))
            {
                evaluation = Unknown(UnknownStateReason.ProtocolLost);
            }
        }

        return evaluation;
    }

    // An adjacency that came up after the loss needs no wait, since it has just exchanged packets.
    private static bool HasOutlasted(ObservedDevice device, ProtocolState survivor, TimedValue<bool> loss) =>
        survivor.Report!.DetectedAt > loss.DetectedAt
        || device.LastRecordedPollAt >= loss.ChangedBy + device.GetHoldTime(survivor.Protocol);

    /// <summary>Returns when the first of the losses that can have one cause was last seen up.</summary>
    /// <remarks>A loss that another protocol outlasted was no fault of the link, and is passed over.</remarks>
    private static DateTimeOffset FindStartOfLosses(ObservedDevice device, List<ProtocolState> lost)
    {
        bool WasOutlasted(ProtocolState loss) =>
            lost.Exists(later =>
                !later.Protocol.IsBfd
                && later.Report!.DetectedAt > loss.Report!.DetectedAt
                && later.Report.ChangedAfter >= loss.Report.ChangedBy + device.GetHoldTime(later.Protocol)
            );
        return lost.Where(loss => !WasOutlasted(loss)).Min(loss => loss.Report!.ChangedAfter);
    }

    private static LinkEvaluation CreateFailure(ObservedDevice device, DateTimeOffset lastSeenUp) =>
        new(OperState.Down, OutageCause.Routing, ChangedAt: lastSeenUp - device.RoutingHoldTime);

    /// <summary>Whether one protocol works at a link's end, and since when, or null if it is unreadable.</summary>
    private readonly record struct ProtocolState(PeerProtocol Protocol, TimedValue<bool>? Report)
    {
        public bool IsUnreadable => Report is null;

        public bool IsLost => Report is { Value: false };
    }
}
