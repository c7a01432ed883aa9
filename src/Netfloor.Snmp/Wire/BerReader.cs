using System.Formats.Asn1;

namespace Netfloor.Snmp.Wire;

/// <summary>Reads consecutive values in the Basic Encoding Rules (BER) from a buffer, without copying it.</summary>
/// <remarks>Malformed input throws <see cref="AsnContentException"/>, and never any other exception.</remarks>
internal ref struct BerReader(ReadOnlySpan<byte> data)
{
    private const byte EndOfContentsTag = 0;
    private const byte SequenceTag = 0x30;

    private ReadOnlySpan<byte> _remaining = data;

    public readonly bool HasMore => !_remaining.IsEmpty;

    public readonly ReadOnlySpan<byte> Remaining => _remaining;

    /// <summary>Reads the next value, whatever its tag, and returns its content.</summary>
    public ReadOnlySpan<byte> ReadAny(out byte tag)
    {
        if (_remaining.IsEmpty)
        {
            throw new AsnContentException();
        }

        // SNMP has no tags of several bytes, and an end-of-contents mark is not a value.
        tag = _remaining[0];
        if (tag == EndOfContentsTag || (tag & Ber.TagNumberMask) == Ber.TagNumberMask)
        {
            throw new AsnContentException();
        }

        AsnDecoder.ReadEncodedValue(_remaining, AsnEncodingRules.BER, out var offset, out var length, out var consumed);
        var content = _remaining.Slice(offset, length);
        _remaining = _remaining[consumed..];
        return content;
    }

    /// <summary>Reads a SEQUENCE, and returns a reader for the values inside it.</summary>
    public BerReader ReadSequence() => new(ReadContent(SequenceTag));

    public ReadOnlySpan<byte> ReadOctets() => ReadContent((byte)SnmpType.Octets);

    /// <summary>Reads an INTEGER in a message's header, such as a request id.</summary>
    /// <remarks>Some agents get the leading zero before a high bit wrong, so only the low 32 bits are kept.</remarks>
    public int ReadInteger()
    {
        var content = ReadContent((byte)SnmpType.Number);
        var number = Ber.DecodeNumber(content, isSigned: true) ?? throw new AsnContentException();
        return unchecked((int)number);
    }

    public Oid ReadOid() => Ber.DecodeOid(ReadContent((byte)SnmpType.Identifier)) ?? throw new AsnContentException();

    private ReadOnlySpan<byte> ReadContent(byte expectedTag)
    {
        var content = ReadAny(out var tag);
        if (tag != expectedTag)
        {
            throw new AsnContentException();
        }

        return content;
    }
}
