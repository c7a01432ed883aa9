using System.Formats.Asn1;
using System.Security.Cryptography;
using Netfloor.Snmp.Security;

namespace Netfloor.Snmp.Wire;

/// <summary>Whether an SNMPv3 message is authenticated and encrypted, as the two low bits of its flags say.</summary>
internal enum SecurityLevel : byte
{
    None = 0,
    Auth = 1,
    AuthPriv = 3,
}

/// <summary>
/// Why an SNMPv3 message was refused. Each member's number is that of the counter under usmStats that a Report carries.
/// </summary>
internal enum UsmError : uint
{
    UnsupportedSecurityLevel = 1,
    NotInTimeWindow = 2,
    UnknownUser = 3,
    UnknownEngine = 4,
    WrongDigest = 5,
    Decryption = 6,
}

/// <summary>
/// A PDU with the engine and the context name that it applies to. This is the part that is encrypted.
/// </summary>
internal sealed record ScopedPdu(byte[] EngineId, byte[] Context, Pdu Pdu);

/// <summary>An SNMPv3 message (RFC 3412) under the user-based security model (USM, RFC 3414).</summary>
/// <remarks>
/// The properties are the message's header. A decoded message also keeps its datagram, for <see cref="IsAuthentic"/>
/// and <see cref="ReadScopedPdu"/>. Nothing in it can be trusted until <see cref="IsAuthentic"/> has returned true.
/// </remarks>
/// <param name="Id">The message id, which a reply repeats.</param>
/// <param name="Level">Whether the message is authenticated and encrypted.</param>
/// <param name="IsReportable">Whether the receiver should send a Report if it refuses the message.</param>
/// <param name="Engine">The id and clock of the authoritative engine.</param>
/// <param name="User">The user's name, in UTF-8.</param>
internal sealed record UsmMessage(int Id, SecurityLevel Level, bool IsReportable, EngineClock Engine, byte[] User)
{
    private const int UserBasedSecurityModel = 3;
    private const int MaxMessageLength = 65_507;
    private const int MaxEngineIdLength = 32;
    private const int MaxUserNameLength = 32;
    private const byte SecurityLevelMask = 0b011;
    private const byte ReportableFlag = 0b100;

    // These fields are set only in a decoded message. The ranges are positions in the datagram.
    private byte[] _datagram = [];
    private Range _macRange;
    private Range _scopedPduRange;
    private byte[] _salt = [];

    /// <summary>The parent OID of the counters in <see cref="UsmError"/>.</summary>
    public static Oid UsmStats { get; } = Oid.Parse("1.3.6.1.6.3.15.1.1");

    public static SecurityLevel GetSecurityLevel(UserCredentials user) =>
        user switch
        {
            { Authentication: null } => SecurityLevel.None,
            { Privacy: null } => SecurityLevel.Auth,
            _ => SecurityLevel.AuthPriv,
        };

    /// <summary>Decodes a datagram's header. Returns null if it is malformed or is not SNMPv3 with USM.</summary>
    public static UsmMessage? Decode(byte[] datagram)
    {
        try
        {
            return DecodeOrThrow(datagram);
        }
        catch (AsnContentException)
        {
            return null;
        }
    }

    /// <summary>Returns whether a decoded message carries the right message authentication code (MAC).</summary>
    /// <remarks>
    /// The MAC is checked on the bytes as received, because encoding them again may give other bytes.
    /// </remarks>
    public bool IsAuthentic(UsmKeys keys)
    {
        if (Level == SecurityLevel.None || keys.MacLength == 0)
        {
            return false;
        }

        byte[] withZeroedMac = [.. _datagram];
        withZeroedMac.AsSpan(_macRange).Clear();
        return CryptographicOperations.FixedTimeEquals(keys.ComputeMac(withZeroedMac), _datagram.AsSpan(_macRange));
    }

    /// <summary>Returns the content of a decoded message, or null if it cannot be decrypted or is malformed.</summary>
    /// <param name="keys">The user's keys, which are needed only if the message is encrypted.</param>
    public ScopedPdu? ReadScopedPdu(UsmKeys? keys)
    {
        try
        {
            ReadOnlySpan<byte> content = _datagram.AsSpan(_scopedPduRange);
            if (Level == SecurityLevel.AuthPriv)
            {
                if (keys?.User.Privacy is null || _salt.Length != Ciphers.SaltLength)
                {
                    return null;
                }

                content = Ciphers.Decrypt(keys, Engine, _salt, content);
            }

            var reader = new BerReader(content).ReadSequence();
            var engineId = reader.ReadOctets().ToArray();
            var context = reader.ReadOctets().ToArray();
            return new ScopedPdu(engineId, context, Pdu.Read(ref reader));
        }
        catch (Exception failure) when (failure is AsnContentException or CryptographicException)
        {
            return null;
        }
    }

    /// <summary>
    /// Encodes a datagram with this header, and encrypts and signs it as the security level requires.
    /// </summary>
    /// <param name="content">The PDU to carry.</param>
    /// <param name="keys">The user's keys, which may be null at <see cref="SecurityLevel.None"/>.</param>
    public byte[] Encode(ScopedPdu content, UsmKeys? keys)
    {
        var isEncrypted = Level == SecurityLevel.AuthPriv;
        var isSigned = Level != SecurityLevel.None;
        var salt = isEncrypted ? RandomNumberGenerator.GetBytes(Ciphers.SaltLength) : [];
        var writer = Ber.CreateWriter();
        using (writer.PushSequence())
        {
            writer.WriteInteger((int)SnmpVersion.V3);
            WriteGlobalData(writer);
            writer.WriteOctetString(EncodeSecurityParameters(macLength: isSigned ? keys!.MacLength : 0, salt));
            if (isEncrypted)
            {
                var plaintext = Ber.CreateWriter();
                WriteScopedPdu(plaintext, content);
                writer.WriteOctetString(Ciphers.Encrypt(keys!, Engine, salt, plaintext.Encode()));
            }
            else
            {
                WriteScopedPdu(writer, content);
            }
        }

        var datagram = writer.Encode();
        if (isSigned)
        {
            // The MAC is computed while its own field is all zeros. Decoding the datagram shows where that field is.
            var macRange = Decode(datagram)!._macRange;
            keys!.ComputeMac(datagram).CopyTo(datagram.AsSpan(macRange));
        }

        return datagram;
    }

    private static UsmMessage? DecodeOrThrow(byte[] datagram)
    {
        var reader = new BerReader(datagram).ReadSequence();
        if ((SnmpVersion)reader.ReadInteger() != SnmpVersion.V3)
        {
            return null;
        }

        var globalData = reader.ReadSequence();
        var id = globalData.ReadInteger();

        // The sender's maximum message size is not needed.
        globalData.ReadInteger();

        // Flags of the wrong length are read as all set, which demands the highest security level.
        var flags = globalData.ReadOctets() is [var onlyByte] ? onlyByte : byte.MaxValue;
        var level = (SecurityLevel)(flags & SecurityLevelMask);
        var securityModel = globalData.ReadInteger();
        if (securityModel != UserBasedSecurityModel || !Enum.IsDefined(level))
        {
            return null;
        }

        var security = new BerReader(reader.ReadOctets()).ReadSequence();
        var engineId = security.ReadOctets().ToArray();
        var boots = security.ReadInteger();
        var time = security.ReadInteger();
        var user = security.ReadOctets().ToArray();
        if (engineId.Length > MaxEngineIdLength || user.Length > MaxUserNameLength)
        {
            return null;
        }

        var mac = security.ReadOctets();
        var salt = security.ReadOctets();
        var scopedPdu = level == SecurityLevel.AuthPriv ? reader.ReadOctets() : reader.Remaining;
        var isReportable = (flags & ReportableFlag) != 0;
        return new UsmMessage(id, level, isReportable, new EngineClock(engineId, boots, time), user)
        {
            _datagram = datagram,
            _macRange = FindRange(mac, datagram),
            _salt = salt.ToArray(),
            _scopedPduRange = FindRange(scopedPdu, datagram),
        };
    }

    /// <summary>Returns the position of a slice within the datagram, or an empty range for an empty slice.</summary>
    private static Range FindRange(ReadOnlySpan<byte> slice, byte[] datagram) =>
        datagram.AsSpan().Overlaps(slice, out var offset) ? offset..(offset + slice.Length) : default;

    private static void WriteScopedPdu(AsnWriter writer, ScopedPdu content)
    {
        using (writer.PushSequence())
        {
            writer.WriteOctetString(content.EngineId);
            writer.WriteOctetString(content.Context);
            content.Pdu.Write(writer);
        }
    }

    private void WriteGlobalData(AsnWriter writer)
    {
        var flags = (byte)((byte)Level | (IsReportable ? ReportableFlag : 0));
        using (writer.PushSequence())
        {
            writer.WriteInteger(Id);
            writer.WriteInteger(MaxMessageLength);
            writer.WriteOctetString([flags]);
            writer.WriteInteger(UserBasedSecurityModel);
        }
    }

    private byte[] EncodeSecurityParameters(int macLength, byte[] salt)
    {
        var writer = Ber.CreateWriter();
        using (writer.PushSequence())
        {
            writer.WriteOctetString(Engine.Id);
            writer.WriteInteger(Engine.Boots);
            writer.WriteInteger(Engine.Time);
            writer.WriteOctetString(User);
            writer.WriteOctetString(new byte[macLength]);
            writer.WriteOctetString(salt);
        }

        return writer.Encode();
    }
}
