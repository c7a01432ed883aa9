using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace Netfloor.Snmp.Security;

/// <summary>A user's keys, localised to one engine, as RFC 3414 and RFC 7860 make them.</summary>
internal sealed class UsmKeys(UserCredentials user, byte[] engineId)
{
    private const int Stretch = 1 << 20;

    // Stretching a password takes milliseconds, and is the same for every device.
    private static readonly ConditionalWeakTable<object, byte[]> Masters = [];

    private AuthProtocol Protocol => user.Authentication!.Protocol;

    public UserCredentials User => user;

    public byte[] EngineId => engineId;

    public int MacLength =>
        user.Authentication?.Protocol switch
        {
            null => 0,
            AuthProtocol.MD5 or AuthProtocol.SHA => 12,
            AuthProtocol.SHA224 => 16,
            AuthProtocol.SHA256 => 24,
            AuthProtocol.SHA384 => 32,
            _ => 48,
        };

    public byte[] AuthKey =>
        field ??= Localise(Masters.GetValue(user.Authentication!, _ => Master(user.Authentication!.Password.Bytes)));

    public byte[] PrivKey =>
        field ??= Extend(Localise(Masters.GetValue(user, _ => Master(user.Privacy!.Password.Bytes))));

    private HashAlgorithmName Algorithm => new(Protocol == AuthProtocol.SHA ? "SHA1" : Protocol.ToString());

    public byte[] ComputeMac(ReadOnlySpan<byte> message) =>
        (
            Protocol == AuthProtocol.SHA224
                ? Sha224.Hmac(AuthKey, message)
                : CryptographicOperations.HmacData(Algorithm, AuthKey, message)
        )[..MacLength];

    private byte[] Hash(ReadOnlySpan<byte> data) =>
        Protocol == AuthProtocol.SHA224 ? Sha224.Hash(data) : CryptographicOperations.HashData(Algorithm, data);

    private byte[] Master(byte[] password)
    {
        var stretched = new byte[Stretch + password.Length];
        for (var offset = 0; offset < Stretch; offset += Math.Max(1, password.Length))
        {
            password.CopyTo(stretched, offset);
        }

        return Hash(stretched.AsSpan(0, Stretch));
    }

    private byte[] Localise(byte[] master) => Hash([.. master, .. engineId, .. master]);

    private byte[] Extend(byte[] key)
    {
        var protocol = user.Privacy!.Protocol;
        var length = protocol switch
        {
            PrivProtocol.DES or PrivProtocol.AES => 16,
            PrivProtocol.AES192 or PrivProtocol.AES192C => 24,
            _ => 32,
        };

        // The shortest hash has 16 bytes, so one more block is always enough.
        byte[] longer =
            key.Length >= length
                ? key
                :
                [
                    .. key,
                    .. protocol is PrivProtocol.AES192C or PrivProtocol.AES256C ? Localise(Master(key)) : Hash(key),
                ];
        return longer[..length];
    }
}
