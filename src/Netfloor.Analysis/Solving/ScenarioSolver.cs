using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Solving;

/// <summary>Computes one pair's bounds for a scenario in which the given components are down.</summary>
internal delegate PairResult SolveScenario(IReadOnlyCollection<ComponentId> down);

/// <summary>
/// Solves the pairs of a model for what-if scenarios, in which chosen components are down. It creates its own solvers,
/// and shares none with the service's live analysis.
/// </summary>
/// <param name="Model">The network and its figures.</param>
/// <param name="Pairs">
/// The pairs to solve. A pair with an end that is not in the network gets a lower bound of 0.
/// </param>
/// <param name="Settings">The solver settings. The time budget applies anew to each pair and scenario.</param>
/// <param name="Time">The clock that measures the budget.</param>
/// <param name="CancellationToken">Once it is cancelled, the next solve throws.</param>
internal sealed record ScenarioSolver(
    NetworkModel Model,
    IReadOnlyList<Pair> Pairs,
    AnalysisSettings Settings,
    TimeProvider Time,
    CancellationToken CancellationToken
)
{
    /// <summary>The result for a pair that has an end which is not in the network.</summary>
    public static PairResult MissingEndResult { get; } =
        new(Bounds.Unknown, 1, Exact: false, WithinTolerance: false)
        {
            Note = "an end of the pair is not in the network",
        };

    /// <summary>The number of threads to use. Background work lowers it, to leave cores for the live bounds.</summary>
    public int MaxThreads { get; init; } = Environment.ProcessorCount;

    /// <summary>The components that are down in every scenario.</summary>
    public IReadOnlyList<ComponentId> FailedComponents { get; init; } = [];

    /// <summary>
    /// Results that a running service has already computed, and the model that they belong to. They are used in place
    /// of a solve only for that same model instance, and only for the scenario with nothing further down.
    /// </summary>
    public (NetworkModel? Model, IReadOnlyDictionary<Pair, PairResult>? Results) ServiceResults { get; init; }

    public PairResult? GetServiceResult(Pair pair) =>
        ReferenceEquals(ServiceResults.Model, Model) ? ServiceResults.Results!.GetValueOrDefault(pair) : null;

    /// <summary>Returns whether the pair has at least two ends, and all of them are nodes of the network.</summary>
    public static bool HasAllEnds(Network network, Pair pair) =>
        pair.Ends.Skip(1).Any() && pair.Ends.All(end => network.Contains(ComponentId.Node(end)));

    /// <summary>
    /// Creates a function that solves one pair for any scenario. It reuses one solver, so it is not thread-safe.
    /// </summary>
    public SolveScenario CreateSolveFunction(Pair pair)
    {
        var solver = HasAllEnds(Model.Network, pair) ? new PairSolver(Model.Network, pair) : null;
        return down =>
        {
            CancellationToken.ThrowIfCancellationRequested();
            if (down.Count == 0 && GetServiceResult(pair) is { } serviceResult)
            {
                return serviceResult;
            }

            if (solver is null)
            {
                return MissingEndResult;
            }

            using var budget = new TimeBudget(Settings.Budget, Time, CancellationToken);
            var figures = Model.Figures.WithDown([.. FailedComponents, .. down]);
            return BlackHoleAdjustment.Apply(
                solver.Solve(figures, Settings.SolveOptions, budget.Token),
                figures.Central,
                pair
            );
        };
    }

    /// <summary>Solves one pair with nothing down beyond <see cref="FailedComponents"/>.</summary>
    public PairResult SolvePair(Pair pair)
    {
        var solve = CreateSolveFunction(pair);
        return solve(down: []);
    }

    /// <summary>Runs a function for each pair in parallel, and returns the results in the order of the pairs.</summary>
    public T[] ForEachPair<T>(Func<Pair, SolveScenario, T> work) =>
        SolverThreads.Map(Pairs, MaxThreads, pair => work(pair, CreateSolveFunction(pair)));

    public PairResult[] SolveAllPairs() => SolverThreads.Map(Pairs, MaxThreads, SolvePair);

    /// <summary>
    /// Converts the model to a spec of stated figures, under which no pair has a higher lower bound than in the model.
    /// </summary>
    public NetworkSpec ToStatedSpec(IReadOnlyList<ComponentId> down)
    {
        var pairs = Model.HistoryEstimates is null
            ? Pairs
            : Pairs.Zip(SolveAllPairs(), NetworkModel.WithCommonCauseAllowance);
        return Model.ToStatedSpec(atLimits: true, pairs, down);
    }
}
