using System.Net.Sockets;

namespace Netfloor.Testing;

/// <summary>
/// A test network in which each router is a Linux network namespace that runs Debian's snmpd and lldpd. Cables are veth
/// pairs. All routers are also on a management LAN, which forwards LLDP.
/// </summary>
/// <remarks>The monitor runs in a namespace of its own, so nothing in the lab can reach the host's network.</remarks>
internal sealed class NamespaceLab : IAsyncDisposable
{
    /// <summary>The name of the namespace that holds the management LAN and runs the monitor.</summary>
    public const string MonitorHost = "nms";

    /// <summary>The address at which AgentX subagents reach snmpd, within each router's namespace.</summary>
    public const string AgentX = "tcp:127.0.0.1:705";

    private const string ManagementSubnet = "198.18.0";

    // This is Net-SNMP's nsCacheTimeout, which is indexed by the OID of a table.
    private const string CacheTimeoutOid = ".1.3.6.1.4.1.8072.1.5.3.1.2";
    private const string IfTableOid = "1.3.6.1.2.1.2.2";

    // This bit of group_fwd_mask makes a Linux bridge forward LLDP frames.
    private const string ForwardLldpMask = "0x4000";

    private readonly string _namespacePrefix = $"nf{Guid.NewGuid():N}"[..10];
    private readonly List<string> _namespaces = [];
    private readonly List<ChildProcess> _children = [];

    public ScratchFolder Scratch { get; } = new();

    public static string GetRouterName(int router) => $"r{router}";

    public static string GetManagementAddress(int router) => $"{ManagementSubnet}.{router}";

    /// <summary>
    /// Creates the namespaces and cables, and starts the agents. Skips the test if that is impossible.
    /// </summary>
    /// <param name="routers">The number of routers, which are numbered from 1.</param>
    /// <param name="cables">
    /// The routers that each cable joins. The port towards router N is called toN, followed by the suffix that tells
    /// parallel cables apart.
    /// </param>
    /// <param name="beforeAgents">Runs after the cables are in place and before the agents start.</param>
    public async Task BuildAsync(int routers, (int A, int B, string Suffix)[] cables, Func<Task> beforeAgents = null)
    {
        Prerequisites.RequireRoot();
        foreach (var tool in new[] { "ip", "snmpd", "lldpd", "snmpset", "snmpget", "curl" })
        {
            Prerequisites.RequireTool(tool);
        }

        // The daemons drop their privileges, and must still be able to enter the folder.
        (await ChildProcess.RunAsync("chmod", "755", Scratch.Folder)).AssertSucceeded();
        await AddNamespaceAsync(MonitorHost);
        await RunIpCommandsAsync(
            MonitorHost,
            $"link add lan type bridge group_fwd_mask {ForwardLldpMask}",
            $"addr add {ManagementSubnet}.254/24 dev lan",
            "link set lan up"
        );
        for (var router = 1; router <= routers; router++)
        {
            await AddRouterAsync(router);
        }

        foreach (var (from, to, suffix) in cables)
        {
            await AddCableAsync(from, to, suffix);
        }

        if (beforeAgents is not null)
        {
            await beforeAgents();
        }

        await Task.WhenAll(Enumerable.Range(1, routers).Select(StartAgentsAsync));
    }

    /// <summary>Runs commands of ip(8) in a host's namespace, and asserts that each succeeds.</summary>
    public async Task RunIpCommandsAsync(string host, params string[] commands)
    {
        using var ip = new ChildProcess(
            [Prerequisites.RequireTool("ip"), "-n", GetNamespace(host), "-batch", "-"],
            input: string.Concat(commands.Select(command => command + "\n"))
        );
        var run = await ip.WaitForExitAsync();
        run.AssertSucceeded();
    }

    /// <summary>Creates a socket that belongs to a host's namespace, for use by the test process itself.</summary>
    public Socket CreateSocket(string host, SocketType type, ProtocolType protocol) =>
        NamespaceSockets.Create(GetNamespace(host), type, protocol);

    /// <summary>Sets for how long a router's snmpd serves a table from its cache.</summary>
    public Task SetCacheTimeoutAsync(int router, string tableOid, int seconds) =>
        RunAsync(
            "snmpset",
            "-v2c",
            "-cadmin",
            "-t1",
            "-r0",
            GetManagementAddress(router),
            $"{CacheTimeoutOid}.{tableOid}",
            "i",
            $"{seconds}"
        );

    /// <summary>Starts a program in a host's namespace. It is killed when the lab is disposed.</summary>
    public ChildProcess Start(string host, params string[] command)
    {
        var child = new ChildProcess(
            [Prerequisites.RequireTool("ip"), "netns", "exec", GetNamespace(host), .. command],
            environment: new() { ["SNMP_PERSISTENT_DIR"] = Scratch.PathOf(host) }
        );
        lock (_children)
        {
            _children.Add(child);
        }

        return child;
    }

    /// <summary>Runs a program in the monitor's namespace, asserts that it succeeds, and returns its output.</summary>
    public async Task<string> RunAsync(params string[] command)
    {
        var run = await Start(MonitorHost, command).WaitForExitAsync();
        return run.AssertSucceeded().Output;
    }

    /// <summary>Fetches a URL from within the monitor's namespace.</summary>
    public Task<string> GetAsync(string url) => RunAsync("curl", "-sSf", "--noproxy", "*", url);

    public async ValueTask DisposeAsync()
    {
        foreach (var child in _children)
        {
            child.Dispose();
        }

        foreach (var name in _namespaces)
        {
            await RunIpAsync("netns", "delete", name);
        }

        Scratch.Dispose();
    }

    private static Task<CommandRun> RunIpAsync(params string[] arguments) =>
        ChildProcess.RunAsync([Prerequisites.RequireTool("ip"), .. arguments]);

    private string GetNamespace(string host) => _namespacePrefix + host;

    private async Task AddNamespaceAsync(string host)
    {
        var run = await RunIpAsync("netns", "add", GetNamespace(host));
        Prerequisites.Require(run.ExitCode == 0, $"the right to make network namespaces ({run.Error.Trim()})");
        _namespaces.Add(GetNamespace(host));
        await RunIpCommandsAsync(host, "link set lo up");
    }

    /// <summary>Creates a router's namespace, joins it to the management LAN, and turns on IP forwarding.</summary>
    private async Task AddRouterAsync(int router)
    {
        var name = GetRouterName(router);
        await AddNamespaceAsync(name);
        await RunIpCommandsAsync(
            MonitorHost,
            $"link add m{router} type veth peer name mgmt0 netns {GetNamespace(name)}",
            $"link set m{router} master lan up"
        );
        await RunIpCommandsAsync(name, $"addr add {GetManagementAddress(router)}/24 dev mgmt0", "link set mgmt0 up");
        var run = await Start(name, "sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward").WaitForExitAsync();
        run.AssertSucceeded();
    }

    private async Task AddCableAsync(int from, int to, string suffix)
    {
        var nearPort = $"to{to}{suffix}";
        var farPort = $"to{from}{suffix}";
        await RunIpCommandsAsync(
            GetRouterName(from),
            $"link add {nearPort} type veth peer name {farPort} netns {GetNamespace(GetRouterName(to))}",
            $"link set {nearPort} up"
        );
        await RunIpCommandsAsync(GetRouterName(to), $"link set {farPort} up");
    }

    private async Task StartAgentsAsync(int router)
    {
        var name = GetRouterName(router);
        var agentXSocket = Scratch.PathOf($"{name}.agentx");
        StartSnmpd(name, GetManagementAddress(router), agentXSocket);

        // By default snmpd serves port states that are up to three seconds old, so its cache is turned off.
        await Eventually.Passes(() => SetCacheTimeoutAsync(router, IfTableOid, seconds: 0));
        StartLldpd(name, agentXSocket);
    }

    private void StartSnmpd(string name, string address, string agentXSocket)
    {
        var config = Scratch.Write(
            $"{name}.snmpd",
            $"""
            agentaddress udp:{address}:161
            master agentx
            agentXSocket {agentXSocket},{AgentX}
            rocommunity lab
            rwcommunity admin
            sysName {name}

            """
        );
        Start(name, Prerequisites.RequireTool("snmpd"), "-f", "-C", "-c", config, "-I", "-smux", "-Lf", "/dev/null");
    }

    private void StartLldpd(string name, string agentXSocket)
    {
        var config = Scratch.Write(
            $"{name}.lldpd",
            $"configure system hostname {name}\nconfigure lldp tx-interval 2\n"
        );
        string[] files = ["-u", Scratch.PathOf($"{name}.socket"), "-O", config, "-p", Scratch.PathOf($"{name}.pid")];
        Start(name, [Prerequisites.RequireTool("lldpd"), "-d", "-x", "-X", agentXSocket, .. files]);
    }
}
