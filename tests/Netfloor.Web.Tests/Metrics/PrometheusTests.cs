using System.Text.RegularExpressions;

namespace Netfloor.Web.Tests.Metrics;

public class PrometheusTests
{
    [Theory]
    [InlineData("test", "rules", "netfloor.rules.test.yml")]
    [InlineData("check", "config", "prometheus.yml")]
    public async Task Promtool_accepts_the_shipped_files(string verb, string kind, string file) =>
        Assert.Contains(
            "SUCCESS",
            (
                await ChildProcess.RunAsync(
                    Prerequisites.RequireTool("promtool"),
                    verb,
                    kind,
                    Path.Combine(Prerequisites.RepositoryRoot, "deploy/prometheus", file)
                )
            )
                .AssertSucceeded()
                .Output
        );

    [Fact]
    public async Task The_demo_shows_a_bound_fall_exports_clean_metrics_and_stops_on_a_signal()
    {
        var promtool = Prerequisites.RequireTool("promtool");
        using var demo = new ChildProcess([.. ChildProcess.NetfloorCommand, "demo", "--listen", "127.0.0.1:0"]);
        await Eventually.Passes(() => Assert.Contains("UNDER TARGET", demo.Output));
        Assert.DoesNotContain("UNDER TARGET", demo.Output.Split("cable is cut")[0]);

        var scrape = await MetricsScrape.FetchAsync(Regex.Match(demo.Output, @"http://127\.0\.0\.1:\d+").Value);
        Assert.Equal((1, 1), (scrape["pair_below_target", "london-warsaw", "live"], scrape["history_synthetic"]));
        using var lint = new ChildProcess([promtool, "check", "metrics"], input: scrape.Text);
        Assert.Equal(new CommandRun(0, "", ""), await lint.WaitForExitAsync());

        await demo.SignalAsync("TERM");
        Assert.Equal("", (await demo.WaitForExitAsync()).AssertSucceeded().Error);
    }
}
