using System.CommandLine;
using Netfloor.Analysis;
using Netfloor.Input;
using Netfloor.Output;
using Netfloor.Reliability;

namespace Netfloor.Commands;

internal static class ExplainCommand
{
    private const int DefaultLimit = 10;
    private const int WholeInTable = 25;
    private const int WholeInJson = 1000;

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command("explain", "Show the cuts and paths that each pair depends on.");
        var (options, json) = (new StudyOptions(command), Options.Json());
        var limit = Options.Value(
            "--limit", "N", Syntax.Whole(1, 500_000), $"The most to list. Default: all, up to {WholeInTable} ({WholeInJson} in JSON), or else the first {DefaultLimit}.");
        command.Add(limit);
        command.Add(json);
        command.SetAction(given =>
        {
            var study = options.Read(given, terminal);
            var listing = given.GetValue(limit) is { } most ? new Listing(most) : new Listing(DefaultLimit, given.GetValue(json) ? WholeInJson : WholeInTable);
            var rows = study.ForEachPair(terminal, time, (pair, _) => Explain(study, pair, listing, time));
            if (given.GetValue(json))
            {
                terminal.Json(new { Pairs = rows.Select(Describe) });
            }
            else
            {
                Array.ForEach(rows, row => Print(terminal, row));
            }
        });
        return command;
    }

    private static Row Explain(Study study, Pair pair, Listing listing, TimeProvider time)
    {
        var explainer = new PairExplainer(study.Network, pair);
        using var budget = new Budget(study.Settings.Budget, time, CancellationToken.None);
        return new Row(
            pair, explainer.Cuts(study.Figures, listing, budget.Token), explainer.Paths(study.Figures, listing, budget.Token), explainer.SinglePointsOfFailure(study.Figures));
    }

    private static object Describe(Row row)
    {
        static IEnumerable<object> Sets(ComponentSets sets) => sets.Sets.Select(set => new { Components = set.Components.Select(id => $"{id}"), set.Probability });
        return new
        {
            row.Pair.Name,
            Cuts = Sets(row.Cuts),
            CutsComplete = row.Cuts.Complete,
            Paths = Sets(row.Paths),
            PathsComplete = row.Paths.Complete,
            SinglePointsOfFailure = row.SinglePoints.Select(id => $"{id}"),
        };
    }

    private static void Print(Terminal terminal, Row row)
    {
        terminal.Line($"== {row.Pair.Name}");
        if (row.Cuts.Sets is [{ Components.Count: 0 }])
        {
            terminal.Line("Disconnected: no path joins its ends.");
            terminal.Line();
            return;
        }

        terminal.Line($"Single points of failure: {(row.SinglePoints.Count == 0 ? "none" : string.Join(", ", row.SinglePoints))}");
        terminal.Line();
        terminal.Table(
            ["Probability", "Down a year", row.Cuts.Complete ? $"Minimal cuts (all {row.Cuts.Sets.Count})" : "Minimal cuts (the most probable; incomplete)"],
            row.Cuts.Sets.Select(cut => (string[])[Readable.Number(cut.Probability), Readable.Downtime(cut.Probability), Readable.Set(cut.Components)]));
        terminal.Line();
        terminal.Table(
            ["Availability", row.Paths.Complete ? $"Minimal paths (all {row.Paths.Sets.Count})" : "Minimal paths (incomplete)"],
            row.Paths.Sets.Select(path => (string[])[Readable.Percent(1 - path.Probability), path.Components.Count == 0 ? "(nothing on it can fail)" : Readable.Set(path.Components)]));
        terminal.Line();
    }

    private sealed record Row(Pair Pair, ComponentSets Cuts, ComponentSets Paths, IReadOnlyList<ComponentId> SinglePoints);
}
