using System.Diagnostics;

namespace Netfloor.Benchmarks;

/// <summary>The service on 10,000 links and 500 pairs, scraped twice a second while links flap and analysis never rests.</summary>
internal static class Soak
{
    private const int Devices = 2000;
    private const int Pairs = 500;

    /// <param name="args">The minutes to run, 20 by default, and then "new" for a service with no history.</param>
    public static async Task RunAsync(string[] args)
    {
        var (minutes, random) = (args is [var given, ..] ? int.Parse(given) : 20, new Random(1));
        using var network = FleetLoad.Lay(Devices, cabled: 10, someAreSilent: false);
        using var folder = new Scratch();
        if (!args.Contains("new"))
        {
            Demo.SyntheticHistory.Write(folder.PathOf("data"), network, DateTimeOffset.UtcNow);
        }

        var pairs = Enumerable
            .Range(0, Pairs)
            .Select(i => $"  - {{name: p{i}, from: r{4 * i}, to: r{((4 * i) + random.Next(1, Devices)) % Devices}, target: 99.9%}}\n");
        var watch = Stopwatch.StartNew();
        using var service = new RunningService(
            folder,
            $"{network.DeviceConfig}schedule: {{poll: 15s, analysis: 2m, discovery: 5m}}\npairs:\n{string.Concat(pairs)}"
        );
        await service.UntilAsync(
            scrape => scrape.Keys("link_availability_ratio").Count() == 5 * Devices && scrape.Lower("p0", "live") > 0,
            everySeconds: 5,
            mostSeconds: 900
        );
        Console.WriteLine($"Every pair has a bound after {watch.Elapsed.TotalSeconds:0} s");

        var (cables, times) = (network.Routers.Select(router => router.Ports[0]).Where((_, i) => i % 50 == 0).ToList(), new List<double>());
        for (var minute = 1; minute <= minutes; minute++)
        {
            var (first, memory, bytes) = (times.Count, new List<double>(), 0L);
            for (watch.Restart(); watch.Elapsed.TotalMinutes < 1; await Task.Delay(500))
            {
                if (times.Count % 4 == 0 && cables[random.Next(cables.Count)] is var port)
                {
                    network.Change(() => port.IsCut = !port.IsCut, port.Router, port.Peer!.Router);
                }

                // From a process of its own, since this one is busy being 2,000 routers.
                using var curl = Process.Start(
                    new ProcessStartInfo("curl", ["-sf", "--noproxy", "*", "-o", "/dev/null", "-w", "%{time_total} %{size_download}", service.Url + "/metrics"])
                    {
                        RedirectStandardOutput = true,
                    }
                )!;
                var figures = (await curl.StandardOutput.ReadToEndAsync()).Split(' ');
                times.Add(1000 * double.Parse(figures[0]));
                memory.Add(service.Use.Now);
                bytes = long.Parse(figures[1]);
            }

            var last = await Scrape.FromAsync(service.Url);
            var (analysis, tight) = (
                last["job_duration_seconds", "analysis"],
                Enumerable.Range(0, Pairs).Sum(i => last["pair_within_tolerance", $"p{i}", "live"])
            );
            Console.WriteLine(
                $"Minute {minute}: {memory.Average():0} MB, slowest scrape {times.Skip(first).Max():0} ms for {bytes / 1e6:0.0} MB, last analysis {analysis:0.0} s, {tight} pairs within tolerance"
                    + $", {times.Skip(first).Count(time => time > 200)} scrapes over 200 ms, {last["gc_pause_seconds_total"]:0.0} s paused so far"
            );
        }

        times.Sort();
        Console.WriteLine(
            $"{times.Count} scrapes: median {times[times.Count / 2]:0} ms, 99th percentile {times[(int)(0.99 * times.Count)]:0} ms; peak {service.Use.Peak:0} MB"
        );
    }
}
