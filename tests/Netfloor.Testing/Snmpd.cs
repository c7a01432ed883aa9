using Netfloor.Snmp;

namespace Netfloor.Testing;

/// <summary>Runs Debian's snmpd (Net-SNMP) on a loopback port, as a real agent for tests of the SNMP client.</summary>
internal sealed class Snmpd : IDisposable
{
    public static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");

    // The agent always accepts this community, which is used to tell when it has started.
    private const string ReadinessCommunity = "ready";

    private readonly int _port = FreePort.Find();
    private ChildProcess _process;

    public ScratchFolder Scratch { get; } = new();

    public HostPort Address => new("127.0.0.1", _port);

    /// <summary>Returns Net-SNMP's name for a protocol, such as SHA-256 for SHA256.</summary>
    public static string ToNetSnmpName(AuthProtocol protocol) =>
        protocol.ToString().Replace("SHA2", "SHA-2").Replace("SHA3", "SHA-3").Replace("SHA5", "SHA-5");

    /// <summary>Returns Net-SNMP's name for a protocol, such as AES-256-C for AES256C.</summary>
    public static string ToNetSnmpName(PrivProtocol protocol) =>
        protocol.ToString().Replace("AES1", "AES-1").Replace("AES2", "AES-2").Replace("C", "-C");

    /// <summary>Starts or restarts the agent, and waits until it answers.</summary>
    /// <remarks>The agent keeps no state between runs, so its snmpEngineBoots stays at 1.</remarks>
    /// <param name="config">Lines to append to the agent's config.</param>
    /// <param name="otherAddress">A second address to listen on, in Net-SNMP's notation and without a port.</param>
    public async Task StartAsync(string config, string otherAddress = null)
    {
        _process?.Dispose();
        var addresses = otherAddress is null ? $"udp:{Address}" : $"udp:{Address},{otherAddress}:{_port}";
        var configFile = Scratch.Write(
            "test.conf",
            $"agentaddress {addresses}\nsysName peer\nrocommunity {ReadinessCommunity} 127.0.0.1\n{config}\n"
        );
        _process = new ChildProcess(
            [Prerequisites.RequireTool("snmpd"), "-f", "-C", "-c", configFile, "-I", "-smux", "-Lf", "/dev/null"],
            environment: new() { ["SNMP_PERSISTENT_DIR"] = Scratch.PathOf("state") }
        );
        var credentials = new CommunityCredentials(SnmpVersion.V2c, new Secret(ReadinessCommunity));
        await Eventually.Passes(() =>
            CreateClient(credentials, retries: 0).GetAsync([SysName], CancellationToken.None)
        );
    }

    public SnmpClient CreateClient(Credentials credentials, int retries = 5, TimeProvider time = null)
    {
        var limits = new SnmpLimits { Timeout = TimeSpan.FromSeconds(1), Retries = retries };
        return new SnmpClient(new SnmpTarget(Address, credentials, limits), time ?? TimeProvider.System);
    }

    public void Dispose()
    {
        _process?.Dispose();
        Scratch.Dispose();
    }
}
