using System.Formats.Asn1;
using System.Security.Cryptography;
using Netfloor.Snmp.Security;

namespace Netfloor.Snmp.Wire;

/// <summary>The low bits of a message's flags.</summary>
internal enum SecurityLevel : byte
{
    None = 0,
    Auth = 1,
    AuthPriv = 3,
}

/// <summary>Why a message was refused: the last arc but one of the counter that a Report carries.</summary>
internal enum UsmError : uint
{
    UnsupportedSecurityLevel = 1,
    NotInTimeWindow = 2,
    UnknownUser = 3,
    UnknownEngine = 4,
    WrongDigest = 5,
    Decryption = 6,
}

/// <summary>Which engine a message is about, and that engine's clock.</summary>
internal sealed record EngineClock(byte[] Id, int Boots, int Time);

internal sealed record ScopedPdu(byte[] EngineId, byte[] Context, Pdu Pdu);

/// <summary>An SNMPv3 datagram under the user-based security model. Nothing in it can be trusted before <see cref="IsAuthentic"/>.</summary>
internal sealed record UsmMessage(int Id, SecurityLevel Level, bool IsReportable, EngineClock Engine, byte[] User)
{
    private const int UserBasedModel = 3;
    private const int LargestMessage = 65_507;
    private const int LongestName = 32;
    private const byte Reportable = 4;

    private byte[] _datagram = [];
    private Range _mac;
    private Range _data;
    private byte[] _salt = [];

    public static Oid UsmStats { get; } = Oid.Parse("1.3.6.1.6.3.15.1.1");

    public static SecurityLevel GetSecurityLevel(UserCredentials user) =>
        user.Authentication is null ? SecurityLevel.None
        : user.Privacy is null ? SecurityLevel.Auth
        : SecurityLevel.AuthPriv;

    /// <summary>Null for anything that is not such a message.</summary>
    public static UsmMessage? Decode(byte[] datagram)
    {
        try
        {
            var reader = new BerReader(datagram).ReadSequence();
            var version = (SnmpVersion)reader.ReadInteger();
            var header = reader.ReadSequence();
            var (id, _, flags, model) = (
                header.ReadInteger(),
                header.ReadInteger(),
                header.ReadOctets() is [var only] ? only : byte.MaxValue,
                header.ReadInteger()
            );
            var security = new BerReader(reader.ReadOctets()).ReadSequence();
            var (engine, user) = (
                new EngineClock(security.ReadOctets().ToArray(), security.ReadInteger(), security.ReadInteger()),
                security.ReadOctets().ToArray()
            );
            var level = (SecurityLevel)(flags & 3);
            return
                version != SnmpVersion.V3
                || model != UserBasedModel
                || !Enum.IsDefined(level)
                || engine.Id.Length > LongestName
                || user.Length > LongestName
                ? null
                : new UsmMessage(id, level, (flags & Reportable) != 0, engine, user)
                {
                    _datagram = datagram,
                    _mac = RangeOf(security.ReadOctets(), datagram),
                    _salt = security.ReadOctets().ToArray(),
                    _data = RangeOf(level == SecurityLevel.AuthPriv ? reader.ReadOctets() : reader.Remaining, datagram),
                };
        }
        catch (AsnContentException)
        {
            return null;
        }
    }

    /// <summary>Checked on the bytes as they came, since encoding them again need not give the same.</summary>
    public bool IsAuthentic(UsmKeys keys)
    {
        byte[] zeroed = [.. _datagram];
        zeroed.AsSpan(_mac).Clear();
        return Level != SecurityLevel.None
            && keys.MacLength > 0
            && CryptographicOperations.FixedTimeEquals(keys.ComputeMac(zeroed), _datagram.AsSpan(_mac));
    }

    /// <summary>Null if it cannot be decrypted or read.</summary>
    public ScopedPdu? ReadScopedPdu(UsmKeys? keys)
    {
        try
        {
            var isSealed = Level == SecurityLevel.AuthPriv;
            if (isSealed && (keys?.User.Privacy is null || _salt.Length != Ciphers.SaltLength))
            {
                return null;
            }

            var scoped = new BerReader(
                isSealed
                    ? Ciphers.Transform(
                        keys!,
                        Engine.Boots,
                        Engine.Time,
                        _salt,
                        _datagram.AsSpan(_data),
                        encrypt: false
                    )
                    : _datagram.AsSpan(_data)
            ).ReadSequence();
            return new ScopedPdu(scoped.ReadOctets().ToArray(), scoped.ReadOctets().ToArray(), Pdu.Read(ref scoped));
        }
        catch (Exception failure) when (failure is AsnContentException or CryptographicException)
        {
            return null;
        }
    }

    /// <param name="content">What it carries.</param>
    /// <param name="keys">May be null at <see cref="SecurityLevel.None"/>.</param>
    public byte[] Encode(ScopedPdu content, UsmKeys? keys)
    {
        var (scoped, security, writer) = (Ber.CreateWriter(), Ber.CreateWriter(), Ber.CreateWriter());
        var salt = Level == SecurityLevel.AuthPriv ? RandomNumberGenerator.GetBytes(Ciphers.SaltLength) : [];
        using (scoped.PushSequence())
        {
            scoped.WriteOctetString(content.EngineId);
            scoped.WriteOctetString(content.Context);
            content.Pdu.Write(scoped);
        }

        using (security.PushSequence())
        {
            security.WriteOctetString(Engine.Id);
            security.WriteInteger(Engine.Boots);
            security.WriteInteger(Engine.Time);
            security.WriteOctetString(User);
            security.WriteOctetString(new byte[Level == SecurityLevel.None ? 0 : keys!.MacLength]);
            security.WriteOctetString(salt);
        }

        using (writer.PushSequence())
        {
            writer.WriteInteger((int)SnmpVersion.V3);
            using (writer.PushSequence())
            {
                writer.WriteInteger(Id);
                writer.WriteInteger(LargestMessage);
                writer.WriteOctetString([(byte)((byte)Level | (IsReportable ? Reportable : 0))]);
                writer.WriteInteger(UserBasedModel);
            }

            writer.WriteOctetString(security.Encode());
            if (Level == SecurityLevel.AuthPriv)
            {
                writer.WriteOctetString(
                    Ciphers.Transform(keys!, Engine.Boots, Engine.Time, salt, scoped.Encode(), encrypt: true)
                );
            }
            else
            {
                scoped.CopyTo(writer);
            }
        }

        var datagram = writer.Encode();
        if (Level != SecurityLevel.None)
        {
            keys!.ComputeMac(datagram).CopyTo(datagram.AsSpan(Decode(datagram)!._mac));
        }

        return datagram;
    }

    private static Range RangeOf(ReadOnlySpan<byte> part, byte[] whole) =>
        whole.AsSpan().Overlaps(part, out var offset) ? offset..(offset + part.Length) : default;
}
