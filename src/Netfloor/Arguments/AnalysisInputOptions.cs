using System.CommandLine;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>The arguments of every command that works on the pairs of a network.</summary>
internal sealed class AnalysisInputOptions
{
    private readonly PairOptions _pairs = new();
    private readonly SolverOptions _solving = new();
    private readonly Option<string[]> _fail = new("--fail")
    {
        Description = "Take a component out, to ask what if. Repeatable.",
        HelpName = "COMPONENT",
    };

    public AnalysisInputOptions(Command command)
    {
        command.Add(Source.FileArgument);
        command.WithOptions([.. _pairs.All, _fail, .. _solving.All, .. Source.All]);
    }

    public NetworkSourceOptions Source { get; } = new();

    public AnalysisInput Read(ParseResult given, Terminal terminal, TimeProvider time, bool needsPairs = true)
    {
        var settings = _solving.Read(given);
        // Only the auto method can carry a margin, so any other takes a service's model with every figure stated.
        var source = (settings.SolveOptions.Method == Method.Auto ? Source.ReadServiceModel(given, terminal) : null)
            ?? Source.Read(given, terminal, time);
        var (name, model, past, unmatched) = source;
        var pairs = _pairs.Read(given, model.Spec, model.Network);

        if (past is not null)
        {
            var findings = new ProblemCollector(name);
            model.WarnOfContradictions(findings);
            terminal.WriteWarnings(findings.Warnings);
        }

        var names = new ComponentNameResolver(model.Network.Components);
        var (failed, isLive) = (
            (given.GetValue(_fail) ?? []).Select(text => names.Resolve(text, _fail.Name)).ToList(),
            Source.IsLive(given)
        );
        var served =
            source.Snapshot is { } snapshot && failed.Count == 0 && !_solving.HasTolerance(given)
                ? Served(snapshot, model, pairs, isLive)
                : [];
        return pairs.Count == 0 && needsPairs
                ? throw new InputException(
                    name,
                    "there are no pairs to work on",
                    model.Network.Nodes.Count < 2
                        ? "Add a second node"
                        : "List some under 'pairs', or pass --pair A B or --all-pairs"
                )
            : model.Figures.Count > 0 && settings.SolveOptions.Method != Method.Auto
                ? throw new InputException(
                    "--method",
                    "only the auto method can carry the margin for estimated figures",
                    "Leave it out"
                )
            : new AnalysisInput(
                model,
                [.. failed.Union(isLive ? source.Snapshot?.GetUnavailableComponents() ?? [] : [])],
                pairs,
                settings
            )
            {
                History = past,
                UnmatchedRows = unmatched,
                ServiceResults = served,
                HistoryWindow = source.Snapshot is { Counting.WindowSeconds: var seconds }
                    ? TimeSpan.FromSeconds(seconds)
                    : null,
            };
    }

    // A pair is the service's own if it asks the same, whatever its name and target.
    private static Dictionary<Pair, PairResult> Served(
        ModelSnapshot snapshot,
        NetworkModel model,
        IEnumerable<Pair> pairs,
        bool isLive
    )
    {
        var own = model
            .Spec.Pairs.Select(entry => entry.Pair)
            .Where(pair => snapshot.Results.ContainsKey(pair.Name))
            .ToLookup(pair => string.Join('\n', pair.Ends));
        return (
            from pair in pairs.Distinct()
            let twin = own[string.Join('\n', pair.Ends)]
                .OrderByDescending(other => other.Name == pair.Name)
                .FirstOrDefault(other =>
                    ViewSolver.AreSamePair(
                        other with
                        {
                            Name = pair.Name,
                            TargetUnavailability = pair.TargetUnavailability,
                            Weight = pair.Weight,
                        },
                        pair
                    )
                )
            where twin is not null
            select (pair, snapshot.Results[twin.Name][isLive ? 1 : 0].ToResult())
        ).ToDictionary();
    }
}
