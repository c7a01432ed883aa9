using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Netfloor.Snmp.Security;

namespace Netfloor.Snmp;

/// <summary>
/// Encrypts and decrypts SNMPv3 messages with the privacy protocols: DES in CBC mode (RFC 3414) and AES in CFB mode
/// (RFC 3826).
/// </summary>
public static class Ciphers
{
    internal const int SaltLength = 8;

    private const int DesBlockLength = 8;
    private const int DesKeyLength = 8;
    private const int AesBlockLength = 16;
    private const int AesFeedbackBits = 128;

    /// <summary>
    /// Returns whether this machine supports a privacy protocol. DES needs OpenSSL's legacy provider.
    /// </summary>
    public static bool IsAvailable(PrivProtocol protocol)
    {
        var password = new Secret("self-test");
        var user = new UserCredentials(
            "test",
            new Authentication(AuthProtocol.SHA512, password),
            new Privacy(protocol, password)
        );
        var engine = new EngineClock(Id: [1], Boots: 0, Time: 0);
        try
        {
            return Encrypt(new UsmKeys(user, engine.Id), engine, new byte[SaltLength], plaintext: [0]).Length > 0;
        }
        catch (Exception failure) when (failure is CryptographicException or PlatformNotSupportedException)
        {
            return false;
        }
    }

    /// <exception cref="CryptographicException">The key is one of the weak keys of DES.</exception>
    internal static byte[] Encrypt(UsmKeys keys, EngineClock engine, byte[] salt, ReadOnlySpan<byte> plaintext) =>
        UsesDes(keys)
            ? TransformWithDes(keys.PrivKey, salt, plaintext, isEncrypting: true)
            : TransformWithAes(keys.PrivKey, engine, salt, plaintext, isEncrypting: true);

    /// <exception cref="CryptographicException">The key is one of the weak keys of DES.</exception>
    internal static byte[] Decrypt(UsmKeys keys, EngineClock engine, byte[] salt, ReadOnlySpan<byte> ciphertext) =>
        UsesDes(keys)
            ? TransformWithDes(keys.PrivKey, salt, ciphertext, isEncrypting: false)
            : TransformWithAes(keys.PrivKey, engine, salt, ciphertext, isEncrypting: false);

    private static bool UsesDes(UsmKeys keys) => keys.User.Privacy!.Protocol == PrivProtocol.DES;

    [SuppressMessage("Security", "CA5351", Justification = "Old devices have nothing else, and the user chooses it.")]
    private static byte[] TransformWithDes(byte[] key, byte[] salt, ReadOnlySpan<byte> data, bool isEncrypting)
    {
        // The first half of the key is the DES key. The second half, XORed with the salt, is the initialization vector.
        using var des = DES.Create();
        des.Key = key[..DesKeyLength];
        byte[] iv = [.. key[DesKeyLength..].Zip(salt, (keyByte, saltByte) => (byte)(keyByte ^ saltByte))];
        var padded = PadToWholeBlocks(data, DesBlockLength);
        return isEncrypting
            ? des.EncryptCbc(padded, iv, PaddingMode.None)
            : des.DecryptCbc(padded, iv, PaddingMode.None);
    }

    private static byte[] TransformWithAes(
        byte[] key,
        EngineClock engine,
        byte[] salt,
        ReadOnlySpan<byte> data,
        bool isEncrypting
    )
    {
        using var aes = Aes.Create();
        aes.Key = key;

        // The initialization vector is the engine's boot count, then its time, and then the salt.
        byte[] iv = [.. new byte[2 * sizeof(int)], .. salt];
        BinaryPrimitives.WriteInt32BigEndian(iv, engine.Boots);
        BinaryPrimitives.WriteInt32BigEndian(iv.AsSpan(sizeof(int)), engine.Time);

        // CFB needs no padding, but .NET accepts only whole blocks, so padding is added and then cut off.
        var padded = PadToWholeBlocks(data, AesBlockLength);
        var transformed = isEncrypting
            ? aes.EncryptCfb(padded, iv, PaddingMode.None, AesFeedbackBits)
            : aes.DecryptCfb(padded, iv, PaddingMode.None, AesFeedbackBits);
        return transformed[..data.Length];
    }

    private static byte[] PadToWholeBlocks(ReadOnlySpan<byte> data, int blockLength)
    {
        var blockCount = (data.Length + blockLength - 1) / blockLength;
        var padded = new byte[blockCount * blockLength];
        data.CopyTo(padded);
        return padded;
    }
}
