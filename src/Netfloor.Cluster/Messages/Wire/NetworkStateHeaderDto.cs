using System.Text.Json.Serialization;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="NetworkStateHeader"/>.</summary>
internal sealed record NetworkStateHeaderDto(
    [property: JsonPropertyName("link_chunks")] int LinkChunkCount,
    [property: JsonPropertyName("device_chunks")] int DeviceChunkCount,
    [property: JsonPropertyName("unrouted_cables")] UnroutedCableDto[] UnroutedCables,
    [property: JsonPropertyName("conditions")] WatchedConditionDto[] Conditions
)
{
    public static NetworkStateHeaderDto From(NetworkStateHeader header) =>
        new(
            LinkChunkCount: header.LinkChunkCount,
            DeviceChunkCount: header.DeviceChunkCount,
            UnroutedCables: [.. header.UnroutedCables.Select(UnroutedCableDto.From)],
            Conditions: [.. header.Conditions.Select(WatchedConditionDto.From)]
        );

    public NetworkStateHeader ToDomain() =>
        new(LinkChunkCount, DeviceChunkCount, [.. UnroutedCables.Select(cable => cable.ToDomain())])
        {
            Conditions = [.. Conditions.Select(condition => condition.ToDomain())],
        };
}

/// <summary>The wire form of <see cref="WatchedCondition"/>.</summary>
internal sealed record WatchedConditionDto(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("status")] string Status
)
{
    public static WatchedConditionDto From(WatchedCondition condition) =>
        new(Name: condition.Name, Status: EnumNames.PortStatuses.GetName(condition.Status));

    public WatchedCondition ToDomain() => new(Name, EnumNames.PortStatuses.Parse(Status));
}

/// <summary>The wire form of <see cref="UnroutedCable"/>.</summary>
internal sealed record UnroutedCableDto(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("reason")] string Reason
)
{
    public static UnroutedCableDto From(UnroutedCable cable) => new(Name: cable.Name, Reason: cable.Reason);

    public UnroutedCable ToDomain() => new(Name, Reason);
}
