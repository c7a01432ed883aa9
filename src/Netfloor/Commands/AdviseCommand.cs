using System.CommandLine;
using Netfloor.Analysis.Planning;
using Netfloor.Arguments;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class AdviseCommand
{
    private static readonly Syntax<double> Factor = new("a number above 1, such as 2", text =>
        Syntax.Amount.Parse(text) is > 1 and var factor ? factor : null
    );
    private static readonly Syntax<ImprovementKind> Kind = Syntax.OneOf(
        Array.ConvertAll(Enum.GetValues<ImprovementKind>(), remedy => ($"{remedy}".ToLowerInvariant(), remedy))
    );

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command(
            "advise",
            "Rank what to fix or add, list the failures that matter, and plan how to reach the targets."
        );
        var (options, json) = (new AnalysisInputOptions(command), CommonOptions.Json());
        var candidates = new Option<string>("--candidates")
        {
            Description =
                "The links that may be added, each with a 'cost', as a network in any format. Default: some near the weakest cuts.",
            HelpName = "FILE",
        };
        var actions = new Option<string>("--actions")
        {
            Description = "The kinds of step, with commas between. Default: improve,repair,separate,add.",
            HelpName = "LIST",
        };
        var improve = CommonOptions.Parsed(
            "--improve-by",
            "X",
            Factor,
            "How many times less often an improved component fails. Default: 10."
        );
        var repair = CommonOptions.Parsed(
            "--repair-by",
            "X",
            Factor,
            "How many times faster a repair can be made. Default: 2."
        );
        var cost = CommonOptions.Parsed(
            "--step-cost",
            "X",
            Syntax.Amount,
            "What the plan reckons for a step with no cost. Default: as much as the dearest candidate."
        );
        var limit = CommonOptions.Parsed(
            "--limit",
            "N",
            Syntax.WholeNumber(1, 10_000),
            "The most steps, and double failures, for each pair. Default: 5."
        );
        var length = CommonOptions.Parsed(
            "--max-steps",
            "N",
            Syntax.WholeNumber(0, 100),
            "The most steps in the plan. Default: 10."
        );
        var write = new Option<string>("--write")
        {
            Description = "Write the network as it is after the plan, to a new file.",
            HelpName = "FILE",
        };
        command
            .WithOptions([candidates, actions, improve, repair, cost, limit, length, write, json])
            .SetAction(given =>
            {
                var (study, target) = (
                    options.Read(given, terminal, time),
                    given.GetValue(write) is { } path ? NewFile.Validate(path) : null
                );
                var links = given.GetValue(candidates) is { } file
                    ? Candidates(file, study, options.Source, given, terminal)
                    : null;
                var means = new AdviceOptions(
                    Remedies(given.GetValue(actions), actions.Name),
                    links,
                    given.GetValue(improve) ?? 10,
                    given.GetValue(repair) ?? 2
                );
                means = means with
                {
                    DefaultCost = given.GetValue(cost) is > 0 and { } each ? each : means.DefaultCost,
                };

                var scenarios = study.CreateScenarios(time);
                var advice = study.MapPairs(terminal, time, (pair, _) =>
                    Adviser.Advise(scenarios, pair, means, given.GetValue(limit) ?? 5)
                );
                var awaiting = advice
                    .Where(next => Adviser.NeedsMoreEvidence(next.Pair, next.Result))
                    .Select(next => next.Pair)
                    .ToList();
                var plan = new ImprovementPlanner(scenarios, means, awaiting).FindPlan(given.GetValue(length) ?? 10);
                var proofs = study.EstimateTimesToProve([.. advice.Select(next => next.Result)], time);
                if (target is not null)
                {
                    var after = scenarios with { Model = plan.Stages.Count > 0 ? plan.Stages[^1].Model : study.Model };
                    File.WriteAllText(target, NetworkSpecWriter.ToYaml(after.ToStatedSpec(down: [])));
                }

                if (given.GetValue(json))
                {
                    terminal.WriteJson(AdviceOutput.ToJson(study.Model, advice, plan, proofs));
                    return;
                }

                Array.ForEach(advice, pair =>
                    AdviceOutput.Print(terminal, pair, proofs.GetValueOrDefault(pair.Pair.Name))
                );
                AdviceOutput.Print(terminal, plan);
            });
        return command;
    }

    private static HashSet<ImprovementKind> Remedies(string? list, string option) =>
        list is null
            ? [.. Enum.GetValues<ImprovementKind>()]
            :
            [
                .. list.Split(',')
                    .Select(name =>
                        Kind.Parse(name)
                        ?? throw new InputException(
                            option,
                            $"{Spelling.Quote(name)} is not a kind of step",
                            $"Write {Kind.Expected}"
                        )
                    ),
            ];

    private static List<LinkSpec> Candidates(
        string file,
        AnalysisInput study,
        NetworkSourceOptions source,
        ParseResult given,
        Terminal terminal
    )
    {
        var problems = new ProblemCollector(file);
        var names = new LinkNameGenerator();
        var network = study.Network;
        var (document, _) = NetworkFormats.Read(
            NetworkFormats.ReadText(problems, source.GetEncoding(given), []),
            problems,
            []
        );
        var spec = NetworkSpecReader.ReadFile(
            document is DocList list ? new DocMap(1, [new DocEntry(1, "links", list)]) : document,
            problems
        );
        spec = source.FillMissingFigures(
            given,
            NetworkSpec.Empty with
            {
                Links = spec.Links,
                CableCuts = spec.CableCuts.PerKmYear is null ? study.Model.Spec.CableCuts : spec.CableCuts,
            }
        );
        spec = study.History is null ? NetworkFile.RequireFigures(spec, problems) : spec;
        foreach (var link in spec.Links)
        {
            foreach (
                var id in new[] { link.From, link.To }
                    .OfType<string>()
                    .Select(ComponentId.Node)
                    .Concat(link.RiskGroups.Select(ComponentId.Group))
                    .Where(id => !network.Contains(id))
            )
            {
                problems.AddError(
                    link.Line,
                    $"the network has no {id}",
                    Spelling.Suggest(
                        id.Name,
                        network
                            .Components.Where(other => other.Kind == id.Kind && problems.ErrorCount < 50)
                            .Select(other => other.Name),
                        "add it to the network"
                    )
                );
            }
        }

        terminal.WriteWarnings(problems.Warnings);
        problems.ThrowIfErrors();
        network.Links.ToList().ForEach(link => names.MakeUnique(link.Name));
        return
        [
            .. spec.Links.Select(link =>
                LinkClasses.WithTypicalFigures(link, study.Model.Spec) with
                {
                    Name = names.MakeUnique(link.Name),
                }
            ),
        ];
    }
}
