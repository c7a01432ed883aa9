using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Tests.Deploy;

/// <summary>
/// A test fixture that runs Debian's Prometheus and Alertmanager on loopback, with the shipped Alertmanager config and
/// shorter waits. A mock webhook stands in for the pager, and records what it receives.
/// </summary>
/// <remarks>
/// To show that no further page is on its way, a test sends a marker alert through the whole pipeline. The mock
/// exports a metric, a rule turns that into an alert, and Alertmanager sends the alert back to the mock. The marker's
/// rule waits longer than the shortened rules do, so the marker arrives after any page whose cause was present when the
/// marker was sent.
/// </remarks>
internal sealed class AlertingStack : IAsyncDisposable
{
    public const string MarkerAlertName = "TestMarker";

    /// <summary>What tests put in place of the "for" clause of a shipped rule.</summary>
    public const string ShortenedForClause = "for: 2s";

    // Each marker has its own instance label, so Alertmanager gives it a new group and the full group_wait.
    private const string MarkerRules = $$$"""
        groups:
          - name: marker
            rules:
              - alert: {{{MarkerAlertName}}}
                expr: test_marker
                for: 4s
                labels: {severity: critical, instance: "marker-{{ $labels.id }}"}

        """;

    private readonly List<ChildProcess> _processes = [];
    private readonly ConcurrentQueue<JsonNode> _notifications = [];
    private readonly ConcurrentQueue<string> _receivedMarkerIds = [];
    private readonly string _alertmanagerAddress = $"127.0.0.1:{FreePort.Find()}";
    private readonly string _prometheusAddress = $"127.0.0.1:{FreePort.Find()}";
    private WebApplication _mockServer;
    private int _markerId;

    /// <summary>The folder of Prometheus's config, in which it looks for netfloor.rules.yml.</summary>
    public ScratchFolder Scratch { get; } = new();

    /// <summary>
    /// The webhook messages that the pager has received, without markers. Each holds a group of alerts.
    /// </summary>
    public IReadOnlyCollection<JsonNode> Notifications => _notifications;

    /// <summary>The alerts in all of <see cref="Notifications"/>.</summary>
    public IEnumerable<JsonNode> PagedAlerts => _notifications.SelectMany(message => message["alerts"].Items());

    private string AlertsUrl => $"http://{_alertmanagerAddress}/api/v2/alerts";

    public static string ReadDeployFile(string path) =>
        File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "deploy", path));

    /// <summary>Starts the mock pager and Alertmanager, and waits until Alertmanager is ready.</summary>
    public async Task StartAlertmanagerAsync()
    {
        var program = Prerequisites.RequireTool("prometheus-alertmanager");
        _mockServer = await MockWebServer.StartAsync(app =>
        {
            app.MapPost("/", (JsonNode message) => OnNotification(message));
            app.MapGet("/metrics", () => Results.Text(FormatMarkerMetric(), "text/plain; version=0.0.4"));
        });

        var config = ReadDeployFile("alertmanager/alertmanager.yml")
            .Replace("# webhook_configs", "webhook_configs")
            .Replace("http://127.0.0.1:5001", _mockServer.Urls.First())
            .Replace("group_interval: 30s", "group_interval: 1s")
            .Replace("group_wait: 30s", "group_wait: 3s\n  group_interval: 1s");
        _processes.Add(
            new ChildProcess([
                program,
                $"--config.file={Scratch.Write("alertmanager.yml", config)}",
                $"--storage.path={Scratch.PathOf("alerts")}",
                $"--web.listen-address={_alertmanagerAddress}",
                "--cluster.listen-address=",
            ])
        );
        await Eventually.Passes(() => MetricsScrape.Http.GetStringAsync($"http://{_alertmanagerAddress}/-/ready"));
    }

    /// <summary>
    /// Starts Prometheus with the config that is shipped for Docker Compose, scraping these addresses.
    /// </summary>
    public void StartPrometheusWithShippedConfig(string rules, params IEnumerable<string> targets)
    {
        Scratch.Write("netfloor.rules.yml", rules);
        var config = ReadDeployFile("compose/prometheus.yml")
            .Replace("5s", "1s")
            .Replace("netfloor:19780", string.Join("\", \"", targets))
            .Replace("alertmanager:9093", _alertmanagerAddress);
        StartPrometheus(config);
    }

    /// <summary>
    /// Starts Prometheus with the lines that <c>netfloor init</c> printed, and with the marker's rule.
    /// </summary>
    public void StartPrometheusWithInitOutput(string initOutput)
    {
        var markerRulesPath = Scratch.Write("marker.rules.yml", MarkerRules);
        var mockAddress = new Uri(_mockServer.Urls.First()).Authority;
        var rulesAndScrapes = initOutput
            .Replace("15s", "1s")
            .Replace("rule_files:", $"rule_files:\n  - {markerRulesPath}")
            .TrimEnd();
        StartPrometheus(
            $$"""
            {{rulesAndScrapes}}
              - {job_name: marker, scrape_interval: 1s, static_configs: [{targets: ['{{mockAddress}}']}]}
            global: {evaluation_interval: 1s}
            alerting: {alertmanagers: [{static_configs: [{targets: ['{{_alertmanagerAddress}}']}]}]}
            """
        );
    }

    /// <summary>Runs an instant PromQL query, and returns the series in its result.</summary>
    public async Task<JsonArray> QueryAsync(string query)
    {
        var url = $"http://{_prometheusAddress}/api/v1/query?query={Uri.EscapeDataString(query)}";
        var response = JsonNode.Parse(await MetricsScrape.Http.GetStringAsync(url));
        return response["data"]["result"].AsArray();
    }

    /// <summary>Sends a marker alert, and waits for it. Needs <see cref="StartPrometheusWithInitOutput"/>.</summary>
    public async Task WaitForPendingPagesAsync()
    {
        var id = Interlocked.Increment(ref _markerId);
        await Eventually.Passes(() => Assert.Contains($"{id}", _receivedMarkerIds));
    }

    public void ClearNotifications() => _notifications.Clear();

    /// <summary>Sends one critical alert for each pair straight to Alertmanager.</summary>
    public async Task FireAsync(string alertName, string instance, params string[] pairs)
    {
        var alerts = pairs.Select(pair => new
        {
            labels = new
            {
                alertname = alertName,
                instance,
                pair,
                severity = "critical",
            },
        });
        using var response = await MetricsScrape.Http.PostAsJsonAsync(AlertsUrl, alerts);
        response.EnsureSuccessStatusCode();
    }

    /// <summary>Counts the alerts that Alertmanager holds back because of an inhibition rule.</summary>
    public async Task<int> CountInhibitedAlertsAsync()
    {
        var alerts = JsonNode.Parse(await MetricsScrape.Http.GetStringAsync(AlertsUrl));
        return alerts.Items().Count(alert => alert["status"]["inhibitedBy"] is JsonArray { Count: > 0 });
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var process in _processes)
        {
            process.Dispose();
        }

        if (_mockServer is not null)
        {
            await _mockServer.DisposeAsync();
        }

        Scratch.Dispose();
    }

    private string FormatMarkerMetric() => $"test_marker{{id=\"{Volatile.Read(ref _markerId)}\"}} 1\n";

    private void OnNotification(JsonNode message)
    {
        var labels = message["alerts"][0]["labels"];
        if ((string)labels["alertname"] == MarkerAlertName)
        {
            _receivedMarkerIds.Enqueue((string)labels["id"]);
        }
        else
        {
            _notifications.Enqueue(message);
        }
    }

    private void StartPrometheus(string config) =>
        _processes.Add(
            new ChildProcess([
                Prerequisites.RequireTool("prometheus"),
                $"--config.file={Scratch.Write("prometheus.yml", config)}",
                $"--storage.tsdb.path={Scratch.PathOf("tsdb")}",
                $"--web.listen-address={_prometheusAddress}",
            ])
        );
}
