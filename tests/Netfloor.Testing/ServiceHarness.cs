using Netfloor.Demo;
using Netfloor.History;
using Netfloor.Monitoring.Settings;
using Netfloor.Reliability;
using Netfloor.Service;

namespace Netfloor.Testing;

/// <summary>The real service, in this process, on a simulated triangle of routers a, b and c.</summary>
internal sealed class ServiceHarness : IAsyncDisposable
{
    public const string AB = "a:eth1--b:eth1";
    public const string BC = "b:eth2--c:eth1";
    public const string AC = "a:eth2--c:eth2";

    public ServiceHarness() =>
        (CableAB, CableBC, CableAC) = (Network.Connect("a", "b"), Network.Connect("b", "c"), Network.Connect("a", "c"));

    public ScratchFolder Scratch { get; } = new();

    public SimulatedNetwork Network { get; } = new(TimeProvider.System);

    public SimulatedPort CableAB { get; }

    public SimulatedPort CableBC { get; }

    public SimulatedPort CableAC { get; }

    public MonitorService Service { get; private set; }

    public string ConfigFile => Scratch.PathOf("netfloor.yaml");

    /// <summary>The config's keys. A test changes those that it is about.</summary>
    public Dictionary<string, string> Config { get; } =
        new()
        {
            ["listen"] = "127.0.0.1:0",
            ["snmp"] = "{timeout: 700ms, retries: 2}",
            ["schedule"] = "{poll: 200ms, discovery: 500ms, analysis: 500ms}",
            ["log"] = "{level: error}",
            ["pairs"] = "[{name: p, from: a, to: b, target: 90%, exclude_endpoints: true}]",
        };

    public string WriteConfig() =>
        Scratch.Write(
            "netfloor.yaml",
            (Config.ContainsKey("auths") ? "" : Network.DeviceConfig)
                + string.Concat(Config.Select(entry => $"{entry.Key}: {entry.Value}\n"))
        );

    public async Task StartAsync(TimeProvider time = null) =>
        Service = await MonitorService.StartAsync(
            ConfigReader.Read(WriteConfig(), TimeProvider.System),
            time ?? TimeProvider.System
        );

    /// <summary>Starts, and waits until all the links are up and analysed.</summary>
    public async Task<MetricsScrape> StartHealthyAsync(int links = 3, TimeProvider time = null)
    {
        await StartAsync(time);
        return await WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(
                (links, links),
                (scrape.FirstLabelValues("link_up").Count(), scrape.FirstLabelValues("link_availability_ratio").Count())
            );
            Assert.True(Service.Results.Report.Faults.IsAllUp);
            Assert.Equal(scrape.LowerBound("p", "design"), scrape.LowerBound("p", "live"));
        });
    }

    public async Task StopAsync()
    {
        await (Service?.DisposeAsync() ?? ValueTask.CompletedTask);
        Service = null;
    }

    public Task<MetricsScrape> WaitForMetricsAsync(Action<MetricsScrape> holds) =>
        Eventually.Passes(async () =>
        {
            var scrape = await MetricsScrape.FetchAsync(Service.Url);
            holds(scrape);
            return scrape;
        });

    public async Task<System.Text.Json.Nodes.JsonNode> GetApiAsync(string query) =>
        System.Text.Json.Nodes.JsonNode.Parse(await MetricsScrape.Http.GetStringAsync($"{Service.Url}/api/v1/{query}"));

    public async Task<MetricsScrape> SetCutAsync(SimulatedPort port, bool isCut)
    {
        Network.Change(() => port.IsCut = isCut);
        return await WaitForMetricsAsync(scrape => Assert.Equal(isCut ? 0 : 1, scrape["link_up", port.Cable.Name]));
    }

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
