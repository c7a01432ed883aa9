using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>
/// Measures the service's scrape time, memory and time to react on a large routed network. The service is scraped
/// twice a second while links flap, and every other minute a cable is moved.
/// </summary>
internal static class Soak
{
    private const string NoHistoryArgument = "new";
    private const string AllWithinToleranceStage = "every pair is within tolerance";
    private const int DefaultMinutes = 20;
    private const int DefaultDeviceCount = 2000;
    private const int CabledPortsPerDevice = 10;
    private const int DevicesPerPair = 4;
    private const int DevicesPerFlappingLink = 50;
    private const int ScrapesPerFlap = 4;
    private static readonly TimeSpan PauseBetweenScrapes = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxWaitForTolerance = TimeSpan.FromMinutes(10);

    /// <summary>Runs the benchmark and prints its figures.</summary>
    /// <param name="args">
    /// The minutes to run, the number of devices, and "new" for a service that starts with no history. Each is
    /// optional.
    /// </param>
    public static async Task RunAsync(string[] args)
    {
        var numbers = args.Where(arg => arg != NoHistoryArgument).Select(int.Parse).ToList();
        var minutes = numbers.Count >= 1 ? numbers[0] : DefaultMinutes;
        var deviceCount = numbers.Count == 2 ? numbers[1] : DefaultDeviceCount;
        var random = new Random(1);
        using var network = FleetLoad.CreateNetwork(
            deviceCount,
            CabledPortsPerDevice,
            someAreSilent: false,
            runOspf: true
        );
        using var folder = new ScratchFolder();
        if (!args.Contains(NoHistoryArgument))
        {
            SyntheticHistory.Write(folder.PathOf("data"), network, DateTimeOffset.UtcNow);
        }

        var stages = new ConcurrentQueue<AnalysisStage>();
        var config = BuildConfig(network, deviceCount, random);
        using var service = new RunningService(folder, config, line => RecordStage(line, stages));
        await MeasureStartAsync(service, deviceCount, stages);

        stages.Clear();
        var scrapeMilliseconds = await ScrapeUnderChangesAsync(service, network, minutes, random);
        foreach (var stage in stages.GroupBy(stage => stage.Name, stage => stage.Seconds))
        {
            Console.WriteLine($"From a change until {stage.Key}: {Summarize(stage, "0.00")} s");
        }

        Console.WriteLine(
            $"A scrape: {Summarize(scrapeMilliseconds, "0")} ms. Peak {service.GetResourceUsage().PeakMegabytes:0} MB"
        );
    }

    private static string BuildConfig(SimulatedNetwork network, int deviceCount, Random random)
    {
        var lines = new List<string> { "schedule: {poll: 15s, analysis: 2m, discovery: 5m}", "pairs:" };
        for (var pair = 0; pair < deviceCount / DevicesPerPair; pair++)
        {
            var from = DevicesPerPair * pair;
            var to = (from + random.Next(1, deviceCount)) % deviceCount;
            lines.Add($"  - {{name: p{pair}, from: r{from}, to: r{to}, target: 99.9%}}");
        }

        return network.DeviceConfig + string.Join('\n', lines) + "\n";
    }

    private static void RecordStage(string logLine, ConcurrentQueue<AnalysisStage> stages)
    {
        if (logLine.Contains("\"stage\"") && JsonNode.Parse(logLine) is { } entry)
        {
            stages.Enqueue(new AnalysisStage((string)entry["stage"]!, (long)entry["milliseconds"]! / 1000.0));
        }
    }

    /// <summary>Waits until the whole network is discovered and solved, and prints how long solving took.</summary>
    private static async Task MeasureStartAsync(
        RunningService service,
        int deviceCount,
        ConcurrentQueue<AnalysisStage> stages
    )
    {
        var linkCount = deviceCount * CabledPortsPerDevice / 2;
        await service.WaitForMetricsAsync(
            scrape => scrape.FirstLabelValues("link_availability_ratio").Count() == linkCount,
            everySeconds: 10,
            timeoutSeconds: 900
        );

        var waited = Stopwatch.StartNew();
        while (!stages.Any(stage => stage.Name == AllWithinToleranceStage) && waited.Elapsed < MaxWaitForTolerance)
        {
            await Task.Delay(200);
        }

        var stagesOfAllPairs = stages.Where(stage => stage.Name.StartsWith("every", StringComparison.Ordinal));
        foreach (var stage in stagesOfAllPairs.GroupBy(stage => stage.Name))
        {
            Console.WriteLine($"From the first whole topology until {stage.Key}: {stage.Last().Seconds:0.0} s");
        }
    }

    /// <summary>Scrapes while the network changes, prints a line each minute, and returns each scrape's time.</summary>
    private static async Task<List<double>> ScrapeUnderChangesAsync(
        RunningService service,
        SimulatedNetwork network,
        int minutes,
        Random random
    )
    {
        var flappingPorts = network
            .Routers.Where((_, index) => index % DevicesPerFlappingLink == 0)
            .Select(router => router.Ports[0])
            .ToList();
        var scrapeMilliseconds = new List<double>();
        var previousMetrics = await MetricsScrape.FetchAsync(service.Url);
        for (var minute = 1; minute <= minutes; minute++)
        {
            if (minute % 2 == 0)
            {
                MoveRandomCable(network, random);
            }

            var memoryMegabytes = new List<double>();
            var scrapeBytes = 0L;
            var watch = Stopwatch.StartNew();
            while (watch.Elapsed.TotalMinutes < 1)
            {
                if (scrapeMilliseconds.Count % ScrapesPerFlap == 0)
                {
                    ToggleCut(network, flappingPorts[random.Next(flappingPorts.Count)]);
                }

                var scrape = await TimeScrapeAsync(service.Url);
                scrapeMilliseconds.Add(scrape.Milliseconds);
                scrapeBytes = scrape.CompressedBytes;
                memoryMegabytes.Add(service.GetResourceUsage().Megabytes);
                await Task.Delay(PauseBetweenScrapes);
            }

            var metrics = await MetricsScrape.FetchAsync(service.Url);
            var pausedSeconds = metrics["gc_pause_seconds_total"] - previousMetrics["gc_pause_seconds_total"];
            var pairsWithinTolerance = Enumerable
                .Range(0, network.Routers.Count / DevicesPerPair)
                .Sum(pair => metrics["pair_within_tolerance", $"p{pair}", "live"]);
            Console.WriteLine(
                $"Minute {minute}: {memoryMegabytes.Average():0} MB, {pausedSeconds:0.0} s paused, "
                    + $"{metrics.Text.Length / 1e6:0.0} MB a scrape ({scrapeBytes / 1e6:0.0} MB with gzip), "
                    + $"{pairsWithinTolerance} pairs within tolerance"
            );
            previousMetrics = metrics;
        }

        return scrapeMilliseconds;
    }

    private static void ToggleCut(SimulatedNetwork network, SimulatedPort port)
    {
        if (port.Peer is { } peer)
        {
            network.Change(() => port.IsCut = !port.IsCut, port.Router, peer.Router);
        }
    }

    /// <summary>Plugs the far end of a cable into another router, which retires one link and adds another.</summary>
    private static void MoveRandomCable(SimulatedNetwork network, Random random)
    {
        var port = network[$"r{random.Next(network.Routers.Count)}"].Ports[2];
        var newRouter = network[$"r{random.Next(network.Routers.Count)}"];
        if (port.Peer is not { } oldPeer || newRouter == port.Router)
        {
            return;
        }

        var newPeer = newRouter.Ports.First(spare => spare.Peer is null);
        network.Change(Replug, port.Router, oldPeer.Router, newRouter);

        void Replug()
        {
            port.Peer = newPeer;
            newPeer.Peer = port;
            newPeer.Address = oldPeer.Address;
            oldPeer.Peer = null;
            oldPeer.Address = 0;
        }
    }

    /// <summary>
    /// Scrapes as Prometheus does: it asks for gzip and decompresses the answer. The client is a process of its own,
    /// because this process is busy simulating all the routers.
    /// </summary>
    private static async Task<TimedScrape> TimeScrapeAsync(string url)
    {
        string[] arguments =
        [
            "--silent",
            "--fail",
            "--compressed",
            "--noproxy",
            "*",
            "--output",
            "/dev/null",
            "--write-out",
            "%{time_total} %{size_download}",
            url + "/metrics",
        ];
        using var curl = Process.Start(new ProcessStartInfo("curl", arguments) { RedirectStandardOutput = true })!;
        var figures = (await curl.StandardOutput.ReadToEndAsync()).Split(' ');
        await curl.WaitForExitAsync();
        if (curl.ExitCode != 0)
        {
            throw new InvalidOperationException($"A scrape failed: curl exited with code {curl.ExitCode}.");
        }

        return new TimedScrape(1000 * double.Parse(figures[0]), long.Parse(figures[1]));
    }

    private static string Summarize(IEnumerable<double> values, string format)
    {
        var sorted = values.Order().ToList();
        var median = sorted[sorted.Count / 2].ToString(format);
        var percentile99 = sorted[(int)(0.99 * sorted.Count)].ToString(format);
        return $"{sorted.Count} times, median {median}, 99th percentile {percentile99}";
    }

    /// <summary>A stage of an analysis from the service's debug log, with the time that it took to reach.</summary>
    private sealed record AnalysisStage(string Name, double Seconds);

    /// <summary>How long a scrape took, and how many bytes it transferred.</summary>
    private sealed record TimedScrape(double Milliseconds, long CompressedBytes);
}
