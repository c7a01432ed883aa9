using System.Buffers.Binary;
using System.Numerics;

namespace Netfloor.Snmp.Security;

/// <summary>SHA-224 of FIPS 180-4, which the platform lacks.</summary>
internal static class Sha224
{
    private const int Block = 64;

    // The standard defines its constants as fractional bits of roots of the first primes.
    private static readonly int[] Primes =
    [
        .. Enumerable.Range(2, 310).Where(n => Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0)),
    ];
    private static readonly uint[] RoundConstants = Array.ConvertAll(Primes, prime =>
        LowWordOfRoot((BigInteger)prime << 96, 3)
    );
    private static readonly uint[] Start = Array.ConvertAll(Primes[8..16], prime =>
        LowWordOfRoot((BigInteger)prime << 128, 2)
    );

    public static byte[] Hash(ReadOnlySpan<byte> data)
    {
        var padded = new byte[(data.Length + 9 + Block - 1) / Block * Block];
        data.CopyTo(padded);
        padded[data.Length] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(padded.AsSpan(^8), 8L * data.Length);
        uint[] state = [.. Start];
        for (var offset = 0; offset < padded.Length; offset += Block)
        {
            Compress(state, padded.AsSpan(offset, Block));
        }

        var digest = new byte[28];
        for (var i = 0; i < 7; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(digest.AsSpan(4 * i), state[i]);
        }

        return digest;
    }

    /// <summary>For a key of at most one block, as every localised key is.</summary>
    public static byte[] Hmac(byte[] key, ReadOnlySpan<byte> data)
    {
        byte[] Padded(int pad) =>
            [.. Enumerable.Range(0, Block).Select(i => (byte)((i < key.Length ? key[i] : 0) ^ pad))];
        return Hash([.. Padded(0x5C), .. Hash([.. Padded(0x36), .. data])]);
    }

    private static uint LowWordOfRoot(BigInteger number, int degree)
    {
        var root = BigInteger.Zero;
        for (var bit = BigInteger.One << 70; bit > 0; bit >>= 1)
        {
            root += BigInteger.Pow(root + bit, degree) <= number ? bit : 0;
        }

        return (uint)(root & uint.MaxValue);
    }

    private static void Compress(uint[] state, ReadOnlySpan<byte> block)
    {
        static uint Mix(uint x, int first, int second) => uint.RotateRight(x, first) ^ uint.RotateRight(x, second);
        Span<uint> w = stackalloc uint[64];
        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        for (var t = 0; t < 64; t++)
        {
            w[t] =
                t < 16
                    ? BinaryPrimitives.ReadUInt32BigEndian(block[(4 * t)..])
                    : (Mix(w[t - 2], 17, 19) ^ (w[t - 2] >> 10))
                        + w[t - 7]
                        + (Mix(w[t - 15], 7, 18) ^ (w[t - 15] >> 3))
                        + w[t - 16];
            var first = h + (Mix(e, 6, 11) ^ uint.RotateRight(e, 25)) + ((e & f) ^ (~e & g)) + RoundConstants[t] + w[t];
            var second = (Mix(a, 2, 13) ^ uint.RotateRight(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
            (h, g, f, e, d, c, b, a) = (g, f, e, d + first, c, b, a, first + second);
        }

        ReadOnlySpan<uint> sums = [a, b, c, d, e, f, g, h];
        for (var i = 0; i < state.Length; i++)
        {
            state[i] += sums[i];
        }
    }
}
