using Netfloor.Demo;

namespace Netfloor.Benchmarks;

/// <summary>Counts the requests that the forwarding check adds to the polls of a <see cref="FleetLoad"/>.</summary>
/// <remarks>
/// The ends of the pairs are random, so in a ring of 2,000 devices a route has 25 hops on average. Every device
/// answers, since a silent one would cut most traces short.
/// </remarks>
internal static class ForwardingLoad
{
    private const int PollSeconds = 10;
    private const int TimeoutSeconds = 1500;

    public static async Task MeasureAsync(int deviceCount, int cabledPorts, int pairCount)
    {
        using var network = FleetLoad.CreateNetwork(deviceCount, cabledPorts, someAreSilent: false);
        var pairs = ChoosePairs(network, pairCount);
        StartRouting(network, pairs);
        var requestTimes = new List<DateTimeOffset>();
        foreach (var router in network.Routers)
        {
            router.RequestReceived += request => requestTimes.Add(request.At);
        }

        var pairEntries = pairs.Select(pair => $"  - {{from: {pair.From.Name}, to: {pair.To.Name}}}\n");
        foreach (var isChecked in new[] { false, true })
        {
            // The solver gets little time, so that it leaves the processor to the polls.
            var config =
                $"{network.DeviceConfig}schedule: {{poll: {PollSeconds}s, discovery: 1h}}\n"
                + $"discovery: {{forwarding_check: {isChecked}}}\nanalysis: {{budget: 10ms}}\n"
                + $"pairs:\n{string.Concat(pairEntries)}";
            using var folder = new ScratchFolder();
            using var service = new RunningService(folder, config);
            var startedAt = DateTimeOffset.UtcNow;
            var linkCount = deviceCount * cabledPorts / 2;
            var scrape = await service.WaitForMetricsAsync(
                scrape =>
                    scrape.FirstLabelValues("link_up").Count() == linkCount
                    && scrape.FirstLabelValues("pair_forwarding").Count() == (isChecked ? pairs.Count : 0),
                everySeconds: PollSeconds,
                TimeoutSeconds
            );
            var readyAt = DateTimeOffset.UtcNow;
            var (from, until) = await WaitForSteadyRoundsAsync(service, scrape);
            var rounds = Math.Round((until - from) / TimeSpan.FromSeconds(PollSeconds));
            Console.WriteLine(
                $"{deviceCount} devices, {pairs.Count} pairs, {(isChecked ? "with" : "without")} the check: "
                    + $"{CountRequests(from, until) / rounds:0} requests a round of polls, "
                    + $"{CountRequests(startedAt, readyAt)} in the "
                    + $"{(readyAt - startedAt).TotalSeconds:0} s of start-up, "
                    + $"peak {service.GetResourceUsage().PeakMegabytes:0} MB"
            );
        }

        int CountRequests(DateTimeOffset from, DateTimeOffset until) =>
            requestTimes.ToArray().Count(at => at > from && at <= until);
    }

    /// <returns>The ends of two rounds of polls, between which nothing was left of start-up.</returns>
    private static async Task<(DateTimeOffset From, DateTimeOffset Until)> WaitForSteadyRoundsAsync(
        RunningService service,
        MetricsScrape scrape
    )
    {
        const int RoundsToWait = 5;
        const int RoundsToMeasure = 3;
        var roundEnds = new List<DateTimeOffset>();
        while (roundEnds.Count < RoundsToWait)
        {
            scrape = await FleetLoad.WaitForNextPollRoundAsync(service, scrape);
            var seconds = scrape["job_last_success_timestamp_seconds", "poll"] ?? 0;
            roundEnds.Add(DateTimeOffset.UnixEpoch.AddSeconds(seconds));
        }

        return (roundEnds[^(RoundsToMeasure + 1)], roundEnds[^1]);
    }

    private static List<(SimulatedRouter From, SimulatedRouter To)> ChoosePairs(SimulatedNetwork network, int count)
    {
        var routers = network.Routers.ToArray();
        new Random(1).Shuffle(routers);
        return [.. routers.Zip(routers.Reverse()).Take(Math.Min(count, routers.Length / 2))];
    }

    /// <summary>Gives each router the routes that pass through it. Full tables would not fit in memory.</summary>
    private static void StartRouting(SimulatedNetwork network, List<(SimulatedRouter From, SimulatedRouter To)> pairs)
    {
        network.StartRouting();
        foreach (var router in network.Routers)
        {
            router.LearnedDestinations = [];
        }

        foreach (var (from, to) in pairs)
        {
            Learn(from, to);
            Learn(to, from);
        }

        foreach (var router in network.Routers)
        {
            router.BuildMib();
        }

        void Learn(SimulatedRouter router, SimulatedRouter destination)
        {
            if (router.LearnedDestinations!.Add(destination))
            {
                foreach (var port in network.Routing!.FindNextHopPorts(router, destination))
                {
                    Learn(port.Peer!.Router, destination);
                }
            }
        }
    }
}
