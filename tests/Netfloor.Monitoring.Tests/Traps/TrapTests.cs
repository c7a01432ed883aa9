using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Netfloor.Snmp;
using Netfloor.Snmp.Wire;

namespace Netfloor.Monitoring.Tests.Traps;

/// <summary>Tests that SNMP traps and informs make the service poll at once, and that wrong ones are refused.</summary>
/// <remarks>No scheduled poll is due in these tests, so only a trap can make the service notice a change.</remarks>
public sealed class TrapTests : IAsyncDisposable
{
    private const string LinkDown = "'' 1.3.6.1.6.3.1.1.5.3 1.3.6.1.2.1.2.2.1.1.101 i 101";
    private const string V3AuthPrivOptions =
        "-v3 -u monitor -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret";
    private readonly ServiceHarness _harness = new();
    private readonly int _port = FreePort.Find();

    public TrapTests()
    {
        _harness.Config["auths"] =
            "{simulated: {community: simulated}, traps: {community: traps}, "
            + "v3: {version: 3, username: monitor, security_level: authPriv, "
            + "auth_protocol: SHA256, password: auth-secret, priv_protocol: AES, priv_password: priv-secret}}";
        var devices = _harness.Network.Routers.Select(router =>
            $"{{address: '{router.Agent.Address}', auth: simulated}}"
        );
        _harness.Config["devices"] = $"[{string.Join(", ", devices)}]";
        _harness.Config["schedule"] = "{poll: 1h, discovery: 1h, analysis: 1h}";
        _harness.Config["snmp"] = "{timeout: 10s}";
        _harness.Config["traps"] = $"{{listen: '127.0.0.1:{_port}', auths: [traps, v3]}}";
    }

    public ValueTask DisposeAsync() => _harness.DisposeAsync();

    [Theory]
    [InlineData("snmptrap", "-v1 -c traps", "1.3.6.1.4.1.8072 0.0.0.0 2 0 ''")]
    [InlineData("snmptrap", "-v2c -c traps", LinkDown)]
    [InlineData("snmptrap", "-v2c -c traps --clientaddr=127.0.0.9", LinkDown)]
    [InlineData("snmptrap", V3AuthPrivOptions + " -e 0x8000000001020304", LinkDown)]
    [InlineData("snmptrap", "-v2c -c traps --clientaddr=127.0.0.9", "'' 1.3.6.1.2.1.14.16.2.2")]
    [InlineData("snmpinform", "-v2c -c traps", LinkDown)]
    [InlineData("snmpinform", V3AuthPrivOptions, LinkDown)]
    public async Task A_trap_or_an_inform_moves_the_live_bound(string tool, string options, string trap)
    {
        await _harness.StartHealthyAsync();
        _harness.Network.Change(() => _harness.CableAB.IsCut = true);
        await SendWithToolAsync(tool, options + " -t 10", trap);
        var scrape = await _harness.WaitForMetricsAsync(scrape =>
            Assert.True(scrape.LowerBound("p", "live") < scrape.LowerBound("p", "design"))
        );
        Assert.Equal(1, scrape["traps_total", "accepted"]);
        Assert.Equal(0, scrape["traps_total", "refused"]);
    }

    [Theory]
    [InlineData("-v2c -c simulated")]
    [InlineData("-v3 -u monitor -l noAuthNoPriv")]
    [InlineData("-v3 -u monitor -l authNoPriv -a SHA-256 -A auth-secret")]
    [InlineData("-v3 -u monitor -l authPriv -a SHA-256 -A not-the-one -x AES -X priv-secret")]
    [InlineData("-v3 -u monitor -l authPriv -a SHA-256 -A auth-secret -x AES -X not-the-one")]
    public async Task Other_credentials_are_refused(string options)
    {
        await _harness.StartAsync();
        await SendWithToolAsync("snmptrap", options, LinkDown);
        var scrape = await _harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["traps_total", "refused"]));
        Assert.Equal(0, scrape["traps_total", "accepted"]);
    }

    [Fact]
    public async Task The_poll_decides_and_a_storm_of_traps_makes_few_polls()
    {
        await _harness.StartHealthyAsync();
        const int StormSize = 200;
        const int BurstSize = 20;
        var requests = 0;
        _harness.Network["a"].Agent.EncodeReplies = (_, reply) =>
        {
            Interlocked.Increment(ref requests);
            return [reply.Encode()];
        };
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var receiver = new IPEndPoint(IPAddress.Loopback, _port);
        var stopwatch = Stopwatch.StartNew();
        for (var sent = 1; sent <= StormSize; sent++)
        {
            await sender.SendAsync(EncodeLinkDown(PduType.Trap, sent), receiver);

            // Each burst is accepted before the next is sent, so the socket's buffer cannot overflow.
            if (sent % BurstSize == 0)
            {
                await _harness.WaitForMetricsAsync(scrape => Assert.Equal(sent, scrape["traps_total", "accepted"]));
            }
        }

        // Once a later fault shows, the polls that the storm caused have been made and applied.
        _harness.Network.Change(() => _harness.CableBC.IsCut = true);
        await sender.SendAsync(EncodeLinkDown(PduType.Trap, StormSize + 1), receiver);
        var scrape = await _harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["link_up", ServiceHarness.BC]);
            Assert.True(requests > 0);
        });
        Assert.InRange(requests, 1, 2 + (2 * stopwatch.Elapsed.TotalSeconds));
        Assert.Equal(1, scrape["link_up", ServiceHarness.AB]);
    }

    [Fact]
    public async Task An_inform_is_answered_each_time_from_the_address_that_it_went_to_and_counted_once()
    {
        Prerequisites.RequireLinux();
        _harness.Config["traps"] = $"{{listen: ':{_port}'}}";
        await _harness.StartAsync();
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var receiver = new IPEndPoint(IPAddress.Parse("127.0.0.7"), _port);
        for (var attempt = 0; attempt < 2; attempt++)
        {
            // A reply comes from a short-lived socket on this address, which would swallow a datagram while it is open.
            await Eventually.Passes(() =>
                Assert.DoesNotContain(receiver, IPGlobalProperties.GetIPGlobalProperties().GetActiveUdpListeners())
            );
            await sender.SendAsync(EncodeLinkDown(PduType.Inform, 7), receiver);
            var reply = await sender.ReceiveAsync().WaitAsync(TimeSpan.FromSeconds(30));
            Assert.Equal(receiver, reply.RemoteEndPoint);
            Assert.Equal(EncodeLinkDown(PduType.Response, 7), reply.Buffer);
        }

        var scrape = await MetricsScrape.FetchAsync(_harness.Service.Url);
        Assert.Equal(1, scrape["traps_total", "accepted"]);
    }

    private static byte[] EncodeLinkDown(PduType type, int id) =>
        new CommunityMessage(
            SnmpVersion.V2c,
            "traps"u8.ToArray(),
            new Pdu(type, id, [new VarBind(TrapOids.SnmpTrapOid, SnmpValue.Of(TrapOids.SnmpTraps.Append(3)))])
        ).Encode();

    /// <summary>Sends a notification with one of Net-SNMP's tools, which must succeed.</summary>
    private async Task SendWithToolAsync(string tool, string options, string trap)
    {
        using var child = new ChildProcess(
            [
                Prerequisites.RequireTool(tool),
                .. options.Split(' '),
                $"127.0.0.1:{_port}",
                .. trap.Split(' ').Select(word => word.Trim('\'')),
            ],
            new() { ["SNMP_PERSISTENT_DIR"] = _harness.Scratch.PathOf("snmp") }
        );
        var run = await child.WaitForExitAsync();
        run.AssertSucceeded();
    }
}
