namespace Netfloor.Output;

/// <summary>What <c>explain</c> has computed for one pair.</summary>
/// <param name="Pair">The pair of sites.</param>
/// <param name="Cuts">Minimal sets of components whose failure disconnects the pair.</param>
/// <param name="Paths">Minimal sets of components that connect the pair while they all work.</param>
/// <param name="SinglePointsOfFailure">The components that disconnect the pair on their own.</param>
/// <param name="Dependence">The importance measures and mean times, or null if the time budget ran out.</param>
/// <param name="Result">The bounds on the pair's unavailability.</param>
internal sealed record ExplainedPair(
    Pair Pair,
    ComponentSets Cuts,
    ComponentSets Paths,
    IReadOnlyList<ComponentId> SinglePointsOfFailure,
    Dependence? Dependence,
    PairResult Result
)
{
    /// <summary>Examples of the paths that do not count, since routing would not use them.</summary>
    public IReadOnlyList<LeftOutPathReport> LeftOutPaths { get; init; } = [];
}

/// <summary>Presents a pair's cuts, paths and component importance for <c>explain</c>, as tables or as JSON.</summary>
internal static class ExplainOutput
{
    /// <summary>Builds one pair's JSON. The property names become field names, so they must not change.</summary>
    public static object ToJson(ExplainedPair explanation, int maxImportanceEntries) =>
        new
        {
            explanation.Pair.Name,
            LowerBound = explanation.Result.Unavailability.LowerAvailability,
            Margin = MarginReport.FromResult(explanation.Result),
            Cuts = SetsToJson(explanation.Cuts),
            CutsComplete = explanation.Cuts.Complete,
            Paths = SetsToJson(explanation.Paths),
            PathsComplete = explanation.Paths.Complete,
            SinglePointsOfFailure = explanation.SinglePointsOfFailure.Select(id => $"{id}"),
            Importance = explanation
                .Dependence?.Importance.Take(maxImportanceEntries)
                .Select(entry => new
                {
                    Component = $"{entry.Component}",
                    entry.Birnbaum,
                    entry.Criticality,
                }),
            MtbfSeconds = explanation.Dependence?.MeanUpSeconds,
            MttrSeconds = explanation.Dependence?.MeanDownSeconds,
            explanation.Result.Note,
            explanation.LeftOutPaths,
        };

    public static void Print(Terminal terminal, ExplainedPair explanation, int maxImportanceEntries)
    {
        terminal.WriteLine($"== {explanation.Pair.Name}");

        // If the only minimal cut is the empty set, the pair is disconnected without any further failure.
        if (explanation.Cuts.Sets is [{ Components.Count: 0 }])
        {
            var isInDoubt = explanation.Result.Unavailability.Min < 1 && explanation.LeftOutPaths.Count > 0;
            terminal.WriteLine(
                isInDoubt ? "No path is known to join its ends." : "Disconnected: no path joins its ends."
            );
            terminal.WriteLine();
            PrintLeftOutPaths(terminal, explanation.LeftOutPaths);
            return;
        }

        PrintSummary(terminal, explanation);
        terminal.WriteLine();
        PrintImportance(terminal, explanation.Dependence, maxImportanceEntries);
        terminal.WriteLine();
        PrintCuts(terminal, explanation.Cuts);
        terminal.WriteLine();
        PrintPaths(terminal, explanation.Paths);
        terminal.WriteLine();
        PrintLeftOutPaths(terminal, explanation.LeftOutPaths);
    }

    private static void PrintLeftOutPaths(Terminal terminal, IReadOnlyList<LeftOutPathReport> paths)
    {
        if (paths.Count == 0)
        {
            return;
        }

        terminal.WriteLine("Left out, since routing is not known to use them (examples):");
        foreach (var path in paths)
        {
            terminal.WriteLine($"- {path.Describe()}");
        }

        terminal.WriteLine();
    }

    private static IEnumerable<object> SetsToJson(ComponentSets sets) =>
        sets.Sets.Select(set => new { Components = set.Components.Select(id => $"{id}"), set.Probability });

    private static void PrintSummary(Terminal terminal, ExplainedPair explanation)
    {
        terminal.WriteLine($"At least {DisplayFormat.LowerBound(explanation.Result.Unavailability.Max)}");
        if (explanation.Result.Note is { } note)
        {
            terminal.WriteLine($"Note: {note}.");
        }

        var singlePoints = explanation.SinglePointsOfFailure;
        var singlePointsText = singlePoints.Count == 0 ? "none" : string.Join(", ", singlePoints);
        terminal.WriteLine($"Single points of failure: {singlePointsText}");
        if (explanation.Dependence is { MeanUpSeconds: { } upSeconds, MeanDownSeconds: { } downSeconds })
        {
            var upTime = DisplayFormat.Duration(upSeconds);
            var downTime = DisplayFormat.Duration(downSeconds);
            terminal.WriteLine($"Mean up time {upTime}, mean down time {downTime}");
        }

        MarginOutput.Print(terminal, [(explanation.Pair, explanation.Result)]);
    }

    private static void PrintImportance(Terminal terminal, Dependence? dependence, int maxEntries)
    {
        var title = dependence is null ? "(the budget ran out before any was known)" : "Components that matter most";
        var rows = (dependence?.Importance ?? [])
            .Where(entry => entry.Criticality > 0)
            .Take(maxEntries)
            .Select(entry =>
                new[] { $"{100 * entry.Criticality:0.0}%", DisplayFormat.Number(entry.Birnbaum), $"{entry.Component}" }
            );
        terminal.WriteTable(["Criticality", "Birnbaum", title], rows);
    }

    private static void PrintCuts(Terminal terminal, ComponentSets cuts)
    {
        var title = cuts.Complete
            ? $"Minimal cuts (all {cuts.Sets.Count})"
            : "Minimal cuts (the most probable; incomplete)";
        var rows = cuts.Sets.Select(cut =>
            new[]
            {
                DisplayFormat.Number(cut.Probability),
                DisplayFormat.Downtime(cut.Probability),
                DisplayFormat.ComponentList(cut.Components),
            }
        );
        terminal.WriteTable(["Probability", "Down a year", title], rows);
    }

    private static void PrintPaths(Terminal terminal, ComponentSets paths)
    {
        var title = paths.Complete ? $"Minimal paths (all {paths.Sets.Count})" : "Minimal paths (incomplete)";
        var rows = paths.Sets.Select(path =>
            new[]
            {
                DisplayFormat.Percent(1 - path.Probability),
                path.Components.Count == 0 ? "(nothing on it can fail)" : DisplayFormat.ComponentList(path.Components),
            }
        );
        terminal.WriteTable(["Availability", title], rows);
    }
}
