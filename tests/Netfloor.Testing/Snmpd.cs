using Netfloor.Snmp;

namespace Netfloor.Testing;

/// <summary>Debian's snmpd on loopback.</summary>
internal sealed class Snmpd : IDisposable
{
    public static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");
    private readonly int _port = FreePort.Find();
    private ChildProcess _child;

    public ScratchFolder Scratch { get; } = new();

    public HostPort Address => new("127.0.0.1", _port);

    public static string ToNetSnmpName(AuthProtocol protocol) =>
        protocol.ToString().Replace("SHA2", "SHA-2").Replace("SHA3", "SHA-3").Replace("SHA5", "SHA-5");

    public static string ToNetSnmpName(PrivProtocol protocol) =>
        protocol.ToString().Replace("AES1", "AES-1").Replace("AES2", "AES-2").Replace("C", "-C");

    /// <summary>Starts it, or starts it again. It keeps no state, so its count of boots stays at one.</summary>
    public async Task StartAsync(string config, string otherAddress = null)
    {
        _child?.Dispose();
        var addresses = $"udp:{Address}" + (otherAddress is null ? "" : $",{otherAddress}:{_port}");
        var file = Scratch.Write(
            "test.conf",
            $"agentaddress {addresses}\nsysName peer\nrocommunity ready 127.0.0.1\n{config}\n"
        );
        _child = new ChildProcess(
            [Prerequisites.RequireTool("snmpd"), "-f", "-C", "-c", file, "-I", "-smux", "-Lf", "/dev/null"],
            new() { ["SNMP_PERSISTENT_DIR"] = Scratch.PathOf("state") }
        );
        await Eventually.Passes(() =>
            CreateClient(new CommunityCredentials(SnmpVersion.V2c, new Secret("ready")), retries: 0)
                .GetAsync([SysName], default)
        );
    }

    public SnmpClient CreateClient(Credentials credentials, int retries = 5, TimeProvider time = null) =>
        new(
            new SnmpTarget(
                Address,
                credentials,
                new SnmpLimits { Timeout = TimeSpan.FromSeconds(1), Retries = retries }
            ),
            time ?? TimeProvider.System
        );

    public void Dispose()
    {
        _child?.Dispose();
        Scratch.Dispose();
    }
}
