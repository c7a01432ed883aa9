using System.Diagnostics;
using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times the service's discovery and polling of thousands of simulated devices. Each has 48 ports, runs OSPF on every
/// link and answers after 20 ms, except that one in twenty never answers.
/// </summary>
internal static class FleetLoad
{
    private const int PortsPerDevice = 48;
    private const int DevicesPerSilentDevice = 20;

    private static readonly TimeSpan ResponseDelay = TimeSpan.FromMilliseconds(20);
    private static readonly string[] DefaultSizes = ["200x10", "1000x10", "2000x10", "2000x48"];

    /// <param name="sizes">
    /// Each size is the number of devices and the number of cabled ports on each, as in 200x10. With a third number,
    /// as in 2000x10x500, the requests of the forwarding check are counted for that many pairs.
    /// </param>
    public static async Task RunAsync(string[] sizes)
    {
        foreach (var size in sizes.Length > 0 ? sizes : DefaultSizes)
        {
            var numbers = Array.ConvertAll(size.Split('x'), int.Parse);
            if (numbers is [var deviceCount, var cabledPorts, var pairCount])
            {
                await ForwardingLoad.MeasureAsync(deviceCount, cabledPorts, pairCount);
            }
            else
            {
                await MeasureAsync(deviceCount: numbers[0], cabledPorts: numbers[1]);
            }
        }
    }

    /// <summary>Creates a ring of routers named r0, r1 and so on, with chords of several lengths.</summary>
    public static SimulatedNetwork CreateNetwork(
        int deviceCount,
        int cabledPorts,
        bool someAreSilent = true,
        bool runOspf = false
    )
    {
        var network = new SimulatedNetwork(TimeProvider.System);
        for (var device = 0; device < deviceCount; device++)
        {
            for (var link = 0; link < cabledPorts / 2; link++)
            {
                // The links reach 1, 3, 7, 13, ... places along the ring.
                var distance = 1 + (link * (link + 1));
                network.Connect($"r{device}", $"r{(device + distance) % deviceCount}");
            }
        }

        foreach (var router in network.Routers)
        {
            while (router.Ports.Count < PortsPerDevice)
            {
                network.AddPort(router.Name);
            }

            router.Agent.Delay = ResponseDelay;
            router.IsSilent = someAreSilent && int.Parse(router.Name[1..]) % DevicesPerSilentDevice == 0;
            router.RunsOspf = runOspf;
        }

        // A router's MIB describes its neighbours too, so it is built once all the routers are set up.
        foreach (var router in network.Routers)
        {
            router.BuildMib();
        }

        return network;
    }

    private static async Task MeasureAsync(int deviceCount, int cabledPorts)
    {
        using var network = CreateNetwork(deviceCount, cabledPorts, runOspf: true);
        using var folder = new ScratchFolder();
        var ports = network.Routers.SelectMany(router => router.Ports);
        var linkCount = ports.Count(port => port is { Router.IsSilent: false, Peer.Router.IsSilent: false }) / 2;

        var stopwatch = Stopwatch.StartNew();
        var config =
            $"{network.DeviceConfig}schedule: {{poll: 20s}}\npairs: [{{from: r1, to: r{(deviceCount / 2) + 1}}}]";
        using var service = new RunningService(folder, config);
        var afterDiscovery = await service.WaitForMetricsAsync(
            scrape =>
                scrape.FirstLabelValues("link_up").Count() == linkCount
                && scrape["job_duration_seconds", "discovery"] > 0,
            everySeconds: 3
        );
        var secondsUntilAllKnown = stopwatch.Elapsed.TotalSeconds;
        var cpuSeconds = service.GetResourceUsage().CpuSeconds;

        // Only the second round of polls from now is sure to have started after discovery.
        var afterFirstRound = await WaitForNextPollRoundAsync(service, afterDiscovery);
        var afterSecondRound = await WaitForNextPollRoundAsync(service, afterFirstRound);
        Console.WriteLine(
            $"{deviceCount} devices, {linkCount} links: "
                + $"discovery {afterDiscovery["job_duration_seconds", "discovery"]:0.0} s, "
                + $"every link known by {secondsUntilAllKnown:0} s after {cpuSeconds:0.0} s of processor time, "
                + $"poll {afterSecondRound["job_duration_seconds", "poll"]:0.0} s, "
                + $"peak {service.GetResourceUsage().PeakMegabytes:0} MB"
        );
    }

    public static Task<MetricsScrape> WaitForNextPollRoundAsync(RunningService service, MetricsScrape previous)
    {
        const string Metric = "job_last_success_timestamp_seconds";
        return service.WaitForMetricsAsync(
            scrape => scrape[Metric, "poll"] != previous[Metric, "poll"],
            everySeconds: 10
        );
    }
}
