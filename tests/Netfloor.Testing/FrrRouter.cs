using System.Net.Sockets;
using System.Text;

namespace Netfloor.Testing;

/// <summary>Starts, configures and queries the FRRouting daemons on a router of a <see cref="NamespaceLab"/>.</summary>
internal sealed class FrrRouter(NamespaceLab lab, int router)
{
    // A daemon ends each reply on its vty socket with three zero bytes and a status byte.
    private const int ReplyTrailerLength = 4;

    private ChildProcess _zebra;

    private string Name => NamespaceLab.GetRouterName(router);

    private string Folder => lab.Scratch.PathOf($"{Name}.frr");

    /// <summary>Starts zebra, and then each routing daemon as an SNMP subagent.</summary>
    /// <param name="configs">The config of each daemon, by a name such as "ospfd".</param>
    public async Task StartAsync(Dictionary<string, string> configs)
    {
        foreach (var tool in new[] { "nft", "ping", "/usr/lib/frr/zebra" })
        {
            Prerequisites.RequireTool(tool);
        }

        // This frr.conf is not FRR's own config. The Net-SNMP library within the daemons reads it.
        lab.Scratch.Write($"{Name}.frr/frr.conf", $"agentXSocket {NamespaceLab.AgentX}\n");

        // The kernel deletes its next-hop objects with a port's carrier, so routes are installed without them.
        lab.Scratch.Write($"{Name}.frr/zebra.conf", "no zebra nexthop kernel enable\n");
        foreach (var (daemon, config) in configs)
        {
            lab.Scratch.Write($"{Name}.frr/{daemon}.conf", $"agentx\n{config}");
        }

        (await ChildProcess.RunAsync("chown", "-R", "frr:frr", Folder)).AssertSucceeded();

        // The routing daemons need zebra's socket to exist.
        _zebra = StartDaemon("zebra");
        await Eventually.Passes(() => Assert.True(File.Exists($"{Folder}/zserv"), _zebra.Error));
        foreach (var daemon in configs.Keys)
        {
            StartDaemon(daemon, "-M", "snmp");
        }
    }

    /// <summary>Reads the kernel's routing table, in the format of /proc/net/route.</summary>
    public string ReadRoutes() => File.ReadAllText($"/proc/{_zebra.Id}/net/route");

    /// <summary>Gives a daemon's reply to a show command. It costs far less than starting vtysh.</summary>
    public async Task<string> ShowAsync(string daemon, string command)
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        await socket.ConnectAsync(new UnixDomainSocketEndPoint($"{Folder}/{daemon}.vty"), timeout.Token);
        await socket.SendAsync(Encoding.ASCII.GetBytes($"show {command}\0"), timeout.Token);
        var reply = "";
        var buffer = new byte[4096];
        while (reply.Length < ReplyTrailerLength || reply[^ReplyTrailerLength] != '\0')
        {
            var length = await socket.ReceiveAsync(buffer, timeout.Token);
            Assert.True(length > 0, $"{daemon} on {Name} closed its socket.");
            reply += Encoding.ASCII.GetString(buffer, 0, length);
        }

        return reply[..^ReplyTrailerLength];
    }

    /// <summary>Drops the outgoing packets of a port that match an nftables expression. Null lets all pass.</summary>
    /// <remarks>The filter is on egress because isisd bypasses the ingress hook.</remarks>
    public async Task DropAsync(string port, string match)
    {
        // The table is declared before it is deleted, since deleting a table that does not exist is an error.
        var rules = $"table netdev {port}\ndelete table netdev {port}\n";
        if (match is not null)
        {
            var chain = $"chain out {{ type filter hook egress device {port} priority 0; {match} drop; }};";
            rules += $"table netdev {port} {{ {chain} }}\n";
        }

        var run = await RunToolAsync("nft", "-f", lab.Scratch.Write($"{router}{port}.nft", rules));
        run.AssertSucceeded();
    }

    /// <summary>Runs commands in the configuration mode of a router's vtysh.</summary>
    public async Task ConfigureAsync(params string[] commands)
    {
        var commandArguments = commands.Prepend("configure").SelectMany(command => new[] { "-c", command });
        var run = await RunToolAsync("vtysh", ["--vty_socket", Folder, .. commandArguments]);
        run.AssertSucceeded();
    }

    public Task<CommandRun> RunToolAsync(string tool, params string[] arguments) =>
        lab.Start(Name, [Prerequisites.RequireTool(tool), .. arguments]).WaitForExitAsync();

    private ChildProcess StartDaemon(string daemon, params string[] extraArguments)
    {
        string[] environment = ["env", $"SNMPCONFPATH={Folder}", "MIBS="];
        string[] files = ["-f", $"{Folder}/{daemon}.conf", "-i", $"{Folder}/{daemon}.pid"];
        string[] sockets = ["-z", $"{Folder}/zserv", "--vty_socket", Folder, "-P", "0"];
        return lab.Start(Name, [.. environment, $"/usr/lib/frr/{daemon}", .. files, .. sockets, .. extraArguments]);
    }
}
