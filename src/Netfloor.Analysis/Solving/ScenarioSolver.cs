using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Solving;

/// <summary>Solves a model's pairs with some components taken out, apart from the service's own solvers.</summary>
/// <param name="Model">The network.</param>
/// <param name="Pairs">One whose ends the network lacks is promised nothing.</param>
/// <param name="Settings">The budget is for each pair and scenario.</param>
/// <param name="Time">The clock.</param>
/// <param name="CancellationToken">Ends the work with an exception.</param>
internal sealed record ScenarioSolver(
    NetworkModel Model,
    IReadOnlyList<Pair> Pairs,
    AnalysisSettings Settings,
    TimeProvider Time,
    CancellationToken CancellationToken
)
{
    public static PairResult MissingEndResult { get; } =
        new(Bounds.Unknown, 1, Exact: false, WithinTolerance: false)
        {
            Note = "an end of the pair is not in the network",
        };

    /// <summary>Work in the background leaves the other cores to the live bound.</summary>
    public int MaxThreads { get; init; } = Environment.ProcessorCount;

    /// <summary>Taken out in every scenario.</summary>
    public IReadOnlyList<ComponentId> FailedComponents { get; init; } = [];

    /// <summary>By pair: what a service has found for this very model with nothing more down, which stands in place of solving it again.</summary>
    public (NetworkModel? Model, IReadOnlyDictionary<Pair, PairResult>? Results) ServiceResults { get; init; }

    public PairResult? GetServiceResult(Pair pair) =>
        ReferenceEquals(ServiceResults.Model, Model) ? ServiceResults.Results!.GetValueOrDefault(pair) : null;

    public static bool HasAllEnds(Network network, Pair pair) =>
        pair.Ends.Skip(1).Any() && pair.Ends.All(end => network.Contains(ComponentId.Node(end)));

    /// <summary>Solves one pair with any components down. Serves one thread at a time.</summary>
    public Func<IReadOnlyCollection<ComponentId>, PairResult> CreateSolveFunction(Pair pair)
    {
        var solver = HasAllEnds(Model.Network, pair) ? new PairSolver(Model.Network, pair) : null;
        return down =>
        {
            CancellationToken.ThrowIfCancellationRequested();
            if (down.Count == 0 && GetServiceResult(pair) is { } served)
            {
                return served;
            }

            using var budget = new TimeBudget(Settings.Budget, Time, CancellationToken);
            return solver?.Solve(
                Model.Figures.WithDown([.. FailedComponents, .. down]),
                Settings.SolveOptions,
                budget.Token
            )
                ?? MissingEndResult;
        };
    }

    public T[] ForEachPair<T>(Func<Pair, Func<IReadOnlyCollection<ComponentId>, PairResult>, T> work) =>
        SolverThreads.Map(Pairs, MaxThreads, pair => work(pair, CreateSolveFunction(pair)));

    public PairResult[] SolveAllPairs() => ForEachPair((_, solve) => solve([]));

    /// <summary>The model as a file of stated figures that promises its pairs no more than the model does.</summary>
    public NetworkSpec ToStatedSpec(IReadOnlyList<ComponentId> down) =>
        Model.ToStatedSpec(
            atLimits: true,
            Model.HistoryEstimates is null ? Pairs : Pairs.Zip(SolveAllPairs(), NetworkModel.WithCommonCauseAllowance),
            down
        );
}
