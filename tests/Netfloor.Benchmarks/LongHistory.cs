using System.Diagnostics;
using Netfloor.Formats.Text;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Benchmarks;

/// <summary>A million outages in a year on 10,000 links.</summary>
internal static class LongHistory
{
    private const int Links = 10_000;
    private const int Nodes = Links / 2;

    public static async Task RunAsync()
    {
        using var folder = new ScratchFolder();
        var (random, start) = (new Random(1), DateTimeOffset.UtcNow.AddDays(-364));
        var links = Enumerable
            .Range(0, Links)
            .Select(i => $"    - {{name: l{i}, from: n{i / 2}, to: n{((i / 2) + 1 + (i % 2 * 70)) % Nodes}}}\n");
        var config = $"network:\n  links:\n{string.Concat(links)}pairs: [{{name: p, from: n0, to: n140}}]";
        File.WriteAllLines(
            folder.PathOf("outages.csv"),
            Enumerable
                .Range(0, 100 * Links)
                .Select(i => (Link: i % Links, At: start.AddDays(3.6 * ((i / Links) + (0.99 * random.NextDouble())))))
                .Select(row =>
                    $"l{row.Link},{DisplayFormat.Time(row.At)},{DisplayFormat.Time(row.At.AddSeconds(random.Next(10, 600)))}"
                )
                .Prepend("component,start,end")
        );

        var file = folder.Write("netfloor.yaml", config);
        foreach (var what in new[] { "Import", "The same again" })
        {
            var importing = Stopwatch.StartNew();
            using var import = Process.Start(
                RunningService.Program,
                ["history", "import", folder.PathOf("outages.csv"), "--config", file]
            );
            await import.WaitForExitAsync();
            Console.WriteLine(
                $"{what}: {importing.Elapsed.TotalSeconds:0.0} s, {new FileInfo(folder.PathOf("data/netfloor.db")).Length / 1e6:0} MB on disk"
            );
        }

        var watch = Stopwatch.StartNew();
        using (var stored = StoredNetwork.Open(file, TimeProvider.System, mustExist: true))
        {
            var model = LiveModel
                .Build(stored.Discovered, stored.Config, plan =>
                    LiveModel.ReadHistory(stored.Store, stored.Config, plan, DateTimeOffset.UtcNow)
                )
                .Model;
            var drawn = model
                .Estimates.Values.AsParallel()
                .Count(estimate => estimate.Uncertainty.Draws.Value.Length > 0);
            Console.WriteLine($"Read, estimate and draw {drawn:N0} components: {watch.Elapsed.TotalSeconds:0.0} s");
        }

        watch.Restart();
        using var service = new RunningService(folder, config);
        await service.UntilAsync(
            scrape => scrape["pair_availability_lower_bound_ratio", "p", "design"] > 0,
            everySeconds: 0.2
        );
        Console.WriteLine($"From the service's start to its first bound: {watch.Elapsed.TotalSeconds:0.0} s");
        await service.UntilAsync(scrape => scrape["suspected_risk_groups"] is not null, everySeconds: 1);
        Console.WriteLine(
            $"To the observed figures and the test of independence: {watch.Elapsed.TotalSeconds:0.0} s, peak {service.Use.Peak:0} MB"
        );
    }
}
