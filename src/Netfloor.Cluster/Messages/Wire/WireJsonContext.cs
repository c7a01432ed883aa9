using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>The source-generated JSON metadata of the messages' data transfer objects (DTOs).</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(PollResultDto[]))]
[JsonSerializable(typeof(DeviceReadingDto))]
[JsonSerializable(typeof(WatchListDto))]
[JsonSerializable(typeof(PairForwardingDto[]))]
[JsonSerializable(typeof(LinkStateDto[]))]
[JsonSerializable(typeof(DeviceStateDto[]))]
[JsonSerializable(typeof(NetworkStateHeaderDto))]
[JsonSerializable(typeof(DiscoveredNetworkDto))]
[JsonSerializable(typeof(PairReportDto))]
[JsonSerializable(typeof(ReportHeaderDto))]
[JsonSerializable(typeof(LeaderHeartbeatDto))]
internal sealed partial class WireJsonContext : JsonSerializerContext
{
    /// <summary>
    /// Options that reject a missing field, an unknown field and a misplaced null. A message whose fields differ from
    /// its DTO's is therefore refused and not misread, even if the format version was not raised.
    /// </summary>
    public static JsonSerializerOptions StrictOptions => field ??= CreateStrictOptions();

    private static JsonSerializerOptions CreateStrictOptions() =>
        new()
        {
            TypeInfoResolver = Default.WithAddedModifier(RejectNullItems),
            RespectRequiredConstructorParameters = true,
            RespectNullableAnnotations = true,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        };

    // RespectNullableAnnotations checks properties, but not the items of an array.
    private static void RejectNullItems(JsonTypeInfo type)
    {
        if (type.Kind != JsonTypeInfoKind.Enumerable)
        {
            return;
        }

        type.OnDeserialized = collection =>
        {
            if (collection is object?[] items && Array.Exists(items, item => item is null))
            {
                throw new JsonException("An array holds null.");
            }
        };
    }
}
