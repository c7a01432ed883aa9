using System.Text.Json.Nodes;
using Netfloor.Web.Tests.Page;

namespace Netfloor.Web.Tests.Api;

/// <summary>Tests how the forwarding check shows in the metrics, the API, the page and <c>netfloor check</c>.</summary>
public class ForwardingOutputTests
{
    private const int Warning = 1;
    private const int Critical = 2;

    [Fact]
    public async Task A_pair_that_is_unknown_to_the_check_has_no_metric_and_no_answer()
    {
        await using var harness = new ServiceHarness();

        var scrape = await harness.StartHealthyAsync();

        Assert.Empty(scrape.FirstLabelValues("pair_forwarding"));
        Assert.Null((await GetPairAsync(harness))["forwarding"]);
    }

    [Fact]
    public async Task A_route_that_breaks_takes_the_bound_to_zero_and_every_output_names_the_router()
    {
        await using var harness = new ServiceHarness();
        harness.Network.StartRouting();
        await harness.StartHealthyAsync();
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["pair_forwarding", "p"]));
        Assert.Equal("working", (string)(await GetPairAsync(harness))["forwarding"]["state"]);

        SetFilter(harness, isOn: true);
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["pair_forwarding", "p"]);
            Assert.Equal(1, scrape["pair_route_ends_at", "p", "a"]);
            Assert.Equal(1, scrape["pair_degraded_by", "p", "group:forwarding(a--b)", "down"]);
            Assert.Equal(0, scrape["pair_availability_upper_bound_ratio", "p", "live"]);
            Assert.True(scrape.LowerBound("p", "design") > 0);
        });

        var forwarding = (await GetPairAsync(harness))["forwarding"];
        Assert.Equal(("broken", "a"), ((string)forwarding["state"], (string)forwarding["router"]));
        Assert.Contains($"Pair 'p' has lost its route: {forwarding["problem"]}.", await GetWarningsAsync(harness));
        var check = await CheckAsync(harness);
        Assert.Equal(Critical, check.ExitCode);
        Assert.Matches("p is disconnected.*its route ends at a", check.Output);
        var liveFile = harness.Scratch.Write("live.json", $"{await harness.GetApiAsync("network?view=live")}");
        Assert.Equal(0, (await CommandRun.NetfloorJsonAsync("analyze", liveFile))["pairs"][0]["upper_bound"].Number());

        SetFilter(harness, isOn: false);
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(1, scrape["pair_forwarding", "p"]);
            Assert.Empty(scrape.FirstLabelValues("pair_route_ends_at"));
            Assert.True(scrape.LowerBound("p", "live") > 0);
        });
    }

    [Fact]
    public async Task A_route_that_has_never_worked_is_only_a_warning()
    {
        await using var harness = new ServiceHarness();
        harness.Config["pairs"] = "[{name: p, from: a, to: b}]";
        harness.Network.StartRouting();
        SetFilter(harness, isOn: true);
        await harness.StartHealthyAsync();

        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["pair_forwarding", "p"]);
            Assert.True(scrape.LowerBound("p", "live") > 0);
        });

        Assert.Equal("never_worked", (string)(await GetPairAsync(harness))["forwarding"]["state"]);
        var check = await CheckAsync(harness);
        Assert.Equal(Warning, check.ExitCode);
        Assert.Contains("Forwarding: the route from a to b", check.Output);

        await using var browser = await BrowserPage.OpenAsync(harness.Service.Url);
        await browser.WaitForTextAsync(".pair", "No route seen");
        await browser.Page.ClickAsync(".pair");
        await browser.WaitForMatchAsync("#forwarding", "never been seen to have a route: .* ends at a");
        Assert.Empty(browser.Problems);
    }

    /// <summary>Keeps the route to router b out of the table of router a, or lets it in again.</summary>
    private static void SetFilter(ServiceHarness harness, bool isOn)
    {
        var network = harness.Network;
        network.Change(() =>
        {
            network["a"].FilteredDestinations.Clear();
            if (isOn)
            {
                network["a"].FilteredDestinations.Add(network["b"]);
            }
        });
    }

    private static async Task<JsonNode> GetPairAsync(ServiceHarness harness) =>
        (await harness.GetApiAsync("pairs"))["pairs"][0];

    private static async Task<List<string>> GetWarningsAsync(ServiceHarness harness) =>
        [.. (await harness.GetApiAsync("status"))["warnings"].Items().Select(warning => (string)warning)];

    private static Task<CommandRun> CheckAsync(ServiceHarness harness) =>
        CommandRun.NetfloorAsync("check", "--url", harness.Service.Url, "--pair", "p");
}
