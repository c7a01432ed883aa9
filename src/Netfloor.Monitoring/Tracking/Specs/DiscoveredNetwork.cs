using System.Collections.Immutable;
using Netfloor.Discovery.Cabling;

namespace Netfloor.Monitoring.Tracking.Specs;

/// <summary>A snapshot of the discovered devices and links, from which a <see cref="LiveModel"/> is built.</summary>
/// <param name="Devices">The names of the polled devices.</param>
/// <param name="Cables">The links between those devices.</param>
/// <param name="RetiredLinks">The names of links that were once discovered and have since been removed.</param>
/// <param name="Hosts">The names of the devices that neither route nor bridge.</param>
/// <param name="Lineage">The former names of the links and devices.</param>
/// <param name="At">The time of the snapshot.</param>
internal sealed record DiscoveredNetwork(
    IReadOnlyList<string> Devices,
    IReadOnlyList<Cable> Cables,
    IReadOnlySet<string> RetiredLinks,
    IReadOnlySet<string> Hosts,
    ComponentLineage Lineage,
    DateTimeOffset At
)
{
    /// <summary>Whether some device has no known name yet, so that any name in the config may refer to it.</summary>
    public bool HasUnnamedDevices { get; init; }

    /// <summary>The line card, chassis and physical port of each interface, where the device reports them.</summary>
    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; init; } = [];

    /// <summary>
    /// The time up to which polls have confirmed the links' states. If set, the history is read up to it.
    /// </summary>
    public DateTimeOffset? ConfirmedUntil { get; init; }

    /// <summary>What has been found out about the network's routing.</summary>
    public IReadOnlySet<RoutingFact> Routing { get; init; } = ImmutableHashSet<RoutingFact>.Empty;

    /// <summary>The names of the <see cref="RoutingConditions"/> that are being watched.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    public static DiscoveredNetwork FromState(NetworkState state, DateTimeOffset at) =>
        new(
            [.. state.Devices.Select(device => device.Name)],
            [.. state.Links.Select(link => link.Cable)],
            state.RetiredLinks,
            state.Devices.Where(device => device.IsHost).Select(device => device.Name).ToHashSet(),
            state.Lineage,
            at
        )
        {
            HasUnnamedDevices = state.Devices.Any(device => device.Name == device.Address),
            PortLocations = state.PortLocations,
            ConfirmedUntil = state.ConfirmedUntil,
            Routing = state.Routing,
            Conditions = [.. state.Conditions.Select(condition => condition.Name)],
        };

    /// <summary>The groups of links that share a line card, a stack member or a physical port.</summary>
    public IReadOnlyList<DeviceGroup> SharedHardwareGroups =>
        field ??= DeviceGroupFinder.Find(Cables, end =>
            PortLocations.GetValueOrDefault((end.Device, end.Port)) is { } location
                ? new(location.PhysicalPort, new(location.LineCard, location.Chassis))
                : default
        );
}
