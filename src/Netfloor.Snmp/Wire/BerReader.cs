using System.Formats.Asn1;

namespace Netfloor.Snmp.Wire;

/// <summary>Steps through BER values. Throws <see cref="AsnContentException"/>, and nothing else, on any malformed input.</summary>
internal ref struct BerReader(ReadOnlySpan<byte> data)
{
    public const byte Sequence = 0x30;
    private ReadOnlySpan<byte> _rest = data;

    public readonly bool HasMore => !_rest.IsEmpty;

    public readonly ReadOnlySpan<byte> Remaining => _rest;

    public ReadOnlySpan<byte> ReadAny(out byte tag)
    {
        // SNMP has no tag of several bytes, and no end-of-contents mark that stands alone.
        if (_rest is [] or [0, ..] || (_rest[0] & 0x1F) == 0x1F)
        {
            throw new AsnContentException();
        }

        AsnDecoder.ReadEncodedValue(_rest, AsnEncodingRules.BER, out var offset, out var length, out var consumed);
        var content = _rest.Slice(offset, length);
        tag = _rest[0];
        _rest = _rest[consumed..];
        return content;
    }

    public ReadOnlySpan<byte> ReadContent(byte expected)
    {
        var content = ReadAny(out var tag);
        return tag == expected ? content : throw new AsnContentException();
    }

    public BerReader ReadSequence() => new(ReadContent(Sequence));

    public ReadOnlySpan<byte> ReadOctets() => ReadContent((byte)SnmpType.Octets);

    /// <summary>A header field. Some agents leave out the zero before a high bit, so only the low 32 bits count.</summary>
    public int ReadInteger() =>
        unchecked(
            (int)(Ber.DecodeNumber(ReadContent((byte)SnmpType.Number), signed: true) ?? throw new AsnContentException())
        );

    public Oid ReadOid() => Ber.DecodeOid(ReadContent((byte)SnmpType.Identifier)) ?? throw new AsnContentException();
}
