namespace Netfloor.Benchmarks;

/// <summary>How often the promise holds on simulated and real histories, and how loose it is.</summary>
internal static class Calibration
{
    /// <param name="args">The number of runs, and then which of the tables to give.</param>
    public static void Run(string[] args)
    {
        var runs = args is [var count, ..] ? int.Parse(count) : 1000;
        foreach (
            var (name, print) in new (string, Action<int>)[]
            {
                ("kinds", Kinds),
                ("sizes", Sizes),
                ("real", _ => Real()),
            }
        )
        {
            if (args.Length < 2 || args.Contains(name))
            {
                print(runs);
                Console.WriteLine();
            }
        }
    }

    private static void Kinds(int runs)
    {
        Console.WriteLine("| History | assume | declared |");
        foreach (var (name, kind) in HistoryScenarios.UsedForTuning.Concat(HistoryScenarios.HeldOut))
        {
            Console.WriteLine(
                $"| {name} | {Cell(SimulatedRings.Calibrate(kind, runs, seed: 2))} | {Cell(SimulatedRings.Calibrate(kind, runs, seed: 2, assumes: false))} |"
            );
        }
    }

    private static void Sizes(int runs)
    {
        Console.WriteLine("| Days | Network | Repairs | 10 links | 40 links | 200 links |");
        foreach (var row in SimulatedHistory.CalibrationCases(10, 40, 200).Chunk(3))
        {
            var network =
                row[0].FailureRateFactor > 1 ? "Fails 5 times as often"
                : row[0].RepairTimeFactor > 1 ? "Repairs 5 times as long"
                : "As the prior";
            var cells = row.Select(history => Cell(history.Calibrate(runs, seed: 2)));
            Console.WriteLine(
                $"| {row[0].Days} | {network} | {(row[0].HeavyTail ? "Log-normal" : "Exponential")} | {string.Join(" | ", cells)} |"
            );
        }
    }

    private static void Real()
    {
        Console.WriteLine("| Log | Layout | Pairs | Promised over what came |");
        foreach (var (log, layout, pairs, ratio) in RealOutageLog.RunTrials())
        {
            Console.WriteLine($"| {log} | {layout} | {pairs} | {ratio:0.0}x |");
        }
    }

    private static string Cell((double Held, double Overstatement) result) =>
        $"{100 * result.Held:0.0}%, {result.Overstatement:0.0}x";
}
