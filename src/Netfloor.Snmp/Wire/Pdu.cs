using System.Formats.Asn1;
using System.Security.Cryptography;

namespace Netfloor.Snmp.Wire;

internal enum PduType : byte
{
    Get = 0xA0,
    GetNext = 0xA1,
    Response = 0xA2,
    TrapV1 = 0xA4,
    GetBulk = 0xA5,
    Inform = 0xA6,
    Trap = 0xA7,
    Report = 0xA8,
}

internal enum PduError
{
    None = 0,
    TooBig = 1,
    NoSuchName = 2,
    General = 5,
    NoAccess = 6,
    Authorization = 16,
}

/// <summary>A request, reply or notification, apart from the message that carries it.</summary>
internal sealed record Pdu(PduType Type, int Id, IReadOnlyList<VarBind> VarBinds)
{
    public PduError Error { get; init; }

    /// <summary>Which binding is to blame, from 1. In a GETBULK this field holds the repetitions.</summary>
    public int ErrorIndex { get; init; }

    /// <summary>Unpredictable, since a reply may come from any address and is known only by this.</summary>
    public static int NewId() => RandomNumberGenerator.GetInt32(1, int.MaxValue);

    public static Pdu CreateRequest(PduType type, IEnumerable<Oid> oids) =>
        new(type, NewId(), [.. oids.Select(oid => new VarBind(oid, SnmpValue.Empty(SnmpType.Null)))]);

    public static Pdu Read(ref BerReader outer)
    {
        var reader = new BerReader(outer.ReadAny(out var tag));
        if ((PduType)tag == PduType.TrapV1)
        {
            return ReadTrapV1(reader);
        }

        var (id, error, index) = (reader.ReadInteger(), reader.ReadInteger(), reader.ReadInteger());
        return new Pdu((PduType)tag, id, ReadVarBinds(reader.ReadSequence()))
        {
            Error = (PduError)error,
            ErrorIndex = index,
        };
    }

    public void Write(AsnWriter writer)
    {
        using var pdu = writer.PushSequence(Ber.DecodeTag((byte)Type));
        writer.WriteInteger(Id);
        writer.WriteInteger((int)Error);
        writer.WriteInteger(ErrorIndex);
        using var list = writer.PushSequence();
        foreach (var (oid, value) in VarBinds)
        {
            using var binding = writer.PushSequence();
            writer.WritePrimitive((byte)SnmpType.Identifier, Ber.EncodeOid(oid));
            if (value.Number is not { } number)
            {
                writer.WritePrimitive(
                    (byte)(value.Type == SnmpType.Unreadable ? SnmpType.Null : value.Type),
                    value.Bytes
                );
            }
            else if (value.Type == SnmpType.Number)
            {
                writer.WriteInteger(number);
            }
            else
            {
                writer.WriteInteger(unchecked((ulong)number), Ber.DecodeTag((byte)value.Type));
            }
        }
    }

    // Its header becomes the two bindings that say the same in later versions.
    private static Pdu ReadTrapV1(BerReader reader)
    {
        const int EnterpriseSpecific = 6;
        var (enterprise, origin) = (reader.ReadOid(), SnmpValue.Of(reader.ReadAny(out _), SnmpType.IpAddress));
        var (generic, specific) = (reader.ReadInteger(), reader.ReadInteger());
        reader.ReadAny(out _);
        var kind = generic is >= 0 and < EnterpriseSpecific
            ? TrapOids.SnmpTraps.Append((uint)generic + 1)
            : enterprise.Append(0, (uint)specific);
        return new Pdu(
            PduType.TrapV1,
            0,
            [
                new VarBind(TrapOids.SnmpTrapOid, SnmpValue.Of(kind)),
                new VarBind(TrapOids.SnmpTrapAddress, origin),
                .. ReadVarBinds(reader.ReadSequence()),
            ]
        );
    }

    private static List<VarBind> ReadVarBinds(BerReader list)
    {
        var bindings = new List<VarBind>();
        while (list.HasMore)
        {
            var binding = list.ReadSequence();
            bindings.Add(new VarBind(binding.ReadOid(), ReadValue(binding)));
        }

        return bindings;
    }

    private static SnmpValue ReadValue(BerReader binding)
    {
        try
        {
            var content = binding.ReadAny(out var tag);
            var type = (SnmpType)tag;
            return !Enum.IsDefined(type) ? default
                : !SnmpValue.IsNumeric(type) ? SnmpValue.Of(content, type)
                : Ber.DecodeNumber(content, signed: type == SnmpType.Number) is { } number ? SnmpValue.Of(number, type)
                : default;
        }
        catch (AsnContentException)
        {
            return default;
        }
    }
}
