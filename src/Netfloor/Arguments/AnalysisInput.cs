using Netfloor.Analysis.Review;
using Netfloor.Formats.Importing;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>What an offline command was asked about.</summary>
/// <param name="Model">The network as it was described.</param>
/// <param name="FailedComponents">What is taken out of it.</param>
/// <param name="Pairs">The pairs in question.</param>
/// <param name="Settings">How to solve them.</param>
internal sealed record AnalysisInput(
    NetworkModel Model,
    IReadOnlyList<ComponentId> FailedComponents,
    IReadOnlyList<Pair> Pairs,
    AnalysisSettings Settings
)
{
    /// <summary>With the margin, and with what has failed taken out.</summary>
    public UncertainFigures UncertainFigures { get; } = Model.Figures.WithDown(FailedComponents);

    public Figures CentralFigures => UncertainFigures.Central;

    public Network Network => Model.Network;

    /// <summary>Null without outages.</summary>
    public NetworkHistory? History { get; init; }

    public IReadOnlyList<UnmatchedSubject> UnmatchedRows { get; init; } = [];

    /// <summary>A service's own results for those of the pairs that it has.</summary>
    public IReadOnlyDictionary<Pair, PairResult> ServiceResults { get; init; } = new Dictionary<Pair, PairResult>();

    /// <summary>How far back a service's estimates look. Null for a file.</summary>
    public TimeSpan? HistoryWindow { get; init; }

    public bool HasRepairTimes { get; } =
        Model.Network.Components.Any(component => Model.CentralFigures[component].RepairSeconds is not null);

    public ScenarioSolver CreateScenarios(TimeProvider time) =>
        new(Model, Pairs, Settings, time, CancellationToken.None)
        {
            FailedComponents = FailedComponents,
            ServiceResults = (Model, ServiceResults),
        };

    /// <summary>By name, for those of the pairs that are unproven. A file's history may grow as long as it likes, within reason.</summary>
    public Dictionary<string, Proof> EstimateTimesToProve(IReadOnlyList<PairResult> results, TimeProvider time) =>
        History is null
            ? []
            : Proof.EstimateForUnprovenPairs(
                History,
                HistoryWindow ?? TimeSpan.FromDays(3650),
                CreateScenarios(time),
                results
            );

    /// <summary>Works on the pairs side by side, and shows progress on a terminal.</summary>
    public T[] MapPairs<T>(Terminal terminal, TimeProvider time, Func<Pair, SolveOptions, T> work)
    {
        using var progress = new ProgressLine(terminal, time, Pairs.Count, "pairs");
        return SolverThreads.Map(Pairs, pair =>
        {
            var result = work(
                pair,
                Settings.SolveOptions with
                {
                    Progress = bounds =>
                        progress.Detail =
                            $"{pair.Name}: unavailability {DisplayFormat.Number(bounds.Min)} to {DisplayFormat.Number(bounds.Max)}",
                }
            );
            progress.Advance();
            return result;
        });
    }
}
