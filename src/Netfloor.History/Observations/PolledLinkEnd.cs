using System.Text.Json.Serialization;

namespace Netfloor.History.Observations;

/// <summary>One end of a link, with the neighbours and routing peers that it has while the link works.</summary>
/// <param name="Device">The device's node name.</param>
/// <param name="Port">The port's name.</param>
/// <param name="ExpectedNeighbors">The device name of each expected neighbour, by neighbour key.</param>
internal sealed record PolledLinkEnd(
    [property: JsonPropertyName("device")] string Device,
    [property: JsonPropertyName("port")] string Port,
    [property: JsonPropertyName("hears")] IReadOnlyDictionary<string, string> ExpectedNeighbors
)
{
    /// <summary>The key of a neighbour that is expected on this port but has not been listed there yet.</summary>
    public const string UnknownNeighborKey = "";

    /// <summary>The device name of each routing peer that this end has had over the link, by peer key.</summary>
    [JsonPropertyName("peers")]
    public IReadOnlyDictionary<string, string>? ExpectedPeers { get; init; }

    [JsonPropertyName("place")]
    public PortHardwareLocation? Location { get; init; }

    /// <summary>Returns the routing protocol of a peer, which is the first word of the peer's key.</summary>
    public static string GetProtocol(string key)
    {
        var space = key.IndexOf(' ');
        return space >= 0 ? key[..space] : key;
    }
}

/// <summary>The hardware that a port shares with other ports of its device.</summary>
/// <param name="PhysicalPort">The physical port that this port is a logical unit of.</param>
/// <param name="LineCard">The line card that holds the port.</param>
/// <param name="Chassis">The stack member that holds the port.</param>
internal sealed record PortHardwareLocation(
    [property: JsonPropertyName("socket")] string? PhysicalPort,
    [property: JsonPropertyName("card")] string? LineCard,
    [property: JsonPropertyName("chassis")] string? Chassis
);
