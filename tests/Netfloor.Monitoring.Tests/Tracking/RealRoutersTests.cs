using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.Tracking;

public class RealRoutersTests
{
    private const string Cut = "r1:to2--r2:to1";
    private const string Alert = "NetfloorRedundancyLost";

    /// <summary>A ring of five with a chord, and a second cable beside one side of the ring.</summary>
    private static readonly (int A, int B, string Suffix)[] Cables =
    [
        (1, 2, ""),
        (2, 3, ""),
        (3, 4, ""),
        (3, 4, "b"),
        (4, 5, ""),
        (1, 5, ""),
        (2, 4, ""),
    ];

    [Fact]
    public async Task A_cut_cable_lowers_the_bound_fires_the_alert_and_stays_on_record()
    {
        var prometheus = Prerequisites.RequireTool("prometheus");
        await using var lab = new NamespaceLab();
        await lab.BuildAsync(5, Cables);
        var cabling = Cables
            .Select(cable => $"r{cable.A}:to{cable.B}{cable.Suffix}--r{cable.B}:to{cable.A}{cable.Suffix}")
            .Order(StringComparer.Ordinal)
            .ToList();
        var config = lab.Scratch.Write(
            "netfloor.yaml",
            $$"""
            auths: {lab: {community: lab} }
            devices: [{{string.Join(
                ", ",
                Enumerable.Range(1, 5).Select(router => $"{{address: {NamespaceLab.GetManagementAddress(router)}}}")
            )}}]
            schedule: {poll: 2s, discovery: 10s, analysis: 1h}
            network:
              nodes: [{{string.Join(
                ", ",
                Enumerable.Range(1, 5).Select(router => $"{{name: r{router}, availability: 1}}")
            )}}]
              links: [{{string.Join(", ", cabling.Select(link => $"{{name: '{link}', availability: 99.9%}}"))}}]
            pairs: [{name: r1-r3, from: r1, to: r3, target: 99.99%}]
            """
        );
        Task<MetricsScrape> Until(Action<MetricsScrape> holds) =>
            Eventually.Passes(async () =>
            {
                var scrape = new MetricsScrape(await lab.GetAsync("http://127.0.0.1:19780/metrics"));
                holds(scrape);
                return scrape;
            });
        async Task<string> AlertState() =>
            (string)
                JsonNode
                    .Parse(await lab.GetAsync("http://127.0.0.1:9090/api/v1/alerts"))["data"]["alerts"]
                    .Items()
                    .SingleOrDefault(alert => (string)alert["labels"]["alertname"] == Alert)
                    ?["state"];

        // The cabling is found exactly, although every router also hears every other on the management LAN.
        await Eventually.Passes(async () =>
        {
            var found = JsonNode.Parse(
                await lab.RunAsync([.. ChildProcess.NetfloorCommand, "discover", "--config", config, "--json"])
            );
            Assert.Equal(
                cabling,
                found["links"]
                    .Items()
                    .Where(link => (bool)link["seen_from_both_ends"])
                    .Select(link => (string)link["name"])
            );
            Assert.Equal(cabling.Count, found["links"].AsArray().Count);
            Assert.Equal(
                10,
                found["excluded"].Items().Count(link => ((string)link["reason"]).Contains("management port"))
            );
        });

        var service = lab.Start(NamespaceLab.MonitorHost, [.. ChildProcess.NetfloorCommand, "run", "--config", config]);
        lab.Scratch.Write(
            "netfloor.rules.yml",
            await File.ReadAllTextAsync(
                Path.Combine(Prerequisites.RepositoryRoot, "deploy/prometheus/netfloor.rules.yml")
            )
        );
        var scraping = lab.Scratch.Write(
            "prometheus.yml",
            (
                await File.ReadAllTextAsync(
                    Path.Combine(Prerequisites.RepositoryRoot, "deploy/prometheus/prometheus.yml")
                )
            ).Replace("15s", "1s")
        );
        lab.Start(
            NamespaceLab.MonitorHost,
            prometheus,
            $"--config.file={scraping}",
            $"--storage.tsdb.path={lab.Scratch.PathOf("tsdb")}",
            "--web.listen-address=127.0.0.1:9090"
        );
        var healthy = await Until(scrape => Assert.Equal(0, scrape["pair_below_target", "r1-r3", "live"]));
        Assert.Equal(cabling, healthy.FirstLabelValues("link_up"));

        // Counted in polls: the bound must have dropped by the time that a second one has finished.
        await lab.RunIpCommandsAsync("r1", "link set to2 down");
        var polls = new HashSet<double?>();
        var degraded = await Until(scrape =>
        {
            polls.Add(scrape["job_last_success_timestamp_seconds", "poll"]);
            Assert.Equal(1, scrape["pair_below_target", "r1-r3", "live"]);
        });
        Assert.InRange(polls.Count - 1, 0, 2);
        Assert.InRange(degraded.LowerBound("r1-r3", "live"), 0.997, 0.999);
        await Eventually.Passes(async () => Assert.Equal("firing", await AlertState()), seconds: 150);

        // Long enough for LLDP to forget the link, and for more observed time than a fresh start could have.
        await Task.Delay(TimeSpan.FromSeconds(20));
        degraded = await Until(scrape => Assert.Equal(0, scrape["link_up", Cut]));
        Assert.Equal(healthy.LowerBound("r1-r3", "design"), degraded.LowerBound("r1-r3", "design"));

        await lab.RunIpCommandsAsync("r1", "link set to2 up");
        await Until(scrape => Assert.Equal(healthy.LowerBound("r1-r3", "live"), scrape.LowerBound("r1-r3", "live")));
        await Eventually.Passes(async () => Assert.Null(await AlertState()));

        service.Kill();
        service = lab.Start(NamespaceLab.MonitorHost, [.. ChildProcess.NetfloorCommand, "run", "--config", config]);
        var restarted = await Until(scrape => Assert.Equal(0, scrape["pair_below_target", "r1-r3", "live"]));
        Assert.All(cabling, link => Assert.Equal(link == Cut ? 1 : 0, restarted["link_outages_total", link]));
        Assert.InRange(restarted["link_observed_seconds", Cut].Value, 20, 600);

        await service.SignalAsync("TERM");
        (await service.WaitForExitAsync()).AssertSucceeded();
    }
}
