using System.Text.Json.Serialization;

namespace Netfloor.History.Observations;

/// <summary>What a poll reports about a device as a whole. It is stored as part of a <see cref="PollDelta"/>.</summary>
/// <param name="HasNeighborTable">Whether a neighbour table could be read, even an empty one.</param>
/// <param name="HasAnyNeighbor">Whether the table lists a neighbour on any port, polled or not.</param>
/// <param name="HoldSeconds">How long neighbours go on listing the device after its last LLDP or CDP frame.</param>
/// <param name="IsHost">Whether the device neither routes nor bridges.</param>
/// <param name="ChassisId">The LLDP chassis id, or null while LLDP is off.</param>
/// <param name="Mac">The MAC address of the first port that has one.</param>
internal sealed record DeviceProperties(
    [property: JsonPropertyName("has_neighbor_table")] bool HasNeighborTable,
    [property: JsonPropertyName("hears_anyone")] bool HasAnyNeighbor,
    [property: JsonPropertyName("hold_seconds")] double HoldSeconds,
    [property: JsonPropertyName("is_host")] bool IsHost,
    [property: JsonPropertyName("chassis_id")] string? ChassisId,
    [property: JsonPropertyName("mac")] string? Mac
)
{
    /// <summary>The longest time that the device's routing protocols can take to notice a silent fault.</summary>
    [JsonPropertyName("routing_hold_seconds")]
    public double RoutingHoldSeconds { get; init; }

    /// <summary>The same time for each protocol. It is only stored for a device that runs several.</summary>
    [JsonPropertyName("protocol_hold_seconds")]
    public ProtocolHoldSeconds? ProtocolHoldSeconds { get; init; }

    /// <summary>Whether the IS-IS overload bit is set, or null if the device does not report it.</summary>
    [JsonPropertyName("is_overloaded")]
    public bool? IsOverloaded { get; init; }

    /// <summary>
    /// Compares two answers from one address. They come from different hardware only if they have an identifier in
    /// common to compare, and none of those matches.
    /// </summary>
    public bool MayBeSameHardware(DeviceProperties other)
    {
        var canCompareChassisIds = ChassisId is not null && other.ChassisId is not null;
        var canCompareMacs = Mac is not null && other.Mac is not null;
        if (!canCompareChassisIds && !canCompareMacs)
        {
            return true;
        }

        return (canCompareChassisIds && ChassisId == other.ChassisId) || (canCompareMacs && Mac == other.Mac);
    }
}

/// <summary>The longest hold time that each routing protocol has had on a device, or zero if it has had none.</summary>
internal sealed record ProtocolHoldSeconds(
    [property: JsonPropertyName("ospf")] double Ospf,
    [property: JsonPropertyName("isis")] double Isis,
    [property: JsonPropertyName("bgp")] double Bgp
);

/// <summary>A restart of a device's SNMP agent, as shown by its uptime.</summary>
/// <param name="At">When the agent started.</param>
/// <param name="IsWholeDevice">Whether the whole device rebooted, or null if it does not report that.</param>
internal sealed record AgentRestart(
    [property: JsonPropertyName("at")] DateTimeOffset At,
    [property: JsonPropertyName("is_whole_device")] bool? IsWholeDevice
);
