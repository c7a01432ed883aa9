using System.Collections.Immutable;
using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

internal enum DevicePollingState
{
    Paused,
    Answering,
    Silent,
}

/// <summary>Whether a device runs LLDP or its like, so that a neighbour that is missing says something about a link.</summary>
internal enum NeighborProtocolState
{
    /// <summary>It has never served a neighbour table, though it may speak the protocol.</summary>
    NotServed,
    On,

    /// <summary>It was restarted or turned on less than a hold time ago, and may not have met its neighbours yet.</summary>
    Starting,

    /// <summary>Its table has gone.</summary>
    Off,

    /// <summary>It lost all its neighbours at once with its ports up. The protocol may be off, or every link may have failed.</summary>
    Empty,
}

/// <summary>A value that came to hold after <paramref name="ChangedAfter"/> and by <paramref name="ChangedBy"/>, as a poll found at <paramref name="DetectedAt"/>.</summary>
internal sealed record TimedValue<T>(
    T Value,
    DateTimeOffset ChangedAfter,
    DateTimeOffset ChangedBy,
    DateTimeOffset DetectedAt
);

/// <summary>All that one device has said, as it stands. Immutable.</summary>
internal sealed record ObservedDevice
{
    public static ObservedDevice NeverPolled { get; } = new();

    public DevicePollingState PollingState { get; init; }

    public DateTimeOffset AnsweringSince { get; init; }

    /// <summary>Its last answer before it fell silent or was no longer asked.</summary>
    public DateTimeOffset? LastAnswerAt { get; init; }

    public DeviceProperties? Properties { get; init; }

    public NeighborProtocolState NeighborProtocol { get; init; }

    public DateTimeOffset NeighborProtocolSince { get; init; }

    public ImmutableDictionary<string, TimedValue<ObservedPortState>> Ports { get; init; } = [];

    public ImmutableDictionary<string, TimedValue<bool>> Neighbors { get; init; } = [];

    public ImmutableDictionary<string, TimedValue<bool>> RoutingPeers { get; init; } = [];

    /// <summary>A router that has been in overload for as long as it is known is meant to be, as route reflectors are.</summary>
    public bool IsNonTransit =>
        Properties is { IsHost: true } || (Properties?.IsOverloaded == true && !HasCarriedTransit);

    public bool IsOverloaded => Properties?.IsOverloaded == true && HasCarriedTransit;

    public bool HasCarriedTransit { get; init; }

    public TimeSpan RoutingHoldTime => TimeSpan.FromSeconds(Properties?.RoutingHoldSeconds ?? 0);

    public bool IsAnswering => PollingState == DevicePollingState.Answering;

    public TimeSpan HoldTime => TimeMath.Longer(TimeSpan.FromSeconds(Properties?.HoldSeconds ?? 120), RoutingHoldTime);

    /// <summary>An answer at this time is news even if nothing in it has changed.</summary>
    public bool HasStartupGraceExpired(DateTimeOffset at) =>
        NeighborProtocol == NeighborProtocolState.Starting && at - NeighborProtocolSince >= HoldTime;

    public ObservedDevice Stopped(DevicePollingState presence, DateTimeOffset lastAnswer) =>
        this with
        {
            PollingState = presence,
            LastAnswerAt = IsAnswering ? lastAnswer : LastAnswerAt,
        };

    /// <param name="answer">What has changed.</param>
    /// <param name="ends">The ends of its links.</param>
    public ObservedDevice With(PollDelta answer, IEnumerable<PolledLinkEnd> ends)
    {
        var ports = Ports;
        foreach (var (name, facts) in answer.Ports ?? [])
        {
            var changedAt = answer.PortChangedAt?.TryGetValue(name, out var at) == true ? at : (DateTimeOffset?)null;
            ports = facts is null
                ? ports.Remove(name)
                : ports.SetItem(
                    name,
                    new(facts, changedAt ?? answer.PreviousAnswerAt, changedAt ?? answer.At, answer.At)
                );
        }

        var next = this with
        {
            PollingState = DevicePollingState.Answering,
            AnsweringSince = IsAnswering ? AnsweringSince : answer.At,
            Properties = answer.Properties ?? Properties,
            Ports = ports,
            Neighbors = Updated(Neighbors, answer.Neighbors, answer),
            RoutingPeers = Updated(RoutingPeers, answer.RoutingPeers, answer),
            HasCarriedTransit = HasCarriedTransit || answer.Properties?.IsOverloaded == false,
        };
        var discovery = DiscoveryOf(next, answer, ends);
        return discovery == NeighborProtocol && answer.Restart is null
            ? next
            : next with
            {
                NeighborProtocol = discovery,
                NeighborProtocolSince = answer.At,
            };
    }

    private static ImmutableDictionary<string, TimedValue<bool>> Updated(
        ImmutableDictionary<string, TimedValue<bool>> known,
        Dictionary<string, bool?>? news,
        PollDelta answer
    ) =>
        (news ?? []).Aggregate(known, (all, entry) =>
            entry.Value is { } value
                ? all.SetItem(entry.Key, new(value, answer.PreviousAnswerAt, answer.At, answer.At))
                : all.Remove(entry.Key)
        );

    private NeighborProtocolState DiscoveryOf(ObservedDevice next, PollDelta answer, IEnumerable<PolledLinkEnd> ends)
    {
        var hearsAnyone = next.Properties?.HasAnyNeighbor == true;
        var working = ends.Where(end =>
            next.Ports.GetValueOrDefault(end.Port)?.Value.State is OperState.Up or OperState.NotServed
        );
        return NeighborProtocol switch
        {
            _ when next.Properties?.HasNeighborTable != true => NeighborProtocol == NeighborProtocolState.NotServed
                ? NeighborProtocolState.NotServed
                : NeighborProtocolState.Off,
            NeighborProtocolState.NotServed => NeighborProtocolState.On,
            NeighborProtocolState.Empty when !hearsAnyone && working.Any() => NeighborProtocolState.Empty,
            NeighborProtocolState.Empty or NeighborProtocolState.Off => NeighborProtocolState.Starting,
            _ when answer.Restart is not null => NeighborProtocolState.Starting,
            NeighborProtocolState.Starting when !HasStartupGraceExpired(answer.At) => NeighborProtocolState.Starting,
            _ => !hearsAnyone && HasLostSeveral() ? NeighborProtocolState.Empty : NeighborProtocolState.On,
        };

        // One neighbour, or one port, is as likely to have failed as the protocol to have stopped.
        bool HasLostSeveral()
        {
            var lost = (
                from end in working
                from heard in end.ExpectedNeighbors
                where
                    Neighbors.GetValueOrDefault(heard.Key)?.Value == true
                    && next.Neighbors.GetValueOrDefault(heard.Key)?.Value == false
                select (end.Port, Device: heard.Value)
            ).ToList();
            return lost.DistinctBy(loss => loss.Port).Count() > 1 && lost.DistinctBy(loss => loss.Device).Count() > 1;
        }
    }
}
