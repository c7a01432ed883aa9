using System.Text.Json.Serialization;

namespace Netfloor.History.Observations;

/// <summary>The source-generated serializer for the JSON in which observations are stored.</summary>
[JsonSourceGenerationOptions(
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    UseStringEnumConverter = true
)]
[JsonSerializable(typeof(Observation))]
internal sealed partial class ObservationJsonContext : JsonSerializerContext;
