using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Holds a poll against what the device said before, and keeps only what is new. It judges nothing.</summary>
internal static class Observer
{
    /// <param name="answer">The device, the time of the poll and that of its last answer.</param>
    /// <param name="before">What it had said until then.</param>
    /// <param name="poll">What it says now.</param>
    /// <param name="watched">What it was asked about.</param>
    /// <returns>Null if there is no news.</returns>
    public static Answer? Changes(Answer answer, DeviceView before, DevicePoll poll, IReadOnlyList<WatchedPort> watched)
    {
        var (ports, changedAt) = (new Dictionary<string, PortFacts?>(), new Dictionary<string, DateTimeOffset>());
        foreach (var name in watched.Select(port => port.Name))
        {
            var (state, bundle) = (poll.Ports.Ports.GetValueOrDefault(name), poll.Bundles.GetValueOrDefault(name));
            var signal = poll.Reading.Ports.All.Count == 0 ? Signal.NotServed : SignalOf(state.Status);
            var facts = new PortFacts(signal, bundle?.Name, SignalOf(bundle?.State.Status), bundle?.IsDistributing);
            if (
                (
                    bundle?.State.ChangedAt > state.ChangedAt || state.ChangedAt is null
                        ? bundle?.State.ChangedAt
                        : state.ChangedAt
                ) is
                { } at
            )
            {
                changedAt[name] = Instants.Earlier(Instants.Later(Instants.Rounded(at), answer.Since), answer.At);
            }

            if (changedAt.ContainsKey(name) || facts != before.Ports.GetValueOrDefault(name)?.Value)
            {
                ports[name] = facts;
            }
        }

        // Which LAG a port was in is kept, since its link may come back without its place.
        foreach (var name in before.Ports.Keys.Except(watched.Select(port => port.Name)))
        {
            var facts = before.Ports[name].Value.Bundle is { } bundle ? new PortFacts(Signal.Unknown, bundle) : null;
            if (facts != before.Ports[name].Value)
            {
                ports[name] = facts;
            }
        }

        var asked = watched
            .SelectMany(port => port.Neighbors)
            .Where(_ => poll.Heard is not null && poll.Reading.KnowsNeighbors)
            .ToHashSet();
        var peers = watched.SelectMany(port => port.Peers).Where(_ => poll.Heard is not null).ToHashSet();

        // A peer that is lost takes its timer along, which is needed just then to date the loss.
        var traits = TraitsOf(poll.Reading);
        traits = traits with
        {
            RoutingHoldSeconds = Math.Max(traits.RoutingHoldSeconds, before.Traits?.RoutingHoldSeconds ?? 0),
        };
        var news = answer with
        {
            Traits = traits == before.Traits ? null : traits,
            Restart = RestartIn(poll, answer, before),
            Ports = ports.Count > 0 ? ports : null,
            ChangedAt = changedAt.Count > 0 ? changedAt : null,
            Neighbors = Changes(before.Neighbors, asked, key => poll.Heard!.Contains(key)),
            Peers = Changes(before.Peers, peers, poll.Reading.Routing.Works),
        };
        return news != answer || !before.Answers || before.HasHadTimeToStart(answer.At) ? news : null;
    }

    public static DeviceTraits TraitsOf(DeviceReading reading) =>
        new(
            reading.KnowsNeighbors,
            HearsAnyone: reading.Neighbors.Count > 0,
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
                .Select(peer => peer.Hold)
                .DefaultIfEmpty()
                .Max(),
            IsOverloaded = reading.Routing.IsOverloaded,
        };

    private static Dictionary<string, bool?>? Changes(
        IReadOnlyDictionary<string, Dated<bool>> before,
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
    private static Restart? RestartIn(DevicePoll poll, Answer answer, DeviceView before)
    {
        var unseen = answer.At - answer.Since;
        return poll.Clocks.Uptime is { } uptime && uptime < unseen && (poll.HasRestarted || !before.Answers)
            ? new Restart(Instants.Rounded(answer.At - uptime), poll.HostUptime is { } host ? host < unseen : null)
            : null;
    }

    private static Signal SignalOf(PortStatus? status) =>
        status switch
        {
            PortStatus.Up => Signal.Up,
            PortStatus.Down => Signal.Down,
            PortStatus.Shut => Signal.Shut,
            _ => Signal.Unknown,
        };
}
