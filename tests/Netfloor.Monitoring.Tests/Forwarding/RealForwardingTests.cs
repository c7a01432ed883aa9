using System.Diagnostics;
using Netfloor.Monitoring.Tests.Tracking;

namespace Netfloor.Monitoring.Tests.Forwarding;

/// <summary>Compares the forwarding check with pings, on a chain of three real FRR routers with net-snmp.</summary>
public class RealForwardingTests(ITestOutputHelper output)
{
    private const int RouterCount = 3;
    private const int PollSeconds = 2;
    private const int CacheSeconds = 1;
    private const int TimeoutSeconds = 90;

    // This allows for the analysis, and for scrapes that each start a process on a busy machine.
    private const int SlackSeconds = 5;

    // This is net-snmp's nsCacheTimeout for inetCidrRouteTable, which is 60 seconds unless it is set.
    private const string RouteCacheTimeoutOid = ".1.3.6.1.4.1.8072.1.5.3.1.2.1.3.6.1.2.1.4.24.7";

    private static readonly (int A, int B, string Suffix)[] Chain = [(1, 2, ""), (2, 3, "")];

    [Fact]
    public async Task A_route_filter_that_no_rule_knows_of_takes_the_live_bound_to_0_until_it_is_removed()
    {
        await using var lab = new NamespaceLab();
        var frr = new Frr(lab, "ospf", Chain);
        await lab.BuildAsync(RouterCount, Chain);
        foreach (var router in Enumerable.Range(1, RouterCount))
        {
            var address = NamespaceLab.GetManagementAddress(router);
            await lab.RunAsync("snmpset", "-v2c", "-cadmin", address, RouteCacheTimeoutOid, "i", $"{CacheSeconds}");
            await frr.StartAsync(router);
        }

        await WaitForPingAsync(canPing: true);
        var netfloor = new LabNetfloor(lab);
        netfloor.WriteConfig(
            RouterCount,
            LabNetfloor.GetLinkNames(Chain),
            linkAvailability: "99%",
            schedule: $"{{poll: {PollSeconds}s, discovery: 1h, analysis: 1h}}",
            pair: "{name: p, from: r1, to: r3}"
        );
        var service = netfloor.StartService();
        await WaitForMetricsAsync(isForwarded: true);

        // The filter is between OSPF and the kernel, so every adjacency stays up and r1 keeps its route.
        await frr.ConfigureAsync(
            2,
            $"ip prefix-list others deny {Frr.GetLoopbackAddress(3)}/32",
            "ip prefix-list others permit any",
            "route-map install permit 10",
            "match ip address prefix-list others",
            "exit",
            "ip protocol ospf route-map install"
        );
        await WaitForPingAsync(canPing: false);
        var stopwatch = Stopwatch.StartNew();
        await WaitForMetricsAsync(isForwarded: false);
        output.WriteLine($"The bound was 0 {stopwatch.Elapsed.TotalSeconds:0.0} s after the first lost ping.");
        Assert.InRange(stopwatch.Elapsed.TotalSeconds, 0, (2 * PollSeconds) + CacheSeconds + SlackSeconds);
        await Eventually.Passes(() => Assert.Contains("(198.19.255.3) ends at r2, which has no route", service.Error));

        await frr.ConfigureAsync(2, "no ip protocol ospf");
        await WaitForPingAsync(canPing: true);
        await WaitForMetricsAsync(isForwarded: true);

        // Linux shows a route to a blackhole next hop object as a route to the loopback interface.
        await lab.RunIpCommandsAsync(
            "r1",
            "nexthop add id 9999 blackhole",
            $"route add {Frr.GetLoopbackAddress(3)}/32 nhid 9999"
        );
        await WaitForMetricsAsync(isForwarded: false);
        await Eventually.Passes(() => Assert.Contains("ends at r1, whose route discards the packets", service.Error));

        Task WaitForPingAsync(bool canPing) =>
            Eventually.Passes(async () => Assert.Equal(canPing, await frr.CanPingAsync(1, 3)), TimeoutSeconds);

        Task WaitForMetricsAsync(bool isForwarded) =>
            netfloor.WaitForMetricsAsync(scrape =>
            {
                Assert.Equal(isForwarded ? 1 : 0, scrape["pair_forwarding", "p"]);
                Assert.Equal(isForwarded ? 0.98 : 0, scrape.LowerBound("p", "live"), precision: 2);
            });
    }
}
