using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Polling;

/// <summary>Tests where the list of devices comes from: file_sd files, LLDP neighbours and recorded walks.</summary>
public class DeviceSourceTests
{
    [Fact]
    public async Task Devices_follow_a_file_sd_file_and_outlast_a_broken_one()
    {
        await using var harness = new ServiceHarness();
        void WriteTargets(params string[] routers)
        {
            var targets = string.Join(',', routers.Select(name => $"\"{harness.Network[name].Agent.Address}\""));
            harness.Scratch.Write(
                "sd/routers.json",
                $$$"""[{"targets": [{{{targets}}}], "labels": {"auth": "lab"}}]"""
            );
        }

        harness.Config["auths"] = "{lab: {community: simulated}, other: {}}";
        harness.Config["file_sd"] = "[{files: ['sd/*.json']}]";
        WriteTargets("a", "b");
        await harness.StartHealthyAsync(links: 1);
        WriteTargets("a", "b", "c");
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(3, scrape.FirstLabelValues("link_up").Count()));
        harness.Scratch.Write("sd/routers.json", "[{\"targets\": [");
        var afterError = await harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["file_sd_errors"]));
        Assert.Equal(["a", "b", "c"], afterError.FirstLabelValues("device_reachable"));
        var check = await CommandRun.NetfloorAsync("check-config", "--config", harness.ConfigFile);
        check.AssertRefused("routers.json:1: this is not valid JSON");
    }

    [Theory]
    [InlineData("{}", "a")]
    [InlineData("{follow: {ranges: [127.0.0.0/30], port: PORT}}", "a b")]
    public async Task Neighbours_are_followed_only_when_asked_and_only_into_listed_ranges(
        string discovery,
        string expectedDevices
    )
    {
        Prerequisites.RequireLinux();
        await using var harness = new ServiceHarness();
        var viewOfB = new FakeDevice("b")
            .AddPort("p1")
            .AddPort("p2")
            .AddLldpNeighbor("p1", "a", "p1")
            .AddLldpNeighbor("p2", "c", "p1", address: "127.0.0.9")
            .View;
        using var agentB = new SnmpAgent(new Secret("c"), () => viewOfB, TimeProvider.System);
        using var agentA = new SnmpAgent(
            new Secret("c"),
            () => new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "b", "p1", address: "127.0.0.1").View,
            TimeProvider.System
        );
        using var deviceOutsideRange = new UdpClient(new IPEndPoint(IPAddress.Parse("127.0.0.9"), agentB.Address.Port));
        harness.Config["auths"] = "{lab: {community: c}}";
        harness.Config["devices"] = $"[{{address: '{agentA.Address}'}}]";
        harness.Config["discovery"] = discovery.Replace("PORT", $"{agentB.Address.Port}");
        var expectedNames = expectedDevices.Split(' ');
        var discovered = await CommandRun.NetfloorJsonAsync("discover", "--config", harness.WriteConfig());
        Assert.Equal(expectedNames, discovered["devices"].Items().Select(device => (string)device["name"]));

        await harness.StartAsync();
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(expectedNames, scrape.FirstLabelValues("device_reachable"));
            Assert.Equal(expectedNames.Length - 1, scrape.FirstLabelValues("link_up").Count());
        });
        await harness.StopAsync();

        // After a restart a followed device is still known, although it is silent.
        viewOfB = null;
        await harness.StartAsync();
        await harness.WaitForMetricsAsync(scrape =>
            Assert.Equal(expectedNames, scrape.FirstLabelValues("device_reachable"))
        );
        Assert.Equal(0, deviceOutsideRange.Available);
    }

    [Fact]
    public async Task Two_devices_with_one_sysName_stay_apart_and_one_device_at_two_addresses_counts_once()
    {
        using var scratch = new ScratchFolder();
        string FormatWalk(FakeDevice device) => SnmpRec.Format(device.View);
        scratch.Write(
            "1.snmprec",
            FormatWalk(
                new FakeDevice("hub")
                    .AddPort("p1")
                    .AddPort("p2")
                    .AddLldpNeighbor("p1", "router", "p1", "id-1")
                    .AddLldpNeighbor("p2", "router", "p1", "id-2")
            )
        );
        scratch.Write("2.snmprec", FormatWalk(new FakeDevice("router", "id-1").AddPort("p1")));
        scratch.Write("3.snmprec", FormatWalk(new FakeDevice("router", "id-2").AddPort("p1")));
        scratch.Write("4.snmprec", FormatWalk(new FakeDevice("router", "id-1").AddPort("p1")));
        var discovered = await CommandRun.NetfloorJsonAsync("discover", "--walks", scratch.Folder);
        Assert.Equal(
            ["hub:p1--router:p1", "hub:p2--router@3:p1"],
            discovered["links"].Items().Select(link => (string)link["name"])
        );

        var recording = await CommandRun.NetfloorAsync(
            "discover",
            "--walks",
            scratch.Folder,
            "--record",
            scratch.Folder
        );
        recording.AssertRefused("holds recordings already");
    }
}
