using System.Net;
using System.Text.Json.Serialization;
using Netfloor.Discovery.Forwarding;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="WatchList"/>.</summary>
internal sealed record WatchListDto(
    [property: JsonPropertyName("ports")] WatchedPortDto[] Ports,
    [property: JsonPropertyName("destinations")] string[] Destinations,
    [property: JsonPropertyName("suspect_destinations")] string[] SuspectDestinations,
    [property: JsonPropertyName("bgp_addresses")] string[] BgpAddresses
)
{
    public static WatchListDto From(WatchList list) =>
        new(
            Ports: [.. list.Ports.Select(WatchedPortDto.From)],
            Destinations: Format(list.RouteQueries.Destinations),
            SuspectDestinations: Format(list.RouteQueries.SuspectDestinations),
            BgpAddresses: Format(list.RouteQueries.BgpAddresses)
        );

    public WatchList ToDomain() =>
        new(
            [.. Ports.Select(port => port.ToDomain())],
            new RouteQueries(Parse(Destinations), Parse(BgpAddresses))
            {
                SuspectDestinations = Parse(SuspectDestinations),
            }
        );

    private static string[] Format(IEnumerable<IPAddress> addresses) =>
        [.. addresses.Select(address => address.ToString())];

    private static IPAddress[] Parse(string[] addresses) => Array.ConvertAll(addresses, IPAddress.Parse);
}
