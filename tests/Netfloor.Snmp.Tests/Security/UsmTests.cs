using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp.Security;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Tests.Security;

/// <summary>Tests the keys and the authentication of SNMPv3's user-based security model (USM).</summary>
public class UsmTests
{
    // This is the password of the examples in RFC 3414.
    private static readonly Secret Password = new("maplesyrup");

    [Theory]
    [InlineData(PrivProtocol.AES256, "505e07eb9af25568fa1f5dbe")]
    [InlineData(PrivProtocol.AES256C, "9b8b6d78936ba6e7d19dfd9c")]
    public void Keys_match_the_published_vectors(PrivProtocol protocol, string extension)
    {
        var user = new UserCredentials(
            "u",
            new Authentication(AuthProtocol.SHA, Password),
            new Privacy(protocol, Password)
        );
        var keys = new UsmKeys(user, engineId: Convert.FromHexString("000000000000000000000002"));
        Assert.Equal("6695febc9288e36282235fc7151f128497b38f3f" + extension, Convert.ToHexStringLower(keys.PrivKey));
    }

    [Fact]
    public void Sha224_matches_the_standard_example()
    {
        var digest = Sha224.Hash("abc"u8);
        Assert.Equal("23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7", Convert.ToHexStringLower(digest));
    }

    [Fact]
    public async Task A_forged_response_below_the_security_level_is_ignored()
    {
        using var forger = new UdpClient(new IPEndPoint(IPAddress.Loopback, port: 0));
        var address = new HostPort("127.0.0.1", ((IPEndPoint)forger.Client.LocalEndPoint).Port);
        var user = new UserCredentials("u", new Authentication(AuthProtocol.SHA, Password));
        var limits = new SnmpLimits { Timeout = TimeSpan.FromSeconds(2), Retries = 1 };
        var client = new SnmpClient(new SnmpTarget(address, user, limits), TimeProvider.System);
        var pendingGet = client.GetAsync([Oid.Parse("1.3")], default);

        // The first request discovers the engine, and the second is the authenticated GET.
        await AnswerWithoutAuthenticationAsync(forger);
        await AnswerWithoutAuthenticationAsync(forger);

        var failure = await Assert.ThrowsAsync<SnmpException>(() => pendingGet);
        Assert.True(failure.IsSilence);
    }

    private static async Task AnswerWithoutAuthenticationAsync(UdpClient forger)
    {
        var datagram = await forger.ReceiveAsync();
        var request = UsmMessage.Decode(datagram.Buffer);
        var content = request.ReadScopedPdu(keys: null);
        var engine = new EngineClock(Id: [0x80, 1, 2, 3, 4], Boots: 1, Time: 1);
        var header = request with { Level = SecurityLevel.None, Engine = engine };
        var response = content with { Pdu = content.Pdu with { Type = PduType.Response } };
        await forger.SendAsync(header.Encode(response, keys: null), datagram.RemoteEndPoint);
    }
}
