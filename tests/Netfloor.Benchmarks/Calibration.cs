namespace Netfloor.Benchmarks;

/// <summary>
/// Measures how often the lower bound that is estimated from a history holds, and by what factor it overstates the
/// downtime. It prints Markdown tables for simulated and real histories.
/// </summary>
internal static class Calibration
{
    private const int DefaultRunCount = 1000;
    private const int Seed = 2;

    private static readonly int[] LinkCounts = [10, 40, 200];

    /// <param name="args">
    /// The number of runs, followed by the tables to print: kinds, sizes or real. The default is all of them.
    /// </param>
    public static void Run(string[] args)
    {
        var runCount = args.Length > 0 ? int.Parse(args[0]) : DefaultRunCount;
        PrintIfSelected("kinds", () => PrintByKindOfHistory(runCount));
        PrintIfSelected("sizes", () => PrintByNetworkSize(runCount));
        PrintIfSelected("real", PrintRealLogs);

        void PrintIfSelected(string tableName, Action print)
        {
            if (args.Length < 2 || args.Contains(tableName))
            {
                print();
                Console.WriteLine();
            }
        }
    }

    /// <summary>
    /// Prints each scenario with and without the allowance for common-cause failures that were not declared.
    /// </summary>
    private static void PrintByKindOfHistory(int runCount)
    {
        Console.WriteLine("| History | assume | declared |");
        foreach (var (name, scenario) in HistoryScenarios.UsedForTuning.Concat(HistoryScenarios.HeldOut))
        {
            var withAllowance = SimulatedRings.Calibrate(scenario, runCount, Seed);
            var declaredOnly = SimulatedRings.Calibrate(scenario, runCount, Seed, assumes: false);
            Console.WriteLine($"| {name} | {FormatCell(withAllowance)} | {FormatCell(declaredOnly)} |");
        }
    }

    private static void PrintByNetworkSize(int runCount)
    {
        Console.WriteLine("| Days | Network | Repairs | 10 links | 40 links | 200 links |");
        foreach (var histories in SimulatedHistory.CalibrationCases(LinkCounts).Chunk(LinkCounts.Length))
        {
            // The histories in one row differ only in their number of links.
            var first = histories[0];
            var repairs = first.HeavyTail ? "Log-normal" : "Exponential";
            var cells = histories.Select(history => FormatCell(history.Calibrate(runCount, Seed)));
            Console.WriteLine($"| {first.Days} | {DescribeNetwork(first)} | {repairs} | {string.Join(" | ", cells)} |");
        }
    }

    private static string DescribeNetwork(SimulatedHistory history) =>
        history switch
        {
            { FailureRateFactor: > 1 } => "Fails 5 times as often",
            { RepairTimeFactor: > 1 } => "Repairs 5 times as long",
            _ => "As the prior",
        };

    private static void PrintRealLogs()
    {
        Console.WriteLine("| Log | Layout | Pairs | Promised over what came |");
        foreach (var (log, layout, pairCount, ratio) in RealOutageLog.RunTrials())
        {
            Console.WriteLine($"| {log} | {layout} | {pairCount} | {ratio:0.0}x |");
        }
    }

    private static string FormatCell((double Coverage, double Overstatement) result) =>
        $"{100 * result.Coverage:0.0}%, {result.Overstatement:0.0}x";
}
