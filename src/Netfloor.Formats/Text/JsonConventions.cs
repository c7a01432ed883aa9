using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Netfloor.Formats.Text;

/// <summary>Defines how netfloor writes JSON: properties and enum values in snake case, and times in UTC.</summary>
internal static class JsonConventions
{
    /// <summary>Gets the options for files and pipes. Characters that matter only in HTML are not escaped.</summary>
    public static JsonSerializerOptions Indented { get; } =
        Apply(new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    /// <summary>Adds the conventions to <paramref name="options"/>, and returns the same instance.</summary>
    public static JsonSerializerOptions Apply(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower));
        options.Converters.Add(new UtcTimeConverter());
        return options;
    }

    /// <summary>Writes times as ISO 8601 in UTC, whatever their offset.</summary>
    private sealed class UtcTimeConverter : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => reader.GetDateTimeOffset();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(DisplayFormat.Time(value));
    }
}
