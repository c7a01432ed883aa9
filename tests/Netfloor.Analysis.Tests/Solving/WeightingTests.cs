using System.Text.Json.Nodes;

namespace Netfloor.Analysis.Tests.Solving;

/// <summary>Checks the weights of pairs, and the network index that they give, against a reference network.</summary>
public class WeightingTests
{
    [Fact]
    public async Task The_radio_relay_network_gives_its_published_weights_and_indices()
    {
        const int PairCount = 30 * 29 / 2;
        var file = Prerequisites.RequireSharedData("cases/radio-relay-30.yaml");
        var expectedFile = Prerequisites.RequireSharedData("cases/radio-relay-30.expected.json");
        var expected = JsonNode.Parse(File.ReadAllText(expectedFile));

        var weighted = await CommandRun.NetfloorJsonAsync("analyze", file, "--all-pairs", "--weights", "significance");
        var weights = weighted["pairs"]
            .Items()
            .ToDictionary(pair => (string)pair["name"], pair => pair["weight"].Number());
        Assert.Equal(PairCount, weights.Count);
        Assert.All(expected["pairs"].Items(), pair =>
            AssertClose(pair["weight"].Number(), weights[$"{pair["from"]}--{pair["to"]}"])
        );
        AssertClose(1 - expected["network_index_by_significance"].Number(), 1 - weighted["network_index"].Number());

        var unweighted = await CommandRun.NetfloorJsonAsync("analyze", file, "--all-pairs");
        AssertClose(1 - expected["network_index_unweighted"].Number(), 1 - unweighted["network_index"].Number());
    }
}
