namespace Netfloor.Output;

/// <summary>What <c>analyze</c> has computed for one pair.</summary>
/// <param name="Pair">The pair of sites.</param>
/// <param name="Result">The bounds on the pair's unavailability.</param>
/// <param name="MinCutSize">The fewest failures that disconnect the pair, or null if none was found.</param>
/// <param name="Dependence">Holds the pair's mean up and down times, or is null if they were not computed.</param>
/// <param name="Elapsed">How long the computation took.</param>
internal sealed record AnalyzedPair(
    Pair Pair,
    PairResult Result,
    int? MinCutSize,
    Dependence? Dependence,
    TimeSpan Elapsed
)
{
    /// <summary>Examples of the paths that do not count, since routing would not use them.</summary>
    public IReadOnlyList<LeftOutPathReport> LeftOutPaths { get; init; } = [];
}

/// <summary>Presents the pairs that <c>analyze</c> has solved, as a table or as JSON.</summary>
internal static class AnalyzeOutput
{
    // With more pairs than this, the table shows only the worst.
    private const int MaxTableRows = 100;
    private const int WorstPairCount = 20;

    private const int MaxLeftOutPaths = 10;

    public static List<AnalyzedPair> SelectWorst(IEnumerable<AnalyzedPair> analyses) =>
        [.. analyses.OrderByDescending(analysis => analysis.Result.Unavailability.Max).Take(WorstPairCount)];

    /// <summary>Builds one pair's JSON. The property names become field names, so they must not change.</summary>
    public static object ToJson(AnalyzedPair analysis, AnalysisSettings settings)
    {
        var pair = analysis.Pair;
        var result = analysis.Result;
        var bounds = result.Unavailability;
        return new
        {
            pair.Name,
            From = SiteToJson(pair.From),
            To = SiteToJson(pair.To),
            Among = SiteToJson(pair.Among),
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
            analysis.MinCutSize,
            MtbfSeconds = analysis.Dependence?.MeanUpSeconds,
            MttrSeconds = analysis.Dependence?.MeanDownSeconds,
            pair.Weight,
            Index = settings.IndexWeights.PairIndex(bounds),
            ElapsedSeconds = analysis.Elapsed.TotalSeconds,
            result.Note,
            Margin = MarginReport.FromResult(result),
            analysis.LeftOutPaths,
        };
    }

    /// <summary>Prints the table of pairs, the network index, and notes on the bounds.</summary>
    public static void Print(Terminal terminal, IReadOnlyList<AnalyzedPair> analyses, double? networkIndex)
    {
        var isTruncated = analyses.Count > MaxTableRows;
        var shown = isTruncated ? SelectWorst(analyses) : analyses;
        var title = isTruncated ? $"Worst {shown.Count} of {analyses.Count:N0} pairs" : "Pair";
        terminal.WriteTable(
            [title, "At least", "At most", "Down a year", "Target", "Smallest cut", "Mean up", "Mean down"],
            shown.Select(FormatRow)
        );
        terminal.WriteLine();

        var indexText = networkIndex is { } index
            ? DisplayFormat.Percent(1 - index)
            : "none, since no pair has any weight";
        terminal.WriteLine($"Network index: {indexText}");
        var belowTargetCount = analyses.Count(analysis =>
            analysis.Pair.IsBelowTarget(analysis.Result.Unavailability) == true
        );
        if (isTruncated && belowTargetCount > 0)
        {
            terminal.WriteLine(
                $"Under target: {DisplayFormat.Count(belowTargetCount, "pair")}. --json lists them all."
            );
        }

        foreach (var analysis in shown.Where(analysis => analysis.Result.Note is not null))
        {
            terminal.WriteLine($"{analysis.Pair.Name}: {analysis.Result.Note}.");
        }

        PrintLeftOutPaths(terminal, shown);
        MarginOutput.Print(terminal, shown.Select(analysis => (analysis.Pair, analysis.Result)));
        if (analyses.Any(analysis => analysis.Pair.GetVerdict(analysis.Result) == Verdict.Unproven))
        {
            terminal.WriteLine(
                "Unproven: under target only for want of evidence. 'netfloor advise' says what would prove it."
            );
        }
    }

    /// <summary>Prints one path for each reason, since a reason often applies to many pairs.</summary>
    private static void PrintLeftOutPaths(Terminal terminal, IEnumerable<AnalyzedPair> analyses)
    {
        var examples = analyses
            .SelectMany(analysis => analysis.LeftOutPaths, (analysis, path) => (analysis.Pair, Path: path))
            .DistinctBy(example => example.Path.Reason)
            .OrderBy(example => example.Path.Remedy is null)
            .ToList();
        foreach (var (pair, path) in examples.Take(MaxLeftOutPaths))
        {
            terminal.WriteLine($"{pair.Name}: {path.Describe()}");
        }

        if (examples.Count > MaxLeftOutPaths)
        {
            terminal.WriteLine("More paths do not count. 'netfloor explain' and --json list them for each pair.");
        }
    }

    /// <summary>Returns a list for a site of several nodes, a string for one node, and null for none.</summary>
    private static object? SiteToJson(IReadOnlyList<string> nodes) => nodes.Count > 1 ? nodes : nodes.SingleOrDefault();

    private static string[] FormatRow(AnalyzedPair analysis)
    {
        var bounds = analysis.Result.Unavailability;
        var minCutSize = analysis.MinCutSize switch
        {
            null => "-",
            0 when bounds.Min < 1 && (analysis.LeftOutPaths.Count > 0 || analysis.Pair.Among.Count > 0) =>
                "no known path",
            0 => "disconnected",
            _ => $"{analysis.MinCutSize}",
        };
        return
        [
            analysis.Pair.Name,
            DisplayFormat.LowerBound(bounds.Max),
            analysis.Result.Exact ? "exact" : DisplayFormat.UpperBound(bounds.Min),
            DisplayFormat.Downtime(bounds.Max),
            Verdicts.FormatTarget(analysis.Pair, analysis.Pair.GetVerdict(analysis.Result)),
            minCutSize,
            DisplayFormat.Duration(analysis.Dependence?.MeanUpSeconds),
            DisplayFormat.Duration(analysis.Dependence?.MeanDownSeconds),
        ];
    }
}
