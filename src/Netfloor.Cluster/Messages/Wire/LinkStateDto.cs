using System.Text.Json.Serialization;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="LinkState"/>.</summary>
internal sealed record LinkStateDto(
    [property: JsonPropertyName("cable")] CableDto Cable,
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("status")] string Status,
    [property: JsonPropertyName("outages")] long Outages
)
{
    public static LinkStateDto From(LinkState link) =>
        new(
            Cable: CableDto.From(link.Cable),
            Name: link.Name,
            Status: EnumNames.PortStatuses.GetName(link.Status),
            Outages: link.Outages
        );

    public LinkState ToDomain() => new(Cable.ToDomain(), Name, EnumNames.PortStatuses.Parse(Status), Outages);
}
