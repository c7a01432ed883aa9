using System.Collections.Immutable;
using System.IO.Compression;
using System.Net;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Netfloor.Analysis.Views;
using Netfloor.Discovery.Ports;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Messages;

/// <summary>Carries immutable values between instances, field by field, as compressed JSON.</summary>
/// <remarks>Nothing here is kept for long. Every field is required and no other is allowed, so a version with other types refuses it and does not misread it.</remarks>
internal static class MessageSerializer
{
    private static readonly JsonSerializerOptions Options = new()
    {
        TypeInfoResolver = JsonTypeInfoResolver.Combine(new FieldResolver(), new DefaultJsonTypeInfoResolver()),
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters =
        {
            new As<IPAddress, string>(address => address.ToString(), IPAddress.Parse),
            new As<Oid, uint[]>(oid => oid.Arcs.ToArray(), arcs => new(arcs)),
            new As<IReadOnlySet<string>, string[]>(set => [.. set], items => items.ToHashSet()),
            new As<PortTable, (Port[] Ports, InterfaceStack Layers)>(
                table => ([.. table.All], table.Stack),
                parts => new(parts.Ports, parts.Layers)
            ),
            new As<LiveFaults, IReadOnlyList<ComponentId>[]>(
                condition => [condition.Down, condition.Unknown, condition.InMaintenance, condition.Overloaded],
                lists => new(lists[0], lists[1], lists[2], lists[3])
            ),
            new As<ComponentLineage, ImmutableList<ComponentLineage.Step>>(
                lineage => lineage.Steps,
                steps => new(steps)
            ),
            new As<
                ImmutableDictionary<(string, string), PortHardwareLocation>,
                KeyValuePair<(string, string), PortHardwareLocation>[]
            >(map => [.. map], ImmutableDictionary.CreateRange),
        },
    };

    public static byte[] Serialize<T>(T value)
    {
        using var packed = new MemoryStream();
        using (var text = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            JsonSerializer.Serialize(text, value, Options);
        }

        return packed.ToArray();
    }

    /// <exception cref="InvalidDataException">Another version of netfloor wrote it.</exception>
    public static T Deserialize<T>(ArraySegment<byte> packed)
    {
        using var text = new ZLibStream(
            new MemoryStream(packed.Array!, packed.Offset, packed.Count),
            CompressionMode.Decompress
        );
        try
        {
            return JsonSerializer.Deserialize<T>(text, Options) ?? throw new JsonException();
        }
        catch (JsonException other)
        {
            throw new InvalidDataException("it was written by another version of netfloor", other);
        }
    }

    private sealed class FieldResolver : IJsonTypeInfoResolver
    {
        public JsonTypeInfo? GetTypeInfo(Type type, JsonSerializerOptions options)
        {
            if (
                Nullable.GetUnderlyingType(type) is not null
                || JsonTypeInfo.CreateJsonTypeInfo(type, options) is not { Kind: JsonTypeInfoKind.Object } info
            )
            {
                return null;
            }

            info.CreateObject = () => RuntimeHelpers.GetUninitializedObject(type);
            var fields = type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
            foreach (var field in fields.Where(field => !field.IsDefined(typeof(JsonIgnoreAttribute))))
            {
                // The compiler calls a property's field <Name>k__BackingField.
                var property = info.CreateJsonPropertyInfo(field.FieldType, field.Name.TrimStart('<').Split('>')[0]);
                (property.Get, property.Set, property.IsRequired) = (field.GetValue, field.SetValue, true);
                info.Properties.Add(property);
            }

            return info;
        }
    }

    private sealed class As<T, TParts>(Func<T, TParts> split, Func<TParts, T> join) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            join(JsonSerializer.Deserialize<TParts>(ref reader, options)!);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, split(value), options);
    }
}
