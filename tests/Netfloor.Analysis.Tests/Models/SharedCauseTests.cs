using System.Text.Json.Nodes;

namespace Netfloor.Analysis.Tests.Models;

/// <summary>
/// Checks how common-cause failures and link classes affect a pair's bounds. Each test runs <c>analyze</c> for the
/// nodes s and t on a year of outages.
/// </summary>
public sealed class SharedCauseTests : IDisposable
{
    private const string StatedFigure = "availability: 99.9%";
    private const double HoursPerYear = 8760;

    private static readonly DateTimeOffset YearStart = SimulatedHistory.Epoch;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_margin_sums_to_the_bound_and_declared_turns_the_allowance_off()
    {
        static double GetPart(JsonNode pair, string name) => pair["margin"][name].Number();

        var assumed = await AnalyzeAsync(ParallelLinks(2), outages: []);
        var declared = await AnalyzeAsync(ParallelLinks(2), outages: [], "--shared-causes", "declared");

        var allowance = GetPart(assumed, "shared_causes");
        AssertClose(
            GetMaxUnavailability(assumed),
            GetPart(assumed, "estimate") + GetPart(assumed, "short_history") + allowance
        );
        Assert.Equal("shared_causes", (string)assumed["margin"]["largest"]);
        Assert.Equal(0, GetPart(declared, "shared_causes"));
        AssertClose(GetMaxUnavailability(declared), GetMaxUnavailability(assumed) - allowance);
    }

    [Fact]
    public async Task Stated_figures_stay_exact_until_the_history_shows_a_shared_cause()
    {
        var network = ParallelLinks(2, StatedFigure);
        var apart = await AnalyzeAsync(network, [.. OutageRows("l0", 4), .. OutageRows("l1", 4, firstDay: 20)]);
        Assert.True((bool)apart["exact"]);
        Assert.Null(apart["margin"]);
        AssertClose(1e-6, GetMaxUnavailability(apart));

        var together = await AnalyzeAsync(network, OutageRows("l0 l1", 4));
        Assert.InRange(GetMaxUnavailability(together), 4 / HoursPerYear, 20 / HoursPerYear);

        var declared = await AnalyzeAsync(network, OutageRows("l0 l1", 4), "--shared-causes", "declared");
        AssertClose(1e-6, GetMaxUnavailability(declared));
    }

    [Fact]
    public async Task A_suspected_group_that_leaves_a_path_counts_as_often_as_that_path_is_down()
    {
        var pair = await AnalyzeAsync(ParallelLinks(3, StatedFigure), OutageRows("l0 l1", 4));
        Assert.InRange(GetMaxUnavailability(pair), 1e-3 * 4 / HoursPerYear, 1e-3 * 20 / HoursPerYear);
    }

    [Theory]
    [InlineData("assume")]
    [InlineData("declared")]
    public async Task Links_that_failed_together_cut_the_pair_again_once_the_third_is_down(string mode)
    {
        var outages = OutageRows("l0 l1", 1, hours: 48);
        var pair = await AnalyzeAsync(ParallelLinks(3), outages, "--shared-causes", mode, "--fail", "l2");
        Assert.InRange(GetMaxUnavailability(pair), 48 / HoursPerYear, 1);
    }

    [Fact]
    public async Task Outages_that_overlapped_by_chance_still_limit_the_bound()
    {
        // The two outages overlap for six hours.
        string[] outages = [.. OutageRows("l0", 1, hours: 30), .. OutageRows("l1", 1, firstDay: 11, hours: 30)];
        var pair = await AnalyzeAsync(ParallelLinks(2), outages, "--shared-causes", "declared");
        Assert.InRange(GetMaxUnavailability(pair), 6 / HoursPerYear, 1);
    }

    [Fact]
    public async Task A_shared_cause_at_one_router_lowers_the_bound_at_another()
    {
        const string Network = """
            links:
              - {name: l0, from: s, to: t}
              - {name: l1, from: s, to: t}
              - {name: a, from: x, to: y}
              - {name: b, from: x, to: z}
            """;
        var apart = await AnalyzeAsync(Network, [.. OutageRows("a", 6), .. OutageRows("b", 6, firstDay: 20)]);
        var together = await AnalyzeAsync(Network, OutageRows("a b", 6));
        Assert.True(GetMaxUnavailability(together) > 1.5 * GetMaxUnavailability(apart));
    }

    [Theory]
    [InlineData("class: sea", "class: patch")]
    [InlineData("length: 3000km", "length: 0.01km")]
    public async Task A_link_is_estimated_from_the_outages_of_its_class(string longHaulClass, string patchClass)
    {
        // The pair's link l0 is always in the class of the link "bad", which has long outages.
        var patchLinks = Enumerable.Range(0, 60).ToList();
        string CreateNetwork(string pairLinkClass) =>
            ToYaml([
                $"name: l0, from: s, to: t, {pairLinkClass}",
                $"name: bad, from: x, to: y, {pairLinkClass}",
                .. patchLinks.Select(i => $"name: p{i}, from: x, to: y, {patchClass}"),
            ]);
        string[] outages =
        [
            .. OutageRows("bad", 3, hours: 72),
            .. patchLinks.SelectMany(i => OutageRows($"p{i}", 1, firstDay: i + 100)),
        ];

        var withTwoClasses = await AnalyzeAsync(CreateNetwork(longHaulClass), outages);
        var withOneClass = await AnalyzeAsync(CreateNetwork(patchClass), outages);
        Assert.True(GetMaxUnavailability(withTwoClasses) > 3 * GetMaxUnavailability(withOneClass));
    }

    [Fact]
    public async Task A_converted_file_gives_no_better_bound_than_its_history_did()
    {
        var arguments = WriteInputs(ParallelLinks(2), OutageRows("l0 l1", 1));
        var conversion = await CommandRun.NetfloorAsync(["convert", .. arguments]);
        var fromFile = await CommandRun.NetfloorJsonAsync("analyze", _scratch.Write("stated.yaml", conversion.Output));
        var fromHistory = await CommandRun.NetfloorJsonAsync(["analyze", .. arguments]);
        Assert.True(GetMaxUnavailability(fromFile["pairs"][0]) >= GetMaxUnavailability(fromHistory["pairs"][0]));
    }

    private static double GetMaxUnavailability(JsonNode pair) => pair["unavailability"]["max"].Number();

    /// <summary>Returns a network file with the parallel links l0, l1 and so on between s and t.</summary>
    private static string ParallelLinks(int count, string extraKeys = "directed: false") =>
        ToYaml(Enumerable.Range(0, count).Select(i => $"name: l{i}, from: s, to: t, {extraKeys}"));

    private static string ToYaml(IEnumerable<string> links) =>
        "links:\n" + string.Concat(links.Select(keys => $"  - {{{keys}}}\n"));

    /// <summary>Returns CSV rows in which the space-separated links fail together every 50 days.</summary>
    private static string[] OutageRows(string links, int count, int firstDay = 10, double hours = 1) =>
        [
            .. from i in Enumerable.Range(0, count)
            from link in links.Split(' ')
            let start = YearStart.AddDays(firstDay + (50 * i))
            select $"{link},{start:O},{start.AddHours(hours):O}",
        ];

    /// <summary>Writes the network and the outages to files, and returns the arguments that refer to them.</summary>
    private string[] WriteInputs(string network, string[] outages)
    {
        var networkFile = _scratch.Write("network.yaml", network);
        var outageFile = _scratch.Write("outages.csv", string.Join('\n', outages.Prepend("component,start,end")));
        string[] period = ["--since", $"{YearStart:O}", "--until", $"{YearStart.AddDays(365):O}"];
        return [networkFile, "--outages", outageFile, "--pair", "s", "t", .. period];
    }

    private async Task<JsonNode> AnalyzeAsync(string network, string[] outages, params string[] options)
    {
        var result = await CommandRun.NetfloorJsonAsync(["analyze", .. WriteInputs(network, outages), .. options]);
        return result["pairs"][0];
    }
}
