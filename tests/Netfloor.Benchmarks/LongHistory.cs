using System.Diagnostics;
using Netfloor.Formats.Text;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times the import, the estimation and the service's start with a million outages in a year on 10,000 links.
/// </summary>
internal static class LongHistory
{
    private const int LinkCount = 10_000;
    private const int NodeCount = LinkCount / 2;
    private const int ChordLength = 71;
    private const int OutagesPerLink = 100;
    private const double DaysBetweenOutages = 3.6;

    public static async Task RunAsync()
    {
        using var folder = new ScratchFolder();
        var config = CreateConfig();
        File.WriteAllLines(folder.PathOf("outages.csv"), CreateOutageRows());
        var configFile = folder.Write("netfloor.yaml", config);

        await TimeImportAsync("Import", folder, configFile);
        await TimeImportAsync("The same again", folder, configFile);
        TimeEstimation(configFile);
        await TimeServiceStartAsync(folder, config);
    }

    /// <summary>Describes a ring in which each node also has one chord.</summary>
    private static string CreateConfig()
    {
        var links =
            from link in Enumerable.Range(0, LinkCount)
            let node = link / 2
            let distance = link % 2 == 0 ? 1 : ChordLength
            select $"    - {{name: l{link}, from: n{node}, to: n{(node + distance) % NodeCount}}}\n";
        return $"network:\n  links:\n{string.Concat(links)}pairs: [{{name: p, from: n0, to: n140}}]";
    }

    /// <summary>Divides the past year into equal slots, and gives each link one short outage in each slot.</summary>
    private static IEnumerable<string> CreateOutageRows()
    {
        var random = new Random(1);
        var yearStart = DateTimeOffset.UtcNow.AddDays(-364);
        yield return "component,start,end";
        for (var slot = 0; slot < OutagesPerLink; slot++)
        {
            for (var link = 0; link < LinkCount; link++)
            {
                // An outage starts early enough in its slot to end before the next one.
                var start = yearStart.AddDays(DaysBetweenOutages * (slot + (0.99 * random.NextDouble())));
                var end = start.AddSeconds(random.Next(10, 600));
                yield return $"l{link},{DisplayFormat.Time(start)},{DisplayFormat.Time(end)}";
            }
        }
    }

    private static async Task TimeImportAsync(string label, ScratchFolder folder, string configFile)
    {
        var stopwatch = Stopwatch.StartNew();
        using var import = Process.Start(
            RunningService.ProgramPath,
            ["history", "import", folder.PathOf("outages.csv"), "--config", configFile]
        );
        await import.WaitForExitAsync();
        var seconds = stopwatch.Elapsed.TotalSeconds;
        var megabytes = new FileInfo(folder.PathOf("data/netfloor.db")).Length / 1e6;
        Console.WriteLine($"{label}: {seconds:0.0} s, {megabytes:0} MB on disk");
    }

    private static void TimeEstimation(string configFile)
    {
        var stopwatch = Stopwatch.StartNew();
        using var stored = StoredNetwork.Open(configFile, TimeProvider.System, mustExist: true);
        var liveModel = LiveModel.Build(stored.Discovered, stored.Config, plan =>
            LiveModel.ReadHistory(stored.Store, stored.Config, plan, DateTimeOffset.UtcNow)
        );

        // The samples of each estimate are drawn lazily, so counting them forces the work.
        var sampledCount = liveModel
            .Model.Estimates.Values.AsParallel()
            .Count(estimate => estimate.Uncertainty.Draws.Value.Length > 0);
        Console.WriteLine(
            $"Read, estimate and draw {sampledCount:N0} components: {stopwatch.Elapsed.TotalSeconds:0.0} s"
        );
    }

    private static async Task TimeServiceStartAsync(ScratchFolder folder, string config)
    {
        var stopwatch = Stopwatch.StartNew();
        using var service = new RunningService(folder, config);
        await service.WaitForMetricsAsync(
            scrape => scrape["pair_availability_lower_bound_ratio", "p", "design"] > 0,
            everySeconds: 0.2
        );
        Console.WriteLine($"From the service's start to its first bound: {stopwatch.Elapsed.TotalSeconds:0.0} s");

        await service.WaitForMetricsAsync(scrape => scrape["suspected_risk_groups"] is not null, everySeconds: 1);
        Console.WriteLine(
            $"To the observed figures and the test of independence: {stopwatch.Elapsed.TotalSeconds:0.0} s, "
                + $"peak {service.GetResourceUsage().PeakMegabytes:0} MB"
        );
    }
}
