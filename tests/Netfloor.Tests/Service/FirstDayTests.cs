using System.Text.Json.Nodes;
using Netfloor.Demo;

namespace Netfloor.Tests.Service;

/// <summary>A healthy ring of eight routers with no history.</summary>
public sealed class FirstDayTests : IAsyncDisposable
{
    private readonly ServiceHarness _rig = new();
    private readonly Dictionary<int, SimulatedPort> _cables;

    public FirstDayTests()
    {
        _cables = SimulatedRing.Build(_rig.Network);
        _rig.Config["schedule"] = "{poll: 200ms, discovery: 1h, analysis: 1h}";
        _rig.Config["pairs"] =
            "[{name: p, from: r1, to: r5, target: 99.9%}, {name: free, from: r1, to: r3}, {name: high, from: r1, to: r4, target: 99.9999%}]";
    }

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Fact]
    public async Task A_target_is_unproven_and_says_what_would_prove_it()
    {
        await _rig.StartHealthyAsync(links: 11);
        var scrape = await _rig.WaitForMetricsAsync(scrape =>
            Assert.InRange(scrape["pair_time_to_prove_seconds", "p"] ?? 0, 30 * 86_400, 365 * 86_400)
        );
        Assert.Equal(
            [1, 1, 0, -1],
            [
                scrape["pair_below_target", "p", "live"],
                scrape["pair_unproven", "p", "live"],
                scrape["pair_redundancy_lost", "p"],
                scrape["pair_time_to_prove_seconds", "high"],
            ]
        );
        Assert.Equal(
            (2, 1, 0),
            (await Check("p"), await Check("p", "--unproven", "warning"), await Check("p", "--unproven", "ok"))
        );

        var advice = await CommandRun.NetfloorJsonAsync("advise", _rig.Service.Url, "--pair", "p");
        Assert.Empty(advice["plan"]["steps"].Items().Concat(advice["pairs"][0]["steps"].Items()));
        Assert.Matches(
            @"^The estimate is 99\.9\d+%\. About \d+ months more",
            (string)advice["pairs"][0]["proof"]["advice"]
        );

        var shipped = File.ReadLines(Path.Combine(Prerequisites.RepositoryRoot, "deploy/nagios/netfloor.cfg"))
            .First(line => line.Contains("$ARG2$"));
        Assert.Equal(1, await Check("p", shipped.Split("'$ARG2$' ")[1].Split(' ')));

        await _rig.SetCutAsync(_cables[2], true);
        await _rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                [1, 1, 0],
                [
                    scrape["pair_redundancy_lost", "p"],
                    scrape["pair_redundancy_lost", "free"],
                    scrape["pair_unproven", "p", "live"],
                ]
            )
        );
        Assert.Equal(
            (2, 0, 2),
            (
                await Check("p", "--unproven", "ok"),
                await Check("free"),
                await Check("free", "--redundancy-lost", "critical")
            )
        );
    }

    [Fact]
    public async Task Commands_on_a_URL_give_the_services_own_bounds()
    {
        await _rig.StartHealthyAsync(links: 11);
        await _rig.SetCutAsync(_cables[2], true);
        await _rig.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["pair_redundancy_lost", "p"]));
        await Eventually.Passes(async () =>
        {
            var pair = (await _rig.GetApiAsync("pairs?name=p"))["pairs"][0];
            async Task<double> Bound(params string[] command) =>
                (await CommandRun.NetfloorJsonAsync([command[0], _rig.Service.Url, "--pair", .. command[1..]]))["pairs"]
                    [0]["lower_bound"]
                    .Number();
            var design = pair["design"]["lower_bound"].Number();
            Assert.Equal(
                [design, design, design],
                [await Bound("analyze", "p"), await Bound("explain", "p"), await Bound("advise", "p")]
            );
            Assert.Equal(pair["live"]["lower_bound"].Number(), await Bound("analyze", "p", "--live"));

            // These are solved here, from the service's history.
            AssertClose(design, await Bound("analyze", "r5", "r1"), 1e-9);
            AssertClose(
                pair["live"]["lower_bound"].Number(),
                await Bound("analyze", "p", "--fail", $"{_cables[2].Cable.From}"),
                1e-9
            );
        });
    }

    [Fact]
    public async Task Declared_work_explains_a_weak_pair_only_while_nothing_else_is_down()
    {
        _rig.Config["network"] =
            "{links: [{match: '*', availability: 99.9%}], nodes: [{match: '*', availability: 99.999%}]}";
        _rig.Config["maintenance"] = SimulatedRing.MaintenanceWindowYaml("node:r3");
        await _rig.StartAsync();
        await _rig.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["pair_in_maintenance", "p"]));
        await _rig.SetCutAsync(_cables[2], true);
        var pair = await Eventually.Passes(async () => Explained((await _rig.GetApiAsync("pairs?name=p"))["pairs"][0]));
        Assert.StartsWith("link:", Assert.Single(pair["live"]["cuts"][0]["components"].Strings()));
        Assert.Equal((2, 1), (await Check("p"), await Check("p", "--unproven", "warning")));

        // On the path that the work has taken already.
        await _rig.SetCutAsync(_cables[4], true);
        await _rig.WaitForMetricsAsync(scrape =>
            Assert.Equal([1, 0], [scrape["pair_redundancy_lost", "p"], scrape["pair_in_maintenance", "p"]])
        );

        JsonNode Explained(JsonNode answer)
        {
            Assert.Equal((true, 1), ((bool)answer["in_maintenance"], _rig.Service.Results.Report.Faults.Down.Count));
            return answer;
        }
    }

    [Fact]
    public async Task Stated_figures_that_fall_short_miss_and_a_new_link_is_priced_like_its_class()
    {
        _rig.Config["network"] = "{links: [{match: '*', availability: 99%}], nodes: [{match: '*', availability: 1}]}";
        await _rig.StartHealthyAsync(links: 11);
        Assert.Equal("missed", (string)(await _rig.GetApiAsync("pairs?name=p"))["pairs"][0]["design"]["verdict"]);
        var steps = (
            await CommandRun.NetfloorJsonAsync("advise", _rig.Service.Url, "--pair", "high", "--actions", "add")
        )["plan"]
            ["steps"]
            .Items()
            .ToList();
        Assert.NotEmpty(steps);
        Assert.All(steps, step =>
            Assert.Matches(@"^Add link:r\d--r\d(#\d)? from .* at 99%$", (string)step["description"])
        );
    }

    private async Task<int> Check(string pair, params string[] options) =>
        (await CommandRun.NetfloorAsync(["check", "--url", _rig.Service.Url, "--pair", pair, .. options])).ExitCode;
}
