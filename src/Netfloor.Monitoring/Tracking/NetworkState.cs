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

    public Lineage Lineage { get; init; } = Lineage.None;

    /// <summary>Every device has been tried once, and every link that was found has been polled.</summary>
    public bool IsSettled { get; init; }

    public IReadOnlySet<string> RetiredLinks { get; init; } = new HashSet<string>();

    /// <summary>Records that wait for the disk, and why.</summary>
    public (int Count, string? Cause) Unwritten { get; init; }

    public Condition ToCondition(IReadOnlyList<ComponentId> inMaintenance)
    {
        var byStatus = Devices
            .Select(device => (device.Status, Id: ComponentId.Node(device.Name)))
            .Concat(Links.Select(link => (link.Status, Id: ComponentId.Link(link.Name))))
            .ToLookup(component => component.Status, component => component.Id);
        return new Condition([.. byStatus[PortStatus.Down], .. byStatus[PortStatus.Shut]], [.. byStatus[PortStatus.Unknown]], inMaintenance);
    }
}

/// <param name="Name">Its node's name.</param>
/// <param name="Address">Where it is polled.</param>
/// <param name="Status">Up while it answers, down when its neighbours confirm that it is dead, and otherwise unknown.</param>
/// <param name="Reachable">Null until it has been tried.</param>
/// <param name="PollTime">Of the last poll.</param>
/// <param name="Failure">Why the last poll failed.</param>
internal sealed record DeviceState(string Name, string Address, PortStatus Status, bool? Reachable, TimeSpan? PollTime, string? Failure)
{
    /// <summary>It neither routes nor bridges.</summary>
    public bool IsHost { get; init; }
}

internal sealed record LinkState(Cable Cable, string Name, PortStatus Status, long Outages);
