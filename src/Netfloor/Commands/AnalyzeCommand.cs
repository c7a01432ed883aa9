using System.CommandLine;
using Netfloor.Analysis.Review;
using Netfloor.Arguments;
using Netfloor.Output;
using Netfloor.Web.Reports;

namespace Netfloor.Commands;

internal static class AnalyzeCommand
{
    // A longer table shows only the worst pairs.
    private const int MostInTable = 100;
    private const int WorstShown = 20;

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command("analyze", "Bound the availability of each pair in a network file.");
        var (options, json) = (new AnalysisInputOptions(command), CommonOptions.Json());
        command.Add(json);
        command.SetAction(given =>
        {
            var study = options.Read(given, terminal, time);
            var rows = study.MapPairs(terminal, time, (pair, solving) => Solve(study, pair, solving, time));
            var index = study.Settings.IndexWeights.NetworkIndex(
                rows.Select(row => (row.Result.Unavailability, row.Pair.Weight))
            );
            var suspects = study.History is null
                ? null
                : SuspectedGroup
                    .Find(
                        study.History,
                        study.CreateScenarios(time),
                        [.. rows.Select(row => row.Result.Unavailability)]
                    )
                    .ConvertAll(suspect => SuspectReport.Create(suspect, study.Model));
            if (given.GetValue(json))
            {
                terminal.WriteJson(
                    new
                    {
                        Pairs = rows.Select(row => Describe(row, study.Settings)),
                        NetworkIndex = index,
                        WorstPairs = Worst(rows).Select(row => row.Pair.Name),
                        Components = study.History is null ? null : ComponentReport.ListComponents(study.Model),
                        SuspectedRiskGroups = suspects,
                        Unmatched = study.History is null ? null : study.UnmatchedRows,
                    }
                );
                return;
            }

            Print(terminal, rows, index);
            if (rows.Any(row => row.Pair.GetVerdict(row.Result) == Verdict.Unproven))
            {
                terminal.WriteLine(
                    "Unproven: under target only for want of evidence. 'netfloor advise' says what would prove it."
                );
            }

            if (suspects is not null)
            {
                EvidenceOutput.Print(terminal, study.Model);
                SuspectedGroupOutput.Print(terminal, suspects);
            }
        });
        return command;
    }

    private static Row Solve(AnalysisInput study, Pair pair, SolveOptions options, TimeProvider time)
    {
        var started = time.GetTimestamp();
        using var budget = new TimeBudget(study.Settings.Budget, time, CancellationToken.None);
        var smallestCut = new PairExplainer(study.Network, pair).SmallestCutSize(study.CentralFigures, budget.Token);
        var solver = new PairSolver(study.Network, pair);
        var result = study.ServiceResults.GetValueOrDefault(pair)
            ?? solver.Solve(study.UncertainFigures, options, budget.Token);
        var dependence = study.HasRepairTimes ? solver.Explain(study.CentralFigures, options, budget.Token) : null;
        return new Row(pair, result, smallestCut, dependence, time.GetElapsedTime(started));
    }

    private static object Describe(Row row, AnalysisSettings settings)
    {
        var pair = row.Pair;
        var result = row.Result;
        var bounds = row.Result.Unavailability;
        return new
        {
            pair.Name,
            From = Site(pair.From),
            To = Site(pair.To),
            Among = Site(pair.Among),
            Method = AnalysisSettings.GetMethodName(settings.SolveOptions.Method),
            LowerBound = bounds.LowerAvailability,
            Estimate = result.EstimatedAvailability,
            UpperBound = bounds.UpperAvailability,
            Unavailability = new { bounds.Min, bounds.Max },
            result.Exact,
            result.WithinTolerance,
            result.Gap,
            Target = 1 - pair.TargetUnavailability,
            BelowTarget = pair.IsBelowTarget(bounds),
            Verdict = pair.GetVerdict(result),
            MinCutSize = row.SmallestCut,
            MtbfSeconds = row.Dependence?.MeanUpSeconds,
            MttrSeconds = row.Dependence?.MeanDownSeconds,
            pair.Weight,
            Index = settings.IndexWeights.PairIndex(bounds),
            ElapsedSeconds = row.Elapsed.TotalSeconds,
            result.Note,
            Margin = MarginReport.FromResult(result),
        };

        static object? Site(IReadOnlyList<string> nodes) => nodes.Count > 1 ? nodes : nodes.SingleOrDefault();
    }

    private static List<Row> Worst(IEnumerable<Row> rows) =>
        [.. rows.OrderByDescending(row => row.Result.Unavailability.Max).Take(WorstShown)];

    private static void Print(Terminal terminal, IReadOnlyList<Row> all, double? index)
    {
        var rows = all.Count > MostInTable ? Worst(all) : all;
        terminal.WriteTable(
            [
                rows == all ? "Pair" : $"Worst {rows.Count} of {all.Count:N0} pairs",
                "At least",
                "At most",
                "Down a year",
                "Target",
                "Smallest cut",
                "Mean up",
                "Mean down",
            ],
            rows.Select(row =>
                (string[])
                    [
                        row.Pair.Name,
                        DisplayFormat.LowerBound(row.Result.Unavailability.Max),
                        row.Result.Exact ? "exact" : DisplayFormat.UpperBound(row.Result.Unavailability.Min),
                        DisplayFormat.Downtime(row.Result.Unavailability.Max),
                        Verdicts.FormatTarget(row.Pair, row.Pair.GetVerdict(row.Result)),
                        row.SmallestCut switch
                        {
                            null => "-",
                            0 => "disconnected",
                            var size => $"{size}",
                        },
                        DisplayFormat.Duration(row.Dependence?.MeanUpSeconds),
                        DisplayFormat.Duration(row.Dependence?.MeanDownSeconds),
                    ]
            )
        );
        terminal.WriteLine();
        terminal.WriteLine(
            $"Network index: {(index is { } known ? DisplayFormat.Percent(1 - known) : "none, since no pair has any weight")}"
        );
        if (
            rows != all
            && all.Count(row => row.Pair.IsBelowTarget(row.Result.Unavailability) == true) is > 0 and var missed
        )
        {
            terminal.WriteLine($"Under target: {DisplayFormat.Count(missed, "pair")}. --json lists them all.");
        }

        foreach (var row in rows.Where(row => row.Result.Note is not null))
        {
            terminal.WriteLine($"{row.Pair.Name}: {row.Result.Note}.");
        }

        MarginOutput.Print(terminal, rows.Select(row => (row.Pair, row.Result)));
    }

    private sealed record Row(Pair Pair, PairResult Result, int? SmallestCut, Dependence? Dependence, TimeSpan Elapsed);
}
