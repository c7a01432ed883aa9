using System.Diagnostics;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>
/// Measures the time from starting net-snmp's snmptrap until a scrape shows that the live bound has changed. No poll is
/// due meanwhile, so only the trap can cause the change.
/// </summary>
internal static class TrapLatency
{
    private const int RingSize = 12;
    private const int TrapCount = 20;
    private const string LinkDownOid = "1.3.6.1.6.3.1.1.5.3";
    private const string LinkUpOid = "1.3.6.1.6.3.1.1.5.4";

    public static async Task RunAsync()
    {
        using var network = new SimulatedNetwork(TimeProvider.System);
        using var folder = new ScratchFolder();
        var flappingPort = network.Connect("r0", "r1");
        for (var router = 1; router < RingSize; router++)
        {
            network.Connect($"r{router}", $"r{(router + 1) % RingSize}");
        }

        var trapAddress = $"127.0.0.1:{FreePort.Find()}";
        var config =
            $"{network.DeviceConfig}schedule: {{poll: 1h}}\ntraps: {{listen: '{trapAddress}'}}\n"
            + "pairs: [{name: p, from: r0, to: r6, exclude_endpoints: true}]";
        using var service = new RunningService(folder, config);
        await service.WaitForMetricsAsync(scrape => scrape["pair_min_cut_size", "p", "live"] == 2, everySeconds: 0.5);

        var times = new List<double>();
        var random = new Random(1);
        for (var trial = 0; trial < TrapCount; trial++)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(random.Next(100, 2000)));
            network.Change(() => flappingPort.IsCut = !flappingPort.IsCut);
            var stopwatch = Stopwatch.StartNew();
            using var snmptrap = StartSnmpTrap(trapAddress, flappingPort.IsCut ? LinkDownOid : LinkUpOid);
            await service.WaitForMetricsAsync(scrape => IsDegraded(scrape) == flappingPort.IsCut, everySeconds: 0.01);
            times.Add(stopwatch.Elapsed.TotalSeconds);
        }

        Console.WriteLine(
            $"{times.Count} traps: median {Statistics.GetMedian(times):0.00} s, slowest {times.Max():0.00} s"
        );
    }

    private static bool IsDegraded(MetricsScrape scrape) =>
        scrape.LowerBound("p", "live") < scrape.LowerBound("p", "design");

    // The first empty argument loads no MIBs, and the second stands for the sender's own uptime.
    private static Process StartSnmpTrap(string address, string trapOid) =>
        Process.Start("snmptrap", ["-m", "", "-v2c", "-c", SimulatedNetwork.Community, address, "", trapOid]);
}
