namespace Netfloor.Testing;

/// <summary>Routers that are Debian's snmpd and lldpd, each in a network namespace, with a management LAN that also carries LLDP.</summary>
/// <remarks>The monitor runs in one more namespace, so nothing here can reach the machine's own network.</remarks>
internal sealed class NamespaceLab : IAsyncDisposable
{
    public const string MonitorHost = "nms";
    public const string AgentX = "tcp:127.0.0.1:705";
    private const string Subnet = "198.18.0";
    private const string InterfaceCacheSeconds = ".1.3.6.1.4.1.8072.1.5.3.1.2.1.3.6.1.2.1.2.2";

    private readonly string _prefix = $"nf{Guid.NewGuid():N}"[..10];
    private readonly List<string> _namespaces = [];
    private readonly List<ChildProcess> _children = [];

    public ScratchFolder Scratch { get; } = new();

    public static string GetRouterName(int router) => $"r{router}";

    public static string GetManagementAddress(int router) => $"{Subnet}.{router}";

    /// <param name="routers">How many, numbered from 1.</param>
    /// <param name="cables">The port towards router N is called toN, with a suffix for a parallel cable.</param>
    /// <param name="beforeAgents">Runs once the cables are laid.</param>
    public async Task BuildAsync(int routers, (int A, int B, string Suffix)[] cables, Func<Task> beforeAgents = null)
    {
        Prerequisites.RequireRoot();
        Array.ForEach(["ip", "snmpd", "lldpd", "snmpset", "snmpget", "curl"], tool => Prerequisites.RequireTool(tool));
        (await ChildProcess.RunAsync("chmod", "755", Scratch.Folder)).AssertSucceeded();
        await AddNamespaceAsync(MonitorHost);
        await RunIpCommandsAsync(
            MonitorHost,
            "link add lan type bridge group_fwd_mask 0x4000",
            $"addr add {Subnet}.254/24 dev lan",
            "link set lan up"
        );
        for (var router = 1; router <= routers; router++)
        {
            await AddNamespaceAsync(GetRouterName(router));
            await RunIpCommandsAsync(
                MonitorHost,
                $"link add m{router} type veth peer name mgmt0 netns {_prefix}{GetRouterName(router)}",
                $"link set m{router} master lan up"
            );
            await RunIpCommandsAsync(
                GetRouterName(router),
                $"addr add {GetManagementAddress(router)}/24 dev mgmt0",
                "link set mgmt0 up"
            );
            (
                await Start(GetRouterName(router), "sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward")
                    .WaitForExitAsync()
            ).AssertSucceeded();
        }

        foreach (var (a, b, suffix) in cables)
        {
            await RunIpCommandsAsync(
                GetRouterName(a),
                $"link add to{b}{suffix} type veth peer name to{a}{suffix} netns {_prefix}{GetRouterName(b)}",
                $"link set to{b}{suffix} up"
            );
            await RunIpCommandsAsync(GetRouterName(b), $"link set to{a}{suffix} up");
        }

        await (beforeAgents?.Invoke() ?? Task.CompletedTask);
        await Task.WhenAll(Enumerable.Range(1, routers).Select(StartAgentsAsync));
    }

    public async Task RunIpCommandsAsync(string host, params string[] commands)
    {
        foreach (var command in commands)
        {
            (
                await ChildProcess.RunAsync([
                    Prerequisites.RequireTool("ip"),
                    "-n",
                    _prefix + host,
                    .. command.Split(' '),
                ])
            ).AssertSucceeded();
        }
    }

    public ChildProcess Start(string host, params string[] command)
    {
        var child = new ChildProcess(
            [Prerequisites.RequireTool("ip"), "netns", "exec", _prefix + host, .. command],
            new() { ["SNMP_PERSISTENT_DIR"] = Scratch.PathOf(host) }
        );
        lock (_children)
        {
            _children.Add(child);
        }

        return child;
    }

    public async Task<string> RunAsync(params string[] command) =>
        (await Start(MonitorHost, command).WaitForExitAsync()).AssertSucceeded().Output;

    public Task<string> GetAsync(string url) => RunAsync("curl", "-sSf", "--noproxy", "*", url);

    public async ValueTask DisposeAsync()
    {
        _children.ForEach(child => child.Dispose());
        foreach (var name in _namespaces)
        {
            await ChildProcess.RunAsync(Prerequisites.RequireTool("ip"), "netns", "delete", name);
        }

        Scratch.Dispose();
    }

    private async Task AddNamespaceAsync(string host)
    {
        var added = await ChildProcess.RunAsync(Prerequisites.RequireTool("ip"), "netns", "add", _prefix + host);
        Prerequisites.Require(added.ExitCode == 0, $"the right to make network namespaces ({added.Error.Trim()})");
        _namespaces.Add(_prefix + host);
        await RunIpCommandsAsync(host, "link set lo up");
    }

    private async Task StartAgentsAsync(int router)
    {
        var (name, agentx) = (GetRouterName(router), Scratch.PathOf($"{GetRouterName(router)}.agentx"));
        var snmpd = Scratch.Write(
            $"{name}.snmpd",
            $"agentaddress udp:{GetManagementAddress(router)}:161\nmaster agentx\nagentXSocket {agentx},{AgentX}\nrocommunity lab\nrwcommunity admin\nsysName {name}\n"
        );
        Start(name, Prerequisites.RequireTool("snmpd"), "-f", "-C", "-c", snmpd, "-I", "-smux", "-Lf", "/dev/null");

        // Left alone, snmpd serves port states that are up to three seconds old.
        await Eventually.Passes(() =>
            RunAsync(
                "snmpset",
                "-v2c",
                "-cadmin",
                "-t0.3",
                "-r0",
                GetManagementAddress(router),
                InterfaceCacheSeconds,
                "i",
                "0"
            )
        );
        var lldpd = Scratch.Write($"{name}.lldpd", $"configure system hostname {name}\nconfigure lldp tx-interval 2\n");
        Start(
            name,
            Prerequisites.RequireTool("lldpd"),
            "-d",
            "-x",
            "-X",
            agentx,
            "-u",
            Scratch.PathOf($"{name}.socket"),
            "-O",
            lldpd,
            "-p",
            Scratch.PathOf($"{name}.pid")
        );
    }
}
