using Netfloor.Monitoring.Reporting;
using Netfloor.Output;
using Netfloor.Service;

namespace Netfloor.Demo;

/// <summary>Breaks and mends the demo's network, and shows what the service makes of it.</summary>
internal sealed class DemoScript(DemoNetwork network, MonitorService service, Terminal terminal, TimeProvider time)
{
    private const int PairsShown = 4;
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    /// <summary>Goes round until it is stopped. The first cut lasts long enough for the shipped alert to fire.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var channel = network.Cables["london paris"];
        var east = network.Cables["berlin warsaw"];
        var south = network.Cables["paris madrid"];
        var router = network.Simulation["frankfurt"];
        await StepAsync("All links are up.", () => { }, down: 0, seconds: 8, stop);
        while (true)
        {
            await StepAsync(
                "The london-paris cable is cut. Traffic still flows, but London now hangs on one link.",
                () => channel.IsCut = true,
                down: 1,
                seconds: 25,
                stop
            );
            await StepAsync("The berlin-warsaw cable is cut too.", () => east.IsCut = true, down: 2, seconds: 15, stop);
            await StepAsync("berlin-warsaw is repaired.", () => east.IsCut = false, down: 1, seconds: 45, stop);
            await StepAsync("london-paris is repaired.", () => channel.IsCut = false, down: 0, seconds: 20, stop);
            await StepAsync(
                "OSPF stops on paris-madrid, with its ports and LLDP up. Madrid now hangs on a carrier's circuit that passes no LLDP.",
                () => south.BlocksRouting = true,
                down: 1,
                seconds: 20,
                stop
            );
            await StepAsync("OSPF is back.", () => south.BlocksRouting = false, down: 0, seconds: 10, stop);
            await StepAsync(
                "The frankfurt router loses power.",
                () => router.HasPower = false,
                down: router.Ports.Count + 1,
                seconds: 20,
                stop
            );
            await StepAsync("frankfurt is back.", () => router.HasPower = true, down: 0, seconds: 30, stop);
        }
    }

    private async Task StepAsync(string news, Action change, int down, int seconds, CancellationToken stop)
    {
        network.Simulation.Change(change);
        bool HasNoticed(Report? report) =>
            report is { Faults.Unknown: [] }
            && report.Faults.Down.Count == down
            && report.Model.Network.Links.Count == network.Cables.Count;
        for (
            var started = time.GetTimestamp();
            !HasNoticed(service.Results.Report) && time.GetElapsedTime(started) < LongestWait;

        )
        {
            await Task.Delay(CheckInterval, time, stop);
        }

        terminal.WriteLine();
        terminal.WriteLine($"{time.GetLocalNow():HH:mm:ss}  {news}");
        terminal.WriteTable(
            ["Pair", "Design, at least", "Live, at least", "Target", ""],
            (service.Results.Report?.Pairs ?? [])
                .Take(PairsShown)
                .Select(pair =>
                    (string[])
                        [
                            pair.Pair.Name,
                            DisplayFormat.LowerBound(pair.Design.Result.Unavailability.Max),
                            DisplayFormat.LowerBound(pair.Live.Result.Unavailability.Max),
                            DisplayFormat.Target(pair.Pair.TargetUnavailability),
                            pair.GetVerdict(View.Live) switch
                            {
                                Verdict.Missed => "UNDER TARGET",
                                Verdict.Unproven => "unproven",
                                _ => pair.HasLostRedundancy ? "redundancy lost" : "ok",
                            },
                        ]
                )
        );
        await Task.Delay(TimeSpan.FromSeconds(seconds), time, stop);
    }
}
