using System.Collections.Immutable;
using Netfloor.Discovery.Cabling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Modelling;

/// <summary>What discovery has found.</summary>
/// <param name="Devices">The polled devices' names.</param>
/// <param name="Cables">The links between them.</param>
/// <param name="RetiredLinks">The names of links that were found once and are gone.</param>
/// <param name="Hosts">The devices that neither route nor bridge.</param>
/// <param name="Lineage">What its links and devices were called before.</param>
/// <param name="At">When.</param>
internal sealed record DiscoveredNetwork(
    IReadOnlyList<string> Devices,
    IReadOnlyList<Cable> Cables,
    IReadOnlySet<string> RetiredLinks,
    IReadOnlySet<string> Hosts,
    ComponentLineage Lineage,
    DateTimeOffset At
)
{
    /// <summary>A device has never answered, and so may have any name.</summary>
    public bool HasUnnamedDevices { get; init; }

    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; init; } = [];

    /// <summary>The history is read up to here, if this is set.</summary>
    public DateTimeOffset? ConfirmedUntil { get; init; }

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
        };

    /// <summary>The links that share a card, a stack member or a port.</summary>
    public IReadOnlyList<DeviceGroup> SharedHardwareGroups =>
        field ??= DeviceGroupFinder.Find(Cables, end =>
            PortLocations.GetValueOrDefault((end.Device, end.Port)) is { } place
                ? new(place.PhysicalPort, new(place.LineCard, place.Chassis))
                : default
        );
}
