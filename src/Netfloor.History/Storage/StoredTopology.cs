using System.Collections.Immutable;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>A link as it was last discovered. The port name is empty at an end that is a shared segment.</summary>
public sealed record StoredLink(string Name, string From, string FromPort, string To, string ToPort)
{
    /// <summary>When the link was retired, or null. A retired link leaves the model but keeps its history.</summary>
    public DateTimeOffset? RetiredAt { get; init; }
}

/// <summary>The devices and links that discovery has stored.</summary>
/// <param name="DeviceNames">The device name at each address, so that an unreachable device keeps its name.</param>
/// <param name="Links">All links, including retired ones.</param>
public sealed record StoredTopology(IReadOnlyDictionary<string, string> DeviceNames, IReadOnlyList<StoredLink> Links)
{
    internal ComponentLineage Lineage { get; init; } = ComponentLineage.Empty;

    /// <summary>The devices that carry no transit traffic by design, such as hosts.</summary>
    internal IReadOnlySet<string> NonTransitDevices { get; init; } = ImmutableHashSet<string>.Empty;

    internal ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; init; } = [];

    /// <summary>The routing facts that held when the network was last polled.</summary>
    internal ImmutableHashSet<RoutingFact> Routing => RoutingHistory.Current;

    internal RoutingHistory RoutingHistory { get; init; } = RoutingHistory.Empty;

    /// <summary>The names of the routing conditions that have not been removed, in order.</summary>
    internal IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>The history of every routing condition, removed or not, by name.</summary>
    internal ImmutableDictionary<string, ConditionHistory> ConditionHistories { get; init; } = [];
}
