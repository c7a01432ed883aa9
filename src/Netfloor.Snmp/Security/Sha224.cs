using System.Buffers.Binary;
using System.Numerics;

namespace Netfloor.Snmp.Security;

/// <summary>Computes SHA-224 (FIPS 180-4) and its HMAC (RFC 2104), which SNMPv3 allows and .NET lacks.</summary>
/// <remarks>The working variables and the mixing functions have the names that the standard gives them.</remarks>
internal static class Sha224
{
    private const int BlockLength = 64;
    private const int DigestLength = 28;
    private const int WordsPerBlock = BlockLength / sizeof(uint);
    private const int Rounds = 64;
    private const byte EndOfDataMarker = 0x80;
    private const byte HmacInnerPad = 0x36;
    private const byte HmacOuterPad = 0x5C;

    // The standard defines its constants as bits of the fractional parts of roots of the first 64 primes. The round
    // constants come from cube roots, and the initial state from the square roots of the ninth to sixteenth primes.
    private static readonly int[] Primes = [.. Enumerable.Range(2, int.MaxValue - 2).Where(IsPrime).Take(Rounds)];
    private static readonly uint[] RoundConstants = Array.ConvertAll(Primes, prime =>
        GetRootBits(prime, degree: 3, fractionBits: 32)
    );
    private static readonly uint[] InitialState = Array.ConvertAll(Primes[8..16], prime =>
        GetRootBits(prime, degree: 2, fractionBits: 64)
    );

    public static byte[] Hash(ReadOnlySpan<byte> data)
    {
        // The data is followed by a marker, by zeros, and by its length in bits, to fill a whole number of blocks.
        var blockCount = (data.Length + sizeof(byte) + sizeof(long) + BlockLength - 1) / BlockLength;
        var padded = new byte[blockCount * BlockLength];
        data.CopyTo(padded);
        padded[data.Length] = EndOfDataMarker;
        BinaryPrimitives.WriteInt64BigEndian(padded.AsSpan(^sizeof(long)), 8L * data.Length);

        uint[] state = [.. InitialState];
        for (var offset = 0; offset < padded.Length; offset += BlockLength)
        {
            Compress(state, padded.AsSpan(offset, BlockLength));
        }

        var digest = new byte[DigestLength];
        for (var i = 0; i < DigestLength / sizeof(uint); i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(digest.AsSpan(sizeof(uint) * i), state[i]);
        }

        return digest;
    }

    /// <summary>Computes the HMAC. The key must be at most 64 bytes long, as every SNMPv3 key is.</summary>
    public static byte[] Hmac(byte[] key, ReadOnlySpan<byte> data)
    {
        var innerHash = Hash([.. XorWithPad(key, HmacInnerPad), .. data]);
        return Hash([.. XorWithPad(key, HmacOuterPad), .. innerHash]);
    }

    private static byte[] XorWithPad(byte[] key, byte pad)
    {
        var block = new byte[BlockLength];
        key.CopyTo(block, 0);
        for (var i = 0; i < block.Length; i++)
        {
            block[i] ^= pad;
        }

        return block;
    }

    private static bool IsPrime(int number) => Enumerable.Range(2, number - 2).All(divisor => number % divisor != 0);

    /// <summary>Returns the last 32 bits of a root that is truncated after a number of fractional bits.</summary>
    private static uint GetRootBits(int number, int degree, int fractionBits)
    {
        // The integer root of the scaled number is found one bit at a time, from the highest.
        var scaled = (BigInteger)number << (degree * fractionBits);
        var root = BigInteger.Zero;
        for (var bit = BigInteger.One << (int)(scaled.GetBitLength() / degree); bit > 0; bit >>= 1)
        {
            if (BigInteger.Pow(root + bit, degree) <= scaled)
            {
                root += bit;
            }
        }

        return (uint)(root & uint.MaxValue);
    }

    /// <summary>Mixes one block into the state, as in section 6.2.2 of the standard.</summary>
    private static void Compress(uint[] state, ReadOnlySpan<byte> block)
    {
        Span<uint> schedule = stackalloc uint[Rounds];
        for (var t = 0; t < WordsPerBlock; t++)
        {
            schedule[t] = BinaryPrimitives.ReadUInt32BigEndian(block[(sizeof(uint) * t)..]);
        }

        for (var t = WordsPerBlock; t < Rounds; t++)
        {
            schedule[t] =
                SmallSigma1(schedule[t - 2]) + schedule[t - 7] + SmallSigma0(schedule[t - 15]) + schedule[t - 16];
        }

        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        for (var t = 0; t < Rounds; t++)
        {
            var t1 = h + BigSigma1(e) + Choose(e, f, g) + RoundConstants[t] + schedule[t];
            var t2 = BigSigma0(a) + Majority(a, b, c);
            h = g;
            g = f;
            f = e;
            e = d + t1;
            d = c;
            c = b;
            b = a;
            a = t1 + t2;
        }

        ReadOnlySpan<uint> working = [a, b, c, d, e, f, g, h];
        for (var i = 0; i < state.Length; i++)
        {
            state[i] += working[i];
        }
    }

    private static uint Choose(uint x, uint y, uint z) => (x & y) ^ (~x & z);

    private static uint Majority(uint x, uint y, uint z) => (x & y) ^ (x & z) ^ (y & z);

    private static uint BigSigma0(uint x) => uint.RotateRight(x, 2) ^ uint.RotateRight(x, 13) ^ uint.RotateRight(x, 22);

    private static uint BigSigma1(uint x) => uint.RotateRight(x, 6) ^ uint.RotateRight(x, 11) ^ uint.RotateRight(x, 25);

    private static uint SmallSigma0(uint x) => uint.RotateRight(x, 7) ^ uint.RotateRight(x, 18) ^ (x >> 3);

    private static uint SmallSigma1(uint x) => uint.RotateRight(x, 17) ^ uint.RotateRight(x, 19) ^ (x >> 10);
}
