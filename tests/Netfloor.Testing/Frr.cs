namespace Netfloor.Testing;

/// <summary>Debian's FRR on the routers of a lab, with one protocol on every cable, one-second timers, and a loopback for each router.</summary>
internal sealed class Frr(NamespaceLab lab, string protocol, (int A, int B, string Suffix)[] cables)
{
    public static string GetLoopbackAddress(int router) => $"198.19.255.{router}";

    public async Task StartAsync(int router)
    {
        Array.ForEach(["nft", "ping", "/usr/lib/frr/zebra"], tool => Prerequisites.RequireTool(tool));
        var name = NamespaceLab.GetRouterName(router);
        var ends = cables
            .Index()
            .Where(cable => cable.Item.A == router || cable.Item.B == router)
            .Select(cable => (Subnet: $"198.19.{cable.Index}", Far: cable.Item.A + cable.Item.B - router))
            .Select(end =>
                (Port: $"to{end.Far}", Own: $"{end.Subnet}.{router}", Peer: $"{end.Subnet}.{end.Far}", end.Far)
            )
            .ToList();
        await lab.RunIpCommandsAsync(
            name,
            [
                $"addr add {GetLoopbackAddress(router)}/32 dev lo",
                .. ends.Select(end => $"addr add {end.Own}/24 dev {end.Port}"),
            ]
        );
        string Each(Func<(string Port, string Own, string Peer, int Far), string> lines) =>
            string.Concat(ends.Select(lines));
        var config = protocol switch
        {
            "ospf" => Each(end =>
                $"interface {end.Port}\n ip ospf network point-to-point\n ip ospf hello-interval 1\n ip ospf dead-interval 4\n"
            )
                + $"router ospf\n ospf router-id {GetLoopbackAddress(router)}\n network 198.19.0.0/16 area 0\n timers throttle lsa all 100\n timers lsa min-arrival 50\n",
            "isis" =>
                $"router isis lab\n net 49.0001.0000.0000.000{router}.00\n is-type level-2-only\n lsp-gen-interval 1\ninterface lo\n ip router isis lab\n isis passive\n"
                    + Each(end =>
                        $"interface {end.Port}\n ip router isis lab\n isis network point-to-point\n isis hello-interval 1\n isis hello-multiplier 4\n"
                    ),
            _ =>
                $"router bgp 6500{router}\n bgp router-id {GetLoopbackAddress(router)}\n no bgp ebgp-requires-policy\n timers bgp 1 4\n"
                    + Each(end =>
                        $" neighbor {end.Peer} remote-as 6500{end.Far}\n neighbor {end.Peer} timers connect 1\n"
                    )
                    + $" address-family ipv4 unicast\n  network {GetLoopbackAddress(router)}/32\n",
        };

        // Net-SNMP reads a file of its own called frr.conf.
        var folder = Path.GetDirectoryName(
            lab.Scratch.Write($"{name}.frr/frr.conf", $"agentXSocket {NamespaceLab.AgentX}\n")
        );
        lab.Scratch.Write($"{name}.frr/zebra.conf", "");
        lab.Scratch.Write($"{name}.frr/{protocol}d.conf", $"agentx\n{config}");
        (await ChildProcess.RunAsync("chown", "-R", "frr:frr", folder)).AssertSucceeded();
        ChildProcess Daemon(string daemon, params string[] more) =>
            lab.Start(
                name,
                [
                    .. $"env SNMPCONFPATH={folder} MIBS= /usr/lib/frr/{daemon} -f {folder}/{daemon}.conf -i {folder}/{daemon}.pid".Split(
                        ' '
                    ),
                    .. $"-z {folder}/zserv --vty_socket {folder} -P 0".Split(' '),
                    .. more,
                ]
            );
        Daemon("zebra");
        await Eventually.Passes(async () =>
            (await ChildProcess.RunAsync("test", "-S", $"{folder}/zserv")).AssertSucceeded()
        );
        Daemon($"{protocol}d", "-M", "snmp");
    }

    public async Task<bool> CanPingAsync(int from, int to) =>
        (
            await lab.Start(
                    NamespaceLab.GetRouterName(from),
                    Prerequisites.RequireTool("ping"),
                    "-c1",
                    "-W1",
                    "-I",
                    GetLoopbackAddress(from),
                    GetLoopbackAddress(to)
                )
                .WaitForExitAsync()
        ).ExitCode == 0;

    /// <summary>Drops what a port sends and this nftables expression matches. Null lets all pass. isisd bypasses the ingress hook.</summary>
    public async Task DropAsync(int router, string port, string match)
    {
        var chain = match is null
            ? ""
            : $"table netdev {port} {{ chain out {{ type filter hook egress device {port} priority 0; {match} drop; }}; }}";
        var rules = lab.Scratch.Write(
            $"{router}{port}.nft",
            $"table netdev {port}\ndelete table netdev {port}\n{chain}\n"
        );
        (
            await lab.Start(NamespaceLab.GetRouterName(router), Prerequisites.RequireTool("nft"), "-f", rules)
                .WaitForExitAsync()
        ).AssertSucceeded();
    }

    public async Task ConfigureAsync(int router, params string[] commands) =>
        (
            await lab.Start(
                    NamespaceLab.GetRouterName(router),
                    [
                        Prerequisites.RequireTool("vtysh"),
                        "--vty_socket",
                        lab.Scratch.PathOf($"{NamespaceLab.GetRouterName(router)}.frr"),
                        .. commands.Prepend("configure").SelectMany(command => new[] { "-c", command }),
                    ]
                )
                .WaitForExitAsync()
        ).AssertSucceeded();
}
