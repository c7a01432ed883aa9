using System.CommandLine;
using Netfloor.Analysis.Planning;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor advise</c>, which ranks the improvements that would help each pair, and then searches for one
/// sequence of improvements that brings all pairs to their targets.
/// </summary>
internal sealed class AdviseCommand(Terminal terminal, TimeProvider time)
{
    private const double DefaultImproveFactor = 10;
    private const double DefaultRepairFactor = 2;
    private const int DefaultLimit = 5;
    private const int DefaultMaxSteps = 10;

    private static readonly Syntax<double> FactorSyntax = new("a number above 1, such as 2", ParseFactor);
    private static readonly Syntax<ImprovementKind> KindSyntax =
        CommonOptions.CreateLowerCaseEnumSyntax<ImprovementKind>();

    private readonly AnalysisInputOptions _input = new();
    private readonly Option<string> _candidates = new("--candidates")
    {
        Description =
            "The links that may be added, each with a 'cost', as a network in any format. "
            + "Default: some near the weakest cuts.",
        HelpName = "FILE",
    };
    private readonly Option<string> _actions = new("--actions")
    {
        Description = "The kinds of step, with commas between. Default: improve,repair,separate,add.",
        HelpName = "LIST",
    };
    private readonly Option<double?> _improveBy = CommonOptions.CreateParsed(
        "--improve-by",
        "X",
        FactorSyntax,
        $"How many times less often an improved component fails. Default: {DefaultImproveFactor}."
    );
    private readonly Option<double?> _repairBy = CommonOptions.CreateParsed(
        "--repair-by",
        "X",
        FactorSyntax,
        $"How many times faster a repair can be made. Default: {DefaultRepairFactor}."
    );
    private readonly Option<double?> _stepCost = CommonOptions.CreateParsed(
        "--step-cost",
        "X",
        Syntax.Amount,
        "What the plan reckons for a step with no cost. Default: as much as the dearest candidate."
    );
    private readonly Option<int?> _limit = CommonOptions.CreateParsed(
        "--limit",
        "N",
        Syntax.WholeNumber(1, 10_000),
        $"The most steps, and double failures, for each pair. Default: {DefaultLimit}."
    );
    private readonly Option<int?> _maxSteps = CommonOptions.CreateParsed(
        "--max-steps",
        "N",
        Syntax.WholeNumber(0, 100),
        $"The most steps in the plan. Default: {DefaultMaxSteps}."
    );
    private readonly Option<string> _write = new("--write")
    {
        Description = "Write the network as it is after the plan, to a new file.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command(
            "advise",
            "Rank what to fix or add, list the failures that matter, and plan how to reach the targets."
        );
        _input.AddTo(command);
        command.AddOptions([_candidates, _actions, _improveBy, _repairBy, _stepCost, _limit, _maxSteps, _write, _json]);
        command.SetAction(Run);
        return command;
    }

    private static double? ParseFactor(string text)
    {
        var factor = Syntax.Amount.Parse(text);
        return factor > 1 ? factor : null;
    }

    private void Run(ParseResult parseResult)
    {
        var input = _input.Read(parseResult, terminal, time);
        var outputPath = parseResult.GetValue(_write) is { } path ? NewFile.Validate(path) : null;
        var options = ReadAdviceOptions(parseResult, input);
        var limit = parseResult.GetValue(_limit) ?? DefaultLimit;

        var solver = input.CreateScenarioSolver(time);
        var adviceByPair = input.MapPairs(terminal, time, (pair, _) => Adviser.Advise(solver, pair, options, limit));
        var awaitingEvidence = adviceByPair
            .Where(advice => Adviser.NeedsMoreEvidence(advice.Pair, advice.Result))
            .Select(advice => advice.Pair)
            .ToList();
        var planner = new ImprovementPlanner(solver, options, awaitingEvidence);
        var plan = planner.FindPlan(parseResult.GetValue(_maxSteps) ?? DefaultMaxSteps);
        var timesToProve = input.EstimateTimesToProve([.. adviceByPair.Select(advice => advice.Result)], time);
        if (outputPath is not null)
        {
            var finalModel = plan.Stages.Count > 0 ? plan.Stages[^1].Model : input.Model;
            var finalSpec = (solver with { Model = finalModel }).ToStatedSpec(down: []);
            File.WriteAllText(outputPath, NetworkSpecWriter.ToYaml(finalSpec));
        }

        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(AdviceJson.Create(input.Model, adviceByPair, plan, timesToProve));
            return;
        }

        foreach (var advice in adviceByPair)
        {
            AdviceOutput.PrintPair(terminal, advice, timesToProve.GetValueOrDefault(advice.Pair.Name));
        }

        AdviceOutput.PrintPlan(terminal, plan);
    }

    private AdviceOptions ReadAdviceOptions(ParseResult parseResult, AnalysisInput input)
    {
        var candidateLinks = parseResult.GetValue(_candidates) is { } path
            ? CandidateLinkFile.Read(path, input, _input.Source, parseResult, terminal)
            : null;
        var options = new AdviceOptions(
            ReadAllowedKinds(parseResult),
            candidateLinks,
            parseResult.GetValue(_improveBy) ?? DefaultImproveFactor,
            parseResult.GetValue(_repairBy) ?? DefaultRepairFactor
        );
        var stepCost = parseResult.GetValue(_stepCost);
        return stepCost > 0 ? options with { DefaultCost = stepCost.Value } : options;
    }

    private HashSet<ImprovementKind> ReadAllowedKinds(ParseResult parseResult)
    {
        var list = parseResult.GetValue(_actions);
        if (list is null)
        {
            return [.. Enum.GetValues<ImprovementKind>()];
        }

        return [.. list.Split(',').Select(ParseKind)];
    }

    private ImprovementKind ParseKind(string name) =>
        KindSyntax.Parse(name)
        ?? throw new InputException(
            _actions.Name,
            $"{Spelling.Quote(name)} is not a kind of step",
            $"Write {KindSyntax.Expected}"
        );
}
