using System.Text.Json.Serialization;
using Netfloor.Reliability;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The wire form of <see cref="ComponentId"/>.</summary>
internal sealed record ComponentIdDto(
    [property: JsonPropertyName("kind")] string Kind,
    [property: JsonPropertyName("name")] string Name
)
{
    public static ComponentIdDto From(ComponentId id) =>
        new(Kind: EnumNames.ComponentKinds.GetName(id.Kind), Name: id.Name);

    public ComponentId ToDomain() => new(EnumNames.ComponentKinds.Parse(Kind), Name);

    public static ComponentIdDto[] FromAll(IEnumerable<ComponentId> ids) => [.. ids.Select(From)];

    public static ComponentId[] AllToDomain(ComponentIdDto[] ids) => Array.ConvertAll(ids, id => id.ToDomain());
}
