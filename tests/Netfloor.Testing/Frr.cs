namespace Netfloor.Testing;

/// <summary>
/// Runs Debian's FRRouting (FRR) on the routers of a <see cref="NamespaceLab"/>. One routing protocol runs on every
/// cable with one-second hello timers, and each router advertises a loopback address.
/// </summary>
/// <param name="lab">The lab whose namespaces are the routers.</param>
/// <param name="protocol">"ospf", "isis" or "bgp".</param>
/// <param name="cables">The lab's cables, each with the numbers of its two routers.</param>
internal sealed class Frr(NamespaceLab lab, string protocol, (int A, int B, string Suffix)[] cables)
{
    public static string GetLoopbackAddress(int router) => $"198.19.255.{router}";

    /// <summary>Gives a router its addresses, and starts zebra and the protocol's daemon on it.</summary>
    public async Task StartAsync(int router)
    {
        var name = NamespaceLab.GetRouterName(router);
        var interfaces = GetInterfaces(router);
        await lab.RunIpCommandsAsync(
            name,
            [
                $"addr add {GetLoopbackAddress(router)}/32 dev lo",
                .. interfaces.Select(port => $"addr add {port.Address}/24 dev {port.Name}"),
            ]
        );
        var protocolConfig = protocol switch
        {
            "ospf" => CreateOspfConfig(router, interfaces),
            "isis" => CreateIsisConfig(router, interfaces),
            _ => CreateBgpConfig(router, interfaces),
        };
        await new FrrRouter(lab, router).StartAsync(new() { [$"{protocol}d"] = protocolConfig });
    }

    /// <summary>Tells whether one router's loopback address can reach another's.</summary>
    public async Task<bool> CanPingAsync(int from, int to)
    {
        var ping = await new FrrRouter(lab, from).RunToolAsync(
            "ping",
            "-c1",
            "-W1",
            "-I",
            GetLoopbackAddress(from),
            GetLoopbackAddress(to)
        );
        return ping.ExitCode == 0;
    }

    /// <inheritdoc cref="FrrRouter.DropAsync"/>
    public Task DropAsync(int router, string port, string match) => new FrrRouter(lab, router).DropAsync(port, match);

    /// <inheritdoc cref="FrrRouter.ConfigureAsync"/>
    public Task ConfigureAsync(int router, params string[] commands) =>
        new FrrRouter(lab, router).ConfigureAsync(commands);

    private static string CreateOspfConfig(int router, List<RouterInterface> interfaces)
    {
        var interfaceSections = interfaces.Select(port =>
            $"""
                interface {port.Name}
                 ip ospf network point-to-point
                 ip ospf hello-interval 1
                 ip ospf dead-interval 4

                """
        );
        var routerSection = $"""
            router ospf
             ospf router-id {GetLoopbackAddress(router)}
             network 198.19.0.0/16 area 0
             timers throttle lsa all 100
             timers lsa min-arrival 50

            """;
        return string.Concat(interfaceSections) + routerSection;
    }

    private static string CreateIsisConfig(int router, List<RouterInterface> interfaces)
    {
        var routerSection = $"""
            router isis lab
             net 49.0001.0000.0000.000{router}.00
             is-type level-2-only
             lsp-gen-interval 1
            interface lo
             ip router isis lab
             isis passive

            """;
        var interfaceSections = interfaces.Select(port =>
            $"""
                interface {port.Name}
                 ip router isis lab
                 isis network point-to-point
                 isis hello-interval 1
                 isis hello-multiplier 4

                """
        );
        return routerSection + string.Concat(interfaceSections);
    }

    private static string CreateBgpConfig(int router, List<RouterInterface> interfaces)
    {
        var neighborLines = interfaces.SelectMany(port =>
            new[]
            {
                $" neighbor {port.PeerAddress} remote-as 6500{port.PeerRouter}",
                $" neighbor {port.PeerAddress} timers connect 1",
            }
        );
        return $"""
            router bgp 6500{router}
             bgp router-id {GetLoopbackAddress(router)}
             no bgp ebgp-requires-policy
             timers bgp 1 4
            {string.Join('\n', neighborLines)}
             address-family ipv4 unicast
              network {GetLoopbackAddress(router)}/32

            """;
    }

    /// <summary>Lists a router's cable ends. Cable N is the subnet 198.19.N.0/24, and router R is its host R.</summary>
    private List<RouterInterface> GetInterfaces(int router)
    {
        var interfaces = new List<RouterInterface>();
        foreach (var (index, cable) in cables.Index())
        {
            if (cable.A == router || cable.B == router)
            {
                var peer = cable.A == router ? cable.B : cable.A;
                interfaces.Add(
                    new RouterInterface($"to{peer}", $"198.19.{index}.{router}", $"198.19.{index}.{peer}", peer)
                );
            }
        }

        return interfaces;
    }

    /// <summary>A router's end of a cable, with the address and number of the router at the other end.</summary>
    private sealed record RouterInterface(string Name, string Address, string PeerAddress, int PeerRouter);
}
