using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Netfloor.Testing;

/// <summary>Runs a <see cref="RoutedDesign"/> on FRR routers and Linux bridges, cuts its cables, and pings.</summary>
internal sealed class RoutedLab : IAsyncDisposable
{
    private const int TimeoutSeconds = 180;

    // These are ipCidrRouteTable and inetCidrRouteTable, which snmpd would otherwise cache for a minute.
    private static readonly string[] ForwardingTableOids = ["1.3.6.1.2.1.4.24.4", "1.3.6.1.2.1.4.24.7"];

    private readonly Dictionary<int, FrrRouter> _routers;
    private readonly LoopbackPinger _pinger;
    private readonly HashSet<LabCable> _blockedCables = [];
    private IReadOnlyCollection<LabCable> _cutCables = [];

    public RoutedLab(RoutedDesign design)
    {
        Design = design;
        _routers = design.Routers.ToDictionary(router => router.Number, router => new FrrRouter(Hosts, router.Number));
        _pinger = new LoopbackPinger(Hosts, design);
    }

    public RoutedDesign Design { get; }

    public NamespaceLab Hosts { get; } = new();

    /// <summary>How long routes must stay the same to count as final. It exceeds the daemons' longest delay.</summary>
    /// <remarks>An OSPF border router waits five seconds before it revises what it announces.</remarks>
    private TimeSpan QuietPeriod => TimeSpan.FromSeconds(Design.Subnets.Any(subnet => subnet.OspfArea > 0) ? 6 : 3);

    /// <summary>Builds the network and starts its daemons. Skips the test if that is impossible.</summary>
    public async Task StartAsync()
    {
        await Hosts.BuildAsync(
            Design.DeviceCount,
            [.. Design.Cables.Select(cable => (cable.Low, cable.High, ""))],
            beforeAgents: () =>
                Task.WhenAll([.. Design.Routers.Select(AddAddressesAsync), .. Design.Switches.Select(AddBridgeAsync)])
        );
        await Task.WhenAll(Design.Routers.Select(StartRouterAsync));
    }

    /// <summary>Takes these cables down, and repairs all that were cut before.</summary>
    public async Task CutOnlyAsync(params IReadOnlyCollection<LabCable> cables)
    {
        foreach (var cable in cables.Except(_cutCables))
        {
            await Hosts.RunIpCommandsAsync(NamespaceLab.GetRouterName(cable.Low), $"link set to{cable.High} down");
        }

        foreach (var cable in _cutCables.Except(cables))
        {
            await Hosts.RunIpCommandsAsync(NamespaceLab.GetRouterName(cable.Low), $"link set to{cable.High} up");
        }

        _cutCables = cables;
    }

    /// <summary>Lets a cable carry only LLDP while its ports stay up, as when a VLAN is taken off a trunk.</summary>
    public async Task SetBlockedAsync(LabCable cable, bool isBlocked)
    {
        var match = isBlocked ? "ether type != 0x88cc" : null;
        await new FrrRouter(Hosts, cable.Low).DropAsync($"to{cable.High}", match);
        await new FrrRouter(Hosts, cable.High).DropAsync($"to{cable.Low}", match);
        _blockedCables.Remove(cable);
        if (isBlocked)
        {
            _blockedCables.Add(cable);
        }
    }

    public FrrRouter GetRouter(int number) => _routers[number];

    /// <inheritdoc cref="LoopbackPinger.PingAllAsync"/>
    public Task<HashSet<LabPair>> PingAllAsync() => _pinger.PingAllAsync();

    /// <summary>Waits until routing has converged, and returns the pairs that can then ping each other.</summary>
    /// <remarks>
    /// It has converged when just those adjacencies are up that the cables allow, and neither the routing tables nor
    /// the results of ping have changed for a while.
    /// </remarks>
    public async Task<HashSet<LabPair>> WaitForConvergenceAsync()
    {
        var sinceChange = Stopwatch.StartNew();
        var previousState = "";
        return await Eventually.Passes(
            async () =>
            {
                var reachable = await PingAllAsync();
                var problems = await FindWrongAdjacencyCountsAsync(reachable);
                var routes = string.Concat(_routers.Values.Select(router => router.ReadRoutes()));
                var state = $"{string.Join(' ', Design.Pairs.Where(reachable.Contains))}\n{routes}";
                if (state != previousState || problems.Count > 0)
                {
                    previousState = state;
                    sinceChange.Restart();
                }

                Assert.True(
                    sinceChange.Elapsed >= QuietPeriod,
                    $"Routing has not converged with [{string.Join(' ', _cutCables)}] cut. {string.Join(' ', problems)}"
                );
                return reachable;
            },
            TimeoutSeconds
        );
    }

    public async ValueTask DisposeAsync()
    {
        _pinger.Dispose();
        await Hosts.DisposeAsync();
    }

    /// <summary>Counts the working adjacencies in a daemon's list of neighbours.</summary>
    private static async Task<int> CountAdjacenciesAsync(FrrRouter router, string daemon)
    {
        if (daemon == "isisd")
        {
            return Regex.Count(await router.ShowAsync(daemon, "isis neighbor"), @"\sUp\s");
        }

        if (daemon == "bgpd")
        {
            return Regex.Count(await router.ShowAsync(daemon, "bgp summary json"), "\"Established\"");
        }

        // Two routers on a LAN stay in the state 2-Way once each is full with the designated router and its backup.
        var neighbors = await router.ShowAsync(daemon, "ip ospf neighbor");
        var isElectionOver = neighbors.Contains("Full/DR ") && neighbors.Contains("Full/Backup");
        return Regex.Count(neighbors, isElectionOver ? "Full/|2-Way/" : "Full/");
    }

    private async Task<List<string>> FindWrongAdjacencyCountsAsync(HashSet<LabPair> reachable)
    {
        var problems = new List<string>();
        foreach (var router in Design.Routers)
        {
            foreach (var daemon in new FrrConfigWriter(Design, router).Write().Keys)
            {
                var expected = CountExpectedAdjacencies(router, daemon, reachable);
                var actual = await CountAdjacenciesAsync(_routers[router.Number], daemon);
                if (actual != expected)
                {
                    problems.Add($"{daemon} on r{router.Number} has {actual} neighbours in place of {expected}.");
                }
            }
        }

        return problems;
    }

    private int CountExpectedAdjacencies(LabRouter router, string daemon, HashSet<LabPair> reachable)
    {
        var number = router.Number;
        var brokenCables = _cutCables.Concat(_blockedCables).ToHashSet();
        var directCount = Design
            .GetSubnets(router)
            .Where(RunsProtocol)
            .Sum(subnet =>
                subnet.GetNeighbors(number).Count(peer => !brokenCables.Overlaps(subnet.GetCablesBetween(number, peer)))
            );
        var internalCount = Design
            .GetInternalBgpPeers(router)
            .Count(peer =>
                reachable.Contains(new(number, peer.Number)) || reachable.Contains(new(peer.Number, number))
            );
        return daemon == "bgpd" ? directCount + internalCount : directCount;

        bool RunsProtocol(LabSubnet subnet) =>
            daemon switch
            {
                "ospfd" => subnet.OspfArea is not null,
                "isisd" => subnet.IsisLevels != LabIsisLevels.None,
                _ => subnet.HasBgp,
            };
    }

    private Task AddAddressesAsync(LabRouter router)
    {
        var number = router.Number;
        List<string> commands = [$"addr add {router.LoopbackAddress}/32 dev lo"];
        foreach (var subnet in Design.GetSubnets(router))
        {
            // Not every kernel has VLANs. A bridge with one port looks the same over SNMP, and hides its port too.
            if (subnet.IsOnVlanInterface)
            {
                commands.Add($"link add {LabSubnet.VlanInterface} up type bridge");
                commands.Add($"link set {subnet.GetPort(number)} master {LabSubnet.VlanInterface}");
            }

            commands.Add($"addr add {Design.GetAddress(subnet, number)}/24 dev {subnet.GetInterface(number)}");
        }

        return Hosts.RunIpCommandsAsync(NamespaceLab.GetRouterName(number), [.. commands]);
    }

    private async Task AddBridgeAsync(int device)
    {
        var name = NamespaceLab.GetRouterName(device);
        var portCommands = Design
            .Cables.Where(cable => cable.Low == device || cable.High == device)
            .Select(cable => $"link set to{(cable.Low == device ? cable.High : cable.Low)} master br0");
        await Hosts.RunIpCommandsAsync(name, ["link add br0 up type bridge mcast_snooping 0", .. portCommands]);
        var run = await Hosts.Start(name, "sh", "-c", "echo 0 > /proc/sys/net/ipv4/ip_forward").WaitForExitAsync();
        run.AssertSucceeded();
    }

    private async Task StartRouterAsync(LabRouter router)
    {
        foreach (var table in ForwardingTableOids)
        {
            await Eventually.Passes(() => Hosts.SetCacheTimeoutAsync(router.Number, table, seconds: 1));
        }

        await _routers[router.Number].StartAsync(new FrrConfigWriter(Design, router).Write());
    }
}
