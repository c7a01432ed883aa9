using Netfloor.History.Observing;
using static Netfloor.History.Judging.LinkVerdict;

namespace Netfloor.History.Judging;

/// <summary>A link's end, with what its device has said.</summary>
internal readonly record struct EndView(PolledEnd End, DeviceView Device)
{
    public Dated<PortFacts>? Port => Device.Answers ? Device.Ports.GetValueOrDefault(End.Port) : null;
}

/// <summary>A link is up only while it is known to carry traffic. One sign of a fault is enough to call it down.</summary>
internal static class LinkRules
{
    /// <param name="one">An end.</param>
    /// <param name="other">The other.</param>
    /// <param name="answers">Whether a device does. A router beyond a switch that is silent may be gone, through no fault of this link.</param>
    public static LinkVerdict Between(EndView one, EndView other, Func<string, bool> answers)
    {
        var hold = Instants.Longer(one.Device.Hold, other.Device.Hold);
        LinkVerdict Own(EndView end, string far) =>
            Worse(OfPort(end, hold), RoutingRules.Of(end, device => device != far && answers(device)))!.Value;
        var (near, far) = (Own(one, other.End.Device), Own(other, one.End.Device));
        var (inwards, outwards) = (Hearing(one, other, hold), Hearing(other, one, hold));
        var verdict = Worse(Worse(near, far), Reach(inwards, outwards));
        var heard = one.Device.Answers ? Worse(near, Reach(inwards, null)) : Worse(far, Reach(outwards, null));
        return verdict.State == Signal.Unknown && one.Device.Answers != other.Device.Answers && heard.State == Signal.Up
            ? heard with
            {
                State = Signal.Unknown,
                Doubt = Doubt.HeardFromOneEnd,
            }
            : verdict;
    }

    /// <summary>The links of a segment's members. Any two that are up count as joined, so those must all reach each other.</summary>
    public static LinkVerdict[] OnSegment(IReadOnlyList<EndView> members)
    {
        var hold = members.Max(member => member.Device.Hold);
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
        joined.RemoveAll(i => verdicts[i].State != Signal.Up);
        DropWhileAny(between => between.State != Signal.Up);
        foreach (var i in joined)
        {
            verdicts[i] = Worse(verdicts[i], Peers(i).DefaultIfEmpty(Unknown(Doubt.NotHeard)).Aggregate(Worse));
        }

        return verdicts;

        LinkVerdict ReachOf(int i, int j) =>
            Reach(Hearing(members[i], members[j], hold), Hearing(members[j], members[i], hold));

        IEnumerable<LinkVerdict> Peers(int i) => joined.Where(reach[i].ContainsKey).Select(j => reach[i][j]);

        void DropWhileAny(Func<LinkVerdict, bool> isBroken)
        {
            while (
                joined.Count > 0
                && joined.MaxBy(i => (Peers(i).Count(isBroken), verdicts[i].State != Signal.Up)) is var worst
                && Peers(worst).Any(isBroken)
            )
            {
                verdicts[worst] = Peers(worst).Where(isBroken).Append(verdicts[worst]).Aggregate(Worse);
                joined.Remove(worst);
            }
        }
    }

    /// <summary>Whether this end shows that a device is alive: its port is up, and it still hears that device.</summary>
    public static bool Witnesses(EndView end, string device) =>
        end.Port?.Value.State is Signal.Up or Signal.NotServed
        && (Keys(end, device).Any(key => key?.Value == true) || RoutingRules.Working(end, device).Any());

    /// <summary>Whether its neighbour table has that device, if it ever had.</summary>
    public static bool HasMet(EndView end, string device) =>
        Keys(end, device).ToList() is var keys && (keys.Count == 0 || keys.Exists(key => key?.Value == true));

    // LACP, like LLDP, notices a fault only after a time-out.
    private static LinkVerdict OfPort(EndView end, TimeSpan hold) =>
        end.Port switch
        {
            null => Unknown(Doubt.Unanswered),
            { Value.State: Signal.Down or Signal.Shut } port => new(port.Value.State, OutageCause.Port, At: port.After),
            { Value.BundleState: Signal.Shut } port => new(Signal.Shut, OutageCause.Bundle, At: port.After),
            { Value: { BundleState: Signal.Down } or { IsDistributing: false } } port => new(
                Signal.Down,
                OutageCause.Bundle,
                At: port.After - hold
            ),
            { Value: { State: Signal.Unknown } or { Bundle: not null, BundleState: Signal.Unknown } } => Unknown(
                Doubt.Unanswered
            ),
            { Value: { Bundle: not null, IsDistributing: null } } => Unknown(Doubt.OutOfBundle),
            var port => new(Signal.Up, At: port.Value.Bundle is null ? port.By : port.FoundAt),
        };

    /// <summary>Whether one end still hears the other. Null if it never did, as where it serves no table.</summary>
    private static LinkVerdict? Hearing(EndView listener, EndView sender, TimeSpan hold)
    {
        var (listed, device) = (Listing(listener, sender, hold), sender.End.Device);
        var isMadeUpFor =
            listed?.Doubt is Doubt.DiscoveryOff or Doubt.NotHeard && RoutingRules.Proves(listener, device);
        return Worse(isMadeUpFor ? null : listed, RoutingRules.Of(listener, peer => peer == device));
    }

    private static LinkVerdict? Listing(EndView listener, EndView sender, TimeSpan hold)
    {
        var keys = Keys(listener, sender.End.Device).ToList();
        if (keys.Count == 0 || !listener.Device.Answers)
        {
            return keys.Count == 0 ? null : Unknown(Doubt.Unanswered);
        }

        if (keys.Where(key => key?.Value == true).MinBy(key => key!.By) is { } heard)
        {
            // A neighbour that is back in the same poll as its port is dated by the port.
            return new LinkVerdict(Signal.Up, At: heard.FoundAt == listener.Port?.FoundAt ? default : heard.By);
        }

        var (own, theirs) = (listener.Device.Discovery, sender.Device.Discovery);
        return own is DiscoveryState.Off or DiscoveryState.Empty || theirs is DiscoveryState.Off or DiscoveryState.Empty
                ? Unknown(Doubt.DiscoveryOff)
            : own != DiscoveryState.On
            || (theirs == DiscoveryState.Starting && sender.Device.Answers)
            || keys.Contains(null)
                ? Unknown(Doubt.NotHeard)
            : new LinkVerdict(Signal.Down, OutageCause.Neighbor, At: keys.Min(key => key!.After) - hold);
    }

    private static IEnumerable<Dated<bool>?> Keys(EndView end, string device) =>
        end
            .End.Hears.Where(heard => heard.Value == device)
            .Select(heard => end.Device.Neighbors.GetValueOrDefault(heard.Key));

    private static LinkVerdict Reach(LinkVerdict? inwards, LinkVerdict? outwards) =>
        Worse(inwards, outwards) ?? Unknown(Doubt.NotHeard);
}
