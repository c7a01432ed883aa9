using System.Collections.Immutable;
using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery;

/// <summary>What one device says about itself, its ports and its neighbours. Immutable.</summary>
public sealed record DeviceReading
{
    internal DeviceReading(LocalPortResolver localPorts) => PortResolver = localPorts;

    /// <summary>sysName, or else the name that it advertises.</summary>
    public string? Name => Names.Count > 0 ? Names[0] : null;

    public string? ChassisId { get; init; }

    public PortTable Ports => PortResolver.Table;

    public IReadOnlyList<Neighbor> Neighbors { get; init; } = [];

    /// <summary>Whether the list of neighbours is data. An empty table is; a missing MIB or a broken walk is not.</summary>
    public bool KnowsNeighbors { get; init; }

    /// <summary>What could not be read, and the likely cause.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal IReadOnlyList<string> Names { get; init; } = [];

    internal string? BridgeMac { get; init; }

    internal LocalPortResolver PortResolver { get; }

    /// <summary>The protocols whose tables were read.</summary>
    internal IReadOnlySet<string> Protocols { get; init; } = Discovery.Routing.DiscoveryProtocols.All;

    internal RoutingReading Routing { get; init; } = RoutingReading.None;

    /// <summary>By ifIndex, for the ports that are on a line card or a stack member.</summary>
    internal IReadOnlyDictionary<int, PortHardware> HardwareByIfIndex { get; init; } =
        ImmutableDictionary<int, PortHardware>.Empty;

    /// <summary>For how long its neighbours go on listing it after its last frame.</summary>
    internal TimeSpan HoldTime { get; init; }

    /// <summary>It says that it neither routes nor bridges.</summary>
    internal bool IsHost { get; init; }

    /// <summary>It serves hrSystemUptime, which outlasts a restart of the agent.</summary>
    internal bool HasHostUptime { get; init; }

    /// <summary>Whether two addresses lead to one device. A name alone does not show that: many are left at their default.</summary>
    public bool IsSameDeviceAs(DeviceReading other) =>
        Name == other.Name && Hardware is { } hardware && hardware == other.Hardware;

    private string? Hardware =>
        ChassisId ?? BridgeMac ?? Ports.All.Select(port => port.Mac).Max(StringComparer.Ordinal);
}
