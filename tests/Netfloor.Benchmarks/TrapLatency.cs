using System.Diagnostics;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>From starting net-snmp's snmptrap to a scrape that shows the live bound moved. No poll is due meanwhile.</summary>
internal static class TrapLatency
{
    public static async Task RunAsync()
    {
        using var network = new SimulatedNetwork(TimeProvider.System);
        using var folder = new ScratchFolder();
        var (cable, port) = (
            Enumerable.Range(0, 12).Select(i => network.Connect($"r{i}", $"r{(i + 1) % 12}")).ToList()[0],
            FreePort.Find()
        );
        using var service = new RunningService(
            folder,
            $"{network.DeviceConfig}schedule: {{poll: 1h}}\ntraps: {{listen: '127.0.0.1:{port}'}}\npairs: [{{name: p, from: r0, to: r6, exclude_endpoints: true}}]"
        );
        await service.UntilAsync(scrape => scrape["pair_min_cut_size", "p", "live"] == 2, everySeconds: 0.5);
        var (times, random) = (new List<double>(), new Random(1));
        for (var turn = 0; turn < 20; turn++)
        {
            await Task.Delay(random.Next(100, 2000));
            network.Change(() => cable.IsCut = !cable.IsCut);
            var watch = Stopwatch.StartNew();
            using var trap = Process.Start(
                new ProcessStartInfo(
                    "snmptrap",
                    [
                        "-m",
                        "",
                        "-v2c",
                        "-c",
                        SimulatedNetwork.Community,
                        $"127.0.0.1:{port}",
                        "",
                        $"1.3.6.1.6.3.1.1.5.{(cable.IsCut ? 3 : 4)}",
                    ]
                )
            );
            await service.UntilAsync(
                scrape => scrape.LowerBound("p", "live") < scrape.LowerBound("p", "design") == cable.IsCut,
                everySeconds: 0.01
            );
            times.Add(watch.Elapsed.TotalSeconds);
        }

        Console.WriteLine(
            $"{times.Count} traps: median {times.Order().ElementAt(times.Count / 2):0.00} s, slowest {times.Max():0.00} s"
        );
    }
}
