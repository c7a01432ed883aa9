using Netfloor.Demo;

namespace Netfloor.Discovery.Tests.Reading;

public class WalkStyleTests
{
    [Theory]
    [InlineData("-On")]
    [InlineData("-Onq")]
    [InlineData("-OnQ")]
    [InlineData("-OQt")]
    [InlineData("-Oqx")]
    [InlineData("-Of")]
    [InlineData("-OnT")]
    public async Task A_walk_in_any_style_and_under_any_name_gives_the_routers_links(string style)
    {
        using ScratchFolder scratch = new();
        using SimulatedNetwork network = new(TimeProvider.System);
        var (_, cut) = (network.Connect("a", "b"), network.Connect("b", "c"));
        network.Change(() => (network["b"].RunsOspf, network["c"].RunsOspf, cut.BlocksLldp) = (true, true, true));
        foreach (var router in network.Routers)
        {
            var walk = await ChildProcess.RunAsync(
                Prerequisites.RequireTool("snmpwalk"),
                "-v2c",
                "-c",
                SimulatedNetwork.Community,
                style,
                $"{router.Agent.Address}",
                ".1"
            );
            scratch.Write($"{router.Name}.log", walk.AssertSucceeded().Output);
        }

        scratch.Write("notes", "Recorded on Monday.");
        var run = (await CommandRun.NetfloorAsync("discover", "--walks", scratch.Folder, "--json")).AssertSucceeded();
        Assert.Equal(
            ["a:eth1--b:eth1 true", "b:eth2--c:eth1 true"],
            System
                .Text.Json.Nodes.JsonNode.Parse(run.Output)["links"]
                .Items()
                .Select(link => $"{link["name"]} {link["up"]}")
        );
        Assert.Contains("notes", Assert.Single(run.ErrorLines));
    }

    [Theory]
    [InlineData("IF-MIB::ifOperStatus.3 = INTEGER: lowerLayerDown(7)", "1.3.6.1.2.1.2.2.1.8.3|2|7")]
    [InlineData("ifOperStatus[3] lowerLayerDown", "1.3.6.1.2.1.2.2.1.8.3|2|7")]
    [InlineData(
        ".iso.org.dod.internet.mgmt.mib-2.ifMIB.ifMIBObjects.ifXTable.ifXEntry.ifName.3 = 12",
        "1.3.6.1.2.1.31.1.1.1.1.3|4|12"
    )]
    [InlineData(".1.3.6.1.2.1.2.2.1.6.3 = STRING: 0:0:5e:0:53:1", "1.3.6.1.2.1.2.2.1.6.3|4x|00005e005301")]
    [InlineData("DISMAN-EVENT-MIB::sysUpTimeInstance = 1:0:00:01.02", "1.3.6.1.2.1.1.3.0|67|8640102")]
    [InlineData("IP-MIB::ipAddressIfIndex.ipv4.\"192.0.2.1\" = INTEGER: 3", "1.3.6.1.2.1.4.34.1.3.1.4.192.0.2.1|2|3")]
    [InlineData("SNMPv2-SMI::mib-2.14.1.1.0 = IpAddress: 192.0.2.1", "1.3.6.1.2.1.14.1.1.0|64x|c0000201")]
    [InlineData("14.1.1.0 = IpAddress: 192.0.2.1", "1.3.6.1.2.1.14.1.1.0|64x|c0000201")]
    [InlineData("OSPF-MIB::ospfNbrState.192.0.2.1.0 = INTEGER: full(8)", "bad")]
    [InlineData("TCP-MIB::tcpMaxConn.0 = INTEGER: -1", "")]
    public void A_stock_name_is_read_and_one_that_matters_is_not_passed_over_in_silence(string line, string expected)
    {
        var bad = "";
        Assert.Equal(expected, Snmp.SnmpRec.Format(Snmp.SnmpWalkText.Parse(line, _ => bad = "bad")).TrimEnd() + bad);
    }
}
