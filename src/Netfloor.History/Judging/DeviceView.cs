using System.Collections.Immutable;
using Netfloor.History.Observing;

namespace Netfloor.History.Judging;

internal enum Presence
{
    Paused,
    Answering,
    Silent,
}

/// <summary>Whether a device runs LLDP or its like, so that a neighbour that is missing says something about a link.</summary>
internal enum DiscoveryState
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

/// <summary>A value that came to hold after <paramref name="After"/> and by <paramref name="By"/>, as a poll found at <paramref name="FoundAt"/>.</summary>
internal sealed record Dated<T>(T Value, DateTimeOffset After, DateTimeOffset By, DateTimeOffset FoundAt);

/// <summary>All that one device has said, as it stands. Immutable.</summary>
internal sealed record DeviceView
{
    public static DeviceView Unseen { get; } = new();

    public Presence Presence { get; init; }

    public DateTimeOffset AnsweringSince { get; init; }

    /// <summary>Its last answer before it fell silent or was no longer asked.</summary>
    public DateTimeOffset? LastAnswer { get; init; }

    public DeviceTraits? Traits { get; init; }

    public DiscoveryState Discovery { get; init; }

    public DateTimeOffset DiscoverySince { get; init; }

    public ImmutableDictionary<string, Dated<PortFacts>> Ports { get; init; } = [];

    public ImmutableDictionary<string, Dated<bool>> Neighbors { get; init; } = [];

    public ImmutableDictionary<string, Dated<bool>> Peers { get; init; } = [];

    /// <summary>A router that has been in overload for as long as it is known is meant to be, as route reflectors are.</summary>
    public bool IsNoTransit => Traits is { IsHost: true } || (Traits?.IsOverloaded == true && !HasCarriedTransit);

    public bool IsOverloaded => Traits?.IsOverloaded == true && HasCarriedTransit;

    public bool HasCarriedTransit { get; init; }

    public TimeSpan RoutingHold => TimeSpan.FromSeconds(Traits?.RoutingHoldSeconds ?? 0);

    public bool Answers => Presence == Presence.Answering;

    public TimeSpan Hold => Instants.Longer(TimeSpan.FromSeconds(Traits?.HoldSeconds ?? 120), RoutingHold);

    /// <summary>An answer at this time is news even if nothing in it has changed.</summary>
    public bool HasHadTimeToStart(DateTimeOffset at) =>
        Discovery == DiscoveryState.Starting && at - DiscoverySince >= Hold;

    public DeviceView Stopped(Presence presence, DateTimeOffset lastAnswer) =>
        this with
        {
            Presence = presence,
            LastAnswer = Answers ? lastAnswer : LastAnswer,
        };

    /// <param name="answer">What has changed.</param>
    /// <param name="ends">The ends of its links.</param>
    public DeviceView With(Answer answer, IEnumerable<PolledEnd> ends)
    {
        var ports = Ports;
        foreach (var (name, facts) in answer.Ports ?? [])
        {
            var changedAt = answer.ChangedAt?.TryGetValue(name, out var at) == true ? at : (DateTimeOffset?)null;
            ports = facts is null
                ? ports.Remove(name)
                : ports.SetItem(name, new(facts, changedAt ?? answer.Since, changedAt ?? answer.At, answer.At));
        }

        var next = this with
        {
            Presence = Presence.Answering,
            AnsweringSince = Answers ? AnsweringSince : answer.At,
            Traits = answer.Traits ?? Traits,
            Ports = ports,
            Neighbors = Updated(Neighbors, answer.Neighbors, answer),
            Peers = Updated(Peers, answer.Peers, answer),
            HasCarriedTransit = HasCarriedTransit || answer.Traits?.IsOverloaded == false,
        };
        var discovery = DiscoveryOf(next, answer, ends);
        return discovery == Discovery && answer.Restart is null
            ? next
            : next with
            {
                Discovery = discovery,
                DiscoverySince = answer.At,
            };
    }

    private static ImmutableDictionary<string, Dated<bool>> Updated(
        ImmutableDictionary<string, Dated<bool>> known,
        Dictionary<string, bool?>? news,
        Answer answer
    ) =>
        (news ?? []).Aggregate(known, (all, entry) =>
            entry.Value is { } value
                ? all.SetItem(entry.Key, new(value, answer.Since, answer.At, answer.At))
                : all.Remove(entry.Key)
        );

    private DiscoveryState DiscoveryOf(DeviceView next, Answer answer, IEnumerable<PolledEnd> ends)
    {
        var hearsAnyone = next.Traits?.HearsAnyone == true;
        var working = ends.Where(end =>
            next.Ports.GetValueOrDefault(end.Port)?.Value.State is Signal.Up or Signal.NotServed
        );
        return Discovery switch
        {
            _ when next.Traits?.HasNeighborTable != true => Discovery == DiscoveryState.NotServed
                ? DiscoveryState.NotServed
                : DiscoveryState.Off,
            DiscoveryState.NotServed => DiscoveryState.On,
            DiscoveryState.Empty when !hearsAnyone && working.Any() => DiscoveryState.Empty,
            DiscoveryState.Empty or DiscoveryState.Off => DiscoveryState.Starting,
            _ when answer.Restart is not null => DiscoveryState.Starting,
            DiscoveryState.Starting when !HasHadTimeToStart(answer.At) => DiscoveryState.Starting,
            _ => !hearsAnyone && HasLostSeveral() ? DiscoveryState.Empty : DiscoveryState.On,
        };

        // One neighbour, or one port, is as likely to have failed as the protocol to have stopped.
        bool HasLostSeveral()
        {
            var lost = (
                from end in working
                from heard in end.Hears
                where
                    Neighbors.GetValueOrDefault(heard.Key)?.Value == true
                    && next.Neighbors.GetValueOrDefault(heard.Key)?.Value == false
                select (end.Port, Device: heard.Value)
            ).ToList();
            return lost.DistinctBy(loss => loss.Port).Count() > 1 && lost.DistinctBy(loss => loss.Device).Count() > 1;
        }
    }
}
