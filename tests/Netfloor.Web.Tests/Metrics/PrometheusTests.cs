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
                await Child.RunAsync(
                    Needs.Tool("promtool"),
                    verb,
                    kind,
                    Path.Combine(Needs.Repository, "deploy/prometheus", file)
                )
            )
                .Succeeded()
                .Output
        );

    [Fact]
    public async Task The_demo_shows_a_bound_fall_exports_clean_metrics_and_stops_on_a_signal()
    {
        var promtool = Needs.Tool("promtool");
        using var demo = new Child([.. Child.Netfloor, "demo", "--listen", "127.0.0.1:0"]);
        await Eventually.Passes(() => Assert.Contains("UNDER TARGET", demo.Output));
        Assert.DoesNotContain("UNDER TARGET", demo.Output.Split("cable is cut")[0]);

        var scrape = await Scrape.FromAsync(Regex.Match(demo.Output, @"http://127\.0\.0\.1:\d+").Value);
        Assert.Equal((1, 1), (scrape["pair_below_target", "london-warsaw", "live"], scrape["history_synthetic"]));
        using var lint = new Child([promtool, "check", "metrics"], input: scrape.Text);
        Assert.Equal(new Run(0, "", ""), await lint.ExitAsync());

        await demo.SignalAsync("TERM");
        Assert.Equal("", (await demo.ExitAsync()).Succeeded().Error);
    }
}
