using Netfloor.History.Observations;
using static Netfloor.History.Evaluation.LinkEvaluation;

namespace Netfloor.History.Evaluation;

/// <summary>Decides a link's state from its ports, LAGs, neighbour tables and routing adjacencies.</summary>
/// <remarks>
/// A link is up only while it is known to carry traffic. One indicator of a fault is enough to call it down.
/// </remarks>
internal static class LinkStateRules
{
    /// <summary>Evaluates a link between two devices.</summary>
    /// <param name="first">One end of the link.</param>
    /// <param name="second">The other end of the link.</param>
    /// <param name="isAnswering">
    /// Tells whether a device answers polls. An adjacency with a router beyond a switch counts only while that router
    /// answers, because it may be gone through no fault of this link.
    /// </param>
    public static LinkEvaluation EvaluatePointToPoint(
        LinkEndState first,
        LinkEndState second,
        Func<string, bool> isAnswering
    )
    {
        var holdTime = TimeMath.Longer(first.Device.HoldTime, second.Device.HoldTime);
        var atFirst = EvaluateEnd(first, second.End.Device, holdTime, isAnswering);
        var atSecond = EvaluateEnd(second, first.End.Device, holdTime, isAnswering);
        var firstReceives = NeighborRules.EvaluateReception(first, second, holdTime);
        var secondReceives = NeighborRules.EvaluateReception(second, first, holdTime);
        var evaluation = Worse(
            Worse(atFirst, atSecond),
            NeighborRules.CombineDirections(firstReceives, secondReceives)
        );
        if (evaluation.State != OperState.Unknown || first.Device.IsAnswering == second.Device.IsAnswering)
        {
            return evaluation;
        }

        // Only one end answers. If it finds nothing wrong, that is enough to end an outage but not to prove uptime.
        var oneSided = first.Device.IsAnswering
            ? Worse(atFirst, NeighborRules.CombineDirections(firstReceives, outbound: null))
            : Worse(atSecond, NeighborRules.CombineDirections(secondReceives, outbound: null));
        if (oneSided.State == OperState.Up)
        {
            return oneSided with { State = OperState.Unknown, UnknownReason = UnknownStateReason.HeardFromOneEnd };
        }

        return evaluation;
    }

    /// <summary>Evaluates one end by the state of its port and of the port's LAG.</summary>
    public static LinkEvaluation EvaluatePort(LinkEndState end, TimeSpan holdTime)
    {
        if (end.Port is not { Value: var port } report)
        {
            return Unknown(UnknownStateReason.NoAnswer);
        }

        if (port.State is OperState.Down or OperState.Shut)
        {
            return new LinkEvaluation(port.State, OutageCause.Port, ChangedAt: report.ChangedAfter);
        }

        if (port.BundleState == OperState.Shut)
        {
            return new LinkEvaluation(OperState.Shut, OutageCause.Bundle, ChangedAt: report.ChangedAfter);
        }

        if (port.BundleState == OperState.Down || port.IsDistributing == false)
        {
            // LACP, like LLDP, notices a fault only after a timeout, so the failure is backdated.
            return new LinkEvaluation(OperState.Down, OutageCause.Bundle, ChangedAt: report.ChangedAfter - holdTime);
        }

        var isInBundle = port.Bundle is not null;
        if (port.State == OperState.Unknown || (isInBundle && port.BundleState == OperState.Unknown))
        {
            return Unknown(UnknownStateReason.NoAnswer);
        }

        if (isInBundle && port.IsDistributing is null)
        {
            return Unknown(UnknownStateReason.OutOfBundle);
        }

        return new LinkEvaluation(OperState.Up, ChangedAt: isInBundle ? report.DetectedAt : report.ChangedBy);
    }

    /// <summary>Evaluates one end by its port, and by its adjacencies with routers beyond the far device.</summary>
    private static LinkEvaluation EvaluateEnd(
        LinkEndState end,
        string farDevice,
        TimeSpan holdTime,
        Func<string, bool> isAnswering
    )
    {
        var port = EvaluatePort(end, holdTime);

        // The loss of a peer that does not answer says nothing of this link, but a working adjacency with it does.
        bool IsEvidence(string peer) => isAnswering(peer) || RoutingAdjacencyRules.GetWorkingPeerKeys(end, peer).Any();
        var routing = RoutingAdjacencyRules.Evaluate(end, peer => peer != farDevice && IsEvidence(peer));
        return routing is null ? port : Worse(port, routing.Value);
    }
}
