using System.CommandLine;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>
/// Declares the command-line arguments that <c>analyze</c>, <c>explain</c>, <c>advise</c>, <c>draw</c> and
/// <c>convert</c> share, and reads them into an <see cref="AnalysisInput"/>.
/// </summary>
internal sealed class AnalysisInputOptions
{
    // A service's snapshot holds two results for each pair, at these positions.
    private const int DesignResultIndex = 0;
    private const int LiveResultIndex = 1;

    private readonly PairOptions _pairs = new();
    private readonly SolverOptions _solver = new();
    private readonly Option<string[]> _fail = new("--fail")
    {
        Description = "Take a component out, to ask what if. Repeatable.",
        HelpName = "COMPONENT",
    };

    public NetworkSourceOptions Source { get; } = new();

    public void AddTo(Command command)
    {
        command.Add(Source.FileArgument);
        command.AddOptions([.. _pairs.All, _fail, .. _solver.All, .. Source.All]);
    }

    /// <summary>Loads the network, selects the pairs, and prints any warnings about the input.</summary>
    /// <exception cref="InputException">An argument or an input file is invalid.</exception>
    public AnalysisInput Read(ParseResult parseResult, Terminal terminal, TimeProvider time, bool requiresPairs = true)
    {
        var settings = _solver.Read(parseResult);
        var isAutoMethod = settings.SolveOptions.Method == Method.Auto;

        // Only the auto method can handle the uncertainty of estimated figures. Any other method takes a service's
        // network with every figure stated, in place of its model and history.
        var loaded = isAutoMethod ? Source.ReadServiceModel(parseResult, terminal) : null;
        loaded ??= Source.Read(parseResult, terminal, time);
        var model = loaded.Model;
        var pairs = _pairs.Read(parseResult, model.Spec, model.Network);
        if (loaded.History is not null)
        {
            var problems = new ProblemCollector(loaded.Name);
            model.WarnOfContradictions(problems);
            terminal.WriteWarnings(problems.Warnings);
        }

        var failedByOption = ReadFailedComponents(parseResult, model.Network);
        if (pairs.Count == 0 && requiresPairs)
        {
            var fix =
                model.Network.Nodes.Count < 2
                    ? "Add a second node"
                    : "List some under 'pairs', or pass --pair A B or --all-pairs";
            throw new InputException(loaded.Name, "there are no pairs to work on", fix);
        }

        var hasEstimatedFigures = model.Figures.Count > 0;
        if (hasEstimatedFigures && !isAutoMethod)
        {
            throw new InputException(
                "--method",
                "only the auto method can carry the margin for estimated figures",
                "Leave it out"
            );
        }

        var isLive = Source.IsLive(parseResult);
        var snapshot = loaded.Snapshot;
        var unavailableNow = isLive && snapshot is not null ? snapshot.GetUnavailableComponents() : [];
        Dictionary<Pair, PairResult> serviceResults = [];
        if (snapshot is not null && failedByOption.Count == 0 && !_solver.HasTolerance(parseResult))
        {
            serviceResults = FindServiceResults(snapshot, model, pairs, isLive);
        }

        return new AnalysisInput(model, [.. failedByOption.Union(unavailableNow)], pairs, settings)
        {
            History = loaded.History,
            UnmatchedRows = loaded.UnmatchedRows,
            ServiceResults = serviceResults,
            HistoryWindow = snapshot is { Counting.WindowSeconds: var seconds } ? TimeSpan.FromSeconds(seconds) : null,
        };
    }

    /// <summary>Finds the service's own result for each requested pair that the service also monitors.</summary>
    private static Dictionary<Pair, PairResult> FindServiceResults(
        ModelSnapshot snapshot,
        NetworkModel model,
        IEnumerable<Pair> requestedPairs,
        bool isLive
    )
    {
        var servicePairsByEnds = model
            .Spec.Pairs.Select(entry => entry.Pair)
            .Where(pair => snapshot.Results.ContainsKey(pair.Name))
            .ToLookup(GetEndsKey);
        var results = new Dictionary<Pair, PairResult>();
        foreach (var requested in requestedPairs.Distinct())
        {
            // Of several equivalent pairs, the one with the requested name is preferred.
            var match = servicePairsByEnds[GetEndsKey(requested)]
                .OrderByDescending(servicePair => servicePair.Name == requested.Name)
                .FirstOrDefault(servicePair => AreEquivalent(servicePair, requested));
            if (match is not null)
            {
                results.Add(
                    requested,
                    snapshot.Results[match.Name][isLive ? LiveResultIndex : DesignResultIndex].ToResult()
                );
            }
        }

        return results;
    }

    private static string GetEndsKey(Pair pair) => string.Join('\n', pair.Ends);

    /// <summary>Tells whether two pairs are the same apart from their names, targets and weights.</summary>
    private static bool AreEquivalent(Pair servicePair, Pair requested)
    {
        var relabeled = servicePair with
        {
            Name = requested.Name,
            TargetUnavailability = requested.TargetUnavailability,
            Weight = requested.Weight,
        };
        return ViewSolver.AreSamePair(relabeled, requested);
    }

    private List<ComponentId> ReadFailedComponents(ParseResult parseResult, Network network)
    {
        var resolver = new ComponentNameResolver(network.Components);
        var names = parseResult.GetValue(_fail) ?? [];
        return [.. names.Select(name => resolver.Resolve(name, _fail.Name))];
    }
}
