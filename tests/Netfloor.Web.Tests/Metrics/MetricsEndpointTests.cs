using System.IO.Compression;
using System.Text.RegularExpressions;

namespace Netfloor.Web.Tests.Metrics;

/// <summary>Tests what a running service answers at /metrics.</summary>
public class MetricsEndpointTests
{
    [Fact]
    public async Task The_answer_is_compressed_only_for_a_client_that_accepts_gzip()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        (string AcceptEncoding, bool IsGzip)[] cases =
        [
            (null, false),
            ("gzip", true),
            ("GZIP", true),
            ("deflate, gzip;q=0.5, br", true),
            ("*", true),
            ("identity;q=0, gzip", true),
            ("br", false),
            ("identity", false),
            ("gzip;q=0", false),
            ("gzip; q=0.000, *", false),
            ("*;q=0", false),
            ("gzip;q=0.1, identity", false),
            (";;=", false),
        ];
        foreach (var (acceptEncoding, isGzip) in cases)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, harness.Service.Url + "/metrics");
            if (acceptEncoding is not null)
            {
                request.Headers.TryAddWithoutValidation("Accept-Encoding", acceptEncoding);
            }

            using var response = await MetricsScrape.Http.SendAsync(request);

            var headers = response.Content.Headers;
            Assert.Equal((acceptEncoding, isGzip), (acceptEncoding, headers.ContentEncoding.Contains("gzip")));
            Assert.Equal(["Accept-Encoding"], response.Headers.Vary);
            Assert.Equal("text/plain; version=0.0.4; charset=utf-8", headers.ContentType.ToString());
            var body = await response.Content.ReadAsStreamAsync();
            using var reader = new StreamReader(isGzip ? new GZipStream(body, CompressionMode.Decompress) : body);
            AssertHasFirstAndLastSections(new MetricsScrape(await reader.ReadToEndAsync()));
        }
    }

    [Fact]
    public async Task Curl_reads_the_whole_compressed_answer()
    {
        var curl = Prerequisites.RequireTool("curl");
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();

        var url = harness.Service.Url + "/metrics";
        var run = await ChildProcess.RunAsync(curl, "-sSf", "--noproxy", "*", "--include", "--compressed", url);

        Assert.Contains("Content-Encoding: gzip", run.AssertSucceeded().Output);
        AssertHasFirstAndLastSections(new MetricsScrape(run.Output));
    }

    [Fact]
    public async Task The_standard_process_metrics_are_served_and_every_metric_is_in_the_manual()
    {
        await using var harness = new ServiceHarness();
        var scrape = await harness.StartHealthyAsync();

        string[] standardSeries =
        [
            "process_start_time_seconds",
            "process_cpu_seconds_total",
            "process_working_set_bytes",
            "process_num_threads",
            "dotnet_total_memory_bytes",
        ];
        Assert.All(standardSeries, name => Assert.Matches($@"(?m)^{name} [\d.]*[1-9]", scrape.Text));
        Assert.Contains("\ndotnet_collection_count_total{generation=\"0\"} ", scrape.Text);

        var manual = File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "docs/metrics.md"));
        var names = Regex
            .Matches(scrape.Text, @"(?m)^# TYPE (?:netfloor_)?(\w+)")
            .Select(match => match.Groups[1].Value);
        Assert.Distinct(names);
        Assert.All(names, name => Assert.Contains($"`{name}`", manual));
    }

    [Fact]
    public async Task A_removed_pair_has_no_series_after_the_reload()
    {
        await using var harness = new ServiceHarness();
        var remainingPairs = harness.Config["pairs"];
        harness.Config["pairs"] = remainingPairs.Replace("]", ", {name: gone, from: a, to: c, target: 99.999%}]");
        await harness.StartHealthyAsync();
        await harness.WaitForMetricsAsync(scrape => Assert.NotNull(scrape["pair_observed_seconds", "gone"]));

        harness.Config["pairs"] = remainingPairs;
        harness.WriteConfig();
        Assert.Null(await harness.Service.Reloader.ReloadAsync());

        var scrape = await harness.WaitForMetricsAsync(scrape => Assert.Null(scrape["pair_target_ratio", "gone"]));
        Assert.DoesNotContain("\"gone\"", scrape.Text);
        Assert.NotNull(scrape["pair_target_ratio", "p"]);
    }

    [Fact]
    public async Task A_removed_device_and_its_links_lose_their_series()
    {
        await using var harness = new ServiceHarness();
        var configWithoutDevice = File.ReadAllText(harness.WriteConfig());
        harness.Network.Connect("c", "gone");
        var before = await harness.StartHealthyAsync(links: 4);
        Assert.Equal(1, before["device_reachable", "gone"]);

        File.WriteAllText(harness.ConfigFile, configWithoutDevice);
        Assert.Null(await harness.Service.Reloader.ReloadAsync());

        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.DoesNotContain("gone", scrape.Text);
            Assert.Equal(3, scrape.FirstLabelValues("link_info").Count());
        });
    }

    private static void AssertHasFirstAndLastSections(MetricsScrape scrape)
    {
        Assert.Equal(0.9, scrape["pair_target_ratio", "p"]);
        Assert.Equal(1, scrape["cluster_leader"]);
    }
}
