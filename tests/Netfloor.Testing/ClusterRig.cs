using System.Text.Json.Nodes;
using Netfloor.Demo;
using Netfloor.History;
using Netfloor.History.Postgres;
using Netfloor.Monitoring.Settings;
using Netfloor.Reliability;
using Netfloor.Service;

namespace Netfloor.Testing;

/// <summary>Instances of the service on one real PostgreSQL and one simulated network.</summary>
internal sealed class ClusterRig(SimulatedNetwork network) : IAsyncDisposable
{
    private readonly List<ClusterRigInstance> _instances = [];

    public SimulatedNetwork Network => network;

    public PostgresServer Server { get; init; } = new();

    public ScratchFolder Scratch { get; } = new();

    /// <summary>The command that runs an instance.</summary>
    public string[] ProgramCommand { get; init; } = ChildProcess.NetfloorCommand;

    public string ConnectionString { get; private set; }

    public IReadOnlyList<ClusterRigInstance> Instances => _instances;

    /// <summary>The keys that all instances' configs share.</summary>
    public Dictionary<string, string> Config { get; } =
        new()
        {
            ["snmp"] = "{timeout: 1s, retries: 2}",
            ["schedule"] = "{poll: 500ms}",
            ["pairs"] = "[{name: p, from: r0, to: r1, target: 90%, exclude_endpoints: true}]",
        };

    /// <summary>Routers r0, r1 and so on. Each one's first port leads to the next.</summary>
    public static ClusterRig CreateRing(int routers)
    {
        var network = new SimulatedNetwork(TimeProvider.System);
        var near = Enumerable.Range(0, routers).Select(n => network.Connect($"r{n}", $"r{(n + 1) % routers}")).ToList();
        return new ClusterRig(network) { Cables = near };
    }

    /// <summary>One end of each that a test may cut.</summary>
    public IReadOnlyList<SimulatedPort> Cables { get; init; }

    /// <summary>Writes an instance's config. It is not started yet.</summary>
    public async Task<ClusterRigInstance> AddInstanceAsync(
        string name,
        string groups = "default",
        params (string Key, string Value)[] own
    )
    {
        ConnectionString ??= await Server.NewDatabaseAsync();
        var address = $"127.0.0.1:{FreePort.Find()}";
        var keys = new Dictionary<string, string>(Config)
        {
            ["listen"] = address,
            ["storage"] = $"{{postgres_file: {Scratch.Write("connection", ConnectionString)}}}",
            ["cluster"] = $"{{instance: {name}, poller_groups: [{groups}]}}",
        };
        Array.ForEach(own, entry => keys[entry.Key] = entry.Value);
        var text =
            (keys.ContainsKey("auths") ? "" : network.DeviceConfig)
            + string.Concat(keys.Select(entry => $"{entry.Key}: {entry.Value}\n"));
        _instances.Add(
            new ClusterRigInstance(name, $"http://{address}", Scratch.Write($"{name}.yaml", text), ProgramCommand)
        );
        return _instances[^1];
    }

    /// <summary>Starts them all at once, each as a process of its own.</summary>
    public async Task StartAsync(params string[] names)
    {
        foreach (var name in names)
        {
            await AddInstanceAsync(name);
        }

        _instances.ForEach(instance => instance.StartProcess());
    }

    public void SetCut(SimulatedPort port, bool isCut) =>
        network.Change(() => port.IsCut = isCut, port.Router, port.Peer.Router);

    /// <summary>Waits until it holds of each instance that is running and not frozen.</summary>
    public Task<MetricsScrape[]> WaitForAllAsync(Action<MetricsScrape> holds, int seconds = 60) =>
        ScrapeUntil(scrapes => Array.ForEach(scrapes, holds), seconds);

    public Task<MetricsScrape[]> WaitUntilHealthyAsync(int links, int seconds = 60) =>
        WaitForAllAsync(
            scrape =>
            {
                Assert.Equal(
                    (links, 0),
                    (
                        scrape.FirstLabelValues("link_up").Count(link => scrape["link_up", link] == 1),
                        scrape["cluster_stale"]
                    )
                );
                Assert.Equal(
                    (links, scrape.LowerBound("p", "design")),
                    (scrape.FirstLabelValues("link_availability_ratio").Count(), scrape.LowerBound("p", "live"))
                );
            },
            seconds
        );

    public async Task<ClusterRigInstance> WaitForLeaderAsync()
    {
        var scrapes = await ScrapeUntil(
            all => Assert.Single(all, scrape => scrape["cluster_leader"] == 1),
            seconds: 60
        );
        return _instances
            .Where(instance => instance.IsResponsive)
            .ElementAt(Array.FindIndex(scrapes, scrape => scrape["cluster_leader"] == 1));
    }

    public ComponentHistory ReadLinkHistory(SimulatedPort port)
    {
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(ConnectionString));
        return store.Read(ComponentId.Link(port.Cable.Name));
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_instances.Select(instance => instance.StopAsync()));
        Server.Dispose();
        network.Dispose();
        Scratch.Dispose();
    }

    private async Task<MetricsScrape[]> ScrapeUntil(Action<MetricsScrape[]> holds, int seconds)
    {
        try
        {
            return await Eventually.Passes(
                async () =>
                {
                    var scrapes = await Task.WhenAll(
                        _instances
                            .Where(instance => instance.IsResponsive)
                            .Select(instance => MetricsScrape.FetchAsync(instance.Url))
                    );
                    holds(scrapes);
                    return scrapes;
                },
                seconds
            );
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException(
                string.Concat(
                    _instances.Select(instance =>
                        $"--- {instance.Name}\n{instance.Log[Math.Max(0, instance.Log.Length - 1500)..]}"
                    )
                ),
                failure
            );
        }
    }
}

internal sealed class ClusterRigInstance(string name, string url, string configFile, string[] program)
    : IAsyncDisposable
{
    private MonitorService _service;
    private ChildProcess _process;
    private string _earlierLog = "";
    private bool _isFrozen;

    public string Name => name;

    public string Url => url;

    public string ConfigFile => configFile;

    public int ProcessId => _process.Id;

    public bool IsResponsive => !_isFrozen && (_process is not null || _service is not null);

    public string Log => _earlierLog + _process?.Error;

    public void StartProcess() => _process = new ChildProcess([.. program, "run", "--config", configFile]);

    /// <summary>Within this process, which is quicker and can have another clock.</summary>
    public async Task<MonitorService> StartInProcessAsync(TimeProvider time = null) =>
        _service = await MonitorService.StartAsync(
            ConfigReader.Read(configFile, TimeProvider.System),
            time ?? TimeProvider.System
        );

    /// <summary>A process is ended as with kill -9.</summary>
    public async Task StopAsync()
    {
        _process?.Kill();
        await (_service?.DisposeAsync() ?? ValueTask.CompletedTask);
        (_earlierLog, _process, _service, _isFrozen) = (Log, null, null, false);
    }

    public ValueTask DisposeAsync() => new(StopAsync());

    public async Task<CommandRun> TerminateAsync()
    {
        await _process.SignalAsync("TERM");
        var run = await _process.WaitForExitAsync();
        await StopAsync();
        return run;
    }

    public Task SetFrozenAsync(bool isFrozen) => _process.SignalAsync((_isFrozen = isFrozen) ? "STOP" : "CONT");

    public async Task<JsonNode> QueryApiAsync(string query) =>
        JsonNode.Parse(await MetricsScrape.Http.GetStringAsync($"{url}/api/v1/{query}"));
}
