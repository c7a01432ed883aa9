using System.Text.Json.Nodes;

namespace Netfloor.Tests.Commands;

/// <summary>The large reference networks. The budget is ample, so that no result depends on the machine's speed.</summary>
public class RealCaseTests
{
    [Theory]
    [InlineData(false, 118)]
    [InlineData(true, 68)]
    public async Task Every_pair_overlaps_its_reference_within_the_tolerance(bool exactly, int count)
    {
        var pairs = 0;
        foreach (var file in Directory.GetFiles(Prerequisites.RequireSharedData("cases/real"), "*.expected.json"))
        {
            var expected = JsonNode.Parse(await File.ReadAllTextAsync(file));
            if (exactly && !(bool)expected["exact"])
            {
                continue;
            }

            var actual = await CommandRun.NetfloorJsonAsync(
                "analyze",
                file.Replace(".expected", ""),
                "--budget",
                "10m",
                "--tolerance",
                exactly ? "0" : "0.01"
            );
            Assert.All(expected["pairs"].Items().Zip(actual["pairs"].Items()), both =>
            {
                var (min, max) = (
                    both.Second["unavailability"]["min"].Number(),
                    both.Second["unavailability"]["max"].Number()
                );
                Assert.True(
                    min <= both.First["max"].Number() * (1 + 1e-9) && max >= both.First["min"].Number() * (1 - 1e-9),
                    $"{file}: {both.Second}"
                );
                Assert.InRange(max - min, 0, exactly ? 1e-9 * min : Math.Max(0.01 * min, 1e-12));
                pairs++;
            });
        }

        Assert.Equal(count, pairs);
    }

    [Fact]
    public async Task A_large_network_is_explained_in_order_and_the_same_way_each_time()
    {
        string[] command =
        [
            "explain",
            Prerequisites.RequireSharedData("cases/real/north-america.json"),
            "--budget",
            "10m",
        ];
        var explained = await CommandRun.NetfloorJsonAsync(command);
        Assert.Equal(explained.ToJsonString(), (await CommandRun.NetfloorJsonAsync(command)).ToJsonString());
        Assert.All(explained["pairs"].Items(), pair =>
        {
            var probabilities = pair["cuts"].Items().Select(cut => cut["probability"].Number()).ToList();
            Assert.Equal(probabilities.OrderDescending(), probabilities);
            Assert.Equal((10, false), (probabilities.Count, (bool)pair["cuts_complete"]));
            Assert.Equal(350, pair["importance"].AsArray().Count);
            Assert.Contains(pair["cuts"].Items(), cut =>
                cut["components"].Strings().Contains((string)pair["importance"][0]["component"])
            );
        });
    }
}
