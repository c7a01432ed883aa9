using System.Text.Json.Serialization;
using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>
/// The wire form of a <see cref="LocalPortResolver"/>: a device's interfaces, how they are stacked, and the numbers
/// that LLDP and the bridge give them.
/// </summary>
internal sealed record InterfacesDto(
    [property: JsonPropertyName("ports")] PortDto[] Ports,
    [property: JsonPropertyName("stack")] InterfaceStackDto Stack,
    [property: JsonPropertyName("lldp_ports")] LldpPortDto[] LldpPorts,
    [property: JsonPropertyName("bridge_ports")] IReadOnlyDictionary<int, int?> IfIndexByBridgePort
)
{
    public static InterfacesDto From(LocalPortResolver resolver) =>
        new(
            Ports: [.. resolver.Table.All.Select(PortDto.From)],
            Stack: InterfaceStackDto.From(resolver.Table.Stack),
            LldpPorts:
            [
                .. resolver.AdvertisedPorts.Select(port => new LldpPortDto(
                    port.Key,
                    port.Value.Id,
                    port.Value.Description
                )),
            ],
            IfIndexByBridgePort: resolver.IfIndexByBridgePort
        );

    public LocalPortResolver ToDomain()
    {
        if (Array.Exists(Ports, port => port.IfIndex is null))
        {
            throw new FormatException("A port in the interface table has no ifIndex.");
        }

        var table = new PortTable([.. Ports.Select(port => port.ToDomain())], Stack.ToDomain());
        var advertisedPorts = LldpPorts.ToDictionary(port => port.Number, port => (port.Id, port.Description));
        return new LocalPortResolver(table, advertisedPorts, IfIndexByBridgePort.ToDictionary());
    }
}

/// <summary>The wire form of <see cref="Port"/>.</summary>
internal sealed record PortDto(
    [property: JsonPropertyName("if_index")] int? IfIndex,
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("status")] string Status,
    [property: JsonPropertyName("nameless")] bool IsNameless,
    [property: JsonPropertyName("if_type")] int? IfType,
    [property: JsonPropertyName("if_name")] string? IfName,
    [property: JsonPropertyName("description")] string? Description,
    [property: JsonPropertyName("alias")] string? Alias,
    [property: JsonPropertyName("mac")] string? Mac,
    [property: JsonPropertyName("out_of_band")] bool IsOutOfBand
)
{
    public static PortDto From(Port port) =>
        new(
            IfIndex: port.IfIndex,
            Name: port.Name,
            Status: EnumNames.PortStatuses.GetName(port.Status),
            IsNameless: port.IsNameless,
            IfType: port.Type,
            IfName: port.IfName,
            Description: port.Description,
            Alias: port.Alias,
            Mac: port.Mac,
            IsOutOfBand: port.IsOutOfBand
        );

    public Port ToDomain() =>
        new(IfIndex, Name)
        {
            Status = EnumNames.PortStatuses.Parse(Status),
            IsNameless = IsNameless,
            Type = IfType,
            IfName = IfName,
            Description = Description,
            Alias = Alias,
            Mac = Mac,
            IsOutOfBand = IsOutOfBand,
        };
}

/// <summary>The wire form of <see cref="InterfaceStack"/>.</summary>
internal sealed record InterfaceStackDto(
    [property: JsonPropertyName("layers")] InterfaceLayerDto[] StackEntries,
    [property: JsonPropertyName("lag_members")] InterfaceLayerDto[] LagEntries,
    [property: JsonPropertyName("lacp_ports")] int[] LacpPorts
)
{
    public static InterfaceStackDto From(InterfaceStack stack) =>
        new(
            StackEntries: [.. stack.StackEntries.Select(entry => new InterfaceLayerDto(entry.Upper, entry.Lower))],
            LagEntries: [.. stack.LagEntries.Select(entry => new InterfaceLayerDto(entry.Upper, entry.Lower))],
            LacpPorts: [.. stack.LacpPorts]
        );

    public InterfaceStack ToDomain() =>
        new(
            [.. StackEntries.Select(entry => (entry.Upper, entry.Lower))],
            [.. LagEntries.Select(entry => (entry.Upper, entry.Lower))],
            [.. LacpPorts]
        );
}

/// <summary>The ifIndex values of two interfaces, of which the upper one runs over the lower one.</summary>
internal sealed record InterfaceLayerDto(
    [property: JsonPropertyName("upper")] int Upper,
    [property: JsonPropertyName("lower")] int Lower
);

/// <summary>The port id and description that a device advertises for one LLDP port number.</summary>
internal sealed record LldpPortDto(
    [property: JsonPropertyName("number")] int Number,
    [property: JsonPropertyName("id")] string? Id,
    [property: JsonPropertyName("description")] string? Description
);
