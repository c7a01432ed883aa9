using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>A <see cref="RoutedLab"/> with the netfloor service watching it.</summary>
/// <remarks>Every link is stated to be 99.9% available, and nothing else can fail.</remarks>
internal sealed class WatchedLab : IAsyncDisposable
{
    public const int TimeoutSeconds = 180;

    private const string Url = "http://127.0.0.1:19780";

    // What one discovery finds is looked up by the polls after it, and the answers may lead to further look-ups.
    private const int StableDiscoveries = 3;

    private readonly HttpClient _http;
    private ChildProcess _service;

    private WatchedLab(RoutedDesign design)
    {
        Lab = new RoutedLab(design);
        _http = new HttpClient(new SocketsHttpHandler { UseProxy = false, ConnectCallback = ConnectAsync });
    }

    public RoutedLab Lab { get; }

    /// <summary>The pairs that could ping each other before anything was cut.</summary>
    public HashSet<LabPair> ReachableAtStart { get; private set; }

    public string ServiceLog => _service.Output + _service.Error;

    /// <summary>Starts the routers, then the service, and waits until that has learnt all that it will.</summary>
    public static async Task<WatchedLab> StartAsync(RoutedDesign design, params IEnumerable<LabPair> pairs)
    {
        var watched = new WatchedLab(design);
        try
        {
            await watched.Lab.StartAsync();
            watched.ReachableAtStart = await watched.Lab.WaitForConvergenceAsync();
            watched.StartService(pairs);
            await watched.WaitForStableModelAsync();
            return watched;
        }
        catch
        {
            await watched.DisposeAsync();
            throw;
        }
    }

    public Task<string> GetTextAsync(string query) => _http.GetStringAsync($"{Url}/api/v1/{query}");

    public async Task<JsonNode> GetAsync(string query) => JsonNode.Parse(await GetTextAsync(query));

    public async Task<MetricsScrape> ScrapeAsync() => new(await _http.GetStringAsync($"{Url}/metrics"));

    /// <summary>Gives the model as a network file, which includes what netfloor knows about routing.</summary>
    public Task<string> ExportAsync() => Eventually.Passes(() => GetTextAsync("network?format=yaml"));

    /// <summary>Asks for the live lower bound of each pair, by its name, if these cables were cut.</summary>
    public Task<Dictionary<string, double>> AskWhatIfAsync(params IReadOnlyCollection<LabCable> cut) =>
        Eventually.Passes(async () =>
        {
            var failures = string.Join('&', cut.Select(cable => $"fail=link:{cable}"));
            var answer = await GetAsync(cut.Count == 0 ? "pairs" : $"what-if?{failures}");
            Assert.True(cut.Count == 0 || (bool)answer["complete"], "The what-if ran out of time.");
            var view = cut.Count == 0 ? "live" : "after";
            return answer["pairs"]
                .Items()
                .ToDictionary(pair => (string)pair["name"], pair => pair[view]["lower_bound"].Number());
        });

    /// <summary>Runs <c>netfloor check</c> for one pair.</summary>
    public Task<CommandRun> CheckAsync(LabPair pair) =>
        Lab
            .Hosts.Start(NamespaceLab.MonitorHost, [.. ChildProcess.NetfloorCommand, "check", "--pair", $"{pair}"])
            .WaitForExitAsync();

    /// <summary>Waits until the service has finished this many more runs of the job "poll" or "discovery".</summary>
    public Task WaitForRunsAsync(string job, int count)
    {
        var finishTimes = new HashSet<double>();
        return Eventually.Passes(
            async () =>
            {
                var scrape = await ScrapeAsync();
                finishTimes.Add(scrape["job_last_success_timestamp_seconds", job].Value);
                Assert.True(finishTimes.Count > count, $"The job {job} has stopped.");
            },
            TimeoutSeconds
        );
    }

    public void StopService() => _service.Kill();

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        await Lab.DisposeAsync();
    }

    private async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var socket = Lab.Hosts.CreateSocket(NamespaceLab.MonitorHost, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(context.DnsEndPoint, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private void StartService(IEnumerable<LabPair> pairs)
    {
        var devices = Enumerable
            .Range(1, Lab.Design.DeviceCount)
            .Select(device => $"{{address: {NamespaceLab.GetManagementAddress(device)}}}");
        var pairEntries = pairs.Select(pair => $"{{name: {pair}, from: r{pair.From}, to: r{pair.To}, target: 99%}}");
        var config = Lab.Hosts.Scratch.Write(
            "netfloor.yaml",
            $$"""
            auths: {lab: {community: lab} }
            devices: [{{string.Join(", ", devices)}}]
            snmp: {timeout: 5s}
            schedule: {poll: 1s, discovery: 3s, analysis: 1h}
            analysis: {tolerance: 0}
            network:
              nodes: [{match: "*", availability: 1}]
              links: [{match: "*", availability: 99.9%}]
            pairs: [{{string.Join(", ", pairEntries)}}]
            """
        );
        _service = Lab.Hosts.Start(
            NamespaceLab.MonitorHost,
            [.. ChildProcess.NetfloorCommand, "run", "--config", config]
        );
    }

    private async Task WaitForStableModelAsync()
    {
        var usedCables = Lab
            .Design.Subnets.Where(subnet => !subnet.IsOnVlanInterface)
            .SelectMany(subnet => subnet.Cables);
        var previousModel = "";
        var discoveryTimes = new HashSet<double?>();
        try
        {
            await Eventually.Passes(
                async () =>
                {
                    var scrape = await ScrapeAsync();
                    Assert.All(usedCables, cable => Assert.Equal(1, scrape["link_up", $"{cable}"]));
                    var model = await GetTextAsync("network?format=json");
                    if (model != previousModel)
                    {
                        previousModel = model;
                        discoveryTimes.Clear();
                    }

                    discoveryTimes.Add(scrape["job_last_success_timestamp_seconds", "discovery"]);
                    Assert.True(discoveryTimes.Count >= StableDiscoveries, "The model keeps changing.");
                },
                TimeoutSeconds
            );
        }
        catch (Exception exception)
        {
            Assert.Fail($"{exception.Message}\n{ServiceLog}");
        }
    }
}
