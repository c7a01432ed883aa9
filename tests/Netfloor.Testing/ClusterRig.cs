using Netfloor.Demo;
using Netfloor.History;
using Netfloor.History.Postgres;
using Netfloor.Reliability;

namespace Netfloor.Testing;

/// <summary>
/// A test fixture that runs several instances of the service as a cluster, on one real PostgreSQL server and one
/// simulated network.
/// </summary>
internal sealed class ClusterRig(SimulatedNetwork network) : IAsyncDisposable
{
    private const int LogTailLength = 1500;

    private readonly List<ClusterRigInstance> _instances = [];

    public SimulatedNetwork Network => network;

    public PostgresServer Server { get; init; } = new();

    public ScratchFolder Scratch { get; } = new();

    /// <summary>The command that runs an instance as a process.</summary>
    public string[] ProgramCommand { get; init; } = ChildProcess.NetfloorCommand;

    /// <summary>The connection string of the cluster's database, which is created with the first instance.</summary>
    public string ConnectionString { get; private set; }

    public IReadOnlyList<ClusterRigInstance> Instances => _instances;

    /// <summary>The top-level config keys that all instances share, with their values in YAML.</summary>
    public Dictionary<string, string> Config { get; } =
        new()
        {
            ["snmp"] = "{timeout: 1s, retries: 2}",
            ["schedule"] = "{poll: 500ms}",
            ["pairs"] = "[{name: p, from: r0, to: r1, target: 90%, exclude_endpoints: true}]",
        };

    /// <summary>One end of each cable that a test may cut.</summary>
    public IReadOnlyList<SimulatedPort> Cables { get; init; }

    /// <summary>Creates a ring of routers r0, r1 and so on, in which cable N joins router N to the next.</summary>
    public static ClusterRig CreateRing(int routers)
    {
        var network = new SimulatedNetwork(TimeProvider.System);
        var cables = Enumerable
            .Range(0, routers)
            .Select(number => network.Connect($"r{number}", $"r{(number + 1) % routers}"))
            .ToList();
        return new ClusterRig(network) { Cables = cables };
    }

    /// <summary>Writes the config of a new instance, but does not start the instance.</summary>
    /// <param name="name">The instance's name.</param>
    /// <param name="groups">The instance's poller groups, separated by commas.</param>
    /// <param name="own">Config keys that replace or add to the shared ones, for this instance only.</param>
    public async Task<ClusterRigInstance> AddInstanceAsync(
        string name,
        string groups = "default",
        params (string Key, string Value)[] own
    )
    {
        ConnectionString ??= await Server.NewDatabaseAsync();
        var address = $"127.0.0.1:{FreePort.Find()}";
        var config = new Dictionary<string, string>(Config)
        {
            ["listen"] = address,
            ["storage"] = $"{{postgres_file: {Scratch.Write("connection", ConnectionString)}}}",
            ["cluster"] = $"{{instance: {name}, poller_groups: [{groups}]}}",
        };
        foreach (var (key, value) in own)
        {
            config[key] = value;
        }

        var configFile = Scratch.Write($"{name}.yaml", ServiceHarness.FormatConfig(config, network));
        var instance = new ClusterRigInstance(name, $"http://{address}", configFile, ProgramCommand);
        _instances.Add(instance);
        return instance;
    }

    /// <summary>Adds instances with these names, and then starts every instance as a process of its own.</summary>
    public async Task StartAsync(params string[] names)
    {
        foreach (var name in names)
        {
            await AddInstanceAsync(name);
        }

        foreach (var instance in _instances)
        {
            instance.StartProcess();
        }
    }

    public void SetCut(SimulatedPort port, bool isCut) =>
        network.Change(() => port.IsCut = isCut, port.Router, port.Peer.Router);

    /// <summary>
    /// Waits until the assertions pass on the metrics of each instance that is running and not frozen.
    /// </summary>
    public Task<MetricsScrape[]> WaitForAllAsync(Action<MetricsScrape> holds, int seconds = 60) =>
        ScrapeUntilAsync(scrapes => Array.ForEach(scrapes, holds), seconds);

    /// <summary>Waits until each instance serves current results in which this many links are all up.</summary>
    public Task<MetricsScrape[]> WaitUntilHealthyAsync(int links, int seconds = 60) =>
        WaitForAllAsync(
            scrape =>
            {
                Assert.Equal(links, scrape.FirstLabelValues("link_up").Count(link => scrape["link_up", link] == 1));
                Assert.Equal(0, scrape["cluster_stale"]);
                Assert.Equal(links, scrape.FirstLabelValues("link_availability_ratio").Count());
                Assert.Equal(scrape.LowerBound("p", "design"), scrape.LowerBound("p", "live"));
            },
            seconds
        );

    /// <summary>Waits until exactly one responsive instance says that it is the leader, and returns that one.</summary>
    public async Task<ClusterRigInstance> WaitForLeaderAsync()
    {
        static bool IsLeader(MetricsScrape scrape) => scrape["cluster_leader"] == 1;

        var scrapes = await ScrapeUntilAsync(all => Assert.Single(all, IsLeader), seconds: 60);
        return GetResponsiveInstances().ElementAt(Array.FindIndex(scrapes, IsLeader));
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

    private static string FormatLogTail(ClusterRigInstance instance)
    {
        var log = instance.Log;
        return $"--- {instance.Name}\n{log[Math.Max(0, log.Length - LogTailLength)..]}";
    }

    private IEnumerable<ClusterRigInstance> GetResponsiveInstances() =>
        _instances.Where(instance => instance.IsResponsive);

    /// <summary>
    /// Scrapes all responsive instances until the assertions pass. A failure shows the end of each log.
    /// </summary>
    private async Task<MetricsScrape[]> ScrapeUntilAsync(Action<MetricsScrape[]> assertions, int seconds)
    {
        async Task<MetricsScrape[]> ScrapeAndAssertAsync()
        {
            var scrapes = await Task.WhenAll(
                GetResponsiveInstances().Select(instance => MetricsScrape.FetchAsync(instance.Url))
            );
            assertions(scrapes);
            return scrapes;
        }

        try
        {
            return await Eventually.Passes(ScrapeAndAssertAsync, seconds);
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException(string.Concat(_instances.Select(FormatLogTail)), failure);
        }
    }
}
