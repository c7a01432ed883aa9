using System.Net.Sockets;

namespace Netfloor.Snmp.Tests.Client;

public sealed class SnmpdTests : IDisposable
{
    private const string User = "createUser monitor SHA-256 auth-secret AES priv-secret\nrouser monitor priv";
    private static readonly UserCredentials Monitor = new(
        "monitor",
        new(AuthProtocol.SHA256, new Secret("auth-secret")),
        new(PrivProtocol.AES, new Secret("priv-secret"))
    );
    private readonly Snmpd _snmpd = new();

    public void Dispose() => _snmpd.Dispose();

    [Fact]
    public async Task All_36_combinations_and_the_lower_levels_read_the_device()
    {
        var combinations = Enum.GetValues<AuthProtocol>()
            .SelectMany(_ => Enum.GetValues<PrivProtocol>(), (auth, priv) => (Name: $"{auth}-{priv}", auth, priv))
            .ToList();
        await _snmpd.StartAsync(
            string.Concat(
                combinations.Select(c =>
                    $"createUser {c.Name} {Snmpd.ToNetSnmpName(c.auth)} auth-secret {Snmpd.ToNetSnmpName(c.priv)} priv-secret\nrouser {c.Name} priv\n"
                )
            ) + "createUser signed SHA auth-secret\nrouser signed auth\ncreateUser open\nrouser open noauth"
        );
        List<string> auths =
        [
            .. combinations.Select(c =>
                $"version: 3, username: {c.Name}, security_level: authPriv, auth_protocol: {c.auth}, password: auth-secret, priv_protocol: {c.priv}, priv_password: priv-secret"
            ),
            "version: 3, username: signed, security_level: authNoPriv, auth_protocol: SHA, password: auth-secret",
            "version: 3, username: open",
            "version: 1, community: ready",
        ];
        var found = await Discover(auths, _snmpd.Address.ToString(), "{timeout: 20s}");
        Assert.Equal(39, found.Count(device => (bool)device["reachable"]));
    }

    [Theory]
    [InlineData("username: nobody, password: auth-secret, priv_password: priv-secret", "wrong user")]
    [InlineData("username: monitor, password: not-the-one, priv_password: priv-secret", "wrong password")]
    [InlineData("username: monitor, password: auth-secret, priv_password: not-the-one", "wrong privacy password")]
    [InlineData(
        "username: monitor, password: auth-secret, priv_password: priv-secret, context_name: other",
        "unknown context"
    )]
    [InlineData("username: monitor, password: auth-secret, priv_password: priv-secret", "is not in the SNMP view")]
    public async Task An_error_names_its_likely_cause(string keys, string cause)
    {
        await _snmpd.StartAsync(User);
        var device = Assert.Single(
            await Discover(
                [$"version: 3, security_level: authPriv, auth_protocol: SHA256, priv_protocol: AES, {keys}"],
                _snmpd.Address.ToString(),
                "{timeout: 1s}"
            )
        );
        Assert.Contains(cause, (string)device["notes"][0]);
    }

    [Theory]
    [InlineData("localhost", null)]
    [InlineData("[::1]", "udp6:[::1]")]
    public async Task A_device_is_reached_by_name_and_over_IPv6(string host, string? transport)
    {
        Prerequisites.Require(transport is null || Socket.OSSupportsIPv6, "IPv6");
        await _snmpd.StartAsync("rocommunity6 ready ::1", transport);
        Assert.Equal(
            "peer",
            (string)
                Assert.Single(await Discover(["community: ready"], $"{host}:{_snmpd.Address.Port}", "{timeout: 5s}"))[
                    "name"
                ]
        );
    }

    [Theory]
    [InlineData("exactEngineID 0x8000000005010203")]
    [InlineData("exactEngineID 0x8000000005070809")]
    public async Task A_client_recovers_from_a_reboot_that_is_not_counted_or_brings_a_new_engine(string engineAfter)
    {
        var clock = new SkewedClock();
        var client = _snmpd.CreateClient(Monitor, time: clock);
        await _snmpd.StartAsync($"exactEngineID 0x8000000005010203\n{User}");
        await client.GetAsync([Snmpd.SysName], default);
        clock.Advance(TimeSpan.FromHours(1));
        await _snmpd.StartAsync($"{engineAfter}\n{User}");
        Assert.Equal("peer"u8.ToArray(), (await client.GetAsync([Snmpd.SysName], default))[0].Bytes.ToArray());
    }

    [Theory]
    [InlineData(SnmpVersion.V1)]
    [InlineData(SnmpVersion.V2c)]
    public async Task Our_walk_equals_the_text_of_snmpwalk(SnmpVersion version)
    {
        const string Table = "1.3.6.1.2.1.1.9";
        await _snmpd.StartAsync("");
        var printed = (
            await ChildProcess.RunAsync(
                Prerequisites.RequireTool("snmpwalk"),
                "-v2c",
                "-cready",
                "-On",
                _snmpd.Address.ToString(),
                Table
            )
        )
            .AssertSucceeded()
            .Output;
        var walked = await _snmpd
            .CreateClient(new CommunityCredentials(version, new Secret("ready")))
            .WalkAsync([Oid.Parse(Table)], default);
        Assert.NotEmpty(walked[0]);
        Assert.Equal(
            SnmpRec.Format(SnmpWalkText.Parse(printed, line => Assert.Fail($"Line {line}."))),
            SnmpRec.Format(new MibView(walked[0]))
        );
    }

    private async Task<IEnumerable<System.Text.Json.Nodes.JsonNode>> Discover(
        List<string> auths,
        string address,
        string snmp
    )
    {
        var config = _snmpd.Scratch.Write(
            "netfloor.yaml",
            $"snmp: {snmp}\nauths:\n{string.Concat(auths.Select((auth, i) => $"  a{i}: {{{auth}}}\n"))}"
                + $"devices:\n{string.Concat(auths.Select((_, i) => $"  - {{address: '{address}', auth: a{i}}}\n"))}"
        );
        return System
            .Text.Json.Nodes.JsonNode.Parse(
                (await CommandRun.NetfloorAsync("discover", "--config", config, "--json")).Output
            )["devices"]
            .Items();
    }
}
