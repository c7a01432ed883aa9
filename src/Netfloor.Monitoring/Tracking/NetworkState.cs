using System.Collections.Immutable;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The network as it was last seen. Replaced whole, never edited.</summary>
internal sealed record NetworkState(IReadOnlyList<DeviceState> Devices, IReadOnlyList<LinkState> Links)
{
    public static NetworkState Empty { get; } = new([], []);

    /// <summary>Rises when a device or a link comes, goes or changes its state.</summary>
    public long Version { get; init; }

    /// <summary>Rises when a device or a link comes, goes or changes its part in the model.</summary>
    public long TopologyVersion { get; init; }

    /// <summary>How often another process has added to the history.</summary>
    public long Imports { get; init; }

    public ComponentLineage Lineage { get; init; } = ComponentLineage.Empty;

    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; init; } = [];

    /// <summary>The first of the cables between routers that have no adjacency on them, and so are no links.</summary>
    public IReadOnlyList<UnroutedCable> UnroutedCables { get; init; } = [];

    /// <summary>Every device that answers had said nothing new up to this time.</summary>
    public DateTimeOffset ConfirmedUntil { get; init; }

    /// <summary>Every device has been tried once, and every link that was found has been polled.</summary>
    public bool IsSettled { get; init; }

    public IReadOnlySet<string> RetiredLinks { get; init; } = new HashSet<string>();

    /// <summary>Records that wait for the disk, and why.</summary>
    public (int Count, string? Cause) Unwritten { get; init; }

    public LiveFaults ToLiveFaults(IReadOnlyList<ComponentId> inMaintenance)
    {
        var byStatus = Devices
            .Where(device => device.Status != PortStatus.Up)
            .Select(device => (device.Status, Id: ComponentId.Node(device.Name)))
            .Concat(
                Links
                    .Where(link => link.Status != PortStatus.Up)
                    .Select(link => (link.Status, Id: ComponentId.Link(link.Name)))
            )
            .ToLookup(component => component.Status, component => component.Id);
        var overloaded = Devices.Where(device => device.IsOverloaded).Select(device => ComponentId.Node(device.Name));
        return new LiveFaults(
            [.. byStatus[PortStatus.Down], .. byStatus[PortStatus.Shut]],
            [.. byStatus[PortStatus.Unknown]],
            inMaintenance,
            [.. overloaded]
        );
    }
}

/// <param name="Name">Its node's name.</param>
/// <param name="Address">Where it is polled.</param>
/// <param name="Status">Up while it answers, down when its neighbours confirm that it is dead, and otherwise unknown.</param>
/// <param name="Reachable">Null until it has been tried.</param>
/// <param name="PollDuration">Of the last poll.</param>
/// <param name="Failure">Why the last poll failed.</param>
internal sealed record DeviceState(
    string Name,
    string Address,
    PortStatus Status,
    bool? Reachable,
    TimeSpan? PollDuration,
    string? Failure
)
{
    /// <summary>It neither routes nor bridges, or has always been in overload.</summary>
    public bool IsHost { get; init; }

    /// <summary>It carries no transit for now.</summary>
    public bool IsOverloaded { get; init; }
}

internal sealed record LinkState(Cable Cable, string Name, PortStatus Status, long Outages);

internal sealed record UnroutedCable(string Name, string Reason);

/// <summary>Judges what the devices say, and holds the latest state.</summary>
internal interface INetworkStateSource
{
    /// <summary>Raised when <see cref="NetworkState.Version"/> has risen, or the state has settled.</summary>
    event Action? Changed;

    NetworkState State { get; }

    /// <summary>For how long the first report should wait for the first polls, and then for every pair to have a bound.</summary>
    (TimeSpan Polls, TimeSpan Bounds) LongestStart { get; }
}
