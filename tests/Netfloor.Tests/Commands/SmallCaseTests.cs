using System.Text.Json.Nodes;

namespace Netfloor.Tests.Commands;

/// <summary>
/// Runs <c>analyze</c> and <c>explain</c> on the small networks of the shared reference data, whose expected results
/// were computed with exact fractions.
/// </summary>
public class SmallCaseTests
{
    [Theory]
    [InlineData("factoring")]
    [InlineData("auto")]
    public async Task The_exact_value_matches(string method)
    {
        foreach (var (expected, actual) in await RunOnAllCasesAsync("analyze", "--method", method, "--tolerance", "0"))
        {
            AssertClose(expected["unavailability"].Number(), actual["unavailability"]["min"].Number());
            AssertClose(expected["unavailability"].Number(), actual["unavailability"]["max"].Number());
            Assert.True((bool)actual["exact"]);
            Assert.Equal((int)expected["min_cut_size"], (int)actual["min_cut_size"]);
        }
    }

    [Fact]
    public async Task The_cut_set_and_path_set_bounds_match()
    {
        foreach (var (expected, actual) in await RunOnAllCasesAsync("analyze", "--method", "cut-set"))
        {
            AssertClose(expected["cut_set_unavailability"].Number(), actual["unavailability"]["max"].Number());
            AssertClose(expected["path_set_unavailability"].Number(), actual["unavailability"]["min"].Number());
        }
    }

    [Theory]
    [InlineData("cuts")]
    [InlineData("paths")]
    public async Task Every_minimal_set_is_listed(string field)
    {
        static string FormatSet(JsonNode components) => string.Join(' ', components.Strings().Order());

        foreach (var (expected, actual) in await RunOnAllCasesAsync("explain"))
        {
            var expectedSets = expected[field].Items().Select(FormatSet);
            var actualSets = actual[field].Items().Select(set => FormatSet(set["components"]));
            Assert.Equal(expectedSets.Order(), actualSets.Order());
            Assert.True((bool)actual[field + "_complete"]);
        }
    }

    [Fact]
    public async Task Birnbaum_importance_matches()
    {
        foreach (var (expected, actual) in await RunOnAllCasesAsync("explain"))
        {
            var actualByComponent = actual["importance"]
                .Items()
                .ToDictionary(entry => (string)entry["component"], entry => entry["birnbaum"].Number());
            foreach (var (component, importance) in expected["birnbaum"].AsObject())
            {
                AssertClose(importance.Number(), actualByComponent[component]);
            }
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("factoring")]
    public async Task Mean_times_match_where_repair_times_are_known(string method)
    {
        const double Missing = -1;
        foreach (var (expected, actual) in await RunOnAllCasesAsync("analyze", "--method", method))
        {
            AssertClose((double?)expected["mtbf_seconds"] ?? Missing, (double?)actual["mtbf_seconds"] ?? Missing);
            AssertClose((double?)expected["mttr_seconds"] ?? Missing, (double?)actual["mttr_seconds"] ?? Missing);
        }
    }

    /// <summary>Runs a command on every network, and returns each pair's expected JSON with its actual JSON.</summary>
    private static async Task<List<(JsonNode Expected, JsonNode Actual)>> RunOnAllCasesAsync(params string[] command)
    {
        var files = Directory.GetFiles(Prerequisites.RequireSharedData("cases/small"), "*.yaml");
        Assert.NotEmpty(files);
        var pairs = new List<(JsonNode Expected, JsonNode Actual)>();
        foreach (var file in files)
        {
            var reference = JsonNode.Parse(await File.ReadAllTextAsync(Path.ChangeExtension(file, ".expected.json")));
            var result = await CommandRun.NetfloorJsonAsync([.. command, file]);
            var actualByName = result["pairs"].Items().ToDictionary(pair => (string)pair["name"]);
            pairs.AddRange(
                reference["pairs"].Items().Select(expected => (expected, actualByName[(string)expected["name"]]))
            );
        }

        return pairs;
    }
}
