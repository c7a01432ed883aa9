using System.Net;
using System.Text.Json.Serialization;
using Netfloor.Discovery.Routing;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="RoutingReading"/>.</summary>
internal sealed record RoutingReadingDto(
    [property: JsonPropertyName("addresses")] InterfaceAddressDto[] Addresses,
    [property: JsonPropertyName("processes")] RoutingProcessDto[] Processes,
    [property: JsonPropertyName("peers")] RoutingPeerDto[] Peers,
    [property: JsonPropertyName("isis_levels")] VarBindDto[] IsisLevelStates,
    [property: JsonPropertyName("asn")] uint? Asn,
    [property: JsonPropertyName("own_address")] string? OwnAddress,
    [property: JsonPropertyName("own_address_areas")] DiscoveredAreaDto[] OwnAddressAreas,
    [property: JsonPropertyName("default_only_areas")] DiscoveredAreaDto[] DefaultOnlyAreas,
    [property: JsonPropertyName("summarized_areas")] DiscoveredAreaDto[] SummarizedAreas,
    [property: JsonPropertyName("area_values")] VarBindDto[] AreaVarBinds,
    [property: JsonPropertyName("warnings")] string[] Warnings
)
{
    public static RoutingReadingDto From(RoutingReading routing) =>
        new(
            Addresses: [.. routing.Addresses.Select(InterfaceAddressDto.From)],
            Processes: [.. routing.Processes.Select(RoutingProcessDto.From)],
            Peers: [.. routing.Peers.Select(RoutingPeerDto.From)],
            IsisLevelStates: [.. routing.IsisLevelStates.Select(VarBindDto.From)],
            Asn: routing.Asn,
            OwnAddress: routing.OwnAddress?.ToString(),
            OwnAddressAreas: [.. routing.OwnAddressAreas.Select(DiscoveredAreaDto.From)],
            DefaultOnlyAreas: [.. routing.DefaultOnlyAreas.Select(DiscoveredAreaDto.From)],
            SummarizedAreas: [.. routing.SummarizedAreas.Select(DiscoveredAreaDto.From)],
            AreaVarBinds: [.. routing.AreaVarBinds.Select(VarBindDto.From)],
            Warnings: [.. routing.Warnings]
        );

    public RoutingReading ToDomain() =>
        new(
            [.. Addresses.Select(address => address.ToDomain())],
            [.. Processes.Select(process => process.ToDomain())],
            [.. Peers.Select(peer => peer.ToDomain())]
        )
        {
            IsisLevelStates = [.. IsisLevelStates.Select(level => level.ToDomain())],
            Asn = Asn,
            OwnAddress = OwnAddress is null ? null : IPAddress.Parse(OwnAddress),
            OwnAddressAreas = [.. OwnAddressAreas.Select(area => area.ToDomain())],
            DefaultOnlyAreas = [.. DefaultOnlyAreas.Select(area => area.ToDomain())],
            SummarizedAreas = [.. SummarizedAreas.Select(area => area.ToDomain())],
            AreaVarBinds = [.. AreaVarBinds.Select(varBind => varBind.ToDomain())],
            Warnings = Warnings,
        };
}

/// <summary>The wire form of <see cref="DiscoveredArea"/>.</summary>
internal sealed record DiscoveredAreaDto(
    [property: JsonPropertyName("process")] string ProcessName,
    [property: JsonPropertyName("number")] uint? Number
)
{
    public static DiscoveredAreaDto From(DiscoveredArea area) => new(area.ProcessName, area.Number);

    public DiscoveredArea ToDomain() => new(ProcessName, Number);
}

/// <summary>The wire form of <see cref="InterfaceAddress"/>.</summary>
internal sealed record InterfaceAddressDto(
    [property: JsonPropertyName("address")] string Address,
    [property: JsonPropertyName("prefix_length")] int? PrefixLength,
    [property: JsonPropertyName("port")] PortDto Port
)
{
    public static InterfaceAddressDto From(InterfaceAddress address) =>
        new(Address: address.Address.ToString(), PrefixLength: address.PrefixLength, Port: PortDto.From(address.Port));

    public InterfaceAddress ToDomain() => new(IPAddress.Parse(Address), PrefixLength, Port.ToDomain());
}

/// <summary>The wire form of <see cref="RoutingProcess"/>.</summary>
internal sealed record RoutingProcessDto(
    [property: JsonPropertyName("protocol")] string Protocol,
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("id")] string? Id
)
{
    public static RoutingProcessDto From(RoutingProcess process) =>
        new(Protocol: process.Protocol, Name: process.Name, Id: process.Id);

    public RoutingProcess ToDomain() => new(Protocol, Name, Id);
}

/// <summary>The wire form of <see cref="RoutingPeer"/>.</summary>
internal sealed record RoutingPeerDto(
    [property: JsonPropertyName("process")] RoutingProcessDto Process,
    [property: JsonPropertyName("local_port")] PortDto? LocalPort,
    [property: JsonPropertyName("address")] string? Address,
    [property: JsonPropertyName("remote_id")] string? RemoteId,
    [property: JsonPropertyName("up")] bool IsUp,
    [property: JsonPropertyName("state")] VarBindDto[] StateVarBinds,
    [property: JsonPropertyName("hold_seconds")] int HoldSeconds,
    [property: JsonPropertyName("ospf_area")] uint? OspfArea,
    [property: JsonPropertyName("isis_level_bits")] byte IsisLevelBits,
    [property: JsonPropertyName("remote_asn")] uint? RemoteAsn
)
{
    public static RoutingPeerDto From(RoutingPeer peer) =>
        new(
            Process: RoutingProcessDto.From(peer.Process),
            LocalPort: peer.LocalPort is null ? null : PortDto.From(peer.LocalPort),
            Address: peer.Address?.ToString(),
            RemoteId: peer.RemoteId,
            IsUp: peer.IsUp,
            StateVarBinds: [.. peer.StateVarBinds.Select(VarBindDto.From)],
            HoldSeconds: peer.HoldSeconds,
            OspfArea: peer.OspfArea,
            IsisLevelBits: (byte)peer.IsisLevels,
            RemoteAsn: peer.RemoteAsn
        );

    public RoutingPeer ToDomain() =>
        new(
            Process.ToDomain(),
            LocalPort?.ToDomain(),
            Address is null ? null : IPAddress.Parse(Address),
            RemoteId,
            IsUp
        )
        {
            StateVarBinds = [.. StateVarBinds.Select(varBind => varBind.ToDomain())],
            HoldSeconds = HoldSeconds,
            OspfArea = OspfArea,
            IsisLevels = (IsisLevels)IsisLevelBits & IsisLevels.Both,
            RemoteAsn = RemoteAsn,
        };
}
