using System.Diagnostics;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>The service against thousands of simulated devices of 48 ports and OSPF on every link, with 20 ms of delay and one in twenty silent.</summary>
internal static class FleetLoad
{
    private const int Ports = 48;

    /// <param name="sizes">Each as DEVICESxCABLED, the number of devices and of cabled ports on each.</param>
    public static async Task RunAsync(string[] sizes)
    {
        foreach (
            var size in (sizes.Length > 0 ? sizes : ["200x10", "1000x10", "2000x10", "2000x48"]).Select(size =>
                Array.ConvertAll(size.Split('x'), int.Parse)
            )
        )
        {
            using var network = Lay(size[0], size[1], runOspf: true);
            using var folder = new ScratchFolder();
            var links =
                network
                    .Routers.SelectMany(router => router.Ports)
                    .Count(port => port is { Router.IsSilent: false, Peer.Router.IsSilent: false }) / 2;
            var watch = Stopwatch.StartNew();
            using var service = new RunningService(
                folder,
                $"{network.DeviceConfig}schedule: {{poll: 20s}}\npairs: [{{from: r1, to: r{(size[0] / 2) + 1}}}]"
            );
            var found = await service.UntilAsync(
                scrape =>
                    scrape.FirstLabelValues("link_up").Count() == links
                    && scrape["job_duration_seconds", "discovery"] > 0,
                everySeconds: 3
            );
            var (allKnown, cpu) = (watch.Elapsed.TotalSeconds, service.Use.CpuSeconds);

            // The second from now is a whole round that started after discovery.
            var polled = found;
            for (var round = 0; round < 2; round++)
            {
                var last = polled["job_last_success_timestamp_seconds", "poll"];
                polled = await service.UntilAsync(
                    scrape => scrape["job_last_success_timestamp_seconds", "poll"] != last,
                    everySeconds: 10
                );
            }

            Console.WriteLine(
                $"{size[0]} devices, {links} links: discovery {found["job_duration_seconds", "discovery"]:0.0} s, every link known by {allKnown:0} s "
                    + $"after {cpu:0.0} s of processor time, poll {polled["job_duration_seconds", "poll"]:0.0} s, peak {service.Use.Peak:0} MB"
            );
        }
    }

    /// <summary>A ring with chords of several lengths.</summary>
    public static SimulatedNetwork Lay(int devices, int cabled, bool someAreSilent = true, bool runOspf = false)
    {
        var network = new SimulatedNetwork(TimeProvider.System);
        foreach (
            var (device, reach) in Enumerable
                .Range(0, devices)
                .SelectMany(_ => Enumerable.Range(1, cabled / 2), (device, k) => (device, 1 + (k * (k - 1))))
        )
        {
            network.Connect($"r{device}", $"r{(device + reach) % devices}");
        }

        foreach (var router in network.Routers)
        {
            while (router.Ports.Count < Ports)
            {
                network.AddPort(router.Name);
            }

            (router.Agent.Delay, router.IsSilent) = (
                TimeSpan.FromMilliseconds(20),
                someAreSilent && int.Parse(router.Name[1..]) % 20 == 0
            );
            router.RunsOspf = runOspf;
        }

        network.Routers.ToList().ForEach(router => router.BuildMib());

        return network;
    }
}
