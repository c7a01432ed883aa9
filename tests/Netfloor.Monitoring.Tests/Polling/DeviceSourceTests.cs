using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Polling;

public class DeviceSourceTests
{
    [Fact]
    public async Task Devices_follow_a_file_sd_file_and_outlast_a_broken_one()
    {
        await using var rig = new ServiceHarness();
        void List(params string[] routers) =>
            rig.Scratch.Write(
                "sd/routers.json",
                $"[{{\"targets\": [{string.Join(',', routers.Select(name => $"\"{rig.Network[name].Agent.Address}\""))}], \"labels\": {{\"auth\": \"lab\"}}}}]"
            );
        (rig.Config["auths"], rig.Config["file_sd"]) = (
            "{lab: {community: simulated}, other: {}}",
            "[{files: ['sd/*.json']}]"
        );
        List("a", "b");
        await rig.StartHealthyAsync(links: 1);
        List("a", "b", "c");
        await rig.WaitForMetricsAsync(scrape => Assert.Equal(3, scrape.FirstLabelValues("link_up").Count()));
        rig.Scratch.Write("sd/routers.json", "[{\"targets\": [");
        Assert.Equal(
            ["a", "b", "c"],
            (await rig.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["file_sd_errors"]))).FirstLabelValues(
                "device_reachable"
            )
        );
        (await CommandRun.NetfloorAsync("check-config", "--config", rig.ConfigFile)).AssertRefused(
            "routers.json:1: this is not valid JSON"
        );
    }

    [Theory]
    [InlineData("{}", "a")]
    [InlineData("{follow: {ranges: [127.0.0.0/30], port: PORT}}", "a b")]
    public async Task Neighbours_are_followed_only_when_asked_and_only_into_listed_ranges(
        string discovery,
        string found
    )
    {
        Prerequisites.RequireLinux();
        await using var rig = new ServiceHarness();
        var bView = new FakeDevice("b")
            .AddPort("p1")
            .AddPort("p2")
            .AddLldpNeighbor("p1", "a", "p1")
            .AddLldpNeighbor("p2", "c", "p1", address: "127.0.0.9")
            .View;
        using var b = new SnmpAgent(new Secret("c"), () => bView, TimeProvider.System);
        using var a = new SnmpAgent(
            new Secret("c"),
            () => new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "b", "p1", address: "127.0.0.1").View,
            TimeProvider.System
        );
        using var outside = new UdpClient(new IPEndPoint(IPAddress.Parse("127.0.0.9"), b.Address.Port));
        (rig.Config["auths"], rig.Config["devices"]) = ("{lab: {community: c}}", $"[{{address: '{a.Address}'}}]");
        rig.Config["discovery"] = discovery.Replace("PORT", $"{b.Address.Port}");
        Assert.Equal(
            found.Split(' '),
            (await CommandRun.NetfloorJsonAsync("discover", "--config", rig.WriteConfig()))["devices"]
                .Items()
                .Select(device => (string)device["name"])
        );

        await rig.StartAsync();
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                (found, found.Length / 2),
                (
                    string.Join(' ', scrape.FirstLabelValues("device_reachable")),
                    scrape.FirstLabelValues("link_up").Count()
                )
            )
        );
        await rig.StopAsync();

        // After a restart a followed device is still known, although it is silent.
        bView = null;
        await rig.StartAsync();
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(found.Split(' '), scrape.FirstLabelValues("device_reachable"))
        );
        Assert.Equal(0, outside.Available);
    }

    [Fact]
    public async Task Two_devices_with_one_sysName_stay_apart_and_one_device_at_two_addresses_counts_once()
    {
        using var scratch = new ScratchFolder();
        string Walk(FakeDevice device) => SnmpRec.Format(device.View);
        scratch.Write(
            "1.snmprec",
            Walk(
                new FakeDevice("hub")
                    .AddPort("p1")
                    .AddPort("p2")
                    .AddLldpNeighbor("p1", "router", "p1", "id-1")
                    .AddLldpNeighbor("p2", "router", "p1", "id-2")
            )
        );
        scratch.Write("2.snmprec", Walk(new FakeDevice("router", "id-1").AddPort("p1")));
        scratch.Write("3.snmprec", Walk(new FakeDevice("router", "id-2").AddPort("p1")));
        scratch.Write("4.snmprec", Walk(new FakeDevice("router", "id-1").AddPort("p1")));
        Assert.Equal(
            ["hub:p1--router:p1", "hub:p2--router@3:p1"],
            (await CommandRun.NetfloorJsonAsync("discover", "--walks", scratch.Folder))["links"]
                .Items()
                .Select(link => (string)link["name"])
        );
        (
            await CommandRun.NetfloorAsync("discover", "--walks", scratch.Folder, "--record", scratch.Folder)
        ).AssertRefused("holds recordings already");
    }
}
