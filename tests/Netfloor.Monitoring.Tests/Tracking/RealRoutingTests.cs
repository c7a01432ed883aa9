using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>A ring of four FRR routers, whose span from r4 to r1 passes no LLDP. Ping between loopbacks is the truth.</summary>
public class RealRoutingTests
{
    private const string Lldp = "ether type 0x88cc";
    private const string AllButLldp = "ether type != 0x88cc";
    private static readonly (int A, int B, string Suffix)[] Ring = [(1, 2, ""), (2, 3, ""), (3, 4, ""), (1, 4, "")];

    [Theory]
    [InlineData("ospf")]
    [InlineData("isis")]
    [InlineData("bgp")]
    public async Task The_live_bound_is_0_while_routing_fails_behind_ports_that_stay_up(string protocol)
    {
        await using var lab = new NamespaceLab();
        var frr = new Frr(lab, protocol, Ring);
        await lab.BuildAsync(4, Ring, beforeAgents: () =>
            Task.WhenAll(frr.DropAsync(1, "to4", Lldp), frr.DropAsync(4, "to1", Lldp))
        );
        await Task.WhenAll(Enumerable.Range(1, 4).Select(frr.StartAsync));
        var cabling = Ring.Select(cable => $"r{cable.A}:to{cable.B}--r{cable.B}:to{cable.A}")
            .Order(StringComparer.Ordinal)
            .ToList();
        var config = lab.Scratch.Write(
            "netfloor.yaml",
            $$"""
            auths: {lab: {community: lab} }
            devices: [{{string.Join(
                ", ",
                Enumerable.Range(1, 4).Select(router => $"{{address: {NamespaceLab.GetManagementAddress(router)}}}")
            )}}]
            schedule: {poll: 1s, discovery: 1h, analysis: 1h}
            network:
              nodes: [{{string.Join(
                ", ",
                Enumerable.Range(1, 4).Select(router => $"{{name: r{router}, availability: 1}}")
            )}}]
              links: [{{string.Join(", ", cabling.Select(link => $"{{name: '{link}', availability: 99%}}"))}}]
            pairs: [{name: p, from: r1, to: r3}]
            """
        );
        Task Until(bool pings, double bound) =>
            Eventually.Passes(
                async () =>
                {
                    Assert.Equal(pings, await frr.CanPingAsync(1, 3));
                    var live = new MetricsScrape(await lab.GetAsync("http://127.0.0.1:19780/metrics")).LowerBound(
                        "p",
                        "live"
                    );
                    Assert.InRange(live, bound - (pings ? 0.011 * (1 - bound) : 0), bound + 1e-12);
                },
                seconds: 90
            );
        await Eventually.Passes(
            async () =>
            {
                var links = JsonNode
                    .Parse(
                        await lab.RunAsync([.. ChildProcess.NetfloorCommand, "discover", "--config", config, "--json"])
                    )["links"]
                    .Items();
                Assert.Equal(
                    cabling.Select(link =>
                        (
                            link,
                            link.StartsWith("r1:to4", StringComparison.Ordinal)
                                ? protocol
                                : string.Join(' ', new[] { "lldp", protocol }.Order())
                        )
                    ),
                    links.Select(link => ((string)link["name"], string.Join(' ', link["protocols"].Items())))
                );
            },
            seconds: 90
        );

        const double OnePath = 0.99 * 0.99;
        lab.Start(NamespaceLab.MonitorHost, [.. ChildProcess.NetfloorCommand, "run", "--config", config]);
        await Until(pings: true, 1 - ((1 - OnePath) * (1 - OnePath)));
        await frr.DropAsync(1, "to2", AllButLldp);
        await Until(pings: true, OnePath);
        await frr.DropAsync(4, "to1", "meta length > 0");
        await Until(pings: false, 0);
        var outages = JsonNode.Parse(await lab.GetAsync("http://127.0.0.1:19780/api/v1/outages"))["outages"].Items();
        Assert.Equal(
            ["link:r1:to2--r2:to1 routing", "link:r1:to4--r4:to1 routing"],
            outages.Select(outage => $"{outage["component"]} {outage["cause"]}").Distinct().Order()
        );

        await frr.DropAsync(4, "to1", Lldp);
        await Until(pings: true, OnePath);
        if (protocol == "isis")
        {
            await frr.ConfigureAsync(4, "router isis lab", "set-overload-bit");
            await Until(pings: false, 0);
            await frr.ConfigureAsync(4, "router isis lab", "no set-overload-bit");
        }

        await frr.DropAsync(1, "to2", null);
        await Until(pings: true, 1 - ((1 - OnePath) * (1 - OnePath)));
    }
}
