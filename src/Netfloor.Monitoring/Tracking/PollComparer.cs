using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Holds a poll against what the device said before, and keeps only what is new. It judges nothing.</summary>
internal static class PollComparer
{
    /// <param name="answer">The device, the time of the poll and that of its last answer.</param>
    /// <param name="before">What it had said until then.</param>
    /// <param name="poll">What it says now.</param>
    /// <param name="watched">What it was asked about.</param>
    /// <returns>Null if there is no news.</returns>
    public static PollDelta? Changes(
        PollDelta answer,
        ObservedDevice before,
        DevicePoll poll,
        IReadOnlyList<WatchedPort> watched
    )
    {
        var (ports, changedAt) = (
            new Dictionary<string, ObservedPortState?>(),
            new Dictionary<string, DateTimeOffset>()
        );
        foreach (var name in watched.Select(port => port.Name))
        {
            var (state, bundle) = (
                poll.Ports.Ports.GetValueOrDefault(name),
                poll.LagMemberships.GetValueOrDefault(name)
            );
            var signal = poll.Reading.Ports.All.Count == 0 ? OperState.NotServed : SignalOf(state.Status);
            var facts = new ObservedPortState(
                signal,
                bundle?.LagName,
                SignalOf(bundle?.LagState.Status),
                bundle?.IsDistributing
            );
            if (
                (
                    bundle?.LagState.ChangedAt > state.ChangedAt || state.ChangedAt is null
                        ? bundle?.LagState.ChangedAt
                        : state.ChangedAt
                ) is
                { } at
            )
            {
                changedAt[name] = TimeMath.Earlier(
                    TimeMath.Later(TimeMath.TruncateToMilliseconds(at), answer.PreviousAnswerAt),
                    answer.At
                );
            }

            if (changedAt.ContainsKey(name) || facts != before.Ports.GetValueOrDefault(name)?.Value)
            {
                ports[name] = facts;
            }
        }

        // Which LAG a port was in is kept, since its link may come back without its place.
        foreach (var name in before.Ports.Keys.Except(watched.Select(port => port.Name)))
        {
            var facts = before.Ports[name].Value.Bundle is { } bundle
                ? new ObservedPortState(OperState.Unknown, bundle)
                : null;
            if (facts != before.Ports[name].Value)
            {
                ports[name] = facts;
            }
        }

        var asked = watched
            .SelectMany(port => port.NeighborKeys)
            .Where(_ => poll.PresentNeighborKeys is not null && poll.Reading.KnowsNeighbors)
            .ToHashSet();
        var peers = watched
            .SelectMany(port => port.PeerKeys)
            .Where(_ => poll.PresentNeighborKeys is not null)
            .ToHashSet();

        // A peer that is lost takes its timer along, which is needed just then to date the loss.
        var traits = TraitsOf(poll.Reading);
        traits = traits with
        {
            RoutingHoldSeconds = Math.Max(traits.RoutingHoldSeconds, before.Properties?.RoutingHoldSeconds ?? 0),
        };
        var news = answer with
        {
            Properties = traits == before.Properties ? null : traits,
            Restart = RestartIn(poll, answer, before),
            Ports = ports.Count > 0 ? ports : null,
            PortChangedAt = changedAt.Count > 0 ? changedAt : null,
            Neighbors = Changes(before.Neighbors, asked, key => poll.PresentNeighborKeys!.Contains(key)),
            RoutingPeers = Changes(before.RoutingPeers, peers, poll.Reading.Routing.IsPeerUp),
        };
        return news != answer || !before.IsAnswering || before.HasStartupGraceExpired(answer.At) ? news : null;
    }

    public static DeviceProperties TraitsOf(DeviceReading reading) =>
        new(
            reading.KnowsNeighbors,
            HasAnyNeighbor: reading.Neighbors.Count > 0,
            reading.HoldTime.TotalSeconds,
            reading.IsHost,
            reading.ChassisId,
            reading
                .Ports.All.Select(port => port.Mac)
                .FirstOrDefault(mac => mac is { Length: > 0 } and not "00:00:00:00:00:00")
        )
        {
            RoutingHoldSeconds = reading
                .Routing.Peers.Where(peer => peer.LocalPort is not null || peer.IsIndirect)
                .Select(peer => peer.HoldSeconds)
                .DefaultIfEmpty()
                .Max(),
            IsOverloaded = reading.Routing.IsOverloaded,
        };

    private static Dictionary<string, bool?>? Changes(
        IReadOnlyDictionary<string, TimedValue<bool>> before,
        HashSet<string> asked,
        Func<string, bool?> now
    ) =>
        asked
            .Union(before.Keys)
            .Select(key => (Key: key, Value: asked.Contains(key) ? now(key) : null))
            .Where(entry => entry.Value != before.GetValueOrDefault(entry.Key)?.Value)
            .ToDictionary()
            is { Count: > 0 } changes
            ? changes
            : null;

    // The first poll of a run has none to be held against, and a step of the clock looks like a restart.
    private static AgentRestart? RestartIn(DevicePoll poll, PollDelta answer, ObservedDevice before)
    {
        var unseen = answer.At - answer.PreviousAnswerAt;
        return poll.Timestamps.Uptime is { } uptime && uptime < unseen && (poll.HasRestarted || !before.IsAnswering)
            ? new AgentRestart(
                TimeMath.TruncateToMilliseconds(answer.At - uptime),
                poll.HostUptime is { } host ? host < unseen : null
            )
            : null;
    }

    private static OperState SignalOf(PortStatus? status) =>
        status switch
        {
            PortStatus.Up => OperState.Up,
            PortStatus.Down => OperState.Down,
            PortStatus.Shut => OperState.Shut,
            _ => OperState.Unknown,
        };
}
