using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class ExplainCommand
{
    private const int DefaultLimit = 10;
    private const int WholeInTable = 25;
    private const int WholeInJson = 1000;
    private const int SmallNetwork = 60;

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command("explain", "Show the cuts, paths and components that each pair depends on.");
        var (options, json) = (new AnalysisInputOptions(command), CommonOptions.Json());
        var limit = CommonOptions.Parsed(
            "--limit",
            "N",
            Syntax.WholeNumber(1, 500_000),
            $"The most to list. Default: all, up to {WholeInTable} ({WholeInJson} in JSON), or else the first {DefaultLimit}."
        );
        command.Add(limit);
        command.Add(json);
        command.SetAction(given =>
        {
            var study = options.Read(given, terminal, time);
            var listing = given.GetValue(limit) is { } most
                ? new Listing(most)
                : new Listing(DefaultLimit, given.GetValue(json) ? WholeInJson : WholeInTable);
            var rows = study.MapPairs(terminal, time, (pair, solving) => Explain(study, pair, listing, solving, time));
            if (given.GetValue(json))
            {
                terminal.WriteJson(
                    new { Pairs = rows.Select(row => Describe(row, given.GetValue(limit) ?? int.MaxValue)) }
                );
            }
            else
            {
                Array.ForEach(rows, row => Print(terminal, row, listing.Limit));
            }
        });
        return command;
    }

    private static Row Explain(AnalysisInput study, Pair pair, Listing listing, SolveOptions options, TimeProvider time)
    {
        var explainer = new PairExplainer(study.Network, pair);
        T InTime<T>(Func<CancellationToken, T> work)
        {
            // A quarter each, so that one hard question does not leave the others unanswered.
            using var budget = new TimeBudget(study.Settings.Budget / 4, time, CancellationToken.None);
            return work(budget.Token);
        }

        // A network that can be read by eye gets exact importance whatever the tolerance.
        var asked = options;
        options = study.Network.Components.Count <= SmallNetwork ? options with { Tolerance = 0 } : options;
        return new Row(
            pair,
            InTime(budget => explainer.Cuts(study.CentralFigures, listing, budget)),
            InTime(budget => explainer.Paths(study.CentralFigures, listing, budget)),
            explainer.SinglePointsOfFailure(study.CentralFigures),
            InTime(budget => new PairSolver(study.Network, pair).Explain(study.CentralFigures, options, budget)),
            study.ServiceResults.GetValueOrDefault(pair)
                ?? InTime(budget => new PairSolver(study.Network, pair).Solve(study.UncertainFigures, asked, budget))
        );
    }

    private static object Describe(Row row, int limit)
    {
        static IEnumerable<object> Sets(ComponentSets sets) =>
            sets.Sets.Select(set => new { Components = set.Components.Select(id => $"{id}"), set.Probability });
        return new
        {
            row.Pair.Name,
            LowerBound = row.Result.Unavailability.LowerAvailability,
            Margin = MarginReport.FromResult(row.Result),
            Cuts = Sets(row.Cuts),
            CutsComplete = row.Cuts.Complete,
            Paths = Sets(row.Paths),
            PathsComplete = row.Paths.Complete,
            SinglePointsOfFailure = row.SinglePoints.Select(id => $"{id}"),
            Importance = row
                .Dependence?.Importance.Take(limit)
                .Select(entry => new
                {
                    Component = $"{entry.Component}",
                    entry.Birnbaum,
                    entry.Criticality,
                }),
            MtbfSeconds = row.Dependence?.MeanUpSeconds,
            MttrSeconds = row.Dependence?.MeanDownSeconds,
        };
    }

    private static void Print(Terminal terminal, Row row, int limit)
    {
        terminal.WriteLine($"== {row.Pair.Name}");
        if (row.Cuts.Sets is [{ Components.Count: 0 }])
        {
            terminal.WriteLine("Disconnected: no path joins its ends.");
            terminal.WriteLine();
            return;
        }

        terminal.WriteLine($"At least {DisplayFormat.LowerBound(row.Result.Unavailability.Max)}");
        terminal.WriteLine(
            $"Single points of failure: {(row.SinglePoints.Count == 0 ? "none" : string.Join(", ", row.SinglePoints))}"
        );
        if (row.Dependence is { MeanUpSeconds: { } up, MeanDownSeconds: { } down })
        {
            terminal.WriteLine(
                $"Mean up time {DisplayFormat.Duration(up)}, mean down time {DisplayFormat.Duration(down)}"
            );
        }

        MarginOutput.Print(terminal, [(row.Pair, row.Result)]);
        terminal.WriteLine();
        terminal.WriteTable(
            [
                "Criticality",
                "Birnbaum",
                row.Dependence is null ? "(the budget ran out before any was known)" : "Components that matter most",
            ],
            (row.Dependence?.Importance ?? [])
                .Where(entry => entry.Criticality > 0)
                .Take(limit)
                .Select(entry =>
                    (string[])
                        [$"{100 * entry.Criticality:0.0}%", DisplayFormat.Number(entry.Birnbaum), $"{entry.Component}"]
                )
        );
        terminal.WriteLine();
        terminal.WriteTable(
            [
                "Probability",
                "Down a year",
                row.Cuts.Complete
                    ? $"Minimal cuts (all {row.Cuts.Sets.Count})"
                    : "Minimal cuts (the most probable; incomplete)",
            ],
            row.Cuts.Sets.Select(cut =>
                (string[])
                    [
                        DisplayFormat.Number(cut.Probability),
                        DisplayFormat.Downtime(cut.Probability),
                        DisplayFormat.ComponentList(cut.Components),
                    ]
            )
        );
        terminal.WriteLine();
        terminal.WriteTable(
            [
                "Availability",
                row.Paths.Complete ? $"Minimal paths (all {row.Paths.Sets.Count})" : "Minimal paths (incomplete)",
            ],
            row.Paths.Sets.Select(path =>
                (string[])
                    [
                        DisplayFormat.Percent(1 - path.Probability),
                        path.Components.Count == 0
                            ? "(nothing on it can fail)"
                            : DisplayFormat.ComponentList(path.Components),
                    ]
            )
        );
        terminal.WriteLine();
    }

    private sealed record Row(
        Pair Pair,
        ComponentSets Cuts,
        ComponentSets Paths,
        IReadOnlyList<ComponentId> SinglePoints,
        Dependence? Dependence,
        PairResult Result
    );
}
