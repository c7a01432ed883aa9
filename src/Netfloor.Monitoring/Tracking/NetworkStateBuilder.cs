using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Turns the judgement into the state that others read, and logs what has changed.</summary>
internal sealed class NetworkStateBuilder(LinkStateEvaluator judgement, ILogger log)
{
    private readonly Dictionary<ComponentId, (OperState, UnknownStateReason)> _logged = [];
    private readonly HashSet<string> _overloaded = [];

    public OutageCounters Counters { get; } = new(judgement);

    /// <summary>The state after <paramref name="before"/>, with its versions raised if it differs.</summary>
    public NetworkState Next(
        NetworkState before,
        IReadOnlyDictionary<string, TrackedDevice> devices,
        LinkInventory inventory
    )
    {
        DateTimeOffset AskedUntil(EvaluatedLink link) =>
            link.Definition.Ends.Min(end =>
                devices[end.Device] is { Reachable: not false } device
                    ? device.PolledAt ?? default
                    : DateTimeOffset.MaxValue
            );
        // What is unchanged stays the same object, or each round of polls would leave the collector many copies of every link.
        var links = new List<LinkState>(inventory.Cables.Count);
        var askedUntil = AskedUntil;
        foreach (var (name, cable) in inventory.Cables)
        {
            if (judgement.Links[name] is var link && IsPolled(link.Definition, devices))
            {
                var (status, outages, last) = (
                    Logged(link),
                    Counters.Of(link, askedUntil),
                    links.Count < before.Links.Count ? before.Links[links.Count] : null
                );
                links.Add(
                    last is not null
                    && (last.Name, last.Cable, last.Status, last.Outages) == (name, cable, status, outages)
                        ? last
                        : new(cable, name, status, outages)
                );
            }
        }

        List<DeviceState> nodes =
        [
            .. devices.Values.Select((device, i) => StateOf(device, before.Devices.ElementAtOrDefault(i))),
        ];
        var hasSameLinks = before.Links.SequenceEqual(links, ReferenceEqualityComparer.Instance);
        var isSameTopology =
            before.Lineage == judgement.Lineage
            && before.PortLocations == judgement.PortLocations
            && (hasSameLinks || before.Links.Select(link => link.Name).SequenceEqual(links.Select(link => link.Name)))
            && before
                .Devices.Select(device => (device.Name, device.IsHost))
                .SequenceEqual(nodes.Select(device => (device.Name, device.IsHost)));
        var isSame =
            isSameTopology
            && (
                hasSameLinks
                || before.Links.Select(link => link.Status).SequenceEqual(links.Select(link => link.Status))
            )
            && before
                .Devices.Select(device => (device.Status, device.IsOverloaded))
                .SequenceEqual(nodes.Select(device => (device.Status, device.IsOverloaded)));
        return before with
        {
            Devices = nodes,
            Links = hasSameLinks ? before.Links : links,
            Lineage = judgement.Lineage,
            PortLocations = judgement.PortLocations,
            RetiredLinks = inventory.Retired,
            Version = before.Version + (isSame ? 0 : 1),
            TopologyVersion = before.TopologyVersion + (isSameTopology ? 0 : 1),
        };
    }

    private static bool IsPolled(LinkFound link, IReadOnlyDictionary<string, TrackedDevice> devices) =>
        devices.ContainsKey(link.Ends[0].Device) && devices.ContainsKey(link.Ends[^1].Device);

    private static PortStatus StatusOf(OperState state) =>
        state switch
        {
            OperState.Up => PortStatus.Up,
            OperState.Down => PortStatus.Down,
            OperState.Shut => PortStatus.Shut,
            _ => PortStatus.Unknown,
        };

    private static string Why(LinkEvaluation verdict) =>
        verdict switch
        {
            { Cause: OutageCause.Bundle } => ": its ports are up, but its LAG is down or does not use it",
            { Cause: OutageCause.Neighbor } => ": its ports are up, but an end no longer hears the other",
            { Cause: OutageCause.Routing } => ": its ports are up, but a routing adjacency that it had is gone",
            { UnknownReason: UnknownStateReason.RoutingUnknown } =>
                ": an end has not told yet, or no longer tells, how its routing adjacency stands",
            { UnknownReason: UnknownStateReason.NeighborProtocolOff } =>
                ": one of its devices hears no neighbour at all, or has LLDP off",
            { UnknownReason: UnknownStateReason.NeighborNotHeard } =>
                ": its ports are up, but its ends have not heard each other yet",
            { UnknownReason: UnknownStateReason.OutOfBundle } =>
                ": a port has left its LAG. If that is meant, retire the link in the config for one reload",
            _ => "",
        };

    private PortStatus Logged(EvaluatedLink link)
    {
        var (id, verdict) = (ComponentId.Link(link.Definition.Name), link.Evaluation);
        var before = _logged.GetValueOrDefault(id);
        if (before != (verdict.State, verdict.UnknownReason))
        {
            _logged[id] = (verdict.State, verdict.UnknownReason);
            var isRoutine =
                before.Item1 == OperState.Unknown
                && !verdict.IsDown
                && verdict.UnknownReason
                    is not (UnknownStateReason.NeighborProtocolOff or UnknownStateReason.OutOfBundle);
            log.LinkChanged(
                isRoutine ? LogLevel.Debug : LogLevel.Information,
                id.Name,
                verdict.State.ToString().ToLowerInvariant() + Why(verdict)
            );
        }

        return StatusOf(verdict.State);
    }

    private DeviceState StateOf(TrackedDevice device, DeviceState? last)
    {
        var (id, view) = (ComponentId.Node(device.Name), judgement.GetDevice(device.Name));
        var state =
            view.PollingState == DevicePollingState.Paused ? OperState.Unknown : judgement.GetNode(device.Name).State;
        if (view.IsOverloaded ? _overloaded.Add(device.Name) : _overloaded.Remove(device.Name))
        {
            log.DeviceStateChanged(
                LogLevel.Warning,
                device.Name,
                view.IsOverloaded ? "in IS-IS overload, and carries no transit" : "out of overload"
            );
        }

        if (_logged.GetValueOrDefault(id).Item1 != state)
        {
            _logged[id] = (state, UnknownStateReason.None);
            var words = state == OperState.Down ? "down or cut off: it is silent, and its links are down" : $"{state}";
            log.DeviceStateChanged(state == OperState.Down ? LogLevel.Warning : LogLevel.Debug, device.Name, words);
        }

        var now = new DeviceState(
            device.Name,
            device.Address,
            StatusOf(state),
            device.Reachable,
            device.Outcome?.Took,
            device.Outcome?.Failure
        )
        {
            IsHost = device.Reading?.IsHost == true || view.IsNonTransit,
            IsOverloaded = view.IsOverloaded,
        };
        return now == last ? last : now;
    }
}
