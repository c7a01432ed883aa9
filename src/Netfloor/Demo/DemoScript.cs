using Netfloor.Monitoring.Reporting;
using Netfloor.Output;
using Netfloor.Service;

namespace Netfloor.Demo;

/// <summary>
/// Causes and repairs a fixed series of faults in the demo's network. After each change it waits until the service has
/// detected the change, and prints the service's bounds.
/// </summary>
internal sealed class DemoScript(DemoNetwork network, MonitorService service, Terminal terminal, TimeProvider time)
{
    private const int MaxPairsShown = 4;
    private static readonly TimeSpan DetectionCheckInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan DetectionTimeout = TimeSpan.FromSeconds(30);

    /// <summary>Repeats the series until it is cancelled.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        await RunStepAsync(new Step("All links are up.", () => { }, DownCount: 0, PauseSeconds: 8), stop);
        var steps = CreateSteps();
        while (true)
        {
            foreach (var step in steps)
            {
                await RunStepAsync(step, stop);
            }
        }
    }

    private static string[] FormatRow(PairReport pair)
    {
        var status = pair.GetVerdict(View.Live) switch
        {
            Verdict.Missed => "UNDER TARGET",
            Verdict.Unproven => "unproven",
            _ when pair.HasLostRedundancy => "redundancy lost",
            _ => "ok",
        };
        return
        [
            pair.Pair.Name,
            DisplayFormat.LowerBound(pair.Design.Result.Unavailability.Max),
            DisplayFormat.LowerBound(pair.Live.Result.Unavailability.Max),
            DisplayFormat.Target(pair.Pair.TargetUnavailability),
            status,
        ];
    }

    // The first cut lasts for three steps, which is long enough for the shipped alert to fire.
    private Step[] CreateSteps()
    {
        var londonParis = network.GetCable("london", "paris");
        var berlinWarsaw = network.GetCable("berlin", "warsaw");
        var parisMadrid = network.GetCable("paris", "madrid");
        var frankfurt = network.Simulation["frankfurt"];
        return
        [
            new(
                "The london-paris cable is cut. Traffic still flows, but London now hangs on one link.",
                () => londonParis.IsCut = true,
                DownCount: 1,
                PauseSeconds: 25
            ),
            new("The berlin-warsaw cable is cut too.", () => berlinWarsaw.IsCut = true, DownCount: 2, PauseSeconds: 15),
            new("berlin-warsaw is repaired.", () => berlinWarsaw.IsCut = false, DownCount: 1, PauseSeconds: 45),
            new("london-paris is repaired.", () => londonParis.IsCut = false, DownCount: 0, PauseSeconds: 20),
            new(
                "OSPF stops on paris-madrid, with its ports and LLDP up. "
                    + "Madrid now hangs on a carrier's circuit that passes no LLDP.",
                () => parisMadrid.BlocksRouting = true,
                DownCount: 1,
                PauseSeconds: 20
            ),
            new("OSPF is back.", () => parisMadrid.BlocksRouting = false, DownCount: 0, PauseSeconds: 10),
            new(
                "The frankfurt router loses power.",
                () => frankfurt.HasPower = false,
                DownCount: frankfurt.Ports.Count + 1,
                PauseSeconds: 20
            ),
            new("frankfurt is back.", () => frankfurt.HasPower = true, DownCount: 0, PauseSeconds: 30),
        ];
    }

    private async Task RunStepAsync(Step step, CancellationToken stop)
    {
        network.Simulation.Change(step.Change);
        var startTimestamp = time.GetTimestamp();
        while (!HasServiceDetected(step) && time.GetElapsedTime(startTimestamp) < DetectionTimeout)
        {
            await Task.Delay(DetectionCheckInterval, time, stop);
        }

        terminal.WriteLine();
        terminal.WriteLine($"{time.GetLocalNow():HH:mm:ss}  {step.Description}");
        var pairs = service.Results.Report?.Pairs ?? [];
        terminal.WriteTable(
            ["Pair", "Design, at least", "Live, at least", "Target", ""],
            pairs.Take(MaxPairsShown).Select(FormatRow)
        );
        await Task.Delay(TimeSpan.FromSeconds(step.PauseSeconds), time, stop);
    }

    private bool HasServiceDetected(Step step) =>
        service.Results.Report is { Faults.Unknown: [] } report
        && report.Faults.Down.Count == step.DownCount
        && report.Model.Network.Links.Count == network.CableCount;

    /// <summary>One change to the simulated network.</summary>
    /// <param name="Description">The text that announces the change.</param>
    /// <param name="Change">Makes the change.</param>
    /// <param name="DownCount">How many links and routers are down after the change.</param>
    /// <param name="PauseSeconds">How long the script waits before the next change.</param>
    private sealed record Step(string Description, Action Change, int DownCount, int PauseSeconds);
}
