using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor explain</c>, which lists each pair's minimal cuts, minimal paths, single points of failure
/// and component importance measures.
/// </summary>
internal sealed class ExplainCommand(Terminal terminal, TimeProvider time)
{
    private const int DefaultLimit = 10;

    // Without --limit, the cuts or paths are listed in full if there are no more of them than this.
    private const int MaxCompleteListInTable = 25;
    private const int MaxCompleteListInJson = 1000;

    // A network this small can be checked by eye, so its importance measures are exact whatever the tolerance.
    private const int MaxComponentsForExactImportance = 60;

    // The cuts, paths, importance and bounds each get an equal share of the time budget, so that one hard computation
    // does not leave the others without time.
    private const int BudgetShares = 4;

    private readonly AnalysisInputOptions _input = new();
    private readonly Option<int?> _limit = CommonOptions.CreateParsed(
        "--limit",
        "N",
        Syntax.WholeNumber(1, 500_000),
        $"The most to list. Default: all, up to {MaxCompleteListInTable} ({MaxCompleteListInJson} in JSON), "
            + $"or else the first {DefaultLimit}."
    );
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command("explain", "Show the cuts, paths and components that each pair depends on.");
        _input.AddTo(command);
        command.AddOptions([_limit, _json]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parseResult)
    {
        var input = _input.Read(parseResult, terminal, time);
        var isJson = parseResult.GetValue(_json);
        var limit = parseResult.GetValue(_limit);
        var maxCompleteList = isJson ? MaxCompleteListInJson : MaxCompleteListInTable;
        var listing = limit is null ? new Listing(DefaultLimit, maxCompleteList) : new Listing(limit.Value);
        var explanations = input.MapPairs(terminal, time, (pair, options) => Explain(input, pair, listing, options));
        if (isJson)
        {
            var pairs = explanations.Select(explanation => ExplainOutput.ToJson(explanation, limit ?? int.MaxValue));
            terminal.WriteJson(new { Pairs = pairs });
            return;
        }

        foreach (var explanation in explanations)
        {
            ExplainOutput.Print(terminal, explanation, listing.Limit);
        }
    }

    private ExplainedPair Explain(AnalysisInput input, Pair pair, Listing listing, SolveOptions options)
    {
        T RunWithinBudgetShare<T>(Func<CancellationToken, T> compute)
        {
            using var budget = new TimeBudget(input.Settings.Budget / BudgetShares, time, CancellationToken.None);
            return compute(budget.Token);
        }

        var figures = input.CentralFigures;
        var explainer = new PairExplainer(input.Network, pair);
        var cuts = RunWithinBudgetShare(token => explainer.Cuts(figures, listing, token));
        var paths = RunWithinBudgetShare(token => explainer.Paths(figures, listing, token));
        var singlePointsOfFailure = explainer.SinglePointsOfFailure(figures);

        var isSmallNetwork = input.Network.Components.Count <= MaxComponentsForExactImportance;
        var importanceOptions = isSmallNetwork ? options with { Tolerance = 0 } : options;
        var dependence = RunWithinBudgetShare(token =>
            new PairSolver(input.Network, pair).Explain(figures, importanceOptions, token)
        );
        var result = input.ServiceResults.GetValueOrDefault(pair)
            ?? RunWithinBudgetShare(token =>
                BlackHoleAdjustment.Apply(
                    new PairSolver(input.Network, pair).Solve(input.UncertainFigures, options, token),
                    figures,
                    pair
                )
            );
        return new ExplainedPair(pair, cuts, paths, singlePointsOfFailure, dependence, result)
        {
            LeftOutPaths = LeftOutPathReport.Find(input.Network, pair),
        };
    }
}
