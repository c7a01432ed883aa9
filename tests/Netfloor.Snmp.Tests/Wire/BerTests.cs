using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Wire;

/// <summary>Tests the decoding of numbers and OIDs, including the irregular encodings that real agents send.</summary>
public class BerTests
{
    [Theory]
    [InlineData("02020001", 1L)]
    [InlineData("0200", 0L)]
    [InlineData("0202ff7f", -129L)]
    [InlineData("4104ffffffff", 4_294_967_295L)]
    [InlineData("4304985d4b44", 2_556_250_948L)]
    [InlineData("02810105", 5L)]
    [InlineData("020a01000000000000000000", null)]
    [InlineData("0205", null)]
    [InlineData("9f7801", null)]
    public void Numbers_are_read_as_agents_send_them_and_a_bad_one_does_not_affect_the_next(
        string valueHex,
        long? expected
    )
    {
        const string SequenceTag = "30";
        const string ResponseTag = "a2";
        const string EncodedOid = "06012b";
        const string EncodedSeven = "020107";
        const string IdAndErrorFields = "020101020100020100";
        const string VersionAndCommunity = "0201010400";
        var varBinds = Encode(SequenceTag, EncodedOid + valueHex) + Encode(SequenceTag, EncodedOid + EncodedSeven);
        var response = Encode(ResponseTag, IdAndErrorFields + Encode(SequenceTag, varBinds));

        // The message has the indefinite form of length, which starts with 80 and ends with two zero bytes.
        var datagram = Convert.FromHexString($"{SequenceTag}80{VersionAndCommunity}{response}0000");

        var pdu = CommunityMessage.Decode(datagram).Pdu;
        Assert.Equal([expected, 7], pdu.VarBinds.Select(varBind => varBind.Value.Number));
    }

    [Fact]
    public void OIDs_with_many_large_or_padded_arcs_are_decoded()
    {
        var longest = new Oid([1, 0, .. Enumerable.Repeat(uint.MaxValue, Oid.MostArcs - 2)]);
        Assert.Equal(longest, Ber.DecodeOid(Ber.EncodeOid(longest)));
        Assert.Equal(Oid.Parse("1.3.6"), Ber.DecodeOid([0x2B, 0x80, 0x06]));
        Assert.Null(Ber.DecodeOid([.. Ber.EncodeOid(longest), 1]));
    }

    /// <summary>Returns the hex of a BER value with a one-byte length.</summary>
    private static string Encode(string tagHex, string contentHex) => $"{tagHex}{contentHex.Length / 2:x2}{contentHex}";
}
