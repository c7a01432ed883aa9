using System.Text.Json.Nodes;
using Netfloor.Demo;
using Netfloor.History;
using Netfloor.Monitoring.Settings;
using Netfloor.Reliability;
using Netfloor.Service;

namespace Netfloor.Testing;

/// <summary>
/// A test fixture that runs the real service within the test process, against a simulated triangle of routers a, b and
/// c. By default the service monitors one pair, "p", from a to b.
/// </summary>
internal sealed class ServiceHarness : IAsyncDisposable
{
    // These are the names that the service gives to the three links.
    public const string AB = "a:eth1--b:eth1";
    public const string BC = "b:eth2--c:eth1";
    public const string AC = "a:eth2--c:eth2";

    private const string ConfigFileName = "netfloor.yaml";

    public ServiceHarness()
    {
        CableAB = Network.Connect("a", "b");
        CableBC = Network.Connect("b", "c");
        CableAC = Network.Connect("a", "c");
    }

    public ScratchFolder Scratch { get; } = new();

    public SimulatedNetwork Network { get; } = new(TimeProvider.System);

    public SimulatedPort CableAB { get; }

    public SimulatedPort CableBC { get; }

    public SimulatedPort CableAC { get; }

    /// <summary>The running service, or null while it is stopped.</summary>
    public MonitorService Service { get; private set; }

    public string ConfigFile => Scratch.PathOf(ConfigFileName);

    /// <summary>The top-level config keys with their values in YAML. A test changes those that it is about.</summary>
    public Dictionary<string, string> Config { get; } =
        new()
        {
            ["listen"] = "127.0.0.1:0",
            ["snmp"] = "{timeout: 700ms, retries: 2}",
            ["schedule"] = "{poll: 200ms, discovery: 500ms, analysis: 500ms}",
            ["log"] = "{level: error}",
            ["pairs"] = "[{name: p, from: a, to: b, target: 90%, exclude_endpoints: true}]",
        };

    /// <summary>
    /// Formats top-level keys as a config. The simulated routers and their credential are added, unless the keys
    /// include "auths".
    /// </summary>
    public static string FormatConfig(Dictionary<string, string> config, SimulatedNetwork network)
    {
        var devices = config.ContainsKey("auths") ? "" : network.DeviceConfig;
        return devices + string.Concat(config.Select(entry => $"{entry.Key}: {entry.Value}\n"));
    }

    /// <summary>Writes the config file, and returns its path.</summary>
    public string WriteConfig() => Scratch.Write(ConfigFileName, FormatConfig(Config, Network));

    public async Task StartAsync(TimeProvider time = null)
    {
        var config = ConfigReader.Read(WriteConfig(), TimeProvider.System);
        Service = await MonitorService.StartAsync(config, time ?? TimeProvider.System);
    }

    /// <summary>Starts the service, and waits until it has found this many links, all up, and analysed them.</summary>
    public async Task<MetricsScrape> StartHealthyAsync(int links = 3, TimeProvider time = null)
    {
        await StartAsync(time);
        return await WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(links, scrape.FirstLabelValues("link_up").Count());
            Assert.Equal(links, scrape.FirstLabelValues("link_availability_ratio").Count());
            Assert.True(Service.Results.Report.Faults.IsAllUp);
            Assert.Equal(scrape.LowerBound("p", "design"), scrape.LowerBound("p", "live"));
        });
    }

    public async Task StopAsync()
    {
        if (Service is not null)
        {
            await Service.DisposeAsync();
            Service = null;
        }
    }

    /// <summary>Scrapes the service until the assertions pass, and returns that scrape.</summary>
    public Task<MetricsScrape> WaitForMetricsAsync(Action<MetricsScrape> assertions) =>
        Eventually.Passes(async () =>
        {
            var scrape = await MetricsScrape.FetchAsync(Service.Url);
            assertions(scrape);
            return scrape;
        });

    public async Task<JsonNode> GetApiAsync(string query) =>
        JsonNode.Parse(await MetricsScrape.Http.GetStringAsync($"{Service.Url}/api/v1/{query}"));

    /// <summary>Cuts or repairs a cable, and waits until the metrics show the link's new state.</summary>
    public async Task<MetricsScrape> SetCutAsync(SimulatedPort port, bool isCut)
    {
        Network.Change(() => port.IsCut = isCut);
        return await WaitForMetricsAsync(scrape => Assert.Equal(isCut ? 0 : 1, scrape["link_up", port.Cable.Name]));
    }

    /// <summary>Reads a component's history from the service's database.</summary>
    public ComponentHistory ReadHistory(ComponentId component)
    {
        using var store = SqliteHistoryStore.Open(Scratch.PathOf("data"), asService: false);
        return store.Read(Period.Always).GetValueOrDefault(component, ComponentHistory.Empty);
    }

    public ComponentHistory ReadHistory(string link) => ReadHistory(ComponentId.Link(link));

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Network.Dispose();
        Scratch.Dispose();
    }
}
