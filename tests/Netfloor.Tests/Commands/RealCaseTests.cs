using System.Text.Json.Nodes;

namespace Netfloor.Tests.Commands;

/// <summary>Runs <c>analyze</c> and <c>explain</c> on the large real networks of the shared reference data.</summary>
public class RealCaseTests
{
    // The time budget is ample, so that no result depends on the machine's speed.
    private const string Budget = "10m";
    private const double RoundingError = 1e-9;

    [Theory]
    [InlineData(false, 118)]
    [InlineData(true, 68)]
    public async Task Every_pair_overlaps_its_reference_within_the_tolerance(bool isExact, int expectedPairCount)
    {
        var pairCount = 0;
        foreach (var file in Directory.GetFiles(Prerequisites.RequireSharedData("cases/real"), "*.expected.json"))
        {
            var reference = JsonNode.Parse(await File.ReadAllTextAsync(file));
            if (isExact && !(bool)reference["exact"])
            {
                continue;
            }

            var networkFile = file.Replace(".expected", "");
            var tolerance = isExact ? "0" : "0.01";
            var result = await CommandRun.NetfloorJsonAsync(
                "analyze",
                networkFile,
                "--budget",
                Budget,
                "--tolerance",
                tolerance
            );
            foreach (var (expected, actual) in reference["pairs"].Items().Zip(result["pairs"].Items()))
            {
                var min = actual["unavailability"]["min"].Number();
                var max = actual["unavailability"]["max"].Number();
                var overlaps =
                    min <= expected["max"].Number() * (1 + RoundingError)
                    && max >= expected["min"].Number() * (1 - RoundingError);
                Assert.True(overlaps, $"{file}: {actual}");
                Assert.InRange(max - min, 0, isExact ? RoundingError * min : Math.Max(0.01 * min, 1e-12));
                pairCount++;
            }
        }

        Assert.Equal(expectedPairCount, pairCount);
    }

    [Fact]
    public async Task A_large_network_is_explained_in_order_and_the_same_way_each_time()
    {
        var networkFile = Prerequisites.RequireSharedData("cases/real/north-america.json");

        var firstRun = await CommandRun.NetfloorJsonAsync("explain", networkFile, "--budget", Budget);
        var secondRun = await CommandRun.NetfloorJsonAsync("explain", networkFile, "--budget", Budget);

        Assert.Equal(firstRun.ToJsonString(), secondRun.ToJsonString());
        Assert.All(firstRun["pairs"].Items(), pair =>
        {
            var cutProbabilities = pair["cuts"].Items().Select(cut => cut["probability"].Number()).ToList();
            Assert.Equal(cutProbabilities.OrderDescending(), cutProbabilities);
            Assert.Equal(10, cutProbabilities.Count);
            Assert.False((bool)pair["cuts_complete"]);
            Assert.Equal(350, pair["importance"].AsArray().Count);
            var mostImportant = (string)pair["importance"][0]["component"];
            Assert.Contains(pair["cuts"].Items(), cut => cut["components"].Strings().Contains(mostImportant));
        });
    }
}
