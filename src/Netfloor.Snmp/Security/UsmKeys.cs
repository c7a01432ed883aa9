using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace Netfloor.Snmp.Security;

/// <summary>The authentication and privacy keys of an SNMPv3 user for one engine (RFC 3414 and RFC 7860).</summary>
/// <remarks>
/// A password is repeated to fill one mebibyte and hashed into a master key. The master key is then hashed together
/// with the engine id, which is called localization, so that each device has different keys.
/// </remarks>
internal sealed class UsmKeys(UserCredentials user, byte[] engineId)
{
    private const int RepeatedPasswordLength = 1024 * 1024;

    // Deriving a master key takes milliseconds and gives the same result for every device, so the keys are cached. The
    // privacy key also depends on the authentication protocol, so it is cached for the whole user.
    private static readonly ConditionalWeakTable<Authentication, byte[]> AuthMasterKeys = [];
    private static readonly ConditionalWeakTable<UserCredentials, byte[]> PrivMasterKeys = [];

    public UserCredentials User => user;

    /// <summary>The length in bytes of the message authentication code, or zero if the user does not sign.</summary>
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

    public byte[] PrivKey => field ??= DerivePrivKey();

    private byte[] AuthKey => field ??= DeriveAuthKey();

    private AuthProtocol Protocol => user.Authentication!.Protocol;

    private HashAlgorithmName Algorithm =>
        Protocol == AuthProtocol.SHA ? HashAlgorithmName.SHA1 : new HashAlgorithmName(Protocol.ToString());

    /// <summary>Computes the message authentication code, which is a truncated HMAC.</summary>
    public byte[] ComputeMac(ReadOnlySpan<byte> message)
    {
        var hmac =
            Protocol == AuthProtocol.SHA224
                ? Sha224.Hmac(AuthKey, message)
                : CryptographicOperations.HmacData(Algorithm, AuthKey, message);
        return hmac[..MacLength];
    }

    private byte[] DeriveAuthKey()
    {
        var masterKey = AuthMasterKeys.GetValue(user.Authentication!, auth => DeriveMasterKey(auth.Password.Bytes));
        return Localize(masterKey);
    }

    private byte[] DerivePrivKey()
    {
        var privacy = user.Privacy!;
        var masterKey = PrivMasterKeys.GetValue(user, _ => DeriveMasterKey(privacy.Password.Bytes));
        var key = Localize(masterKey);
        var keyLength = privacy.Protocol switch
        {
            PrivProtocol.DES or PrivProtocol.AES => 16,
            PrivProtocol.AES192 or PrivProtocol.AES192C => 24,
            _ => 32,
        };
        if (key.Length < keyLength)
        {
            // The shortest hash has 16 bytes, so one extension is always enough.
            var usesReederExtension = privacy.Protocol is PrivProtocol.AES192C or PrivProtocol.AES256C;
            var extension = usesReederExtension ? Localize(DeriveMasterKey(key)) : Hash(key);
            key = [.. key, .. extension];
        }

        return key[..keyLength];
    }

    private byte[] DeriveMasterKey(byte[] password)
    {
        // The spare room at the end lets the last copy of the password run over.
        var repeated = new byte[RepeatedPasswordLength + password.Length];
        for (var offset = 0; offset < RepeatedPasswordLength; offset += Math.Max(1, password.Length))
        {
            password.CopyTo(repeated, offset);
        }

        return Hash(repeated.AsSpan(0, RepeatedPasswordLength));
    }

    private byte[] Localize(byte[] masterKey) => Hash([.. masterKey, .. engineId, .. masterKey]);

    private byte[] Hash(ReadOnlySpan<byte> data) =>
        Protocol == AuthProtocol.SHA224 ? Sha224.Hash(data) : CryptographicOperations.HashData(Algorithm, data);
}
