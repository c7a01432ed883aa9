using System.Text;

namespace Netfloor.Snmp;

/// <summary>The type of a value. Each has the number of its tag.</summary>
public enum SnmpType : byte
{
    /// <summary>Something that could not be decoded. It spoils one cell and no more.</summary>
    Unreadable = 0,
    Number = 0x02,
    Octets = 0x04,
    Null = 0x05,
    Identifier = 0x06,
    IpAddress = 0x40,
    Counter32 = 0x41,
    Gauge32 = 0x42,
    TimeTicks = 0x43,
    Opaque = 0x44,
    Counter64 = 0x46,
    NoSuchObject = 0x80,
    NoSuchInstance = 0x81,
    EndOfMibView = 0x82,
}

public readonly struct SnmpValue
{
    private readonly byte[]? _bytes;
    private readonly long _number;

    private SnmpValue(SnmpType type, long number, byte[]? bytes) => (Type, _number, _bytes) = (type, number, bytes);

    public SnmpType Type { get; }

    /// <summary>The value of any numeric type. A Counter64 beyond 2^63 comes out negative.</summary>
    public long? Number => IsNumeric(Type) ? _number : null;

    /// <summary>The content of a string or an address. Empty for a number.</summary>
    public ReadOnlySpan<byte> Bytes => _bytes;

    public Oid? Identifier => Type == SnmpType.Identifier ? Ber.DecodeOid(_bytes) : null;

    public bool Exists => Type is not (SnmpType.Unreadable or SnmpType.Null or >= SnmpType.NoSuchObject);

    public static SnmpValue Of(long number, SnmpType type = SnmpType.Number) => new(type, number, null);

    public static SnmpValue Of(ReadOnlySpan<byte> bytes, SnmpType type = SnmpType.Octets) =>
        new(type, 0, bytes.ToArray());

    public static SnmpValue Of(string text) => new(SnmpType.Octets, 0, Encoding.UTF8.GetBytes(text));

    public static SnmpValue Of(Oid oid) => new(SnmpType.Identifier, 0, Ber.EncodeOid(oid));

    /// <summary>A value that has a type and no content, such as <see cref="SnmpType.NoSuchObject"/>.</summary>
    public static SnmpValue Empty(SnmpType type) => new(type, 0, null);

    internal static bool IsNumeric(SnmpType type) =>
        type is SnmpType.Number or SnmpType.Counter32 or SnmpType.Gauge32 or SnmpType.TimeTicks or SnmpType.Counter64;
}

public readonly record struct VarBind(Oid Oid, SnmpValue Value);
