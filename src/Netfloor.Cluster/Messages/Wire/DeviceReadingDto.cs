using System.Net;
using System.Text.Json.Serialization;
using Netfloor.Discovery.Ports;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="DeviceReading"/>.</summary>
internal sealed record DeviceReadingDto(
    [property: JsonPropertyName("names")] string[] Names,
    [property: JsonPropertyName("chassis_id")] string? ChassisId,
    [property: JsonPropertyName("bridge_mac")] string? BridgeMac,
    [property: JsonPropertyName("interfaces")] InterfacesDto Interfaces,
    [property: JsonPropertyName("port_hardware")] PortHardwareDto[] PortHardware,
    [property: JsonPropertyName("neighbors")] NeighborDto[] Neighbors,
    [property: JsonPropertyName("knows_neighbors")] bool KnowsNeighbors,
    [property: JsonPropertyName("hold_time")] TimeSpan HoldTime,
    [property: JsonPropertyName("protocols")] string[] Protocols,
    [property: JsonPropertyName("routing")] RoutingReadingDto Routing,
    [property: JsonPropertyName("host")] bool IsHost,
    [property: JsonPropertyName("has_host_uptime")] bool HasHostUptime,
    [property: JsonPropertyName("warnings")] string[] Warnings
)
{
    public static DeviceReadingDto From(DeviceReading reading) =>
        new(
            Names: [.. reading.Names],
            ChassisId: reading.ChassisId,
            BridgeMac: reading.BridgeMac,
            Interfaces: InterfacesDto.From(reading.PortResolver),
            PortHardware: [.. reading.HardwareByIfIndex.Select(port => PortHardwareDto.From(port.Key, port.Value))],
            Neighbors: [.. reading.Neighbors.Select(NeighborDto.From)],
            KnowsNeighbors: reading.KnowsNeighbors,
            HoldTime: reading.HoldTime,
            Protocols: [.. reading.Protocols],
            Routing: RoutingReadingDto.From(reading.Routing),
            IsHost: reading.IsHost,
            HasHostUptime: reading.HasHostUptime,
            Warnings: [.. reading.Warnings]
        );

    public DeviceReading ToDomain() =>
        new(Interfaces.ToDomain())
        {
            Names = Names,
            ChassisId = ChassisId,
            BridgeMac = BridgeMac,
            HardwareByIfIndex = PortHardware.ToDictionary(port => port.IfIndex, port => port.ToDomain()),
            Neighbors = [.. Neighbors.Select(neighbor => neighbor.ToDomain())],
            KnowsNeighbors = KnowsNeighbors,
            HoldTime = HoldTime,
            Protocols = Protocols.ToHashSet(),
            Routing = Routing.ToDomain(),
            IsHost = IsHost,
            HasHostUptime = HasHostUptime,
            Warnings = Warnings,
        };
}

/// <summary>The wire form of a <see cref="PortHardware"/>, with the ifIndex of its port.</summary>
internal sealed record PortHardwareDto(
    [property: JsonPropertyName("if_index")] int IfIndex,
    [property: JsonPropertyName("card")] string? Card,
    [property: JsonPropertyName("chassis")] string? Chassis,
    [property: JsonPropertyName("only_card")] bool IsOnlyCard,
    [property: JsonPropertyName("only_chassis")] bool IsOnlyChassis
)
{
    public static PortHardwareDto From(int ifIndex, PortHardware hardware) =>
        new(
            IfIndex: ifIndex,
            Card: hardware.Card,
            Chassis: hardware.Chassis,
            IsOnlyCard: hardware.IsOnlyCard,
            IsOnlyChassis: hardware.IsOnlyChassis
        );

    public PortHardware ToDomain() => new(Card, Chassis, IsOnlyCard, IsOnlyChassis);
}

/// <summary>The wire form of <see cref="Neighbor"/>.</summary>
internal sealed record NeighborDto(
    [property: JsonPropertyName("protocol")] string Protocol,
    [property: JsonPropertyName("local_port")] PortDto? LocalPort,
    [property: JsonPropertyName("remote_name")] string? RemoteName,
    [property: JsonPropertyName("remote_chassis")] string? RemoteChassis,
    [property: JsonPropertyName("remote_device_id")] string? RemoteDeviceId,
    [property: JsonPropertyName("remote_port")] string? RemotePort,
    [property: JsonPropertyName("remote_port_description")] string? RemotePortDescription,
    [property: JsonPropertyName("management_addresses")] string[] ManagementAddresses,
    [property: JsonPropertyName("row_index")] uint[] RowIndex,
    [property: JsonPropertyName("identity")] VarBindDto[] IdentityVarBinds
)
{
    public static NeighborDto From(Neighbor neighbor) =>
        new(
            Protocol: neighbor.Protocol,
            LocalPort: neighbor.LocalPort is null ? null : PortDto.From(neighbor.LocalPort),
            RemoteName: neighbor.RemoteName,
            RemoteChassis: neighbor.RemoteChassis,
            RemoteDeviceId: neighbor.RemoteDeviceId,
            RemotePort: neighbor.RemotePort,
            RemotePortDescription: neighbor.RemotePortDescription,
            ManagementAddresses: [.. neighbor.ManagementAddresses.Select(address => address.ToString())],
            RowIndex: neighbor.RowIndex.Arcs.ToArray(),
            IdentityVarBinds: [.. neighbor.IdentityVarBinds.Select(VarBindDto.From)]
        );

    public Neighbor ToDomain() =>
        new(Protocol, LocalPort?.ToDomain())
        {
            RemoteName = RemoteName,
            RemoteChassis = RemoteChassis,
            RemoteDeviceId = RemoteDeviceId,
            RemotePort = RemotePort,
            RemotePortDescription = RemotePortDescription,
            ManagementAddresses = [.. ManagementAddresses.Select(IPAddress.Parse)],
            RowIndex = new Oid(RowIndex),
            IdentityVarBinds = [.. IdentityVarBinds.Select(varBind => varBind.ToDomain())],
        };
}
