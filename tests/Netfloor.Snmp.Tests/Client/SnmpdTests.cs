using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;

namespace Netfloor.Snmp.Tests.Client;

/// <summary>Tests the SNMP client against a real Net-SNMP agent on loopback.</summary>
/// <remarks>The agent's sysName is "peer", and it always accepts the community "ready".</remarks>
public sealed class SnmpdTests : IDisposable
{
    private const string MonitorUserConfig =
        "createUser monitor SHA-256 auth-secret AES priv-secret\nrouser monitor priv";

    private static readonly UserCredentials MonitorUser = new(
        "monitor",
        new Authentication(AuthProtocol.SHA256, new Secret("auth-secret")),
        new Privacy(PrivProtocol.AES, new Secret("priv-secret"))
    );

    private readonly Snmpd _snmpd = new();

    public void Dispose() => _snmpd.Dispose();

    [Fact]
    public async Task All_36_protocol_combinations_and_the_lower_security_levels_read_the_device()
    {
        var agentConfig = new List<string>();
        var auths = new List<string>();
        foreach (var auth in Enum.GetValues<AuthProtocol>())
        {
            foreach (var priv in Enum.GetValues<PrivProtocol>())
            {
                var user = $"{auth}-{priv}";
                agentConfig.Add(
                    $"createUser {user} {Snmpd.ToNetSnmpName(auth)} auth-secret {Snmpd.ToNetSnmpName(priv)} priv-secret"
                );
                agentConfig.Add($"rouser {user} priv");
                auths.Add(
                    $"version: 3, username: {user}, security_level: authPriv, auth_protocol: {auth}, "
                        + $"password: auth-secret, priv_protocol: {priv}, priv_password: priv-secret"
                );
            }
        }

        agentConfig.Add("createUser signed SHA auth-secret\nrouser signed auth");
        auths.Add(
            "version: 3, username: signed, security_level: authNoPriv, auth_protocol: SHA, password: auth-secret"
        );
        agentConfig.Add("createUser open\nrouser open noauth");
        auths.Add("version: 3, username: open");
        auths.Add("version: 1, community: ready");
        await _snmpd.StartAsync(string.Join('\n', agentConfig));

        var devices = await DiscoverAsync(auths, _snmpd.Address.ToString(), timeout: "20s");

        Assert.Equal(39, devices.Count(device => (bool)device["reachable"]));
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
    public async Task An_error_names_its_likely_cause(string userSettings, string cause)
    {
        await _snmpd.StartAsync(MonitorUserConfig);
        var auth = $"version: 3, security_level: authPriv, auth_protocol: SHA256, priv_protocol: AES, {userSettings}";

        var devices = await DiscoverAsync([auth], _snmpd.Address.ToString(), timeout: "1s");

        Assert.Contains(cause, (string)Assert.Single(devices)["notes"][0]);
    }

    [Theory]
    [InlineData("localhost", null)]
    [InlineData("[::1]", "udp6:[::1]")]
    public async Task A_device_is_reached_by_name_and_over_IPv6(string host, string? transport)
    {
        Prerequisites.Require(transport is null || Socket.OSSupportsIPv6, "IPv6");
        await _snmpd.StartAsync("rocommunity6 ready ::1", transport);

        var devices = await DiscoverAsync(["community: ready"], $"{host}:{_snmpd.Address.Port}", timeout: "5s");

        Assert.Equal("peer", (string)Assert.Single(devices)["name"]);
    }

    [Theory]
    [InlineData("exactEngineID 0x8000000005010203")]
    [InlineData("exactEngineID 0x8000000005070809")]
    public async Task A_client_recovers_from_a_reboot_that_keeps_the_boot_count_or_changes_the_engine_id(
        string engineAfterReboot
    )
    {
        var clock = new SkewedClock();
        var client = _snmpd.CreateClient(MonitorUser, time: clock);
        await _snmpd.StartAsync($"exactEngineID 0x8000000005010203\n{MonitorUserConfig}");
        await client.GetAsync([Snmpd.SysName], default);

        // The client then expects an engine time of one hour, while the restarted agent's is near zero.
        clock.Advance(TimeSpan.FromHours(1));
        await _snmpd.StartAsync($"{engineAfterReboot}\n{MonitorUserConfig}");
        var values = await client.GetAsync([Snmpd.SysName], default);

        Assert.Equal("peer"u8.ToArray(), values[0].Bytes.ToArray());
    }

    [Theory]
    [InlineData(SnmpVersion.V1)]
    [InlineData(SnmpVersion.V2c)]
    public async Task A_walk_gives_the_same_values_as_snmpwalk(SnmpVersion version)
    {
        const string SysOrTable = "1.3.6.1.2.1.1.9";
        await _snmpd.StartAsync("");
        var snmpwalk = Prerequisites.RequireTool("snmpwalk");
        var run = await ChildProcess.RunAsync(
            snmpwalk,
            "-v2c",
            "-cready",
            "-On",
            _snmpd.Address.ToString(),
            SysOrTable
        );
        var expected = SnmpWalkText.Parse(run.AssertSucceeded().Output, badLine: line => Assert.Fail($"Line {line}."));
        var client = _snmpd.CreateClient(new CommunityCredentials(version, new Secret("ready")));

        var walkedColumns = await client.WalkAsync([Oid.Parse(SysOrTable)], default);

        Assert.NotEmpty(walkedColumns[0]);
        Assert.Equal(SnmpRec.Format(expected), SnmpRec.Format(new MibView(walkedColumns[0])));
    }

    /// <summary>
    /// Runs <c>netfloor discover</c> with one device for each set of credentials, and returns the devices.
    /// </summary>
    private async Task<IEnumerable<JsonNode>> DiscoverAsync(List<string> auths, string address, string timeout)
    {
        var authLines = new StringBuilder();
        var deviceLines = new StringBuilder();
        foreach (var (index, auth) in auths.Index())
        {
            authLines.Append($"  a{index}: {{{auth}}}\n");
            deviceLines.Append($"  - {{address: '{address}', auth: a{index}}}\n");
        }

        var config = $"snmp: {{timeout: {timeout}}}\nauths:\n{authLines}devices:\n{deviceLines}";
        var configPath = _snmpd.Scratch.Write("netfloor.yaml", config);
        var run = await CommandRun.NetfloorAsync("discover", "--config", configPath, "--json");
        return JsonNode.Parse(run.Output)["devices"].Items();
    }
}
