using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking.Specs;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="DiscoveredNetwork"/>.</summary>
internal sealed record DiscoveredNetworkDto(
    [property: JsonPropertyName("devices")] string[] Devices,
    [property: JsonPropertyName("cables")] CableDto[] Cables,
    [property: JsonPropertyName("retired_links")] string[] RetiredLinks,
    [property: JsonPropertyName("hosts")] string[] Hosts,
    [property: JsonPropertyName("lineage")] LineageStepDto[] Lineage,
    [property: JsonPropertyName("at")] DateTimeOffset At,
    [property: JsonPropertyName("has_unnamed_devices")] bool HasUnnamedDevices,
    [property: JsonPropertyName("port_locations")] PortLocationDto[] PortLocations,
    [property: JsonPropertyName("confirmed_until")] DateTimeOffset? ConfirmedUntil,
    [property: JsonPropertyName("routing")] string[][] Routing,
    [property: JsonPropertyName("conditions")] string[] Conditions
)
{
    public static DiscoveredNetworkDto From(DiscoveredNetwork network) =>
        new(
            Devices: [.. network.Devices],
            Cables: [.. network.Cables.Select(CableDto.From)],
            RetiredLinks: [.. network.RetiredLinks],
            Hosts: [.. network.Hosts],
            Lineage: [.. network.Lineage.Steps.Select(LineageStepDto.From)],
            At: network.At,
            HasUnnamedDevices: network.HasUnnamedDevices,
            PortLocations:
            [
                .. network.PortLocations.Select(port =>
                    PortLocationDto.From(port.Key.Device, port.Key.Port, port.Value)
                ),
            ],
            ConfirmedUntil: network.ConfirmedUntil,
            Routing: [.. network.Routing.Select(fact => fact.ToWords())],
            Conditions: [.. network.Conditions]
        );

    public DiscoveredNetwork ToDomain() =>
        new(
            Devices,
            [.. Cables.Select(cable => cable.ToDomain())],
            RetiredLinks.ToHashSet(),
            Hosts.ToHashSet(),
            new ComponentLineage([.. Lineage.Select(step => step.ToDomain())]),
            At
        )
        {
            HasUnnamedDevices = HasUnnamedDevices,
            PortLocations = PortLocations.ToImmutableDictionary(
                port => (port.Device, port.Port),
                port => port.ToDomain()
            ),
            ConfirmedUntil = ConfirmedUntil,
            Routing = Routing.Select(ParseFact).ToHashSet(),
            Conditions = Conditions,
        };

    // A fact that is passed over might be the one that forbids a path.
    private static RoutingFact ParseFact(string[] words) =>
        RoutingFactFormat.FromWords(words)
        ?? throw new FormatException($"'{string.Join(' ', words)}' is not a known routing fact.");
}

/// <summary>The wire form of <see cref="Cable"/>.</summary>
internal sealed record CableDto(
    [property: JsonPropertyName("from_device")] string FromDevice,
    [property: JsonPropertyName("from_port")] string FromPort,
    [property: JsonPropertyName("to_device")] string ToDevice,
    [property: JsonPropertyName("to_port")] string ToPort
)
{
    public static CableDto From(Cable cable) =>
        new(FromDevice: cable.From.Device, FromPort: cable.From.Port, ToDevice: cable.To.Device, ToPort: cable.To.Port);

    public Cable ToDomain() => new(new LinkEnd(FromDevice, FromPort), new LinkEnd(ToDevice, ToPort));
}

/// <summary>The wire form of one replacement of a component by another in a <see cref="ComponentLineage"/>.</summary>
internal sealed record LineageStepDto(
    [property: JsonPropertyName("old")] ComponentIdDto Old,
    [property: JsonPropertyName("new")] ComponentIdDto New,
    [property: JsonPropertyName("certain")] bool IsCertain,
    [property: JsonPropertyName("at")] DateTimeOffset? At
)
{
    public static LineageStepDto From(ComponentLineage.Step step) =>
        new(
            Old: ComponentIdDto.From(step.Old),
            New: ComponentIdDto.From(step.New),
            IsCertain: step.IsCertain,
            At: step.At
        );

    public ComponentLineage.Step ToDomain() => new(Old.ToDomain(), New.ToDomain(), IsCertain, At);
}

/// <summary>The wire form of a <see cref="PortHardwareLocation"/>, with the port that it belongs to.</summary>
internal sealed record PortLocationDto(
    [property: JsonPropertyName("device")] string Device,
    [property: JsonPropertyName("port")] string Port,
    [property: JsonPropertyName("physical_port")] string? PhysicalPort,
    [property: JsonPropertyName("line_card")] string? LineCard,
    [property: JsonPropertyName("chassis")] string? Chassis
)
{
    public static PortLocationDto From(string device, string port, PortHardwareLocation location) =>
        new(
            Device: device,
            Port: port,
            PhysicalPort: location.PhysicalPort,
            LineCard: location.LineCard,
            Chassis: location.Chassis
        );

    public PortHardwareLocation ToDomain() => new(PhysicalPort, LineCard, Chassis);
}
