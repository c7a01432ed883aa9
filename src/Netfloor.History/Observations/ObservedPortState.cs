using System.Text.Json.Serialization;

namespace Netfloor.History.Observations;

/// <summary>What a poll reports about one port and its link aggregation group (LAG).</summary>
/// <param name="State">The port's own state.</param>
/// <param name="Bundle">The name of the port's LAG, or null if it is in none.</param>
/// <param name="BundleState">The state of the port's LAG.</param>
/// <param name="IsDistributing">Whether the LAG sends traffic over the port, or null if that is not known.</param>
internal sealed record ObservedPortState(
    [property: JsonPropertyName("state")] OperState State,
    [property: JsonPropertyName("bundle")] string? Bundle = null,
    [property: JsonPropertyName("bundle_state")] OperState BundleState = default,
    [property: JsonPropertyName("is_distributing")] bool? IsDistributing = null
);

/// <summary>The operational state of a port, a link or a device.</summary>
internal enum OperState
{
    /// <summary>This member must stay the default value, because stored JSON leaves default values out.</summary>
    [JsonStringEnumMemberName("Unknown")]
    Unknown,

    [JsonStringEnumMemberName("Up")]
    Up,

    [JsonStringEnumMemberName("Down")]
    Down,

    /// <summary>The port is administratively down.</summary>
    [JsonStringEnumMemberName("Shut")]
    Shut,

    /// <summary>The device serves no interface table.</summary>
    [JsonStringEnumMemberName("NotServed")]
    NotServed,
}
