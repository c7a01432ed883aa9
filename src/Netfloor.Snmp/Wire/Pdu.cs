using System.Formats.Asn1;
using System.Security.Cryptography;

namespace Netfloor.Snmp.Wire;

/// <summary>The kind of a PDU. Each member's number is the kind's BER tag.</summary>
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

/// <summary>The values of a response's error-status field that need handling of their own.</summary>
internal enum PduError
{
    None = 0,
    TooBig = 1,
    NoSuchName = 2,
    General = 5,
    NoAccess = 6,
    Authorization = 16,
}

/// <summary>
/// An SNMP protocol data unit (PDU, RFC 3416): a request, response or notification, without the message that carries
/// it.
/// </summary>
/// <param name="Type">The kind of PDU.</param>
/// <param name="Id">The request id, which a response repeats.</param>
/// <param name="VarBinds">The OIDs with their values. In a request the values are nulls.</param>
internal sealed record Pdu(PduType Type, int Id, IReadOnlyList<VarBind> VarBinds)
{
    // An SNMPv1 trap with a lower generic-trap number is one of the standard traps.
    private const int EnterpriseSpecificTrap = 6;

    public PduError Error { get; init; }

    /// <summary>The position of the variable binding that caused the error, counted from 1.</summary>
    public int ErrorIndex { get; init; }

    /// <summary>How many rows a GETBULK requests. It shares its field with <see cref="ErrorIndex"/>.</summary>
    public int MaxRepetitions
    {
        get => ErrorIndex;
        init => ErrorIndex = value;
    }

    public static Pdu CreateRequest(PduType type, IEnumerable<Oid> oids)
    {
        // A response may come from any address and is recognised by the id alone, so the id must be unpredictable.
        var id = RandomNumberGenerator.GetInt32(1, int.MaxValue);
        return new Pdu(type, id, [.. oids.Select(oid => new VarBind(oid, SnmpValue.Empty(SnmpType.Null)))]);
    }

    /// <summary>Reads the next value of a message as a PDU.</summary>
    /// <exception cref="AsnContentException">The PDU is malformed.</exception>
    public static Pdu Read(ref BerReader message)
    {
        var reader = new BerReader(message.ReadAny(out var tag));
        var type = (PduType)tag;
        if (type == PduType.TrapV1)
        {
            return ReadTrapV1(reader);
        }

        var id = reader.ReadInteger();
        var error = (PduError)reader.ReadInteger();
        var errorIndex = reader.ReadInteger();
        var varBinds = ReadVarBinds(reader.ReadSequence());
        return new Pdu(type, id, varBinds) { Error = error, ErrorIndex = errorIndex };
    }

    public void Write(AsnWriter writer)
    {
        using var pduScope = writer.PushSequence(Ber.DecodeTag((byte)Type));
        writer.WriteInteger(Id);
        writer.WriteInteger((int)Error);
        writer.WriteInteger(ErrorIndex);
        using var listScope = writer.PushSequence();
        foreach (var (oid, value) in VarBinds)
        {
            using var varBindScope = writer.PushSequence();
            writer.WritePrimitive((byte)SnmpType.Identifier, Ber.EncodeOid(oid));
            WriteValue(writer, value);
        }
    }

    private static void WriteValue(AsnWriter writer, SnmpValue value)
    {
        if (value.Number is not { } number)
        {
            var type = value.Type == SnmpType.Unreadable ? SnmpType.Null : value.Type;
            writer.WritePrimitive((byte)type, value.Bytes);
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

    // The header of an SNMPv1 trap is translated into the variable bindings that later versions use (RFC 3584).
    private static Pdu ReadTrapV1(BerReader reader)
    {
        var enterprise = reader.ReadOid();
        var agentAddress = SnmpValue.Of(reader.ReadAny(out _), SnmpType.IpAddress);
        var genericTrap = reader.ReadInteger();
        var specificTrap = reader.ReadInteger();

        // The time stamp is not needed.
        reader.ReadAny(out _);
        var trapOid = genericTrap is >= 0 and < EnterpriseSpecificTrap
            ? TrapOids.SnmpTraps.Append((uint)genericTrap + 1)
            : enterprise.Append(0, (uint)specificTrap);
        VarBind[] varBinds =
        [
            new VarBind(TrapOids.SnmpTrapOid, SnmpValue.Of(trapOid)),
            new VarBind(TrapOids.SnmpTrapAddress, agentAddress),
            .. ReadVarBinds(reader.ReadSequence()),
        ];
        return new Pdu(PduType.TrapV1, Id: 0, varBinds);
    }

    private static List<VarBind> ReadVarBinds(BerReader list)
    {
        var varBinds = new List<VarBind>();
        while (list.HasMore)
        {
            var varBind = list.ReadSequence();
            var oid = varBind.ReadOid();
            varBinds.Add(new VarBind(oid, ReadValue(varBind)));
        }

        return varBinds;
    }

    // A malformed value becomes "unreadable", so that the rest of the PDU can still be used.
    private static SnmpValue ReadValue(BerReader varBind)
    {
        try
        {
            var content = varBind.ReadAny(out var tag);
            return DecodeValue((SnmpType)tag, content);
        }
        catch (AsnContentException)
        {
            return SnmpValue.Unreadable;
        }
    }

    private static SnmpValue DecodeValue(SnmpType type, ReadOnlySpan<byte> content)
    {
        if (!Enum.IsDefined(type))
        {
            return SnmpValue.Unreadable;
        }

        if (!SnmpValue.IsNumeric(type))
        {
            return SnmpValue.Of(content, type);
        }

        var number = Ber.DecodeNumber(content, isSigned: type == SnmpType.Number);
        return number is null ? SnmpValue.Unreadable : SnmpValue.Of(number.Value, type);
    }
}
