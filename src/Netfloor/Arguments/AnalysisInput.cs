using Netfloor.Analysis.Review;
using Netfloor.Formats.Importing;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>
/// The network, pairs and solver settings that a command such as <c>analyze</c> was asked to work on.
/// </summary>
/// <param name="Model">The network as designed, with an availability figure for every component.</param>
/// <param name="FailedComponents">The components that count as down, because of --fail or --live.</param>
/// <param name="Pairs">The pairs of sites whose availability is wanted.</param>
/// <param name="Settings">The solver's method, tolerance and budget.</param>
internal sealed record AnalysisInput(
    NetworkModel Model,
    IReadOnlyList<ComponentId> FailedComponents,
    IReadOnlyList<Pair> Pairs,
    AnalysisSettings Settings
)
{
    // A history that comes from a file has no window, so it may grow to any reasonable length.
    private static readonly TimeSpan FileHistoryWindow = TimeSpan.FromDays(3650);

    /// <summary>The components' figures with their statistical uncertainty, and with the failed ones down.</summary>
    public UncertainFigures UncertainFigures { get; } = Model.Figures.WithDown(FailedComponents);

    /// <summary>The point estimates of <see cref="UncertainFigures"/>.</summary>
    public Figures CentralFigures => UncertainFigures.Central;

    public Network Network => Model.Network;

    /// <summary>The outage history that figures were estimated from, or null if all figures are stated.</summary>
    public NetworkHistory? History { get; init; }

    /// <summary>The subjects in the outage file that match no component.</summary>
    public IReadOnlyList<UnmatchedSubject> UnmatchedRows { get; init; } = [];

    /// <summary>Results that a running service has already computed, so that those pairs need no solving.</summary>
    public IReadOnlyDictionary<Pair, PairResult> ServiceResults { get; init; } = new Dictionary<Pair, PairResult>();

    /// <summary>How far back the service's estimates look, or null if the network came from a file.</summary>
    public TimeSpan? HistoryWindow { get; init; }

    public bool HasRepairTimes { get; } =
        Model.Network.Components.Any(component => Model.CentralFigures[component].RepairSeconds is not null);

    public ScenarioSolver CreateScenarioSolver(TimeProvider time) =>
        new(Model, Pairs, Settings, time, CancellationToken.None)
        {
            FailedComponents = FailedComponents,
            ServiceResults = (Model, ServiceResults),
        };

    /// <summary>Estimates how much more history without outages would prove each unproven target.</summary>
    /// <returns>The estimates by pair name. There are none if no figure was estimated from a history.</returns>
    public Dictionary<string, Proof> EstimateTimesToProve(IReadOnlyList<PairResult> results, TimeProvider time)
    {
        if (History is null)
        {
            return [];
        }

        return Proof.EstimateForUnprovenPairs(
            History,
            HistoryWindow ?? FileHistoryWindow,
            CreateScenarioSolver(time),
            results
        );
    }

    /// <summary>Runs a function on every pair in parallel, and shows the progress on the terminal.</summary>
    /// <returns>The results, in the order of <see cref="Pairs"/>.</returns>
    public T[] MapPairs<T>(Terminal terminal, TimeProvider time, Func<Pair, SolveOptions, T> processPair)
    {
        using var progress = new ProgressLine(terminal, time, Pairs.Count, "pairs");
        return SolverThreads.Map(Pairs, pair =>
        {
            var options = Settings.SolveOptions with
            {
                Progress = bounds => progress.Detail = FormatProgress(pair, bounds),
            };
            var result = processPair(pair, options);
            progress.Advance();
            return result;
        });
    }

    private static string FormatProgress(Pair pair, Bounds bounds) =>
        $"{pair.Name}: unavailability {DisplayFormat.Number(bounds.Min)} to {DisplayFormat.Number(bounds.Max)}";
}
