using Microsoft.Extensions.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Builds the immutable <see cref="NetworkState"/> from the evaluator's link and device states.</summary>
/// <remarks>
/// A link or device that has not changed keeps its object from the previous state. Otherwise each round of polls
/// would leave many copies of every link for the garbage collector.
/// </remarks>
internal sealed class NetworkStateBuilder(LinkStateEvaluator evaluator, ILogger log)
{
    private readonly StateChangeLogger _changeLogger = new(log);

    // The conditions are listed again only when the evaluator has replaced its own collection of them.
    private object? _conditionsMadeFor;
    private IReadOnlyList<WatchedCondition> _conditions = [];

    public OutageCounters OutageCounters { get; } = new(evaluator);

    /// <summary>Builds the state that follows the previous one, with a higher version if it differs.</summary>
    public NetworkState BuildNext(
        NetworkState previous,
        IReadOnlyDictionary<string, TrackedDevice> devices,
        LinkInventory inventory
    )
    {
        var next = previous with
        {
            Links = BuildLinkStates(previous.Links, devices, inventory),
            Devices =
            [
                .. devices.Values.Select(
                    (device, index) => BuildDeviceState(device, previous.Devices.ElementAtOrDefault(index))
                ),
            ],
            Lineage = evaluator.Lineage,
            PortLocations = evaluator.PortLocations,
            Routing = evaluator.Routing,
            Conditions = BuildConditions(),
            RetiredLinks = inventory.RetiredNames,
        };

        var version = previous.Version;
        if (!HaveSameTopology(previous, next))
        {
            version = version with { Topology = version.Topology + 1, States = version.States + 1 };
        }
        else if (!HaveSameStatuses(previous, next))
        {
            version = version with { States = version.States + 1 };
        }

        return next with
        {
            Version = version,
        };
    }

    private static bool HaveSameTopology(NetworkState first, NetworkState second) =>
        first.Lineage == second.Lineage
        && first.PortLocations == second.PortLocations
        && ReferenceEquals(first.Routing, second.Routing)
        && AreEqualBy(first.Conditions, second.Conditions, condition => condition.Name)
        && AreEqualBy(first.Links, second.Links, link => link.Name)
        && AreEqualBy(first.Devices, second.Devices, device => (device.Name, device.IsHost));

    private static bool HaveSameStatuses(NetworkState first, NetworkState second) =>
        AreEqualBy(first.Links, second.Links, link => link.Status)
        && AreEqualBy(first.Conditions, second.Conditions, condition => condition.Status)
        && AreEqualBy(first.Devices, second.Devices, device => (device.Status, device.IsOverloaded));

    private static bool AreEqualBy<T, TKey>(IReadOnlyList<T> first, IReadOnlyList<T> second, Func<T, TKey> getKey) =>
        ReferenceEquals(first, second) || first.Select(getKey).SequenceEqual(second.Select(getKey));

    private static PortStatus ToPortStatus(OperState state) =>
        state switch
        {
            OperState.Up => PortStatus.Up,
            OperState.Down => PortStatus.Down,
            OperState.Shut => PortStatus.Shut,
            _ => PortStatus.Unknown,
        };

    // An unreachable end has nothing more to tell, so it is not waited for.
    private static DateTimeOffset GetPolledUntil(TrackedDevice device) =>
        device.Reachable == false ? DateTimeOffset.MaxValue : device.PolledAt ?? DateTimeOffset.MinValue;

    private IReadOnlyList<WatchedCondition> BuildConditions()
    {
        if (!ReferenceEquals(_conditionsMadeFor, evaluator.Conditions))
        {
            _conditionsMadeFor = evaluator.Conditions;
            var names = evaluator.Conditions.Keys.Order(StringComparer.Ordinal);
            _conditions = [.. names.Select(name => new WatchedCondition(name, GetConditionStatus(name)))];
        }

        return _conditions;
    }

    // A pair does not wait for its forwarding check after a pause, unless that check had failed before.
    private PortStatus GetConditionStatus(string name) =>
        evaluator.GetCondition(name) switch
        {
            { State: ConditionState.Up } => PortStatus.Up,
            { State: ConditionState.Down } => PortStatus.Down,
            { State: ConditionState.Paused, IsInDoubt: false }
                when RoutingConditions.IsForwarding(ComponentId.Group(name)) => PortStatus.Up,
            _ => PortStatus.Unknown,
        };

    private IReadOnlyList<LinkState> BuildLinkStates(
        IReadOnlyList<LinkState> previous,
        IReadOnlyDictionary<string, TrackedDevice> devices,
        LinkInventory inventory
    )
    {
        Func<EvaluatedLink, DateTimeOffset> getPolledUntil = link =>
            link.Definition.Ends.Min(end => GetPolledUntil(devices[end.Device]));
        var states = new List<LinkState>(inventory.Cables.Count);
        foreach (var (name, cable) in inventory.Cables)
        {
            var link = evaluator.Links[name];
            var ends = link.Definition.Ends;
            if (!devices.ContainsKey(ends[0].Device) || !devices.ContainsKey(ends[^1].Device))
            {
                continue;
            }

            _changeLogger.LogIfChanged(link);
            var status = ToPortStatus(link.Evaluation.State);
            var outages = OutageCounters.GetCount(link, getPolledUntil);
            var last = states.Count < previous.Count ? previous[states.Count] : null;
            if (last?.Name == name && last.Cable == cable && last.Status == status && last.Outages == outages)
            {
                states.Add(last);
            }
            else
            {
                states.Add(new LinkState(cable, name, status, outages));
            }
        }

        return previous.SequenceEqual(states, ReferenceEqualityComparer.Instance) ? previous : states;
    }

    private DeviceState BuildDeviceState(TrackedDevice device, DeviceState? previous)
    {
        var observed = evaluator.GetDevice(device.Name);
        var isObserved = observed.PollingState != DevicePollingState.Paused;
        var operState = isObserved ? evaluator.GetNode(device.Name).State : OperState.Unknown;
        _changeLogger.LogIfChanged(device.Name, operState, observed.IsOverloaded);

        var state = new DeviceState(
            device.Name,
            device.Address,
            ToPortStatus(operState),
            device.Reachable,
            device.LastPoll?.Duration,
            device.LastPoll?.Failure
        )
        {
            IsHost = device.Reading?.IsHost == true || observed.IsNonTransit,
            IsOverloaded = observed.IsOverloaded,
        };
        return state == previous ? previous : state;
    }
}
