using Netfloor.Discovery.Reading;
using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Compares a poll with the device's earlier answers, and keeps only the differences.</summary>
/// <remarks>It draws no conclusion about any link. That is left to <see cref="LinkStateEvaluator"/>.</remarks>
internal static class PollComparer
{
    private const string UnsetMac = "00:00:00:00:00:00";

    /// <param name="emptyDelta">Names the device, and gives the times of this poll and of the previous answer.</param>
    /// <param name="before">What the device had answered until this poll.</param>
    /// <param name="poll">What the device answers now.</param>
    /// <param name="watchedPorts">What the poll asked about.</param>
    /// <returns>The observation to record, or null if there is nothing to record.</returns>
    public static PollDelta? FindChanges(
        PollDelta emptyDelta,
        ObservedDevice before,
        DevicePoll poll,
        IReadOnlyList<WatchedPort> watchedPorts
    )
    {
        var changeTimes = FindChangeTimes(emptyDelta, poll, watchedPorts);
        var ports = FindChangedPorts(before, poll, watchedPorts, changeTimes);

        // Without the keys of the neighbours present, the tables are too outdated to say anything of neighbours.
        var presentKeys = poll.PresentNeighborKeys;
        var askedPorts = presentKeys is null ? [] : watchedPorts;
        var askedNeighbors = poll.Reading.KnowsNeighbors ? askedPorts.SelectMany(port => port.NeighborKeys) : [];
        var askedPeers = askedPorts.SelectMany(port => port.PeerKeys);

        var delta = emptyDelta with
        {
            Properties = FindChangedProperties(before, poll.Reading),
            Restart = FindRestart(emptyDelta, before, poll),
            Ports = ports.Count > 0 ? ports : null,
            PortChangedAt = changeTimes.Count > 0 ? changeTimes : null,
            Neighbors = FindChangedFlags(before.Neighbors, [.. askedNeighbors], key => presentKeys!.Contains(key)),
            RoutingPeers = FindChangedFlags(before.RoutingPeers, [.. askedPeers], poll.Reading.Routing.IsPeerUp),
        };

        // The first answer after a pause, and the first after a wait has ended, matter even without a difference.
        var hasWaitEnded = before.HasStartupGraceExpired(emptyDelta.At) || before.HasRoutingHoldExpired(emptyDelta.At);
        var mustRecord = delta != emptyDelta || !before.IsAnswering || hasWaitEnded;
        return mustRecord ? delta : null;
    }

    public static DeviceProperties GetProperties(DeviceReading reading)
    {
        var firstMac = reading
            .Ports.All.Select(port => port.Mac)
            .FirstOrDefault(mac => mac is { Length: > 0 } and not UnsetMac);
        var longestRoutingHoldSeconds = reading
            .Routing.Peers.Where(peer => peer.LocalPort is not null || peer.IsIndirect)
            .Select(peer => peer.HoldSeconds)
            .DefaultIfEmpty()
            .Max();
        return new DeviceProperties(
            reading.KnowsNeighbors,
            HasAnyNeighbor: reading.Neighbors.Count > 0,
            reading.HoldTime.TotalSeconds,
            reading.IsHost,
            reading.ChassisId,
            firstMac
        )
        {
            RoutingHoldSeconds = longestRoutingHoldSeconds,
            IsOverloaded = reading.Routing.IsOverloaded,
        };
    }

    private static DeviceProperties? FindChangedProperties(ObservedDevice before, DeviceReading reading)
    {
        // A lost peer's hold time vanishes with it, just when it is needed to date the loss, so the longest is kept.
        var properties = GetProperties(reading);
        var holdSeconds = Math.Max(properties.RoutingHoldSeconds, before.Properties?.RoutingHoldSeconds ?? 0);
        properties = properties with
        {
            RoutingHoldSeconds = holdSeconds,
            ProtocolHoldSeconds = FindProtocolHoldSeconds(before, reading),
        };
        return properties == before.Properties ? null : properties;
    }

    private static ProtocolHoldSeconds? FindProtocolHoldSeconds(ObservedDevice before, DeviceReading reading)
    {
        var (ospf, isis, bgp) = before.Properties?.ProtocolHoldSeconds ?? new ProtocolHoldSeconds(0, 0, 0);
        foreach (var peer in reading.Routing.Peers.Where(peer => peer.LocalPort is not null || peer.IsIndirect))
        {
            switch (peer.Process.Protocol)
            {
                case DiscoveryProtocols.Ospf:
                    ospf = Math.Max(ospf, peer.HoldSeconds);
                    break;
                case DiscoveryProtocols.Isis:
                    isis = Math.Max(isis, peer.HoldSeconds);
                    break;
                case DiscoveryProtocols.Bgp:
                    bgp = Math.Max(bgp, peer.HoldSeconds);
                    break;
            }
        }

        var protocolCount = Math.Sign(ospf) + Math.Sign(isis) + Math.Sign(bgp);
        return protocolCount > 1 ? new ProtocolHoldSeconds(ospf, isis, bgp) : null;
    }

    // A port's change time is the later of its own ifLastChange and its LAG's, clamped to the time between the polls.
    private static Dictionary<string, DateTimeOffset> FindChangeTimes(
        PollDelta emptyDelta,
        DevicePoll poll,
        IReadOnlyList<WatchedPort> watchedPorts
    )
    {
        var changeTimes = new Dictionary<string, DateTimeOffset>();
        foreach (var port in watchedPorts)
        {
            var portChangedAt = poll.Ports.Ports.GetValueOrDefault(port.Name).ChangedAt;
            var lagChangedAt = poll.LagMemberships.GetValueOrDefault(port.Name)?.LagState.ChangedAt;
            var latest = portChangedAt is null || lagChangedAt > portChangedAt ? lagChangedAt : portChangedAt;
            if (latest is { } changedAt)
            {
                var notTooEarly = TimeMath.Later(
                    TimeMath.TruncateToMilliseconds(changedAt),
                    emptyDelta.PreviousAnswerAt
                );
                changeTimes[port.Name] = TimeMath.Earlier(notTooEarly, emptyDelta.At);
            }
        }

        return changeTimes;
    }

    private static Dictionary<string, ObservedPortState?> FindChangedPorts(
        ObservedDevice before,
        DevicePoll poll,
        IReadOnlyList<WatchedPort> watchedPorts,
        Dictionary<string, DateTimeOffset> changeTimes
    )
    {
        var changedPorts = new Dictionary<string, ObservedPortState?>();
        foreach (var port in watchedPorts)
        {
            // A port with a change time has flapped, even if its state is the same again.
            var state = GetPortState(poll, port.Name);
            if (changeTimes.ContainsKey(port.Name) || state != before.Ports.GetValueOrDefault(port.Name)?.Value)
            {
                changedPorts[port.Name] = state;
            }
        }

        // A port that is no longer watched is forgotten, except for its LAG: its link may come back outside that LAG.
        foreach (var name in before.Ports.Keys.Except(watchedPorts.Select(port => port.Name)))
        {
            var previous = before.Ports[name].Value;
            var state = previous.Bundle is { } lag ? new ObservedPortState(OperState.Unknown, lag) : null;
            if (state != previous)
            {
                changedPorts[name] = state;
            }
        }

        return changedPorts;
    }

    private static ObservedPortState GetPortState(DevicePoll poll, string portName)
    {
        var servesInterfaceTable = poll.Reading.Ports.All.Count > 0;
        var status = poll.Ports.Ports.GetValueOrDefault(portName).Status;
        var membership = poll.LagMemberships.GetValueOrDefault(portName);
        return new ObservedPortState(
            servesInterfaceTable ? ToOperState(status) : OperState.NotServed,
            membership?.LagName,
            ToOperState(membership?.LagState.Status),
            membership?.IsDistributing
        );
    }

    // A key that was known and is no longer asked about changes to null.
    private static Dictionary<string, bool?>? FindChangedFlags(
        IReadOnlyDictionary<string, TimedValue<bool>> before,
        HashSet<string> askedKeys,
        Func<string, bool?> getCurrent
    )
    {
        Dictionary<string, bool?>? changes = null;
        foreach (var key in askedKeys.Union(before.Keys))
        {
            var current = askedKeys.Contains(key) ? getCurrent(key) : null;
            if (current != before.GetValueOrDefault(key)?.Value)
            {
                changes ??= [];
                changes.Add(key, current);
            }
        }

        return changes;
    }

    private static AgentRestart? FindRestart(PollDelta emptyDelta, ObservedDevice before, DevicePoll poll)
    {
        // The uptime must be shorter than the gap, since a step of our own clock also looks like a restart.
        var gap = emptyDelta.At - emptyDelta.PreviousAnswerAt;
        if (poll.Timestamps.Uptime is not { } uptime || uptime >= gap)
        {
            return null;
        }

        // The first poll after a pause has no earlier uptime to be compared with, so the gap alone decides.
        if (before.IsAnswering && !poll.HasRestarted)
        {
            return null;
        }

        bool? isWholeDevice = poll.HostUptime is { } hostUptime ? hostUptime < gap : null;
        return new AgentRestart(TimeMath.TruncateToMilliseconds(emptyDelta.At - uptime), isWholeDevice);
    }

    private static OperState ToOperState(PortStatus? status) =>
        status switch
        {
            PortStatus.Up => OperState.Up,
            PortStatus.Down => OperState.Down,
            PortStatus.Shut => OperState.Shut,
            _ => OperState.Unknown,
        };
}
