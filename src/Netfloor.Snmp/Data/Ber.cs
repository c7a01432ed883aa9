using System.Formats.Asn1;

namespace Netfloor.Snmp;

/// <summary>
/// Encodes and decodes the contents of values in the Basic Encoding Rules of ASN.1 (BER, ITU-T X.690).
/// </summary>
/// <remarks>
/// Numbers and OIDs are decoded here, because real agents pad them in ways that System.Formats.Asn1 rejects.
/// </remarks>
internal static class Ber
{
    /// <summary>The bits of a tag that hold its number. If all are set, the number follows in further bytes.</summary>
    public const int TagNumberMask = 0x1F;

    private const int TagClassMask = 0xC0;
    private const int ConstructedTagBit = 0x20;
    private const int InitialWriterCapacity = 1024;

    // An OID is a series of subidentifiers. Each is written seven bits to a byte, with the high bit set in every byte
    // but its last. The first subidentifier holds two arcs, as 40 * first + second, and the first arc is at most 2.
    private const int BitsPerOidByte = 7;
    private const uint OidByteMask = 0x7F;
    private const byte ContinuationBit = 0x80;
    private const int MaxBytesPerSubidentifier = 5;
    private const uint FirstArcMultiplier = 40;
    private const uint MaxFirstArc = 2;

    public static AsnWriter CreateWriter() => new(AsnEncodingRules.BER, InitialWriterCapacity);

    public static Asn1Tag DecodeTag(byte tag) =>
        new((TagClass)(tag & TagClassMask), tag & TagNumberMask, isConstructed: (tag & ConstructedTagBit) != 0);

    /// <summary>Decodes a big-endian integer with any amount of padding. Returns null if it exceeds 64 bits.</summary>
    public static long? DecodeNumber(ReadOnlySpan<byte> content, bool isSigned)
    {
        var isNegative = isSigned && content is [> (byte)sbyte.MaxValue, ..];
        var significantBytes = content.TrimStart(isNegative ? byte.MaxValue : byte.MinValue);
        if (significantBytes.Length > sizeof(long))
        {
            return null;
        }

        var number = isNegative ? -1L : 0;
        foreach (var nextByte in significantBytes)
        {
            number = (number << 8) | nextByte;
        }

        return number;
    }

    /// <summary>Decodes an OID. Returns null if it is cut short, or has too many arcs or too large an arc.</summary>
    public static Oid? DecodeOid(ReadOnlySpan<byte> content)
    {
        Span<uint> arcs = stackalloc uint[Oid.MostArcs];
        var arcCount = 0;
        var subidentifier = 0UL;
        foreach (var nextByte in content)
        {
            subidentifier = (subidentifier << BitsPerOidByte) | (nextByte & OidByteMask);
            if (subidentifier > uint.MaxValue || arcCount == arcs.Length)
            {
                return null;
            }

            if (nextByte >= ContinuationBit)
            {
                continue;
            }

            if (arcCount == 0)
            {
                arcs[0] = (uint)Math.Min(subidentifier / FirstArcMultiplier, MaxFirstArc);
                subidentifier -= FirstArcMultiplier * arcs[0];
                arcCount++;
            }

            arcs[arcCount] = (uint)subidentifier;
            arcCount++;
            subidentifier = 0;
        }

        var isCutShort = content is [.., >= ContinuationBit];
        return isCutShort ? null : new Oid(arcs[..arcCount]);
    }

    /// <summary>Encodes an OID. One with fewer than two arcs is padded with zeros.</summary>
    public static byte[] EncodeOid(Oid oid)
    {
        var arcs = oid.Arcs;
        var firstArc = arcs.Length > 0 ? arcs[0] : 0;
        var secondArc = arcs.Length > 1 ? arcs[1] : 0;
        Span<byte> content = stackalloc byte[MaxBytesPerSubidentifier * (arcs.Length + 1)];
        var length = WriteSubidentifier(content, ((ulong)FirstArcMultiplier * firstArc) + secondArc);
        for (var i = 2; i < arcs.Length; i++)
        {
            length += WriteSubidentifier(content[length..], arcs[i]);
        }

        return content[..length].ToArray();
    }

    /// <summary>Writes raw content under any tag, even one that AsnWriter reserves for its own methods.</summary>
    public static void WritePrimitive(this AsnWriter writer, byte tag, ReadOnlySpan<byte> content)
    {
        // A length below 128 is one byte. A longer one starts with 0x80 plus the number of bytes that hold it.
        ReadOnlySpan<byte> length = content.Length switch
        {
            < 0x80 => [(byte)content.Length],
            < 0x100 => [0x81, (byte)content.Length],
            _ => [0x82, (byte)(content.Length >> 8), (byte)content.Length],
        };
        writer.WriteEncodedValue([tag, .. length, .. content]);
    }

    /// <summary>Writes one subidentifier of an OID, and returns the number of bytes written.</summary>
    private static int WriteSubidentifier(Span<byte> destination, ulong subidentifier)
    {
        var length = ((int)ulong.Log2(subidentifier) / BitsPerOidByte) + 1;
        for (var i = 0; i < length; i++)
        {
            var bytesLeft = length - 1 - i;
            var bits = (byte)((subidentifier >> (BitsPerOidByte * bytesLeft)) & OidByteMask);
            destination[i] = bytesLeft > 0 ? (byte)(bits | ContinuationBit) : bits;
        }

        return length;
    }
}
