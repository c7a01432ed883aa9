using System.Text;

namespace Netfloor.Snmp;

/// <summary>An immutable SNMP value of any type. The default value is <see cref="SnmpType.Unreadable"/>.</summary>
public readonly struct SnmpValue
{
    private readonly byte[]? _bytes;
    private readonly long _number;

    private SnmpValue(SnmpType type, long number, byte[]? bytes)
    {
        Type = type;
        _number = number;
        _bytes = bytes;
    }

    public SnmpType Type { get; }

    /// <summary>The number, or null if the type is not numeric. A Counter64 of 2^63 or more is negative here.</summary>
    public long? Number => IsNumeric(Type) ? _number : null;

    /// <summary>The content of a string, an address or an encoded OID. It is empty for a number.</summary>
    public ReadOnlySpan<byte> Bytes => _bytes;

    /// <summary>The OID that the value holds, or null if it has another type or is malformed.</summary>
    public Oid? Identifier => Type == SnmpType.Identifier ? Ber.DecodeOid(_bytes) : null;

    /// <summary>
    /// Whether this is a real value, and not a null, an unreadable value or a "no such object" marker.
    /// </summary>
    public bool Exists => Type is not (SnmpType.Unreadable or SnmpType.Null or >= SnmpType.NoSuchObject);

    internal static SnmpValue Unreadable => default;

    public static SnmpValue Of(long number, SnmpType type = SnmpType.Number) => new(type, number, bytes: null);

    public static SnmpValue Of(ReadOnlySpan<byte> bytes, SnmpType type = SnmpType.Octets) =>
        new(type, number: 0, bytes.ToArray());

    public static SnmpValue Of(string text) => new(SnmpType.Octets, number: 0, Encoding.UTF8.GetBytes(text));

    public static SnmpValue Of(Oid oid) => new(SnmpType.Identifier, number: 0, Ber.EncodeOid(oid));

    /// <summary>Creates a value that has a type and no content, such as <see cref="SnmpType.NoSuchObject"/>.</summary>
    public static SnmpValue Empty(SnmpType type) => new(type, number: 0, bytes: null);

    internal static bool IsNumeric(SnmpType type) =>
        type is SnmpType.Number or SnmpType.Counter32 or SnmpType.Gauge32 or SnmpType.TimeTicks or SnmpType.Counter64;
}

/// <summary>An SNMP variable binding, which is an OID with its value.</summary>
public readonly record struct VarBind(Oid Oid, SnmpValue Value);
