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
    private static readonly Syntax<Remedy> Kind = Syntax.OneOf(
        Array.ConvertAll(Enum.GetValues<Remedy>(), remedy => ($"{remedy}".ToLowerInvariant(), remedy))
    );

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command(
            "advise",
            "Rank what to fix or add, list the failures that matter, and plan how to reach the targets."
        );
        var (options, json) = (new StudyOptions(command), Options.Json());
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
        var improve = Options.Value(
            "--improve-by",
            "X",
            Factor,
            "How many times less often an improved component fails. Default: 10."
        );
        var repair = Options.Value(
            "--repair-by",
            "X",
            Factor,
            "How many times faster a repair can be made. Default: 2."
        );
        var cost = Options.Value(
            "--step-cost",
            "X",
            Syntax.Amount,
            "What the plan reckons for a step with no cost. Default: as much as the dearest candidate."
        );
        var limit = Options.Value(
            "--limit",
            "N",
            Syntax.Whole(1, 10_000),
            "The most steps, and double failures, for each pair. Default: 5."
        );
        var length = Options.Value(
            "--max-steps",
            "N",
            Syntax.Whole(0, 100),
            "The most steps in the plan. Default: 10."
        );
        var write = new Option<string>("--write")
        {
            Description = "Write the network as it is after the plan, to a new file.",
            HelpName = "FILE",
        };
        command
            .With([candidates, actions, improve, repair, cost, limit, length, write, json])
            .SetAction(given =>
            {
                var (study, target) = (
                    options.Read(given, terminal, time),
                    given.GetValue(write) is { } path ? NewFile.Check(path) : null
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
                    UnknownCost = given.GetValue(cost) is > 0 and { } each ? each : means.UnknownCost,
                };

                var scenarios = study.Scenarios(time);
                var advice = study.ForEachPair(terminal, time, (pair, _) =>
                    Adviser.Advise(scenarios, pair, means, given.GetValue(limit) ?? 5)
                );
                var awaiting = advice
                    .Where(next => Adviser.WantsEvidence(next.Pair, next.Result))
                    .Select(next => next.Pair)
                    .ToList();
                var plan = new Planner(scenarios, means, awaiting).Find(given.GetValue(length) ?? 10);
                var proofs = study.Proofs([.. advice.Select(next => next.Result)], time);
                if (target is not null)
                {
                    var after = scenarios with { Model = plan.Stages.Count > 0 ? plan.Stages[^1].Model : study.Model };
                    File.WriteAllText(target, NetworkSpecWriter.Yaml(after.AsStated(down: [])));
                }

                if (given.GetValue(json))
                {
                    terminal.Json(AdviceOutput.Describe(study.Model, advice, plan, proofs));
                    return;
                }

                Array.ForEach(advice, pair =>
                    AdviceOutput.Print(terminal, pair, proofs.GetValueOrDefault(pair.Pair.Name))
                );
                AdviceOutput.Print(terminal, plan);
            });
        return command;
    }

    private static HashSet<Remedy> Remedies(string? list, string option) =>
        list is null
            ? [.. Enum.GetValues<Remedy>()]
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
        Study study,
        SourceOptions source,
        ParseResult given,
        Terminal terminal
    )
    {
        var problems = new Problems(file);
        var names = new LinkNames();
        var network = study.Network;
        var (document, _) = NetworkFormats.Read(
            NetworkFormats.TextOf(problems, source.Encoding(given), []),
            problems,
            []
        );
        var spec = NetworkSpecReader.ReadFile(
            document is DocList list ? new DocMap(1, [new DocEntry(1, "links", list)]) : document,
            problems
        );
        spec = source.Complete(
            given,
            NetworkSpec.Empty with
            {
                Links = spec.Links,
                Cuts = spec.Cuts.PerKmYear is null ? study.Model.Spec.Cuts : spec.Cuts,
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
                problems.Add(
                    link.Line,
                    $"the network has no {id}",
                    Spelling.Suggest(
                        id.Name,
                        network
                            .Components.Where(other => other.Kind == id.Kind && problems.Count < 50)
                            .Select(other => other.Name),
                        "add it to the network"
                    )
                );
            }
        }

        terminal.Warn(problems.Warnings);
        problems.ThrowIfAny();
        network.Links.ToList().ForEach(link => names.Unique(link.Name));
        return
        [
            .. spec.Links.Select(link =>
                LinkClasses.Priced(link, study.Model.Spec) with
                {
                    Name = names.Unique(link.Name),
                }
            ),
        ];
    }
}
