namespace Netfloor.Testing;

/// <summary>Routers that are Debian's snmpd and lldpd, each in a network namespace, with a management LAN that also carries LLDP.</summary>
/// <remarks>The monitor runs in one more namespace, so nothing here can reach the machine's own network.</remarks>
internal sealed class Lab : IAsyncDisposable
{
    public const string Station = "nms";
    public const string AgentX = "tcp:127.0.0.1:705";
    private const string Subnet = "198.18.0";
    private const string InterfaceCacheSeconds = ".1.3.6.1.4.1.8072.1.5.3.1.2.1.3.6.1.2.1.2.2";

    private readonly string _prefix = $"nf{Guid.NewGuid():N}"[..10];
    private readonly List<string> _namespaces = [];
    private readonly List<Child> _children = [];

    public Scratch Scratch { get; } = new();

    public static string Name(int router) => $"r{router}";

    public static string Address(int router) => $"{Subnet}.{router}";

    /// <param name="routers">How many, numbered from 1.</param>
    /// <param name="cables">The port towards router N is called toN, with a suffix for a parallel cable.</param>
    /// <param name="beforeAgents">Runs once the cables are laid.</param>
    public async Task BuildAsync(int routers, (int A, int B, string Suffix)[] cables, Func<Task> beforeAgents = null)
    {
        Needs.Root();
        Array.ForEach(["ip", "snmpd", "lldpd", "snmpset", "snmpget", "curl"], tool => Needs.Tool(tool));
        (await Child.RunAsync("chmod", "755", Scratch.Folder)).Succeeded();
        await AddNamespaceAsync(Station);
        await IpAsync(
            Station,
            "link add lan type bridge group_fwd_mask 0x4000",
            $"addr add {Subnet}.254/24 dev lan",
            "link set lan up"
        );
        for (var router = 1; router <= routers; router++)
        {
            await AddNamespaceAsync(Name(router));
            await IpAsync(
                Station,
                $"link add m{router} type veth peer name mgmt0 netns {_prefix}{Name(router)}",
                $"link set m{router} master lan up"
            );
            await IpAsync(Name(router), $"addr add {Address(router)}/24 dev mgmt0", "link set mgmt0 up");
            (await Start(Name(router), "sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward").ExitAsync()).Succeeded();
        }

        foreach (var (a, b, suffix) in cables)
        {
            await IpAsync(
                Name(a),
                $"link add to{b}{suffix} type veth peer name to{a}{suffix} netns {_prefix}{Name(b)}",
                $"link set to{b}{suffix} up"
            );
            await IpAsync(Name(b), $"link set to{a}{suffix} up");
        }

        await (beforeAgents?.Invoke() ?? Task.CompletedTask);
        await Task.WhenAll(Enumerable.Range(1, routers).Select(StartAgentsAsync));
    }

    public async Task IpAsync(string host, params string[] commands)
    {
        foreach (var command in commands)
        {
            (await Child.RunAsync([Needs.Tool("ip"), "-n", _prefix + host, .. command.Split(' ')])).Succeeded();
        }
    }

    public Child Start(string host, params string[] command)
    {
        var child = new Child(
            [Needs.Tool("ip"), "netns", "exec", _prefix + host, .. command],
            new() { ["SNMP_PERSISTENT_DIR"] = Scratch.PathOf(host) }
        );
        lock (_children)
        {
            _children.Add(child);
        }

        return child;
    }

    public async Task<string> RunAsync(params string[] command) =>
        (await Start(Station, command).ExitAsync()).Succeeded().Output;

    public Task<string> GetAsync(string url) => RunAsync("curl", "-sSf", "--noproxy", "*", url);

    public async ValueTask DisposeAsync()
    {
        _children.ForEach(child => child.Dispose());
        foreach (var name in _namespaces)
        {
            await Child.RunAsync(Needs.Tool("ip"), "netns", "delete", name);
        }

        Scratch.Dispose();
    }

    private async Task AddNamespaceAsync(string host)
    {
        var added = await Child.RunAsync(Needs.Tool("ip"), "netns", "add", _prefix + host);
        Needs.That(added.ExitCode == 0, $"the right to make network namespaces ({added.Error.Trim()})");
        _namespaces.Add(_prefix + host);
        await IpAsync(host, "link set lo up");
    }

    private async Task StartAgentsAsync(int router)
    {
        var (name, agentx) = (Name(router), Scratch.PathOf($"{Name(router)}.agentx"));
        var snmpd = Scratch.Write(
            $"{name}.snmpd",
            $"agentaddress udp:{Address(router)}:161\nmaster agentx\nagentXSocket {agentx},{AgentX}\nrocommunity lab\nrwcommunity admin\nsysName {name}\n"
        );
        Start(name, Needs.Tool("snmpd"), "-f", "-C", "-c", snmpd, "-I", "-smux", "-Lf", "/dev/null");

        // Left alone, snmpd serves port states that are up to three seconds old.
        await Eventually.Passes(() =>
            RunAsync("snmpset", "-v2c", "-cadmin", "-t0.3", "-r0", Address(router), InterfaceCacheSeconds, "i", "0")
        );
        var lldpd = Scratch.Write($"{name}.lldpd", $"configure system hostname {name}\nconfigure lldp tx-interval 2\n");
        Start(
            name,
            Needs.Tool("lldpd"),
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
