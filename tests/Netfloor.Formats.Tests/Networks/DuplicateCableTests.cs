using System.Text.Json.Nodes;

namespace Netfloor.Formats.Tests.Networks;

/// <summary>Tests that a cable that is listed twice counts once, while parallel cables count as redundancy.</summary>
public class DuplicateCableTests
{
    [Theory]
    [InlineData("n.csv", "name,from,to,availability\na:eth1--b:eth1,a,b,0.99\nb:eth1--a:eth1,b,a,0.99", 0.99)]
    [InlineData("n.csv", "name,from,to,availability\na:eth1--b:eth1,a,b,0.999\na:eth1--b:eth1,a,b,0.99", 0.99)]
    [InlineData(
        "n.csv",
        "from,from_port,to,to_port,availability\na,Gi0/1,b,eth1,0.999\nb,Eth1,a,GigabitEthernet0/1,0.99",
        0.99
    )]
    [InlineData(
        "n.csv",
        "source,target,source interface,target interface,availability\na,b,e1,e1,0.99\nb,a,e1,e1,0.99\nb,a,e2,e2,0.9",
        0.999
    )]
    [InlineData("n.csv", "from,to,availability\na,b,0.99\nb,a,0.99", 0.99)]
    [InlineData("n.csv", "from,to,availability\na,b,0.9\na,b,0.9\nb,a,0.9\nb,a,0.9", 0.99)]
    [InlineData(
        "n.yaml",
        "links: [{name: 'a:eth1--b:eth1', from: a, to: b, availability: 0.99}, "
            + "{name: 'B:eth1.0--a:Eth1', from: b, to: a, availability: 0.999}]",
        0.99
    )]
    public async Task A_cable_that_is_listed_again_is_one_link_with_the_lower_availability(
        string fileName,
        string text,
        double expectedAvailability
    )
    {
        var run = await AnalyzeAsync(fileName, text);

        AssertClose(expectedAvailability, GetLowerBound(run));
        Assert.Contains("counts once", run.Error);
    }

    [Theory]
    [InlineData("n.csv", "name,from,to,availability\nnorth,a,b,0.99\nsouth,b,a,0.99")]
    [InlineData("n.csv", "from,from_port,to,to_port,availability\na,e1,b,e1,0.99\nb,e2,a,e2,0.99")]
    [InlineData(
        "n.yaml",
        "links: [{name: 'a:p1.0.1--b:p1.0.1', from: a, to: b, availability: 0.99}, "
            + "{name: 'a:p1.0.2--b:p1.0.2', from: a, to: b, availability: 0.99}]"
    )]
    [InlineData(
        "n.yaml",
        "links: [{name: x, from: a, to: b, availability: 0.99}, {name: y, from: a, to: b, availability: 0.99}, "
            + "{name: z, from: a, to: b, retired: true}]"
    )]
    public async Task Cables_with_different_names_or_ports_are_parallel_links(string fileName, string text)
    {
        var run = await AnalyzeAsync(fileName, text);

        AssertClose(0.9999, GetLowerBound(run));
        Assert.Empty(run.Error);
    }

    private static async Task<CommandRun> AnalyzeAsync(string fileName, string text)
    {
        using var scratch = new ScratchFolder();
        var file = scratch.Write(fileName, text);
        var run = await CommandRun.NetfloorAsync("analyze", file, "--pair", "a", "b", "--json");
        return run.AssertSucceeded();
    }

    private static double GetLowerBound(CommandRun run) =>
        JsonNode.Parse(run.Output)["pairs"][0]["lower_bound"].Number();
}
