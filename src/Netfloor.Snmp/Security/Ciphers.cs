using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Netfloor.Snmp.Security;

namespace Netfloor.Snmp;

/// <summary>The privacy protocols: DES in CBC mode (RFC 3414) and AES in CFB mode (RFC 3826).</summary>
public static class Ciphers
{
    internal const int SaltLength = 8;

    /// <summary>Whether this machine can do it. DES needs OpenSSL's legacy provider.</summary>
    public static bool IsAvailable(PrivProtocol protocol)
    {
        try
        {
            var keys = new UsmKeys(
                new UserCredentials(
                    "test",
                    new(AuthProtocol.SHA512, new Secret("self-test")),
                    new(protocol, new Secret("self-test"))
                ),
                [1]
            );
            return Transform(keys, 0, 0, new byte[SaltLength], [0], encrypt: true).Length > 0;
        }
        catch (Exception failure) when (failure is CryptographicException or PlatformNotSupportedException)
        {
            return false;
        }
    }

    /// <exception cref="CryptographicException">The key is a weak one for DES.</exception>
    [SuppressMessage("Security", "CA5351", Justification = "Old devices have nothing else, and the user chooses it.")]
    internal static byte[] Transform(
        UsmKeys keys,
        int boots,
        int time,
        byte[] salt,
        ReadOnlySpan<byte> data,
        bool encrypt
    )
    {
        // The platform's ciphers take whole blocks only.
        var isDes = keys.User.Privacy!.Protocol == PrivProtocol.DES;
        var block = isDes ? 8 : 16;
        var padded = new byte[(data.Length + block - 1) / block * block];
        data.CopyTo(padded);
        if (isDes)
        {
            using var des = DES.Create();
            des.Key = keys.PrivKey[..8];
            byte[] start = [.. keys.PrivKey[8..].Zip(salt, (a, b) => (byte)(a ^ b))];
            return encrypt
                ? des.EncryptCbc(padded, start, PaddingMode.None)
                : des.DecryptCbc(padded, start, PaddingMode.None);
        }

        using var aes = Aes.Create();
        aes.Key = keys.PrivKey;
        byte[] vector = [.. new byte[8], .. salt];
        BinaryPrimitives.WriteInt32BigEndian(vector, boots);
        BinaryPrimitives.WriteInt32BigEndian(vector.AsSpan(4), time);
        return (
            encrypt
                ? aes.EncryptCfb(padded, vector, PaddingMode.None, 128)
                : aes.DecryptCfb(padded, vector, PaddingMode.None, 128)
        )[..data.Length];
    }
}
