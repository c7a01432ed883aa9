using Netfloor.History.Observations;
using static Netfloor.History.Evaluation.LinkEvaluation;

namespace Netfloor.History.Evaluation;

/// <summary>A link's end, with what its device has said.</summary>
internal readonly record struct LinkEndState(PolledLinkEnd End, ObservedDevice Device)
{
    public TimedValue<ObservedPortState>? Port => Device.IsAnswering ? Device.Ports.GetValueOrDefault(End.Port) : null;
}

/// <summary>A link is up only while it is known to carry traffic. One sign of a fault is enough to call it down.</summary>
internal static class LinkStateRules
{
    /// <param name="one">An end.</param>
    /// <param name="other">The other.</param>
    /// <param name="answers">Whether a device does. A router beyond a switch that is silent may be gone, through no fault of this link.</param>
    public static LinkEvaluation EvaluatePointToPoint(LinkEndState one, LinkEndState other, Func<string, bool> answers)
    {
        var hold = TimeMath.Longer(one.Device.HoldTime, other.Device.HoldTime);
        LinkEvaluation Own(LinkEndState end, string far) =>
            Worse(OfPort(end, hold), RoutingAdjacencyRules.Of(end, device => device != far && answers(device)))!.Value;
        var (near, far) = (Own(one, other.End.Device), Own(other, one.End.Device));
        var (inwards, outwards) = (Hearing(one, other, hold), Hearing(other, one, hold));
        var verdict = Worse(Worse(near, far), Reach(inwards, outwards));
        var heard = one.Device.IsAnswering ? Worse(near, Reach(inwards, null)) : Worse(far, Reach(outwards, null));
        return
            verdict.State == OperState.Unknown
            && one.Device.IsAnswering != other.Device.IsAnswering
            && heard.State == OperState.Up
            ? heard with
            {
                State = OperState.Unknown,
                UnknownReason = UnknownStateReason.HeardFromOneEnd,
            }
            : verdict;
    }

    /// <summary>The links of a segment's members. Any two that are up count as joined, so those must all reach each other.</summary>
    public static LinkEvaluation[] EvaluateSegment(IReadOnlyList<LinkEndState> members)
    {
        var hold = members.Max(member => member.Device.HoldTime);
        var verdicts = members.Select(member => OfPort(member, hold)).ToArray();
        var joined = Enumerable.Range(0, members.Count).Where(i => !verdicts[i].IsDown).ToList();
        var reach = joined.ToDictionary(
            i => i,
            i =>
                joined
                    .Where(j => members[j].End.Device != members[i].End.Device)
                    .ToDictionary(j => j, j => ReachOf(i, j))
        );

        // The member that the most others have lost goes first, until those that are left agree.
        DropWhileAny(between => between.IsDown);
        joined.RemoveAll(i => verdicts[i].State != OperState.Up);
        DropWhileAny(between => between.State != OperState.Up);
        foreach (var i in joined)
        {
            verdicts[i] = Worse(
                verdicts[i],
                Peers(i).DefaultIfEmpty(Unknown(UnknownStateReason.NeighborNotHeard)).Aggregate(Worse)
            );
        }

        return verdicts;

        LinkEvaluation ReachOf(int i, int j) =>
            Reach(Hearing(members[i], members[j], hold), Hearing(members[j], members[i], hold));

        IEnumerable<LinkEvaluation> Peers(int i) => joined.Where(reach[i].ContainsKey).Select(j => reach[i][j]);

        void DropWhileAny(Func<LinkEvaluation, bool> isBroken)
        {
            while (
                joined.Count > 0
                && joined.MaxBy(i => (Peers(i).Count(isBroken), verdicts[i].State != OperState.Up)) is var worst
                && Peers(worst).Any(isBroken)
            )
            {
                verdicts[worst] = Peers(worst).Where(isBroken).Append(verdicts[worst]).Aggregate(Worse);
                joined.Remove(worst);
            }
        }
    }

    /// <summary>Whether this end shows that a device is alive: its port is up, and it still hears that device.</summary>
    public static bool StillHears(LinkEndState end, string device) =>
        end.Port?.Value.State is OperState.Up or OperState.NotServed
        && (Keys(end, device).Any(key => key?.Value == true) || RoutingAdjacencyRules.Working(end, device).Any());

    /// <summary>Whether its neighbour table has that device, if it ever had.</summary>
    public static bool HasDiscovered(LinkEndState end, string device) =>
        Keys(end, device).ToList() is var keys && (keys.Count == 0 || keys.Exists(key => key?.Value == true));

    // LACP, like LLDP, notices a fault only after a time-out.
    private static LinkEvaluation OfPort(LinkEndState end, TimeSpan hold) =>
        end.Port switch
        {
            null => Unknown(UnknownStateReason.NoAnswer),
            { Value.State: OperState.Down or OperState.Shut } port => new(
                port.Value.State,
                OutageCause.Port,
                ChangedAt: port.ChangedAfter
            ),
            { Value.BundleState: OperState.Shut } port => new(
                OperState.Shut,
                OutageCause.Bundle,
                ChangedAt: port.ChangedAfter
            ),
            { Value: { BundleState: OperState.Down } or { IsDistributing: false } } port => new(
                OperState.Down,
                OutageCause.Bundle,
                ChangedAt: port.ChangedAfter - hold
            ),
            { Value: { State: OperState.Unknown } or { Bundle: not null, BundleState: OperState.Unknown } } => Unknown(
                UnknownStateReason.NoAnswer
            ),
            { Value: { Bundle: not null, IsDistributing: null } } => Unknown(UnknownStateReason.OutOfBundle),
            var port => new(OperState.Up, ChangedAt: port.Value.Bundle is null ? port.ChangedBy : port.DetectedAt),
        };

    /// <summary>Whether one end still hears the other. Null if it never did, as where it serves no table.</summary>
    private static LinkEvaluation? Hearing(LinkEndState listener, LinkEndState sender, TimeSpan hold)
    {
        var (listed, device) = (Listing(listener, sender, hold), sender.End.Device);
        var isMadeUpFor =
            listed?.UnknownReason is UnknownStateReason.NeighborProtocolOff or UnknownStateReason.NeighborNotHeard
            && RoutingAdjacencyRules.Proves(listener, device);
        return Worse(isMadeUpFor ? null : listed, RoutingAdjacencyRules.Of(listener, peer => peer == device));
    }

    private static LinkEvaluation? Listing(LinkEndState listener, LinkEndState sender, TimeSpan hold)
    {
        var keys = Keys(listener, sender.End.Device).ToList();
        if (keys.Count == 0 || !listener.Device.IsAnswering)
        {
            return keys.Count == 0 ? null : Unknown(UnknownStateReason.NoAnswer);
        }

        if (keys.Where(key => key?.Value == true).MinBy(key => key!.ChangedBy) is { } heard)
        {
            // A neighbour that is back in the same poll as its port is dated by the port.
            return new LinkEvaluation(
                OperState.Up,
                ChangedAt: heard.DetectedAt == listener.Port?.DetectedAt ? default : heard.ChangedBy
            );
        }

        var (own, theirs) = (listener.Device.NeighborProtocol, sender.Device.NeighborProtocol);
        return own is NeighborProtocolState.Off or NeighborProtocolState.Empty
            || theirs is NeighborProtocolState.Off or NeighborProtocolState.Empty
                ? Unknown(UnknownStateReason.NeighborProtocolOff)
            : own != NeighborProtocolState.On
            || (theirs == NeighborProtocolState.Starting && sender.Device.IsAnswering)
            || keys.Contains(null)
                ? Unknown(UnknownStateReason.NeighborNotHeard)
            : new LinkEvaluation(
                OperState.Down,
                OutageCause.Neighbor,
                ChangedAt: keys.Min(key => key!.ChangedAfter) - hold
            );
    }

    private static IEnumerable<TimedValue<bool>?> Keys(LinkEndState end, string device) =>
        end
            .End.ExpectedNeighbors.Where(heard => heard.Value == device)
            .Select(heard => end.Device.Neighbors.GetValueOrDefault(heard.Key));

    private static LinkEvaluation Reach(LinkEvaluation? inwards, LinkEvaluation? outwards) =>
        Worse(inwards, outwards) ?? Unknown(UnknownStateReason.NeighborNotHeard);
}
