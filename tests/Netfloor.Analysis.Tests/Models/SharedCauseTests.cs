using System.Text.Json.Nodes;

namespace Netfloor.Analysis.Tests.Models;

public sealed class SharedCauseTests : IDisposable
{
    private const string Stated = "availability: 99.9%";
    private static readonly DateTimeOffset Zero = SimulatedHistory.Epoch;
    private readonly ScratchFolder _scratch = new();

    [Fact]
    public async Task The_margin_sums_to_the_promise_and_declared_turns_the_allowance_off()
    {
        var (assumed, declared) = (
            await Analyze(Parallel(2), []),
            await Analyze(Parallel(2), [], "--shared-causes", "declared")
        );
        double Part(JsonNode pair, string name) => pair["margin"][name].Number();
        AssertClose(
            Promise(assumed),
            Part(assumed, "estimate") + Part(assumed, "short_history") + Part(assumed, "shared_causes")
        );
        Assert.Equal(("shared_causes", 0), ((string)assumed["margin"]["largest"], Part(declared, "shared_causes")));
        AssertClose(Promise(declared), Promise(assumed) - Part(assumed, "shared_causes"));
    }

    [Fact]
    public async Task Stated_figures_stay_exact_until_the_history_shows_a_shared_cause()
    {
        var apart = await Analyze(Parallel(2, Stated), [.. Outages("l0", 4), .. Outages("l1", 4, firstDay: 20)]);
        Assert.Equal((true, null), ((bool)apart["exact"], apart["margin"]));
        AssertClose(1e-6, Promise(apart));

        var together = await Analyze(Parallel(2, Stated), Outages("l0 l1", 4));
        Assert.InRange(Promise(together), 4 / 8760.0, 20 / 8760.0);
        AssertClose(
            1e-6,
            Promise(await Analyze(Parallel(2, Stated), Outages("l0 l1", 4), "--shared-causes", "declared"))
        );
    }

    [Fact]
    public async Task A_suspect_that_leaves_a_path_counts_as_often_as_that_path_is_down() =>
        Assert.InRange(
            Promise(await Analyze(Parallel(3, Stated), Outages("l0 l1", 4))),
            1e-3 * 4 / 8760,
            1e-3 * 20 / 8760
        );

    [Theory]
    [InlineData("assume")]
    [InlineData("declared")]
    public async Task Links_that_failed_together_cut_the_pair_again_once_the_third_is_down(string mode)
    {
        var outages = Outages("l0 l1", 1, hours: 48);
        Assert.InRange(
            Promise(await Analyze(Parallel(3), outages, "--shared-causes", mode, "--fail", "l2")),
            48 / 8760.0,
            1
        );
    }

    [Fact]
    public async Task A_pair_is_promised_no_more_than_it_has_given_even_by_bad_luck()
    {
        string[] outages = [.. Outages("l0", 1, hours: 30), .. Outages("l1", 1, firstDay: 11, hours: 30)];
        Assert.InRange(Promise(await Analyze(Parallel(2), outages, "--shared-causes", "declared")), 6 / 8760.0, 1);
    }

    [Fact]
    public async Task A_shared_cause_at_one_router_lowers_the_bound_at_another()
    {
        const string Links =
            "links: [{name: l0, from: s, to: t}, {name: l1, from: s, to: t}, {name: a, from: x, to: y}, {name: b, from: x, to: z}]";
        var apart = await Analyze(Links, [.. Outages("a", 6), .. Outages("b", 6, firstDay: 20)]);
        Assert.True(Promise(await Analyze(Links, Outages("a b", 6))) > 1.5 * Promise(apart));
    }

    [Theory]
    [InlineData("class: sea", "class: patch")]
    [InlineData("length: 3000km", "length: 0.01km")]
    public async Task A_link_learns_from_its_class(string far, string near)
    {
        string Links(string one, string other) =>
            $"links: [{{name: l0, from: s, to: t, {one}}}, {{name: bad, from: x, to: y, {one}}}, "
            + $"{string.Join(", ", Enumerable.Range(0, 60).Select(i => $"{{name: p{i}, from: x, to: y, {other}}}"))}]";
        string[] outages =
        [
            .. Outages("bad", 3, hours: 72),
            .. Enumerable.Range(0, 60).SelectMany(i => Outages($"p{i}", 1, firstDay: i + 100)),
        ];
        Assert.True(
            Promise(await Analyze(Links(far, near), outages)) > 3 * Promise(await Analyze(Links(near, near), outages))
        );
    }

    [Fact]
    public async Task A_converted_file_promises_no_more_than_its_history_did()
    {
        var arguments = Arguments(Parallel(2), Outages("l0 l1", 1));
        var file = _scratch.Write("stated.yaml", (await CommandRun.NetfloorAsync(["convert", .. arguments])).Output);
        Assert.True(
            Promise((await CommandRun.NetfloorJsonAsync("analyze", file))["pairs"][0])
                >= Promise((await CommandRun.NetfloorJsonAsync(["analyze", .. arguments]))["pairs"][0])
        );
    }

    public void Dispose() => _scratch.Dispose();

    private static double Promise(JsonNode pair) => pair["unavailability"]["max"].Number();

    private static string Parallel(int count, string more = "directed: false") =>
        $"links: [{string.Join(", ", Enumerable.Range(0, count).Select(i => $"{{name: l{i}, from: s, to: t, {more}}}"))}]";

    private static string[] Outages(string links, int count, int firstDay = 10, double hours = 1) =>
        [
            .. from i in Enumerable.Range(0, count)
            from link in links.Split(' ')
            let start = Zero.AddDays(firstDay + (50 * i))
            select $"{link},{start:O},{start.AddHours(hours):O}",
        ];

    private string[] Arguments(string network, string[] outages) =>
        [
            _scratch.Write("n.yaml", network),
            .. new[]
            {
                "--outages",
                _scratch.Write("o.csv", string.Join('\n', outages.Prepend("component,start,end"))),
                "--pair",
                "s",
                "t",
            },
            .. new[] { "--since", $"{Zero:O}", "--until", $"{Zero.AddDays(365):O}" },
        ];

    private async Task<JsonNode> Analyze(string network, string[] outages, params string[] options) =>
        (await CommandRun.NetfloorJsonAsync(["analyze", .. Arguments(network, outages), .. options]))["pairs"][0];
}
