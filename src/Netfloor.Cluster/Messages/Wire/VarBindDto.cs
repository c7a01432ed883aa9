using System.Text.Json.Serialization;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Messages.Wire;

/// <summary>
/// The wire form of an SNMP variable binding. The type is given by its BER tag. A value of a numeric type is in
/// <c>number</c>, and any other is in <c>bytes</c>.
/// </summary>
internal sealed record VarBindDto(
    [property: JsonPropertyName("oid")] uint[] Arcs,
    [property: JsonPropertyName("tag")] byte Tag,
    [property: JsonPropertyName("number")] long? Number,
    [property: JsonPropertyName("bytes")] byte[] Bytes
)
{
    public static VarBindDto From(VarBind varBind) =>
        new(
            Arcs: varBind.Oid.Arcs.ToArray(),
            Tag: (byte)varBind.Value.Type,
            Number: varBind.Value.Number,
            Bytes: varBind.Value.Bytes.ToArray()
        );

    public VarBind ToDomain()
    {
        var type = (SnmpType)Tag;
        var value = Number is { } number ? SnmpValue.Of(number, type) : SnmpValue.Of(Bytes, type);
        return new VarBind(new Oid(Arcs), value);
    }
}
