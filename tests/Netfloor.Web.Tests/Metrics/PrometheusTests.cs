using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Netfloor.Web.Tests.Metrics;

/// <summary>Tests the metrics and the shipped Prometheus files with Prometheus's own programs.</summary>
public class PrometheusTests
{
    [Theory]
    [InlineData("test", "rules", "netfloor.rules.test.yml")]
    [InlineData("check", "config", "prometheus.yml")]
    public async Task Promtool_accepts_the_shipped_files(string command, string subcommand, string file)
    {
        var promtool = Prerequisites.RequireTool("promtool");
        var path = Path.Combine(Prerequisites.RepositoryRoot, "deploy/prometheus", file);

        var run = await ChildProcess.RunAsync(promtool, command, subcommand, path);

        Assert.Contains("SUCCESS", run.AssertSucceeded().Output);
    }

    [Fact]
    public async Task The_demo_shows_a_bound_fall_exports_clean_metrics_and_stops_on_a_signal()
    {
        var promtool = Prerequisites.RequireTool("promtool");
        using var demo = new ChildProcess([.. ChildProcess.NetfloorCommand, "demo", "--listen", "127.0.0.1:0"]);
        await Eventually.Passes(() => Assert.Contains("UNDER TARGET", demo.Output));
        Assert.DoesNotContain("UNDER TARGET", demo.Output.Split("cable is cut")[0]);

        var url = Regex.Match(demo.Output, @"http://127\.0\.0\.1:\d+").Value;
        var scrape = await MetricsScrape.FetchAsync(url);
        Assert.Equal(1, scrape["pair_below_target", "london-warsaw", "live"]);
        Assert.Equal(1, scrape["history_synthetic"]);
        using var lint = new ChildProcess([promtool, "check", "metrics"], input: scrape.Text);
        Assert.Equal(new CommandRun(0, "", ""), await lint.WaitForExitAsync());

        await demo.SignalAsync("TERM");
        var exit = await demo.WaitForExitAsync();
        Assert.Equal("", exit.AssertSucceeded().Error);
    }

    [Fact]
    public async Task A_Prometheus_server_scrapes_every_section_and_reads_an_odd_name_as_it_was_written()
    {
        const string OddName = """Zürich "east"} 1 \ #""";
        var program = Prerequisites.RequireTool("prometheus");
        await using var harness = new ServiceHarness();
        harness.Config["pairs"] = harness.Config["pairs"].Replace("]", $", {{name: '{OddName}', from: a, to: c}}]");
        await harness.StartHealthyAsync();
        var config = $$"""
            global: {scrape_interval: 1s}
            scrape_configs:
              - job_name: netfloor
                static_configs: [{targets: ['{{new Uri(harness.Service.Url).Authority}}']}]
            """;
        var address = $"127.0.0.1:{FreePort.Find()}";

        // Prometheus always asks for gzip, and fails a scrape whose checksum is wrong.
        using var prometheus = new ChildProcess([
            program,
            "--config.file=" + harness.Scratch.Write("prometheus.yml", config),
            "--storage.tsdb.path=" + harness.Scratch.PathOf("tsdb"),
            "--web.listen-address=" + address,
        ]);

        await Eventually.Passes(async () => Assert.Single(await QueryAsync(address, "up == 1")), seconds: 120);
        var pairs = await QueryAsync(address, "netfloor_pair_provisional");
        Assert.Contains(OddName, pairs.Select(series => (string)series["metric"]["pair"]));
        Assert.Equal(3, (await QueryAsync(address, "netfloor_link_info")).Count);
        Assert.Single(await QueryAsync(address, "process_cpu_seconds_total"));
    }

    private static async Task<JsonArray> QueryAsync(string address, string query)
    {
        var url = $"http://{address}/api/v1/query?query={Uri.EscapeDataString(query)}";
        return JsonNode.Parse(await MetricsScrape.Http.GetStringAsync(url))["data"]["result"].AsArray();
    }
}
