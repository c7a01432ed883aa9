using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>The service on a large routed network, scraped twice a second while links flap and, every other minute, a cable is moved.</summary>
internal static class Soak
{
    private const string Tight = "every pair is within tolerance";

    /// <param name="args">The minutes to run, 20 by default; the devices, 2,000 by default; and "new" for a service with no history.</param>
    public static async Task RunAsync(string[] args)
    {
        var numbers = args.Where(arg => arg != "new").Select(int.Parse).ToList();
        var (minutes, devices, random) = (
            numbers is [var first, ..] ? first : 20,
            numbers is [_, var second] ? second : 2000,
            new Random(1)
        );
        using var network = FleetLoad.Lay(devices, cabled: 10, someAreSilent: false, runOspf: true);
        using var folder = new ScratchFolder();
        if (!args.Contains("new"))
        {
            SyntheticHistory.Write(folder.PathOf("data"), network, DateTimeOffset.UtcNow);
        }

        var pairs = Enumerable
            .Range(0, devices / 4)
            .Select(i =>
                $"  - {{name: p{i}, from: r{4 * i}, to: r{((4 * i) + random.Next(1, devices)) % devices}, target: 99.9%}}\n"
            );
        var stages = new ConcurrentQueue<(string Name, double Seconds)>();
        using var service = new RunningService(
            folder,
            $"{network.DeviceConfig}schedule: {{poll: 15s, analysis: 2m, discovery: 5m}}\npairs:\n{string.Concat(pairs)}",
            line =>
            {
                if (line.Contains("\"stage\"") && JsonNode.Parse(line) is { } entry)
                {
                    stages.Enqueue(((string)entry["stage"]!, (long)entry["milliseconds"]! / 1000.0));
                }
            }
        );
        await service.UntilAsync(
            scrape => scrape.FirstLabelValues("link_availability_ratio").Count() == 5 * devices,
            everySeconds: 10,
            mostSeconds: 900
        );
        for (
            var waited = Stopwatch.StartNew();
            !stages.Any(stage => stage.Name == Tight) && waited.Elapsed.TotalMinutes < 10;

        )
        {
            await Task.Delay(200);
        }

        foreach (
            var stage in stages
                .GroupBy(stage => stage.Name)
                .Where(stage => stage.Key.StartsWith("every", StringComparison.Ordinal))
        )
        {
            Console.WriteLine($"From the first whole topology until {stage.Key}: {stage.Last().Seconds:0.0} s");
        }

        stages.Clear();
        var (cables, times) = (
            network.Routers.Select(router => router.Ports[0]).Where((_, i) => i % 50 == 0).ToList(),
            new List<double>()
        );
        var paused = (await MetricsScrape.FetchAsync(service.Url))["gc_pause_seconds_total"];
        for (var minute = 1; minute <= minutes; minute++)
        {
            if (minute % 2 == 0)
            {
                Move(network, network[$"r{random.Next(devices)}"].Ports[2], network[$"r{random.Next(devices)}"]);
            }

            var (memory, bytes) = (new List<double>(), 0L);
            for (var watch = Stopwatch.StartNew(); watch.Elapsed.TotalMinutes < 1; await Task.Delay(500))
            {
                if (times.Count % 4 == 0 && cables[random.Next(cables.Count)] is { Peer: not null } port)
                {
                    network.Change(() => port.IsCut = !port.IsCut, port.Router, port.Peer.Router);
                }

                (var milliseconds, bytes) = await ScrapeAsync(service.Url);
                times.Add(milliseconds);
                memory.Add(service.Use.Now);
            }

            var (last, before) = (await MetricsScrape.FetchAsync(service.Url), paused);
            paused = last["gc_pause_seconds_total"];
            Console.WriteLine(
                $"Minute {minute}: {memory.Average():0} MB, {paused - before:0.0} s paused, {bytes / 1e6:0.0} MB a scrape, "
                    + $"{Enumerable.Range(0, devices / 4).Sum(i => last["pair_within_tolerance", $"p{i}", "live"])} pairs within tolerance"
            );
        }

        foreach (var stage in stages.GroupBy(stage => stage.Name, stage => stage.Seconds))
        {
            Console.WriteLine($"From a change until {stage.Key}: {Spread(stage, "0.00")} s");
        }

        Console.WriteLine($"A scrape: {Spread(times, "0")} ms. Peak {service.Use.Peak:0} MB");
    }

    // One link is retired and another is added.
    private static void Move(SimulatedNetwork network, SimulatedPort port, SimulatedRouter to)
    {
        if (port.Peer is { } old && to != port.Router)
        {
            var fresh = to.Ports.First(spare => spare.Peer is null);
            network.Change(
                () =>
                    (port.Peer, fresh.Peer, old.Peer, fresh.Address, old.Address) = (fresh, port, null, old.Address, 0),
                port.Router,
                old.Router,
                to
            );
        }
    }

    // From a process of its own, since this one is busy being all the routers.
    private static async Task<(double Milliseconds, long Bytes)> ScrapeAsync(string url)
    {
        string[] arguments =
        [
            "-sf",
            "--noproxy",
            "*",
            "-o",
            "/dev/null",
            "-w",
            "%{time_total} %{size_download}",
            url + "/metrics",
        ];
        using var curl = Process.Start(new ProcessStartInfo("curl", arguments) { RedirectStandardOutput = true })!;
        var figures = (await curl.StandardOutput.ReadToEndAsync()).Split(' ');
        return (1000 * double.Parse(figures[0]), long.Parse(figures[1]));
    }

    private static string Spread(IEnumerable<double> values, string format)
    {
        var sorted = values.Order().ToList();
        return $"{sorted.Count} times, median {sorted[sorted.Count / 2].ToString(format)}, 99th percentile {sorted[(int)(0.99 * sorted.Count)].ToString(format)}";
    }
}
