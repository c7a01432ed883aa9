namespace Netfloor.Benchmarks;

/// <summary>How often the promise holds on simulated histories, and how loose it is.</summary>
internal static class Calibration
{
    public static void Run(string[] args)
    {
        var runs = args is [var count] ? int.Parse(count) : 1000;
        Console.WriteLine("| Days | Network | Repairs | 10 links | 40 links | 200 links |");
        foreach (var row in SimulatedHistory.Cases(10, 40, 200).Chunk(3))
        {
            var network =
                row[0].MoreOften > 1 ? "Fails 5 times as often"
                : row[0].Longer > 1 ? "Repairs 5 times as long"
                : "As the prior";
            var cells = row.Select(history => history.Calibrate(runs, seed: 2)).Select(result => $"{100 * result.Held:0.0}%, {result.Overstatement:0.0}");
            Console.WriteLine($"| {row[0].Days} | {network} | {(row[0].HeavyTail ? "Log-normal" : "Exponential")} | {string.Join(" | ", cells)} |");
        }
    }
}
