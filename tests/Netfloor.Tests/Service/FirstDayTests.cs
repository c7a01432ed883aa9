using System.Text.Json.Nodes;
using Netfloor.Demo;

namespace Netfloor.Tests.Service;

/// <summary>
/// Tests what the service and the commands report on a newly installed system: a healthy ring of eight routers, with no
/// outage history yet.
/// </summary>
public sealed class FirstDayTests : IAsyncDisposable
{
    // The ring has eight links, and the harness's own triangle has three.
    private const int LinkCount = 11;
    private const double SecondsPerDay = 86_400;

    // These are the exit codes of a Nagios plugin.
    private const int Ok = 0;
    private const int Warning = 1;
    private const int Critical = 2;

    private readonly ServiceHarness _harness = new();
    private readonly Dictionary<int, SimulatedPort> _cables;

    public FirstDayTests()
    {
        _cables = SimulatedRing.Build(_harness.Network);
        _harness.Config["schedule"] = "{poll: 200ms, discovery: 1h, analysis: 1h}";
        _harness.Config["pairs"] =
            "[{name: p, from: r1, to: r5, target: 99.9%}, {name: free, from: r1, to: r3}, "
            + "{name: high, from: r1, to: r4, target: 99.9999%}]";
    }

    private string Url => _harness.Service.Url;

    public ValueTask DisposeAsync() => _harness.DisposeAsync();

    [Fact]
    public async Task A_target_is_unproven_and_says_what_would_prove_it()
    {
        await _harness.StartHealthyAsync(LinkCount);
        var healthy = await _harness.WaitForMetricsAsync(scrape =>
            Assert.InRange(scrape["pair_time_to_prove_seconds", "p"] ?? 0, 30 * SecondsPerDay, 365 * SecondsPerDay)
        );
        Assert.Equal(1, healthy["pair_below_target", "p", "live"]);
        Assert.Equal(1, healthy["pair_unproven", "p", "live"]);
        Assert.Equal(0, healthy["pair_redundancy_lost", "p"]);
        Assert.Equal(-1, healthy["pair_time_to_prove_seconds", "high"]);
        Assert.Equal(Critical, await RunCheckAsync("p"));
        Assert.Equal(Warning, await RunCheckAsync("p", "--unproven", "warning"));
        Assert.Equal(Ok, await RunCheckAsync("p", "--unproven", "ok"));

        var advice = await CommandRun.NetfloorJsonAsync("advise", Url, "--pair", "p");
        Assert.Empty(advice["plan"]["steps"].Items());
        Assert.Empty(advice["pairs"][0]["steps"].Items());
        Assert.Matches(
            @"^The estimate is 99\.9\d+%\. About \d+ months more",
            (string)advice["pairs"][0]["proof"]["advice"]
        );

        Assert.Equal(Warning, await RunCheckAsync("p", ReadShippedNagiosOptions()));

        await _harness.SetCutAsync(_cables[2], isCut: true);
        await _harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(1, scrape["pair_redundancy_lost", "p"]);
            Assert.Equal(1, scrape["pair_redundancy_lost", "free"]);
            Assert.Equal(0, scrape["pair_unproven", "p", "live"]);
        });
        Assert.Equal(Critical, await RunCheckAsync("p", "--unproven", "ok"));
        Assert.Equal(Ok, await RunCheckAsync("free"));
        Assert.Equal(Critical, await RunCheckAsync("free", "--redundancy-lost", "critical"));
    }

    [Fact]
    public async Task Commands_on_a_URL_give_the_services_own_bounds()
    {
        await _harness.StartHealthyAsync(LinkCount);
        await _harness.SetCutAsync(_cables[2], isCut: true);
        await _harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["pair_redundancy_lost", "p"]));

        // The service may publish a new report between two requests, so the comparison is retried.
        await Eventually.Passes(async () =>
        {
            var pair = await FetchPairAsync("p");
            var designBound = pair["design"]["lower_bound"].Number();
            var liveBound = pair["live"]["lower_bound"].Number();
            Assert.Equal(designBound, await GetLowerBoundAsync("analyze", "--pair", "p"));
            Assert.Equal(designBound, await GetLowerBoundAsync("explain", "--pair", "p"));
            Assert.Equal(designBound, await GetLowerBoundAsync("advise", "--pair", "p"));
            Assert.Equal(liveBound, await GetLowerBoundAsync("analyze", "--pair", "p", "--live"));

            // The service has no results for these two requests, so the command solves them from the service's history.
            AssertClose(designBound, await GetLowerBoundAsync("analyze", "--pair", "r5", "r1"), relative: 1e-9);
            var failedPort = $"{_cables[2].Cable.From}";
            AssertClose(
                liveBound,
                await GetLowerBoundAsync("analyze", "--pair", "p", "--fail", failedPort),
                relative: 1e-9
            );
        });
    }

    [Fact]
    public async Task Maintenance_explains_a_weak_pair_only_while_nothing_else_is_down()
    {
        _harness.Config["network"] =
            "{links: [{match: '*', availability: 99.9%}], nodes: [{match: '*', availability: 99.999%}]}";
        _harness.Config["maintenance"] = SimulatedRing.MaintenanceWindowYaml("node:r3");
        await _harness.StartAsync();
        await _harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["pair_in_maintenance", "p"]));

        // Cable 2 ends at the router that is under maintenance.
        await _harness.SetCutAsync(_cables[2], isCut: true);
        var pair = await Eventually.Passes(async () =>
        {
            var current = await FetchPairAsync("p");
            Assert.True((bool)current["in_maintenance"]);
            Assert.Single(_harness.Service.Results.Report.Faults.Down);
            return current;
        });
        Assert.StartsWith("link:", Assert.Single(pair["live"]["cuts"][0]["components"].Strings()));
        Assert.Equal(Critical, await RunCheckAsync("p"));
        Assert.Equal(Warning, await RunCheckAsync("p", "--unproven", "warning"));

        // Cable 4 is not part of the maintenance, although it is on the path that the maintenance has already broken.
        await _harness.SetCutAsync(_cables[4], isCut: true);
        await _harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(1, scrape["pair_redundancy_lost", "p"]);
            Assert.Equal(0, scrape["pair_in_maintenance", "p"]);
        });
    }

    [Fact]
    public async Task Stated_figures_can_miss_a_target_and_an_advised_link_gets_the_figures_of_its_class()
    {
        _harness.Config["network"] =
            "{links: [{match: '*', availability: 99%}], nodes: [{match: '*', availability: 1}]}";
        await _harness.StartHealthyAsync(LinkCount);
        var pair = await FetchPairAsync("p");
        Assert.Equal("missed", (string)pair["design"]["verdict"]);

        var advice = await CommandRun.NetfloorJsonAsync("advise", Url, "--pair", "high", "--actions", "add");
        var steps = advice["plan"]["steps"].Items().ToList();
        Assert.NotEmpty(steps);
        Assert.All(steps, step =>
            Assert.Matches(@"^Add link:r\d--r\d(#\d)? from .* at 99%$", (string)step["description"])
        );
    }

    /// <summary>Reads the options that follow the pair's name in the shipped Nagios command definition.</summary>
    private static string[] ReadShippedNagiosOptions()
    {
        var path = Path.Combine(Prerequisites.RepositoryRoot, "deploy/nagios/netfloor.cfg");
        var commandLine = File.ReadLines(path).First(line => line.Contains("$ARG2$"));
        return commandLine.Split("'$ARG2$' ")[1].Split(' ');
    }

    private async Task<JsonNode> FetchPairAsync(string name)
    {
        var response = await _harness.GetApiAsync($"pairs?name={name}");
        return response["pairs"][0];
    }

    private async Task<double> GetLowerBoundAsync(string command, params string[] options)
    {
        var result = await CommandRun.NetfloorJsonAsync([command, Url, .. options]);
        return result["pairs"][0]["lower_bound"].Number();
    }

    /// <summary>Runs <c>netfloor check</c> for one pair, and returns its exit code.</summary>
    private async Task<int> RunCheckAsync(string pair, params string[] options)
    {
        var run = await CommandRun.NetfloorAsync(["check", "--url", Url, "--pair", pair, .. options]);
        return run.ExitCode;
    }
}
