using Netfloor.History.Observations;
using static Netfloor.History.Evaluation.LinkEvaluation;

namespace Netfloor.History.Evaluation;

/// <summary>Decides from neighbour tables and routing adjacencies whether one link end receives from another.</summary>
internal static class NeighborRules
{
    /// <summary>
    /// Evaluates the direction from the sender to the receiver. It returns null if the receiver has never reported the
    /// sender, as when it serves no neighbour table.
    /// </summary>
    public static LinkEvaluation? EvaluateReception(LinkEndState receiver, LinkEndState sender, TimeSpan holdTime)
    {
        var senderName = sender.End.Device;
        var byTable = EvaluateNeighborTable(receiver, sender, holdTime);
        var byRouting = RoutingAdjacencyRules.Evaluate(receiver, peer => peer == senderName);
        var isTableInconclusive =
            byTable?.UnknownReason is UnknownStateReason.NeighborProtocolOff or UnknownStateReason.NeighborNotHeard;
        if (isTableInconclusive && RoutingAdjacencyRules.ProvesLinkWorks(receiver, senderName))
        {
            return byRouting;
        }

        return Worse(byTable, byRouting);
    }

    /// <summary>Returns the worse direction of a link, or unknown if neither direction has any evidence.</summary>
    public static LinkEvaluation CombineDirections(LinkEvaluation? inbound, LinkEvaluation? outbound) =>
        Worse(inbound, outbound) ?? Unknown(UnknownStateReason.NeighborNotHeard);

    /// <summary>Returns whether an end's port is up and still has a device as a neighbour or routing peer.</summary>
    public static bool StillSees(LinkEndState end, string device) =>
        end.Port?.Value.State is OperState.Up or OperState.NotServed
        && (
            GetExpectedEntries(end, device).Any(IsPresent)
            || RoutingAdjacencyRules.GetWorkingPeerKeys(end, device).Any()
        );

    /// <summary>Returns whether an end's neighbour table lists a device, or is not expected to.</summary>
    public static bool HasDiscovered(LinkEndState end, string device)
    {
        var entries = GetExpectedEntries(end, device).ToList();
        return entries.Count == 0 || entries.Exists(IsPresent);
    }

    private static LinkEvaluation? EvaluateNeighborTable(LinkEndState receiver, LinkEndState sender, TimeSpan holdTime)
    {
        var entries = GetExpectedEntries(receiver, sender.End.Device).ToList();
        if (entries.Count == 0)
        {
            return null;
        }

        if (!receiver.Device.IsAnswering)
        {
            return Unknown(UnknownStateReason.NoAnswer);
        }

        if (entries.Where(IsPresent).MinBy(entry => entry!.ChangedBy) is { } present)
        {
            // If the neighbour came back in the same poll as the port, the port's timestamp dates the recovery.
            var cameBackWithPort = present.DetectedAt == receiver.Port?.DetectedAt;
            return new LinkEvaluation(OperState.Up, ChangedAt: cameBackWithPort ? default : present.ChangedBy);
        }

        // A missing neighbour shows a fault only if the protocol is running at both ends.
        if (MayHaveProtocolOff(receiver.Device) || MayHaveProtocolOff(sender.Device))
        {
            return Unknown(UnknownStateReason.NeighborProtocolOff);
        }

        var isSenderStarting =
            sender.Device.NeighborProtocol == NeighborProtocolState.Starting && sender.Device.IsAnswering;
        if (receiver.Device.NeighborProtocol != NeighborProtocolState.On || isSenderStarting || entries.Contains(null))
        {
            return Unknown(UnknownStateReason.NeighborNotHeard);
        }

        var failedAt = entries.Min(entry => entry!.ChangedAfter) - holdTime;
        return new LinkEvaluation(OperState.Down, OutageCause.Neighbor, ChangedAt: failedAt);
    }

    private static bool MayHaveProtocolOff(ObservedDevice device) =>
        device.NeighborProtocol is NeighborProtocolState.Off or NeighborProtocolState.Empty;

    /// <summary>
    /// Returns the state of each table entry that an end expects for a device, or null if not polled.
    /// </summary>
    private static IEnumerable<TimedValue<bool>?> GetExpectedEntries(LinkEndState end, string device) =>
        end
            .End.ExpectedNeighbors.Where(neighbor => neighbor.Value == device)
            .Select(neighbor => end.Device.Neighbors.GetValueOrDefault(neighbor.Key));

    private static bool IsPresent(TimedValue<bool>? entry) => entry?.Value == true;
}
