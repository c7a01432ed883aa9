using System.Collections.Immutable;
using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery;

/// <summary>An immutable snapshot of what one device reports about itself, its ports and its neighbours.</summary>
public sealed record DeviceReading
{
    internal DeviceReading(LocalPortResolver localPorts) => PortResolver = localPorts;

    /// <summary>The device's sysName, or else the name that it advertises in LLDP or CDP.</summary>
    public string? Name => Names.Count > 0 ? Names[0] : null;

    /// <summary>The chassis id that the device advertises in LLDP.</summary>
    public string? ChassisId { get; init; }

    public PortTable Ports => PortResolver.Table;

    public IReadOnlyList<Neighbor> Neighbors { get; init; } = [];

    /// <summary>
    /// Whether <see cref="Neighbors"/> is complete, so that a neighbour that it lacks is really absent. This is true
    /// for an empty neighbour table, but false if the MIB is missing or its walk failed.
    /// </summary>
    public bool KnowsNeighbors { get; init; }

    /// <summary>Messages for the operator, which say what could not be read and the likely cause.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The device's distinct names from sysName, LLDP and CDP, in that order.</summary>
    internal IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>The device's dot1dBaseBridgeAddress.</summary>
    internal string? BridgeMac { get; init; }

    internal LocalPortResolver PortResolver { get; }

    /// <summary>The protocols whose tables were read.</summary>
    internal IReadOnlySet<string> Protocols { get; init; } = DiscoveryProtocols.All;

    internal RoutingReading Routing { get; init; } = RoutingReading.None;

    /// <summary>The line card and chassis of each port for which the device reports either.</summary>
    internal IReadOnlyDictionary<int, PortHardware> HardwareByIfIndex { get; init; } =
        ImmutableDictionary<int, PortHardware>.Empty;

    /// <summary>How long the device's neighbours keep listing it after its last LLDP or CDP frame.</summary>
    internal TimeSpan HoldTime { get; init; }

    /// <summary>Whether the device reports that it neither routes nor bridges.</summary>
    internal bool IsHost { get; init; }

    /// <summary>Whether the device has hrSystemUptime, which a restart of the agent alone does not reset.</summary>
    internal bool HasHostUptime { get; init; }

    /// <summary>
    /// Returns whether two readings come from one device, as when it has two addresses. Both the name and a hardware id
    /// must match, because many devices are left with their default name.
    /// </summary>
    public bool IsSameDeviceAs(DeviceReading other) =>
        Name == other.Name && GetHardwareId() is { } hardwareId && hardwareId == other.GetHardwareId();

    private string? GetHardwareId() =>
        ChassisId ?? BridgeMac ?? Ports.All.Select(port => port.Mac).Max(StringComparer.Ordinal);
}
