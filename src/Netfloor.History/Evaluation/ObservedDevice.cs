using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>Whether a device is being polled, and whether it answers.</summary>
internal enum DevicePollingState
{
    /// <summary>The device has not been polled yet, or not since polling stopped.</summary>
    Paused,
    Answering,

    /// <summary>The device is polled but does not answer.</summary>
    Silent,
}

/// <summary>Whether a device runs LLDP or its equivalent. Only then does a missing neighbour show a fault.</summary>
internal enum NeighborProtocolState
{
    /// <summary>The device has never served a neighbour table, though it may run the protocol.</summary>
    NotServed,
    On,

    /// <summary>The protocol started less than a hold time ago, and may not have found all neighbours yet.</summary>
    Starting,

    /// <summary>The device has stopped serving its neighbour table.</summary>
    Off,

    /// <summary>
    /// The device lost all its neighbours at once while its ports stayed up. The protocol may be off, or every link
    /// may have failed.
    /// </summary>
    Empty,
}

/// <summary>A polled value, with what is known about the time at which it last changed.</summary>
/// <param name="Value">The current value.</param>
/// <param name="ChangedAfter">The earliest time at which the change can have happened.</param>
/// <param name="ChangedBy">The latest time at which the change can have happened.</param>
/// <param name="DetectedAt">The time of the poll that found the change.</param>
internal sealed record TimedValue<T>(
    T Value,
    DateTimeOffset ChangedAfter,
    DateTimeOffset ChangedBy,
    DateTimeOffset DetectedAt
);

/// <summary>The immutable, latest reported state of one device, accumulated from its poll deltas.</summary>
internal sealed record ObservedDevice
{
    // This is the usual hold time of LLDP.
    private const double DefaultHoldSeconds = 120;

    public static ObservedDevice NeverPolled { get; } = new();

    public DevicePollingState PollingState { get; init; }

    /// <summary>The first answer of the latest unbroken run of answers.</summary>
    public DateTimeOffset AnsweringSince { get; init; }

    /// <summary>The last answer before the device became unreachable or polling was paused.</summary>
    public DateTimeOffset? LastAnswerAt { get; init; }

    /// <summary>The time of the latest answer that was recorded. Most answers change nothing, and are not.</summary>
    public DateTimeOffset LastRecordedPollAt { get; init; }

    /// <summary>When a working routing protocol will next have outlasted the loss of another, or null.</summary>
    public DateTimeOffset? NextHoldExpiry { get; init; }

    public DeviceProperties? Properties { get; init; }

    public NeighborProtocolState NeighborProtocol { get; init; }

    public DateTimeOffset NeighborProtocolSince { get; init; }

    /// <summary>The state of each polled port, by name.</summary>
    public ImmutableDictionary<string, TimedValue<ObservedPortState>> Ports { get; init; } = [];

    /// <summary>Whether each polled neighbour is in the neighbour table, by neighbour key.</summary>
    public ImmutableDictionary<string, TimedValue<bool>> Neighbors { get; init; } = [];

    /// <summary>Whether the adjacency with each polled routing peer is up, by peer key.</summary>
    public ImmutableDictionary<string, TimedValue<bool>> RoutingPeers { get; init; } = [];

    /// <summary>
    /// Whether the device carries no transit traffic by design. That is true of hosts, and of routers that have been in
    /// IS-IS overload ever since they were first polled, such as route reflectors.
    /// </summary>
    public bool IsNonTransit =>
        Properties is { IsHost: true } || (Properties?.IsOverloaded == true && !HasCarriedTransit);

    /// <summary>Whether a router that normally carries transit traffic is in IS-IS overload.</summary>
    public bool IsOverloaded => Properties?.IsOverloaded == true && HasCarriedTransit;

    /// <summary>Whether the device has ever reported that it is not in IS-IS overload.</summary>
    public bool HasCarriedTransit { get; init; }

    public TimeSpan RoutingHoldTime => TimeSpan.FromSeconds(Properties?.RoutingHoldSeconds ?? 0);

    public bool IsAnswering => PollingState == DevicePollingState.Answering;

    /// <summary>The longest time that neighbour or routing protocols can take to notice a silent fault.</summary>
    public TimeSpan HoldTime =>
        TimeMath.Longer(TimeSpan.FromSeconds(Properties?.HoldSeconds ?? DefaultHoldSeconds), RoutingHoldTime);

    /// <summary>
    /// Returns whether a starting neighbour protocol has had its time to find the neighbours. A poll at such a time
    /// changes the device's state, so it must be recorded even if its data is unchanged.
    /// </summary>
    public bool HasStartupGraceExpired(DateTimeOffset at) =>
        NeighborProtocol == NeighborProtocolState.Starting && at - NeighborProtocolSince >= HoldTime;

    /// <summary>
    /// Returns whether a routing protocol that still works has had its hold time since another was lost. A poll at such
    /// a time can show a link to be up, so it must be recorded even if its data is unchanged.
    /// </summary>
    public bool HasRoutingHoldExpired(DateTimeOffset at) => at >= NextHoldExpiry;

    /// <summary>Returns the longest time that a routing protocol of the device can take to notice a fault.</summary>
    public TimeSpan GetHoldTime(PeerProtocol protocol)
    {
        var byProtocol = Properties?.ProtocolHoldSeconds;
        var seconds = protocol.Routing switch
        {
            RoutingProtocol.Ospf or RoutingProtocol.OspfV3 => byProtocol?.Ospf,
            RoutingProtocol.Isis => byProtocol?.Isis,
            RoutingProtocol.Bgp => byProtocol?.Bgp,
            _ => null,
        };
        return seconds > 0 ? TimeSpan.FromSeconds(seconds.Value) : RoutingHoldTime;
    }

    /// <summary>Returns whether the device has answered every poll since a given time.</summary>
    public bool HasAnsweredSince(DateTimeOffset time) => IsAnswering && AnsweringSince <= time;

    public ObservedPortState? GetPortState(string port) => Ports.GetValueOrDefault(port)?.Value;

    public ObservedDevice StopAnswering(DevicePollingState newState, DateTimeOffset lastAnswerAt) =>
        this with
        {
            PollingState = newState,
            LastAnswerAt = IsAnswering ? lastAnswerAt : LastAnswerAt,
        };

    /// <summary>Forgets everything but the device's properties, its ports and whether it has carried transit.</summary>
    public ObservedDevice ResetAfterClockStep() =>
        NeverPolled with
        {
            Properties = Properties,
            Ports = Ports,
            HasCarriedTransit = HasCarriedTransit,
        };

    /// <summary>Returns the device's state after an answered poll.</summary>
    /// <param name="poll">The changes that the poll found.</param>
    /// <param name="ends">The ends of the device's links that are on this device.</param>
    public ObservedDevice ApplyPoll(PollDelta poll, IEnumerable<PolledLinkEnd> ends)
    {
        var next = this with
        {
            PollingState = DevicePollingState.Answering,
            AnsweringSince = IsAnswering ? AnsweringSince : poll.At,
            Properties = poll.Properties ?? Properties,
            Ports = ApplyPortChanges(poll),
            Neighbors = ApplyChanges(Neighbors, poll.Neighbors, poll),
            RoutingPeers = ApplyChanges(RoutingPeers, poll.RoutingPeers, poll),
            HasCarriedTransit = HasCarriedTransit || poll.Properties?.IsOverloaded == false,
            LastRecordedPollAt = poll.At,
        };
        if (poll.RoutingPeers is not null || NextHoldExpiry is not null)
        {
            next = next with { NextHoldExpiry = next.FindNextHoldExpiry() };
        }

        var protocolState = GetNextProtocolState(next, poll, ends);
        if (protocolState == NeighborProtocol && poll.Restart is null)
        {
            return next;
        }

        return next with
        {
            NeighborProtocol = protocolState,
            NeighborProtocolSince = poll.At,
        };
    }

    private static ImmutableDictionary<string, TimedValue<bool>> ApplyChanges(
        ImmutableDictionary<string, TimedValue<bool>> values,
        Dictionary<string, bool?>? changes,
        PollDelta poll
    )
    {
        foreach (var (key, value) in changes ?? [])
        {
            values = value is null
                ? values.Remove(key)
                : values.SetItem(key, new(value.Value, poll.PreviousAnswerAt, poll.At, poll.At));
        }

        return values;
    }

    private DateTimeOffset? FindNextHoldExpiry()
    {
        var working = RoutingPeers.Where(peer => peer.Value.Value).Select(peer => PeerProtocol.FromKey(peer.Key));
        var workingProtocols = working.Distinct().Where(protocol => !protocol.IsBfd).ToList();
        var expiries =
            from lost in RoutingPeers
            where !lost.Value.Value
            from survivor in workingProtocols
            where survivor != PeerProtocol.FromKey(lost.Key)
            select (DateTimeOffset?)(lost.Value.ChangedBy + GetHoldTime(survivor));
        return expiries.Where(expiry => expiry > LastRecordedPollAt).Min();
    }

    private ImmutableDictionary<string, TimedValue<ObservedPortState>> ApplyPortChanges(PollDelta poll)
    {
        var ports = Ports;
        foreach (var (name, state) in poll.Ports ?? [])
        {
            if (state is null)
            {
                ports = ports.Remove(name);
            }
            else if (poll.PortChangedAt is not null && poll.PortChangedAt.TryGetValue(name, out var changedAt))
            {
                ports = ports.SetItem(name, new(state, changedAt, changedAt, poll.At));
            }
            else
            {
                ports = ports.SetItem(name, new(state, poll.PreviousAnswerAt, poll.At, poll.At));
            }
        }

        return ports;
    }

    private NeighborProtocolState GetNextProtocolState(
        ObservedDevice next,
        PollDelta poll,
        IEnumerable<PolledLinkEnd> ends
    )
    {
        if (next.Properties is not { HasNeighborTable: true, HasAnyNeighbor: var hasAnyNeighbor })
        {
            var hasEverServedTable = NeighborProtocol != NeighborProtocolState.NotServed;
            return hasEverServedTable ? NeighborProtocolState.Off : NeighborProtocolState.NotServed;
        }

        var endsUp = ends.Where(end => next.GetPortState(end.Port)?.State is OperState.Up or OperState.NotServed);
        return NeighborProtocol switch
        {
            NeighborProtocolState.NotServed => NeighborProtocolState.On,
            NeighborProtocolState.Empty when !hasAnyNeighbor && endsUp.Any() => NeighborProtocolState.Empty,
            NeighborProtocolState.Empty or NeighborProtocolState.Off => NeighborProtocolState.Starting,
            _ when poll.Restart is not null => NeighborProtocolState.Starting,
            NeighborProtocolState.Starting when !HasStartupGraceExpired(poll.At) => NeighborProtocolState.Starting,
            _ when !hasAnyNeighbor && HasLostSeveralNeighbors(next, endsUp) => NeighborProtocolState.Empty,
            _ => NeighborProtocolState.On,
        };
    }

    // A single neighbour or a single port is as likely to have failed as the protocol is to have stopped.
    private bool HasLostSeveralNeighbors(ObservedDevice next, IEnumerable<PolledLinkEnd> endsUp)
    {
        var ports = new HashSet<string>();
        var devices = new HashSet<string>();
        foreach (var end in endsUp)
        {
            foreach (var (key, device) in end.ExpectedNeighbors)
            {
                if (
                    Neighbors.GetValueOrDefault(key)?.Value == true
                    && next.Neighbors.GetValueOrDefault(key)?.Value == false
                )
                {
                    ports.Add(end.Port);
                    devices.Add(device);
                }
            }
        }

        return ports.Count > 1 && devices.Count > 1;
    }
}
