using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Netfloor.Demo;
using Netfloor.Monitoring.Settings;
using Netfloor.Service;

namespace Netfloor.Tests.Deploy;

/// <summary>The shipped dashboards, rules and Alertmanager config on Debian's servers, with only addresses and waits changed.</summary>
public sealed class OperationsRoomTests : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly List<ChildProcess> _children = [];
    private readonly ConcurrentQueue<JsonNode> _messages = [];
    private WebApplication _pager;

    private IEnumerable<JsonNode> Pages => _messages.SelectMany(message => message["alerts"].Items());

    [Fact]
    public async Task Every_dashboard_query_has_data_from_the_demo_and_its_alert_says_what_to_do()
    {
        var (alertmanager, target, prometheus) = (
            await StartAlertmanagerAsync(),
            $"127.0.0.1:{FreePort.Find()}",
            $"127.0.0.1:{FreePort.Find()}"
        );
        _scratch.Write("netfloor.rules.yml", Shipped("prometheus/netfloor.rules.yml").Replace("for: 1m", "for: 2s"));
        var config = _scratch.Write(
            "prometheus.yml",
            Shipped("compose/prometheus.yml")
                .Replace("5s", "1s")
                .Replace("netfloor:19780", target)
                .Replace("alertmanager:9093", alertmanager)
        );
        StartPrometheus(config, prometheus);
        _children.Add(new ChildProcess([.. ChildProcess.NetfloorCommand, "demo", "--listen", target]));

        var alert = await Eventually.Passes(
            () =>
                Task.FromResult(Pages.First(page => (string)page["labels"]["pair"] == "london-warsaw")["annotations"]),
            seconds: 120
        );
        Assert.Matches(
            @"^At least 99\.\d+%, or \d+h .* down a year, against a target of 99\.9%\.$",
            (string)alert["bound"]
        );
        Assert.Equal(
            ("link:london:eth1--paris:eth1 (down)", "link:amsterdam:eth1--london:eth2"),
            ((string)alert["down"], (string)alert["weakest_cut"])
        );

        var boards = Directory
            .GetFiles(Path.Combine(Prerequisites.RepositoryRoot, "deploy/grafana/dashboards"))
            .Select(file => JsonNode.Parse(File.ReadAllText(file)))
            .ToList();
        var queries = boards
            .SelectMany(board => board["panels"].Items())
            .SelectMany(panel => panel["targets"].Items())
            .Select(query => (string)query["expr"])
            .Concat(
                boards
                    .SelectMany(board => board["templating"]["list"].Items().Skip(1))
                    .Select(variable =>
                        Regex.Replace((string)variable["query"], @"^label_values\((.*), (\w+)\)$", "count by ($2) ($1)")
                    )
            )
            .ToList();
        Assert.InRange(queries.Count, 50, 500);
        foreach (
            var query in queries.Select(query =>
                query
                    .Replace("$instance", target)
                    .Replace("$pair", "london-warsaw")
                    .Replace("$__rate_interval", "1m")
                    .Replace("$__range", "1h")
            )
        )
        {
            await Eventually.Passes(async () =>
                Assert.True(
                    JsonNode
                        .Parse(
                            await MetricsScrape.Http.GetStringAsync(
                                $"http://{prometheus}/api/v1/query?query={Uri.EscapeDataString(query)}"
                            )
                        )["data"]["result"]
                        .AsArray()
                        .Count > 0,
                    query
                )
            );
        }
    }

    [Fact]
    public async Task On_the_first_day_only_a_fault_pages_and_it_pages_once()
    {
        using var network = new SimulatedNetwork(TimeProvider.System);
        var (cables, alertmanager, prometheus) = (
            SimulatedRing.Build(network),
            await StartAlertmanagerAsync(),
            $"127.0.0.1:{FreePort.Find()}"
        );
        var (config, listen) = (_scratch.PathOf("netfloor.yaml"), $"127.0.0.1:{FreePort.Find()}");
        string[] addresses = [.. network.Routers.Select(router => $"{router.Agent.Address}")];
        var lines = (
            await CommandRun.NetfloorAsync([
                "init",
                .. addresses,
                "--community",
                SimulatedNetwork.Community,
                "-c",
                config,
                "--listen",
                listen,
            ])
        )
            .AssertSucceeded()
            .Output;
        File.AppendAllText(config, "schedule: {poll: 500ms}\nlog: {level: error}\n");
        var rules = _scratch.PathOf("netfloor.rules.yml");
        File.WriteAllText(rules, Regex.Replace(File.ReadAllText(rules), @"for: (1|15)m", "for: 2s"));
        var settings =
            $"{lines.Replace("15s", "1s")}global: {{evaluation_interval: 1s}}\nalerting: {{alertmanagers: [{{static_configs: [{{targets: ['{alertmanager}']}}]}}]}}";
        await using var service = await MonitorService.StartAsync(
            ConfigReader.Read(config, TimeProvider.System),
            TimeProvider.System
        );
        StartPrometheus(_scratch.Write("prometheus.yml", settings), prometheus);

        async Task<List<string>> Firing(string query) =>
            [
                .. JsonNode
                    .Parse(
                        await MetricsScrape.Http.GetStringAsync(
                            $"http://{prometheus}/api/v1/query?query={Uri.EscapeDataString(query)}"
                        )
                    )["data"]["result"]
                    .Items()
                    .Select(row => $"{row["metric"]["pair"]}"),
            ];
        async Task Settle(string query, int pairs, int messages)
        {
            await Eventually.Passes(
                async () => Assert.Equal((pairs, messages), ((await Firing(query)).Count, _messages.Count)),
                seconds: 90
            );
            await Task.Delay(TimeSpan.FromSeconds(6));
            Assert.Equal(messages, _messages.Count);
        }

        await Settle("ALERTS{alertname='NetfloorTargetUnproven',alertstate='firing'}", pairs: 7, messages: 0);
        Assert.Empty(await Firing("ALERTS{severity='critical',alertname!~'NetfloorAbsent|NetfloorResultsStale'}"));

        network.Change(() => cables[2].IsCut = true);
        await Settle("ALERTS{alertname='NetfloorRedundancyLost'}", pairs: 7, messages: 1);
        Assert.All(Pages, page =>
            Assert.Equal($"link:{cables[2].Cable.Name} (down)", (string)page["annotations"]["down"])
        );
        network.Change(() => cables[2].IsCut = false);
        await Eventually.Passes(async () =>
            Assert.Empty(
                await Firing("netfloor_pair_redundancy_lost == 1 or ALERTS{alertname='NetfloorRedundancyLost'}")
            )
        );
        await Task.Delay(TimeSpan.FromSeconds(3));
        _messages.Clear();

        File.AppendAllText(config, $"maintenance: {SimulatedRing.MaintenanceWindowYaml(cables[4].Cable.Name)}\n");
        Assert.Null(await service.Reloader.ReloadAsync());
        network.Change(() => cables[4].IsCut = true);
        await Settle("netfloor_pair_in_maintenance == 1", pairs: 7, messages: 0);

        network.Change(() => cables[6].IsCut = true);
        await Settle("ALERTS{alertname='NetfloorPairDisconnected'}", pairs: 2, messages: 1);
        Assert.Contains(Pages, page =>
            ((string)page["annotations"]["down"]).Contains($"{cables[6].Cable.Name} (down)")
        );
    }

    [Fact]
    public async Task A_cluster_pages_once_and_draws_one_line_through_a_change_of_judge()
    {
        await using var rig = ClusterRig.CreateRing(4);
        rig.Config["log"] = "{level: error}";
        await (await rig.AddInstanceAsync("a")).StartInProcessAsync();
        await (await rig.AddInstanceAsync("b")).StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(4);
        var (alertmanager, prometheus) = (await StartAlertmanagerAsync(), $"127.0.0.1:{FreePort.Find()}");
        _scratch.Write("netfloor.rules.yml", Shipped("prometheus/netfloor.rules.yml"));
        var targets = string.Join("\", \"", rig.Instances.Select(instance => new Uri(instance.Url).Authority));
        StartPrometheus(
            _scratch.Write(
                "prometheus.yml",
                Shipped("compose/prometheus.yml")
                    .Replace("5s", "1s")
                    .Replace("netfloor:19780", targets)
                    .Replace("alertmanager:9093", alertmanager)
            ),
            prometheus
        );
        async Task<JsonArray> AskAsync(string query) =>
            JsonNode
                .Parse(
                    await MetricsScrape.Http.GetStringAsync(
                        $"http://{prometheus}/api/v1/query?query={Uri.EscapeDataString(query)}"
                    )
                )["data"]["result"]
                .AsArray();

        rig.SetCut(rig.Cables[0], true);
        await Eventually.Passes(async () =>
            Assert.Equal((2, 1), ((await AskAsync("netfloor_pair_redundancy_lost == 1")).Count, Pages.Count()))
        );
        var panels = JsonNode.Parse(Shipped("grafana/dashboards/netfloor-overview.json"))["panels"].Items();
        foreach (
            var query in panels
                .SelectMany(panel => panel["targets"].Items())
                .Select(query => ((string)query["expr"]).Replace("$instance", ".*"))
        )
        {
            var rows = await AskAsync(query);
            Assert.True(rows.Count <= (query.Contains("network_index") ? 2 : 1), query);
            Assert.True(
                !query.StartsWith("sum", StringComparison.Ordinal)
                    || rows.All(row => (string)row["value"][1] is "0" or "1"),
                query
            );
        }

        await (await rig.WaitForLeaderAsync()).StopAsync();
        await Eventually.Passes(async () =>
            Assert.Single(
                await AskAsync(
                    "count(netfloor_cluster_leader) == 1 and count(min_over_time(netfloor_cluster_leader[4s]) == 1) == 1"
                )
            )
        );
        Assert.Single(await AskAsync("max_over_time(ALERTS{alertname='NetfloorRedundancyLost'}[10m])"));
        Assert.StartsWith("cluster-", (string)Assert.Single(Pages)["labels"]["instance"]);
        Assert.Equal($"link:{rig.Cables[0].Cable.Name} (down)", (string)Pages.Single()["annotations"]["down"]);
    }

    [Fact]
    public async Task A_monitor_that_is_blind_pages_once_and_a_pair_that_is_known_to_be_cut_still_does()
    {
        var alertmanager = await StartAlertmanagerAsync();
        async Task Fire(string name, string instance, params string[] pairs) =>
            (
                await MetricsScrape.Http.PostAsJsonAsync(
                    $"http://{alertmanager}/api/v2/alerts",
                    pairs.Select(pair => new
                    {
                        labels = new
                        {
                            alertname = name,
                            instance,
                            pair,
                            severity = "critical",
                        },
                    })
                )
            ).EnsureSuccessStatusCode();
        IEnumerable<string> Paged() =>
            Pages.Select(page => $"{page["labels"]["alertname"]} {page["labels"]["instance"]}").Distinct().Order();

        await Fire("NetfloorBlind", "east", "");
        await Eventually.Passes(() => Assert.Single(Pages));
        await Fire("NetfloorLiveBoundBelowTarget", "east", "a", "b", "c");
        await Task.Delay(1000);
        await Fire("NetfloorPairDisconnected", "east", "d");
        await Fire("NetfloorLiveBoundBelowTarget", "west", "a");
        await Eventually.Passes(() =>
            Assert.Equal(
                ["NetfloorBlind east", "NetfloorLiveBoundBelowTarget west", "NetfloorPairDisconnected east"],
                Paged()
            )
        );
    }

    public async ValueTask DisposeAsync()
    {
        _children.ForEach(child => child.Dispose());
        await (_pager?.DisposeAsync() ?? ValueTask.CompletedTask);
        _scratch.Dispose();
    }

    private static string Shipped(string file) =>
        File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "deploy", file));

    private void StartPrometheus(string config, string address) =>
        _children.Add(
            new ChildProcess([
                Prerequisites.RequireTool("prometheus"),
                $"--config.file={config}",
                $"--storage.tsdb.path={_scratch.PathOf("tsdb")}",
                $"--web.listen-address={address}",
            ])
        );

    private async Task<string> StartAlertmanagerAsync()
    {
        var (program, address, builder) = (
            Prerequisites.RequireTool("prometheus-alertmanager"),
            $"127.0.0.1:{FreePort.Find()}",
            WebApplication.CreateSlimBuilder()
        );
        builder.Logging.ClearProviders();
        _pager = builder.Build();
        _pager.Urls.Add("http://127.0.0.1:0");
        _pager.MapPost("/", (JsonNode message) => _messages.Enqueue(message));
        await _pager.StartAsync();

        var config = Shipped("alertmanager/alertmanager.yml")
            .Replace("# webhook_configs", "webhook_configs")
            .Replace("http://127.0.0.1:5001", _pager.Urls.First())
            .Replace("group_interval: 30s", "group_interval: 1s")
            .Replace("group_wait: 30s", "group_wait: 3s\n  group_interval: 1s");
        _children.Add(
            new ChildProcess([
                program,
                $"--config.file={_scratch.Write("alertmanager.yml", config)}",
                $"--storage.path={_scratch.PathOf("alerts")}",
                $"--web.listen-address={address}",
                "--cluster.listen-address=",
            ])
        );
        await Eventually.Passes(() => MetricsScrape.Http.GetStringAsync($"http://{address}/-/ready"));
        return address;
    }
}
