using Netfloor.Snmp.Security;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Wire;

public class WireTests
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
    public void Numbers_are_read_as_agents_send_them_and_a_bad_one_spoils_one_cell(string value, long? expected)
    {
        static string Wrap(string tag, string content) => $"{tag}{content.Length / 2:x2}{content}";
        var bindings = Wrap("30", "06012b" + value) + Wrap("30", "06012b020107");

        // The outer length is of the indefinite form.
        var pdu = CommunityMessage
            .Decode(
                Convert.FromHexString($"30800201010400{Wrap("a2", "020101020100020100" + Wrap("30", bindings))}0000")
            )
            .Pdu;
        Assert.Equal([expected, 7], pdu.VarBinds.Select(binding => binding.Value.Number));
    }

    [Fact]
    public void Long_OIDs_with_large_or_padded_arcs_survive()
    {
        var oid = new Oid([1, 0, .. Enumerable.Repeat(uint.MaxValue, Oid.MostArcs - 2)]);
        Assert.Equal(oid, Ber.DecodeOid(Ber.EncodeOid(oid)));
        Assert.Equal(Oid.Parse("1.3.6"), Ber.DecodeOid([0x2B, 0x80, 0x06]));
        Assert.Null(Ber.DecodeOid([.. Ber.EncodeOid(oid), 1]));
    }

    [Theory]
    [InlineData(PrivProtocol.AES256, "505e07eb9af25568fa1f5dbe")]
    [InlineData(PrivProtocol.AES256C, "9b8b6d78936ba6e7d19dfd9c")]
    public void Keys_match_the_published_vectors(PrivProtocol protocol, string extension)
    {
        var keys = new UsmKeys(
            new UserCredentials(
                "u",
                new(AuthProtocol.SHA, new Secret("maplesyrup")),
                new(protocol, new Secret("maplesyrup"))
            ),
            Convert.FromHexString("000000000000000000000002")
        );
        Assert.Equal("6695febc9288e36282235fc7151f128497b38f3f" + extension, Convert.ToHexStringLower(keys.PrivKey));
    }

    [Fact]
    public void Sha224_matches_the_standard_example() =>
        Assert.Equal(
            "23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7",
            Convert.ToHexStringLower(Sha224.Hash("abc"u8))
        );

    [Fact]
    public async Task A_forged_response_below_the_security_level_is_not_taken()
    {
        using var forger = new System.Net.Sockets.UdpClient(
            new System.Net.IPEndPoint(System.Net.IPAddress.Loopback, 0)
        );
        var address = new HostPort("127.0.0.1", ((System.Net.IPEndPoint)forger.Client.LocalEndPoint).Port);
        var user = new UserCredentials("u", new(AuthProtocol.SHA, new Secret("maplesyrup")));
        var asking = new SnmpClient(
            new SnmpTarget(address, user, new SnmpLimits { Timeout = TimeSpan.FromSeconds(2), Retries = 1 }),
            TimeProvider.System
        ).GetAsync([Oid.Parse("1.3")], default);
        for (var exchange = 0; exchange < 2; exchange++)
        {
            var datagram = await forger.ReceiveAsync();
            var request = UsmMessage.Decode(datagram.Buffer);
            var content = request.ReadScopedPdu(null);
            var reply = request with { Level = SecurityLevel.None, Engine = new EngineClock([0x80, 1, 2, 3, 4], 1, 1) };
            await forger.SendAsync(
                reply.Encode(content with { Pdu = content.Pdu with { Type = PduType.Response } }, null),
                datagram.RemoteEndPoint
            );
        }

        Assert.True((await Assert.ThrowsAsync<SnmpException>(() => asking)).IsSilence);
    }

    [Fact]
    public void The_text_of_snmpwalk_is_read_with_or_without_MIB_files()
    {
        var bad = new List<int>();
        var view = SnmpWalkText.Parse(
            """
            .1.3.1 = STRING: "two
            \"lines\""
            .1.3.2 = Hex-STRING: 00 01
            FF
            iso.3.3 = INTEGER: up(1)
            .1.3.4 = Timeticks: (4711) 0:00:47.11
            .1.3.5 = ""
            .1.3.6 = STRING: Gi0/1
            .1.3.7 = No Such Instance currently exists at this OID
            .1.3.8 = INTEGER: many
            End of MIB
            """,
            bad.Add
        );
        Assert.Equal(
            "1.3.1|4x|74776f0a226c696e657322\n1.3.2|4x|0001ff\n1.3.3|2|1\n1.3.4|67|4711\n1.3.5|4|\n1.3.6|4|Gi0/1\n",
            SnmpRec.Format(view)
        );
        Assert.Equal([10], bad);
    }
}
