using System.Text.Json.Nodes;
using Netfloor.History;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Follows a cable cut end to end, with real snmpd, lldpd and Prometheus in network namespaces.</summary>
public class RealRoutersTests
{
    private const int RouterCount = 5;
    private const string CutLink = "r1:to2--r2:to1";
    private const string AlertName = "NetfloorRedundancyLost";

    // This is more observed time than a freshly started service could have.
    private const int MinObservedSeconds = 20;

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

    private static readonly List<string> LinkNames = LabNetfloor.GetLinkNames(Cables);

    [Fact]
    public async Task A_cut_cable_lowers_the_bound_fires_the_alert_and_stays_on_record()
    {
        var prometheus = Prerequisites.RequireTool("prometheus");
        await using var lab = new NamespaceLab();
        await lab.BuildAsync(RouterCount, Cables);
        var netfloor = new LabNetfloor(lab);
        netfloor.WriteConfig(
            RouterCount,
            LinkNames,
            linkAvailability: "99.9%",
            schedule: "{poll: 2s, discovery: 10s, analysis: 1h}",
            pair: "{name: r1-r3, from: r1, to: r3, target: 99.99%}"
        );
        await Eventually.Passes(async () => AssertExactCabling(await netfloor.DiscoverAsync()));

        var service = netfloor.StartService();
        StartPrometheus(lab, prometheus);
        var healthy = await netfloor.WaitForMetricsAsync(AssertMeetsTarget);
        Assert.Equal(LinkNames, healthy.FirstLabelValues("link_up"));

        // The delay is counted in polls: the bound must have dropped by the time that a second one has finished.
        await lab.RunIpCommandsAsync("r1", "link set to2 down");
        var pollTimes = new HashSet<double?>();
        var degraded = await netfloor.WaitForMetricsAsync(scrape =>
        {
            pollTimes.Add(scrape["job_last_success_timestamp_seconds", "poll"]);
            Assert.Equal(1, scrape["pair_below_target", "r1-r3", "live"]);
        });
        Assert.InRange(pollTimes.Count - 1, 0, 2);
        Assert.InRange(degraded.LowerBound("r1-r3", "live"), 0.997, 0.999);
        await Eventually.Passes(async () => Assert.Equal("firing", await GetAlertStateAsync(lab)), seconds: 150);

        // The link stays in the design view, although the routers no longer list it.
        await WaitForDiscoveryWithoutCutLinkAsync(netfloor);
        await Eventually.Passes(() => Assert.True(ReadObservedSeconds(lab) >= MinObservedSeconds));
        degraded = await netfloor.WaitForMetricsAsync(scrape => Assert.Equal(0, scrape["link_up", CutLink]));
        Assert.Equal(healthy.LowerBound("r1-r3", "design"), degraded.LowerBound("r1-r3", "design"));

        await lab.RunIpCommandsAsync("r1", "link set to2 up");
        await netfloor.WaitForMetricsAsync(scrape =>
            Assert.Equal(healthy.LowerBound("r1-r3", "live"), scrape.LowerBound("r1-r3", "live"))
        );
        await Eventually.Passes(async () => Assert.Null(await GetAlertStateAsync(lab)));

        service.Kill();
        service = netfloor.StartService();
        var restarted = await netfloor.WaitForMetricsAsync(AssertMeetsTarget);
        Assert.All(LinkNames, link => Assert.Equal(link == CutLink ? 1 : 0, restarted["link_outages_total", link]));
        Assert.InRange(restarted["link_observed_seconds", CutLink].Value, MinObservedSeconds, 600);

        await service.SignalAsync("TERM");
        var exit = await service.WaitForExitAsync();
        exit.AssertSucceeded();
    }

    private static void AssertMeetsTarget(MetricsScrape scrape) =>
        Assert.Equal(0, scrape["pair_below_target", "r1-r3", "live"]);

    // Every router is also an LLDP neighbour of every other on the management LAN. Those ten pairs are not links.
    private static void AssertExactCabling(JsonNode discovered)
    {
        var confirmedLinks = discovered["links"].Items().Where(link => (bool)link["seen_from_both_ends"]);
        Assert.Equal(LinkNames, confirmedLinks.Select(link => (string)link["name"]));
        Assert.Equal(LinkNames.Count, discovered["links"].AsArray().Count);
        var exclusionReasons = discovered["excluded"].Items().Select(link => (string)link["reason"]);
        Assert.Equal(10, exclusionReasons.Count(reason => reason.Contains("management port")));
    }

    /// <summary>Waits until LLDP has forgotten the cut link, and the service has run a discovery since.</summary>
    private static async Task WaitForDiscoveryWithoutCutLinkAsync(LabNetfloor netfloor)
    {
        await Eventually.Passes(async () =>
        {
            var discovered = await netfloor.DiscoverAsync();
            Assert.DoesNotContain(CutLink, discovered["links"].Items().Select(link => (string)link["name"]));
        });
        var forgottenAt = (DateTimeOffset.UtcNow - DateTimeOffset.UnixEpoch).TotalSeconds;
        await netfloor.WaitForMetricsAsync(scrape =>
            Assert.True(scrape["job_last_success_timestamp_seconds", "discovery"] > forgottenAt)
        );
    }

    private static double ReadObservedSeconds(NamespaceLab lab)
    {
        using var store = SqliteHistoryStore.Open(lab.Scratch.PathOf("data"), asService: false);
        return store.Read(ComponentId.Link(CutLink)).Observed.Seconds();
    }

    /// <summary>Starts Prometheus with the shipped config and alert rules, but with intervals of one second.</summary>
    private static void StartPrometheus(NamespaceLab lab, string executable)
    {
        var shippedFolder = Path.Combine(Prerequisites.RepositoryRoot, "deploy/prometheus");
        lab.Scratch.Write("netfloor.rules.yml", File.ReadAllText(Path.Combine(shippedFolder, "netfloor.rules.yml")));
        var shippedConfig = File.ReadAllText(Path.Combine(shippedFolder, "prometheus.yml"));
        var configFile = lab.Scratch.Write("prometheus.yml", shippedConfig.Replace("15s", "1s"));
        lab.Start(
            NamespaceLab.MonitorHost,
            executable,
            $"--config.file={configFile}",
            $"--storage.tsdb.path={lab.Scratch.PathOf("tsdb")}",
            "--web.listen-address=127.0.0.1:9090"
        );
    }

    /// <summary>Gives the state of the alert in Prometheus, or null if the alert is not active.</summary>
    private static async Task<string> GetAlertStateAsync(NamespaceLab lab)
    {
        var response = JsonNode.Parse(await lab.GetAsync("http://127.0.0.1:9090/api/v1/alerts"));
        var alerts = response["data"]["alerts"].Items();
        return (string)alerts.SingleOrDefault(alert => (string)alert["labels"]["alertname"] == AlertName)?["state"];
    }
}
