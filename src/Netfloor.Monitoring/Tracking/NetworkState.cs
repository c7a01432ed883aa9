using System.Collections.Immutable;
using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Monitoring.Tracking;

/// <summary>An immutable snapshot of the devices and links, with the state in which each was last seen.</summary>
internal sealed record NetworkState(IReadOnlyList<DeviceState> Devices, IReadOnlyList<LinkState> Links)
{
    public static NetworkState Empty { get; } = new([], []);

    public InputVersion Version { get; init; }

    /// <summary>Records which links and devices have replaced which, after moves and renames.</summary>
    public ComponentLineage Lineage { get; init; } = ComponentLineage.Empty;

    /// <summary>The line card and chassis of each port that carries a link, where its device reports them.</summary>
    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; init; } = [];

    /// <summary>Cables that count as no link, since their routers have no adjacency. A long list is cut.</summary>
    public IReadOnlyList<UnroutedCable> UnroutedCables { get; init; } = [];

    /// <summary>What is known of the network's routing. It stays the same object until a fact changes.</summary>
    public IReadOnlySet<RoutingFact> Routing { get; init; } = ImmutableHashSet<RoutingFact>.Empty;

    /// <summary>The <see cref="RoutingConditions"/> that are being watched, in the order of their names.</summary>
    public IReadOnlyList<WatchedCondition> Conditions { get; init; } = [];

    /// <summary>What the forwarding check says about each pair, by name. A pair unknown to it is missing.</summary>
    public IReadOnlyDictionary<string, PairForwarding> Forwarding { get; init; } =
        ImmutableDictionary<string, PairForwarding>.Empty;

    /// <summary>The time up to which every reachable device is known to have had no further change.</summary>
    public DateTimeOffset ConfirmedUntil { get; init; }

    /// <summary>Whether start-up is over: every device has been tried, and every link found has been polled.</summary>
    public bool IsSettled { get; init; }

    public IReadOnlySet<string> RetiredLinks { get; init; } = new HashSet<string>();

    /// <summary>The history records that could not be stored yet.</summary>
    public UnwrittenRecords Unwritten { get; init; }

    /// <summary>Lists the components that the live view cannot count on.</summary>
    public LiveFaults ToLiveFaults(IReadOnlyList<ComponentId> inMaintenance)
    {
        var devicesNotUp = Devices
            .Where(device => device.Status != PortStatus.Up)
            .Select(device => (device.Status, Id: ComponentId.Node(device.Name)));
        var linksNotUp = Links
            .Where(link => link.Status != PortStatus.Up)
            .Select(link => (link.Status, Id: ComponentId.Link(link.Name)));
        var conditionsNotUp = Conditions
            .Where(condition => condition.Status != PortStatus.Up)
            .Select(condition => (condition.Status, Id: ComponentId.Group(condition.Name)));
        var idsByStatus = devicesNotUp
            .Concat(linksNotUp)
            .Concat(conditionsNotUp)
            .ToLookup(component => component.Status, component => component.Id);
        var overloaded = Devices.Where(device => device.IsOverloaded).Select(device => ComponentId.Node(device.Name));
        return new LiveFaults(
            [.. idsByStatus[PortStatus.Down], .. idsByStatus[PortStatus.Shut]],
            [.. idsByStatus[PortStatus.Unknown]],
            inMaintenance,
            [.. overloaded]
        );
    }
}

/// <summary>The state of one polled device.</summary>
/// <param name="Name">The name of the device's node in the model.</param>
/// <param name="Address">The host and port at which the device is polled.</param>
/// <param name="Status">Up while it answers, down if its neighbours confirm that it is dead, and else unknown.</param>
/// <param name="Reachable">Whether the last poll was answered, or null if there is no recent poll.</param>
/// <param name="PollDuration">How long the last poll took.</param>
/// <param name="Failure">The reason why the last poll failed, if it did.</param>
internal sealed record DeviceState(
    string Name,
    string Address,
    PortStatus Status,
    bool? Reachable,
    TimeSpan? PollDuration,
    string? Failure
)
{
    /// <summary>Whether the device never carries transit: it is a host, or has always been in overload.</summary>
    public bool IsHost { get; init; }

    /// <summary>Whether the device is in IS-IS overload, and so carries no transit for now.</summary>
    public bool IsOverloaded { get; init; }
}

/// <summary>The state of one link, with the number of outages that it has on record.</summary>
internal sealed record LinkState(Cable Cable, string Name, PortStatus Status, long Outages);

/// <summary>The state of one of the <see cref="RoutingConditions"/>, such as an adjacency through switches.</summary>
/// <remarks>A forwarding check that has no result is not listed, since an unknown state withdraws a bound.</remarks>
internal sealed record WatchedCondition(string Name, PortStatus Status);

/// <summary>A cable that is left out of the model because no routing adjacency runs over it.</summary>
internal sealed record UnroutedCable(string Name, string Reason);

/// <summary>How many history records wait in memory, and the storage error that keeps them there.</summary>
internal readonly record struct UnwrittenRecords(int Count, string? Cause);
