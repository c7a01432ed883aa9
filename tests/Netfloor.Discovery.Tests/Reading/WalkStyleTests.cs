using System.Text.Json.Nodes;
using Netfloor.Demo;

namespace Netfloor.Discovery.Tests.Reading;

/// <summary>Tests <c>discover --walks</c> on the output of the real <c>snmpwalk</c>, in each of its styles.</summary>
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
    public async Task A_walk_in_any_style_and_with_any_file_name_gives_the_routers_links(string outputOption)
    {
        // LLDP shows the link from a to b, and only OSPF shows the one from b to c.
        using ScratchFolder scratch = new();
        using SimulatedNetwork network = new(TimeProvider.System);
        network.Connect("a", "b");
        var circuit = network.Connect("b", "c");
        network.Change(() =>
        {
            network["b"].RunsOspf = true;
            network["c"].RunsOspf = true;
            circuit.BlocksLldp = true;
        });
        foreach (var router in network.Routers)
        {
            var walk = await ChildProcess.RunAsync(
                Prerequisites.RequireTool("snmpwalk"),
                "-v2c",
                "-c",
                SimulatedNetwork.Community,
                outputOption,
                $"{router.Agent.Address}",
                ".1"
            );
            scratch.Write($"{router.Name}.log", walk.AssertSucceeded().Output);
        }

        // A file that is not a walk should only cause a warning.
        scratch.Write("notes", "Recorded on Monday.");

        var run = await CommandRun.NetfloorAsync("discover", "--walks", scratch.Folder, "--json");

        var links = JsonNode.Parse(run.AssertSucceeded().Output)["links"].Items();
        Assert.Equal(
            ["a:eth1--b:eth1 true", "b:eth2--c:eth1 true"],
            links.Select(link => $"{link["name"]} {link["up"]}")
        );
        Assert.Contains("notes", Assert.Single(run.ErrorLines));
    }
}
