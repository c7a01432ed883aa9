using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp;
using Netfloor.Snmp.Wire;

namespace Netfloor.Monitoring.Tests.Traps;

/// <summary>No poll is due in these tests, so only a trap can bring the news.</summary>
public sealed class TrapTests : IAsyncDisposable
{
    private const string LinkDown = "'' 1.3.6.1.6.3.1.1.5.3 1.3.6.1.2.1.2.2.1.1.101 i 101";
    private const string Secured = "-v3 -u monitor -l authPriv -a SHA-256 -A auth-secret -x AES -X priv-secret";
    private readonly ServiceHarness _rig = new();
    private readonly int _port = FreePort.Find();

    public TrapTests()
    {
        _rig.Config["auths"] =
            "{simulated: {community: simulated}, traps: {community: traps}, v3: {version: 3, username: monitor, security_level: authPriv, "
            + "auth_protocol: SHA256, password: auth-secret, priv_protocol: AES, priv_password: priv-secret}}";
        _rig.Config["devices"] =
            $"[{string.Join(", ", _rig.Network.Routers.Select(router => $"{{address: '{router.Agent.Address}', auth: simulated}}"))}]";
        _rig.Config["schedule"] = "{poll: 1h, discovery: 1h, analysis: 1h}";
        _rig.Config["snmp"] = "{timeout: 10s}";
        _rig.Config["traps"] = $"{{listen: '127.0.0.1:{_port}', auths: [traps, v3]}}";
    }

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Theory]
    [InlineData("snmptrap", "-v1 -c traps", "1.3.6.1.4.1.8072 0.0.0.0 2 0 ''")]
    [InlineData("snmptrap", "-v2c -c traps", LinkDown)]
    [InlineData("snmptrap", "-v2c -c traps --clientaddr=127.0.0.9", LinkDown)]
    [InlineData("snmptrap", Secured + " -e 0x8000000001020304", LinkDown)]
    [InlineData("snmptrap", "-v2c -c traps --clientaddr=127.0.0.9", "'' 1.3.6.1.2.1.14.16.2.2")]
    [InlineData("snmpinform", "-v2c -c traps", LinkDown)]
    [InlineData("snmpinform", Secured, LinkDown)]
    public async Task A_trap_or_an_inform_moves_the_live_bound(string tool, string options, string trap)
    {
        await _rig.StartHealthyAsync();
        _rig.Network.Change(() => _rig.CableAB.IsCut = true);
        (await Send(tool, options + " -t 10", trap)).AssertSucceeded();
        var scrape = await _rig.WaitForMetricsAsync(scrape =>
            Assert.True(scrape.LowerBound("p", "live") < scrape.LowerBound("p", "design"))
        );
        Assert.Equal((1, 0), (scrape["traps_total", "accepted"], scrape["traps_total", "refused"]));
    }

    [Theory]
    [InlineData("-v2c -c simulated")]
    [InlineData("-v3 -u monitor -l noAuthNoPriv")]
    [InlineData("-v3 -u monitor -l authNoPriv -a SHA-256 -A auth-secret")]
    [InlineData("-v3 -u monitor -l authPriv -a SHA-256 -A not-the-one -x AES -X priv-secret")]
    [InlineData("-v3 -u monitor -l authPriv -a SHA-256 -A auth-secret -x AES -X not-the-one")]
    public async Task Other_credentials_are_refused(string options)
    {
        await _rig.StartAsync();
        (await Send("snmptrap", options, LinkDown)).AssertSucceeded();
        Assert.Equal(
            0,
            (await _rig.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["traps_total", "refused"])))[
                "traps_total",
                "accepted"
            ]
        );
    }

    [Fact]
    public async Task The_poll_decides_and_a_storm_of_traps_makes_few_polls()
    {
        await _rig.StartHealthyAsync();
        var requests = 0;
        _rig.Network["a"].Agent.EncodeReplies = (_, reply) =>
            Interlocked.Increment(ref requests) > 0 ? [reply.Encode()] : [];
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var watch = System.Diagnostics.Stopwatch.StartNew();
        for (var i = 0; i < 200; i++)
        {
            await sender.SendAsync(Message(PduType.Trap, i), new IPEndPoint(IPAddress.Loopback, _port));
            await Task.Delay(2);
        }

        var scrape = await _rig.WaitForMetricsAsync(scrape =>
            Assert.True(scrape["traps_total", "accepted"] > 100 && requests > 0)
        );
        Assert.InRange(requests, 1, 2 + (2 * watch.Elapsed.TotalSeconds));
        Assert.Equal(1, scrape["link_up", ServiceHarness.AB]);
    }

    [Fact]
    public async Task An_inform_is_answered_each_time_from_the_address_that_it_went_to_and_counted_once()
    {
        Prerequisites.RequireLinux();
        _rig.Config["traps"] = $"{{listen: ':{_port}'}}";
        await _rig.StartAsync();
        using var sender = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var receiver = new IPEndPoint(IPAddress.Parse("127.0.0.7"), _port);
        for (var i = 0; i < 2; i++)
        {
            await Task.Delay(100);
            await sender.SendAsync(Message(PduType.Inform, 7), receiver);
            var reply = await sender.ReceiveAsync().WaitAsync(TimeSpan.FromSeconds(30));
            Assert.Equal(receiver, reply.RemoteEndPoint);
            Assert.Equal(Message(PduType.Response, 7), reply.Buffer);
        }

        Assert.Equal(1, (await MetricsScrape.FetchAsync(_rig.Service.Url))["traps_total", "accepted"]);
    }

    private static byte[] Message(PduType type, int id) =>
        new CommunityMessage(
            SnmpVersion.V2c,
            "traps"u8.ToArray(),
            new Pdu(type, id, [new VarBind(TrapOids.SnmpTrapOid, SnmpValue.Of(TrapOids.SnmpTraps.Append(3)))])
        ).Encode();

    private async Task<CommandRun> Send(string tool, string options, string trap)
    {
        using var child = new ChildProcess(
            [
                Prerequisites.RequireTool(tool),
                .. options.Split(' '),
                $"127.0.0.1:{_port}",
                .. trap.Split(' ').Select(word => word.Trim('\'')),
            ],
            new() { ["SNMP_PERSISTENT_DIR"] = _rig.Scratch.PathOf("snmp") }
        );
        return await child.WaitForExitAsync();
    }
}
