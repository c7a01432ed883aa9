using System.CommandLine;
using Netfloor.Analysis.Review;
using Netfloor.Arguments;
using Netfloor.Output;
using Netfloor.Web.Reports;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor analyze</c>, which computes lower and upper bounds on the availability of each pair. If there
/// is an outage history, it also shows the estimates and any suspected shared risk groups.
/// </summary>
internal sealed class AnalyzeCommand(Terminal terminal, TimeProvider time)
{
    private readonly AnalysisInputOptions _input = new();
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command("analyze", "Bound the availability of each pair in a network file.");
        _input.AddTo(command);
        command.Add(_json);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parseResult)
    {
        var input = _input.Read(parseResult, terminal, time);
        var analyses = input.MapPairs(terminal, time, (pair, options) => Analyze(input, pair, options));
        var networkIndex = input.Settings.IndexWeights.NetworkIndex(
            analyses.Select(analysis => (analysis.Result.Unavailability, analysis.Pair.Weight))
        );
        var suspectedGroups = FindSuspectedGroups(input, analyses);
        if (parseResult.GetValue(_json))
        {
            var hasHistory = input.History is not null;
            terminal.WriteJson(
                new
                {
                    Pairs = analyses.Select(analysis => AnalyzeOutput.ToJson(analysis, input.Settings)),
                    NetworkIndex = networkIndex,
                    WorstPairs = AnalyzeOutput.SelectWorst(analyses).Select(analysis => analysis.Pair.Name),
                    Components = hasHistory ? ComponentReport.ListComponents(input.Model) : null,
                    SuspectedRiskGroups = suspectedGroups,
                    Unmatched = hasHistory ? input.UnmatchedRows : null,
                }
            );
            return;
        }

        AnalyzeOutput.Print(terminal, analyses, networkIndex);
        if (suspectedGroups is not null)
        {
            EvidenceOutput.Print(terminal, input.Model);
            SuspectedGroupOutput.Print(terminal, suspectedGroups);
        }
    }

    private AnalyzedPair Analyze(AnalysisInput input, Pair pair, SolveOptions options)
    {
        var startTimestamp = time.GetTimestamp();
        using var budget = new TimeBudget(input.Settings.Budget, time, CancellationToken.None);
        var minCutSize = new PairExplainer(input.Network, pair).SmallestCutSize(input.CentralFigures, budget.Token);
        var solver = new PairSolver(input.Network, pair);
        var result = input.ServiceResults.GetValueOrDefault(pair)
            ?? BlackHoleAdjustment.Apply(
                solver.Solve(input.UncertainFigures, options, budget.Token),
                input.CentralFigures,
                pair
            );
        var dependence = input.HasRepairTimes ? solver.Explain(input.CentralFigures, options, budget.Token) : null;
        return new AnalyzedPair(pair, result, minCutSize, dependence, time.GetElapsedTime(startTimestamp))
        {
            LeftOutPaths = LeftOutPathReport.Find(input.Network, pair),
        };
    }

    /// <summary>Finds components that fail together unusually often. Returns null if there is no history.</summary>
    private List<SuspectReport>? FindSuspectedGroups(AnalysisInput input, AnalyzedPair[] analyses)
    {
        if (input.History is null)
        {
            return null;
        }

        var groups = SuspectedGroup.Find(
            input.History,
            input.CreateScenarioSolver(time),
            [.. analyses.Select(analysis => analysis.Result.Unavailability)]
        );
        return groups.ConvertAll(group => SuspectReport.Create(group, input.Model));
    }
}
