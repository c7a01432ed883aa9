using System.Text.Json.Serialization;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="DeviceState"/>.</summary>
internal sealed record DeviceStateDto(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("address")] string Address,
    [property: JsonPropertyName("status")] string Status,
    [property: JsonPropertyName("reachable")] bool? IsReachable,
    [property: JsonPropertyName("poll_duration")] TimeSpan? PollDuration,
    [property: JsonPropertyName("failure")] string? Failure,
    [property: JsonPropertyName("host")] bool IsHost,
    [property: JsonPropertyName("overloaded")] bool IsOverloaded
)
{
    public static DeviceStateDto From(DeviceState device) =>
        new(
            Name: device.Name,
            Address: device.Address,
            Status: EnumNames.PortStatuses.GetName(device.Status),
            IsReachable: device.Reachable,
            PollDuration: device.PollDuration,
            Failure: device.Failure,
            IsHost: device.IsHost,
            IsOverloaded: device.IsOverloaded
        );

    public DeviceState ToDomain() =>
        new(Name, Address, EnumNames.PortStatuses.Parse(Status), IsReachable, PollDuration, Failure)
        {
            IsHost = IsHost,
            IsOverloaded = IsOverloaded,
        };
}
