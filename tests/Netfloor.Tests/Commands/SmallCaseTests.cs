using System.Text.Json.Nodes;

namespace Netfloor.Tests.Commands;

/// <summary>The reference networks whose answers come from exact fractions.</summary>
public class SmallCaseTests
{
    [Theory]
    [InlineData("factoring")]
    [InlineData("auto")]
    public Task The_exact_value_matches(string method) =>
        ForEachPair(["analyze", "--method", method, "--tolerance", "0"], (expected, actual) =>
        {
            AssertClose(expected["unavailability"].Number(), actual["unavailability"]["min"].Number());
            AssertClose(expected["unavailability"].Number(), actual["unavailability"]["max"].Number());
            Assert.True((bool)actual["exact"]);
            Assert.Equal((int)expected["min_cut_size"], (int)actual["min_cut_size"]);
        });

    [Fact]
    public Task Both_published_bounds_match() => ForEachPair(["analyze", "--method", "cut-set"], (expected, actual) =>
        {
            AssertClose(expected["cut_set_unavailability"].Number(), actual["unavailability"]["max"].Number());
            AssertClose(expected["path_set_unavailability"].Number(), actual["unavailability"]["min"].Number());
        });

    [Theory]
    [InlineData("cuts")]
    [InlineData("paths")]
    public Task Every_set_is_listed(string family) => ForEachPair(["explain"], (expected, actual) =>
        {
            static string Text(JsonNode set) => string.Join(' ', set.Strings().Order());
            Assert.Equal(
                expected[family].Items().Select(Text).Order(),
                actual[family].Items().Select(set => Text(set["components"])).Order()
            );
            Assert.True((bool)actual[family + "_complete"]);
        });

    [Fact]
    public Task Importance_matches() => ForEachPair(["explain"], (expected, actual) =>
        {
            var found = actual["importance"]
                .Items()
                .ToDictionary(entry => (string)entry["component"], entry => entry["birnbaum"].Number());
            Assert.All(expected["birnbaum"].AsObject(), entry => AssertClose(entry.Value.Number(), found[entry.Key]));
        });

    [Theory]
    [InlineData("auto")]
    [InlineData("factoring")]
    public Task Mean_times_match_where_repair_times_are_known(string method) =>
        ForEachPair(["analyze", "--method", method], (expected, actual) =>
            Assert.All(["mtbf_seconds", "mttr_seconds"], field =>
                AssertClose((double?)expected[field] ?? -1, (double?)actual[field] ?? -1)
            )
        );

    private static async Task ForEachPair(string[] command, Action<JsonNode, JsonNode> check)
    {
        var files = Directory.GetFiles(Prerequisites.RequireSharedData("cases/small"), "*.yaml");
        Assert.NotEmpty(files);
        foreach (var file in files)
        {
            var expected = JsonNode
                .Parse(await File.ReadAllTextAsync(Path.ChangeExtension(file, ".expected.json")))["pairs"]
                .Items();
            var actual = (await CommandRun.NetfloorJsonAsync([.. command, file]))["pairs"]
                .Items()
                .ToDictionary(pair => (string)pair["name"]);
            Assert.All(expected, pair => check(pair, actual[(string)pair["name"]]));
        }
    }
}
