using System.Formats.Asn1;

namespace Netfloor.Snmp;

/// <summary>The contents of BER values. Done by hand, since real agents pad numbers and OIDs in ways that the platform refuses.</summary>
internal static class Ber
{
    public static AsnWriter CreateWriter() => new(AsnEncodingRules.BER, initialCapacity: 1024);

    public static Asn1Tag DecodeTag(byte first) =>
        new((TagClass)(first & 0xC0), first & 0x1F, isConstructed: (first & 0x20) != 0);

    public static long? DecodeNumber(ReadOnlySpan<byte> content, bool signed)
    {
        var negative = signed && content is [>= 0x80, ..];
        content = content.TrimStart(negative ? (byte)0xFF : (byte)0);
        var number = negative ? -1L : 0;
        foreach (var next in content)
        {
            number = (number << 8) | next;
        }

        return content.Length <= sizeof(long) ? number : null;
    }

    public static Oid? DecodeOid(ReadOnlySpan<byte> content)
    {
        Span<uint> arcs = stackalloc uint[Oid.MostArcs];
        var (count, arc) = (0, 0UL);
        foreach (var next in content)
        {
            arc = (arc << 7) | (next & 0x7Fu);
            if (arc > uint.MaxValue || count == arcs.Length)
            {
                return null;
            }

            if (next < 0x80)
            {
                // The first number holds two arcs.
                if (count == 0)
                {
                    arcs[count++] = (uint)Math.Min(arc / 40, 2);
                    arc -= 40 * arcs[0];
                }

                (arcs[count++], arc) = ((uint)arc, 0);
            }
        }

        return content is [.., >= 0x80] ? null : new Oid(arcs[..count]);
    }

    public static byte[] EncodeOid(Oid oid)
    {
        var arcs = oid.Arcs;
        Span<byte> content = stackalloc byte[5 * (arcs.Length + 1)];
        var length = 0;
        for (var i = 1; i < Math.Max(arcs.Length, 2); i++)
        {
            var arc = i > 1 ? arcs[i] : (arcs.Length > 0 ? 40UL * arcs[0] : 0) + (arcs.Length > 1 ? arcs[1] : 0);
            for (var shift = 7 * ((int)ulong.Log2(arc) / 7); shift >= 0; shift -= 7)
            {
                content[length++] = (byte)(((arc >> shift) & 0x7F) | (shift > 0 ? 0x80u : 0));
            }
        }

        return content[..length].ToArray();
    }

    /// <summary>Writes content under a tag that the platform's writer keeps for its own types.</summary>
    public static void WritePrimitive(this AsnWriter writer, byte tag, ReadOnlySpan<byte> content)
    {
        ReadOnlySpan<byte> length = content.Length switch
        {
            < 0x80 => [(byte)content.Length],
            < 0x100 => [0x81, (byte)content.Length],
            _ => [0x82, (byte)(content.Length >> 8), (byte)content.Length],
        };
        writer.WriteEncodedValue([tag, .. length, .. content]);
    }
}
