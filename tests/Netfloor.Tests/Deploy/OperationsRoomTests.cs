using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Netfloor.Demo;
using Netfloor.Monitoring.Settings;
using Netfloor.Service;

namespace Netfloor.Tests.Deploy;

/// <summary>
/// Tests the shipped alert rules, Alertmanager config and dashboard queries from end to end, on a real Prometheus and
/// Alertmanager. Only addresses and waiting times are changed in the shipped files.
/// </summary>
public sealed class OperationsRoomTests : IAsyncDisposable
{
    // 'netfloor init' pairs each of the ring's other seven routers with one hub.
    private const int RingPairCount = 7;

    private readonly AlertingStack _stack = new();

    private static string ShippedRules => AlertingStack.ReadDeployFile("prometheus/netfloor.rules.yml");

    [Fact]
    public async Task Every_dashboard_query_has_data_from_the_demo_and_its_alert_says_what_to_do()
    {
        await _stack.StartAlertmanagerAsync();
        var demoAddress = $"127.0.0.1:{FreePort.Find()}";
        _stack.StartPrometheusWithShippedConfig(
            ShippedRules.Replace("for: 1m", AlertingStack.ShortenedForClause),
            demoAddress
        );
        using var demo = new ChildProcess([.. ChildProcess.NetfloorCommand, "demo", "--listen", demoAddress]);

        JsonNode FindAlert() => _stack.PagedAlerts.First(alert => (string)alert["labels"]["pair"] == "london-warsaw");
        var alert = await Eventually.Passes(() => Task.FromResult(FindAlert()), seconds: 120);
        var annotations = alert["annotations"];
        Assert.Matches(
            @"^At least 99\.\d+%, or \d+h .* down a year, against a target of 99\.9%\.$",
            (string)annotations["bound"]
        );
        Assert.Equal("link:london:eth1--paris:eth1 (down)", (string)annotations["down"]);
        Assert.Equal("link:amsterdam:eth1--london:eth2", (string)annotations["weakest_cut"]);

        var dashboards = Directory
            .GetFiles(Path.Combine(Prerequisites.RepositoryRoot, "deploy/grafana/dashboards"))
            .Select(file => JsonNode.Parse(File.ReadAllText(file)))
            .ToList();
        List<string> templates =
        [
            .. dashboards.SelectMany(GetPanelQueries),
            .. dashboards.SelectMany(GetVariableQueries),
        ];
        Assert.InRange(templates.Count, 50, 500);
        foreach (var template in templates)
        {
            var query = template
                .Replace("$instance", demoAddress)
                .Replace("$pair", "london-warsaw")
                .Replace("$__rate_interval", "1m")
                .Replace("$__range", "1h");
            await Eventually.Passes(async () =>
            {
                var series = await _stack.QueryAsync(query);
                Assert.True(series.Count > 0, query);
            });
        }
    }

    [Fact]
    public async Task On_the_first_day_only_a_fault_pages_and_it_pages_once()
    {
        using var network = new SimulatedNetwork(TimeProvider.System);
        var cables = SimulatedRing.Build(network);
        await _stack.StartAlertmanagerAsync();
        var configPath = _stack.Scratch.PathOf("netfloor.yaml");
        var initOutput = await RunInitWithShortWaitsAsync(network, configPath);
        await using var service = await MonitorService.StartAsync(
            ConfigReader.Read(configPath, TimeProvider.System),
            TimeProvider.System
        );
        _stack.StartPrometheusWithInitOutput(initOutput);

        // Unproven targets page nobody.
        await AssertSettlesAtAsync(
            "ALERTS{alertname='NetfloorTargetUnproven',alertstate='firing'}",
            seriesCount: RingPairCount,
            notificationCount: 0
        );
        var ignoredAlerts = $"NetfloorAbsent|NetfloorResultsStale|{AlertingStack.MarkerAlertName}";
        Assert.Empty(await _stack.QueryAsync($"ALERTS{{severity='critical',alertname!~'{ignoredAlerts}'}}"));

        // One cut weakens every pair, and gives one page.
        network.Change(() => cables[2].IsCut = true);
        await AssertSettlesAtAsync(
            "ALERTS{alertname='NetfloorRedundancyLost'}",
            seriesCount: RingPairCount,
            notificationCount: 1
        );
        Assert.All(_stack.PagedAlerts, alert =>
            Assert.Equal($"link:{cables[2].Cable.Name} (down)", GetDownAnnotation(alert))
        );

        // After the repair, Alertmanager's last message about the group says that all of its alerts are resolved.
        network.Change(() => cables[2].IsCut = false);
        await Eventually.Passes(async () =>
            Assert.Empty(
                await _stack.QueryAsync(
                    "netfloor_pair_redundancy_lost == 1 or ALERTS{alertname='NetfloorRedundancyLost'}"
                )
            )
        );
        await Eventually.Passes(() => Assert.Equal("resolved", (string)_stack.Notifications.Last()["status"]));
        _stack.ClearNotifications();

        // A cut within declared maintenance pages nobody.
        File.AppendAllText(configPath, $"maintenance: {SimulatedRing.MaintenanceWindowYaml(cables[4].Cable.Name)}\n");
        Assert.Null(await service.Reloader.ReloadAsync());
        network.Change(() => cables[4].IsCut = true);
        await Eventually.Passes(async () => Assert.Single(await _stack.QueryAsync("netfloor_link_up == 0")));
        await AssertSettlesAtAsync(
            "netfloor_pair_in_maintenance == 1",
            seriesCount: RingPairCount,
            notificationCount: 0
        );

        // A second cut during the maintenance isolates two routers, and does page.
        network.Change(() => cables[6].IsCut = true);
        await AssertSettlesAtAsync(
            "ALERTS{alertname='NetfloorPairDisconnected'}",
            seriesCount: 2,
            notificationCount: 1
        );
        Assert.Contains(_stack.PagedAlerts, alert =>
            GetDownAnnotation(alert).Contains($"{cables[6].Cable.Name} (down)")
        );
    }

    [Fact]
    public async Task A_cluster_pages_once_and_draws_one_line_through_a_change_of_leader()
    {
        await using var cluster = ClusterRig.CreateRing(4);
        cluster.Config["log"] = "{level: error}";
        foreach (var name in new[] { "a", "b" })
        {
            var instance = await cluster.AddInstanceAsync(name);
            await instance.StartInProcessAsync();
        }

        await cluster.WaitUntilHealthyAsync(links: 4);
        await _stack.StartAlertmanagerAsync();
        _stack.StartPrometheusWithShippedConfig(
            ShippedRules,
            cluster.Instances.Select(instance => new Uri(instance.Url).Authority)
        );

        // Both instances export the fault, but it pages once.
        cluster.SetCut(cluster.Cables[0], isCut: true);
        await Eventually.Passes(async () =>
        {
            var series = await _stack.QueryAsync("netfloor_pair_redundancy_lost == 1");
            Assert.Equal(2, series.Count);
            Assert.Single(_stack.PagedAlerts);
        });
        await AssertOverviewCountsClusterOnceAsync();

        var leader = await cluster.WaitForLeaderAsync();
        await leader.StopAsync();
        const string SurvivorHasLedFor4Seconds =
            "count(netfloor_cluster_leader) == 1 and count(min_over_time(netfloor_cluster_leader[4s]) == 1) == 1";
        await Eventually.Passes(async () => Assert.Single(await _stack.QueryAsync(SurvivorHasLedFor4Seconds)));

        Assert.Single(await _stack.QueryAsync("max_over_time(ALERTS{alertname='NetfloorRedundancyLost'}[10m])"));
        var alert = Assert.Single(_stack.PagedAlerts);
        Assert.StartsWith("cluster-", (string)alert["labels"]["instance"]);
        Assert.Equal($"link:{cluster.Cables[0].Cable.Name} (down)", GetDownAnnotation(alert));
    }

    [Fact]
    public async Task A_monitor_that_is_blind_pages_once_and_a_pair_that_is_known_to_be_cut_still_does()
    {
        await _stack.StartAlertmanagerAsync();
        await _stack.FireAsync("NetfloorBlind", instance: "east", pairs: "");
        await Eventually.Passes(() => Assert.Single(_stack.PagedAlerts));

        // NetfloorPairDisconnected inhibits these alerts too, so it is fired only after NetfloorBlind has done so.
        await _stack.FireAsync("NetfloorLiveBoundBelowTarget", instance: "east", "a", "b", "c");
        await Eventually.Passes(async () => Assert.Equal(3, await _stack.CountInhibitedAlertsAsync()));

        await _stack.FireAsync("NetfloorPairDisconnected", instance: "east", "d");
        await _stack.FireAsync("NetfloorLiveBoundBelowTarget", instance: "west", "a");
        await Eventually.Passes(() =>
        {
            var paged = _stack.PagedAlerts.Select(alert =>
                $"{alert["labels"]["alertname"]} {alert["labels"]["instance"]}"
            );
            Assert.Equal(
                ["NetfloorBlind east", "NetfloorLiveBoundBelowTarget west", "NetfloorPairDisconnected east"],
                paged.Distinct().Order()
            );
        });
    }

    public ValueTask DisposeAsync() => _stack.DisposeAsync();

    private static string GetDownAnnotation(JsonNode alert) => (string)alert["annotations"]["down"];

    private static IEnumerable<string> GetPanelQueries(JsonNode dashboard) =>
        dashboard["panels"]
            .Items()
            .SelectMany(panel => panel["targets"].Items())
            .Select(target => (string)target["expr"]);

    /// <summary>Turns the queries of a dashboard's variables from Grafana's label_values() into PromQL.</summary>
    private static IEnumerable<string> GetVariableQueries(JsonNode dashboard)
    {
        // The first variable selects the data source.
        var queries = dashboard["templating"]["list"].Items().Skip(1).Select(variable => (string)variable["query"]);
        return queries.Select(query => Regex.Replace(query, @"^label_values\((.*), (\w+)\)$", "count by ($2) ($1)"));
    }

    /// <summary>Runs <c>init</c>, shortens the waits in the files that it writes, and returns its output.</summary>
    private async Task<string> RunInitWithShortWaitsAsync(SimulatedNetwork network, string configPath)
    {
        var addresses = network.Routers.Select(router => $"{router.Agent.Address}");
        string[] options = ["--community", SimulatedNetwork.Community, "--listen", $"127.0.0.1:{FreePort.Find()}"];
        var run = await CommandRun.NetfloorAsync(["init", .. addresses, "-c", configPath, .. options]);
        run.AssertSucceeded();

        File.AppendAllText(configPath, "schedule: {poll: 500ms}\nlog: {level: error}\n");
        var rulesPath = _stack.Scratch.PathOf("netfloor.rules.yml");
        var rules = Regex.Replace(File.ReadAllText(rulesPath), @"for: (1|15)m", AlertingStack.ShortenedForClause);
        File.WriteAllText(rulesPath, rules);
        return run.Output;
    }

    /// <summary>
    /// Waits for a query's result and the pager to reach these counts, and checks that no page follows.
    /// </summary>
    private async Task AssertSettlesAtAsync(string query, int seriesCount, int notificationCount)
    {
        await Eventually.Passes(
            async () =>
            {
                var series = await _stack.QueryAsync(query);
                Assert.Equal(seriesCount, series.Count);
                Assert.Equal(notificationCount, _stack.Notifications.Count);
            },
            seconds: 90
        );
        await _stack.WaitForPendingPagesAsync();
        Assert.Equal(notificationCount, _stack.Notifications.Count);
    }

    /// <summary>Checks that no panel of the overview draws or sums the same data once for each instance.</summary>
    private async Task AssertOverviewCountsClusterOnceAsync()
    {
        var overview = JsonNode.Parse(AlertingStack.ReadDeployFile("grafana/dashboards/netfloor-overview.json"));
        foreach (var template in GetPanelQueries(overview))
        {
            var query = template.Replace("$instance", ".*");
            var series = await _stack.QueryAsync(query);

            // The network index has one series for the design view and one for the live view.
            var maxSeries = query.Contains("network_index") ? 2 : 1;
            Assert.True(series.Count <= maxSeries, query);
            if (query.StartsWith("sum", StringComparison.Ordinal))
            {
                Assert.True(series.All(sample => (string)sample["value"][1] is "0" or "1"), query);
            }
        }
    }
}
