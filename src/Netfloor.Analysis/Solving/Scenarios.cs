using Netfloor.Analysis.Models;

namespace Netfloor.Analysis.Solving;

/// <summary>Solves a model's pairs with some components taken out, apart from the service's own solvers.</summary>
/// <param name="Model">The network.</param>
/// <param name="Pairs">One whose ends the network lacks is promised nothing.</param>
/// <param name="Settings">The budget is for each pair and scenario.</param>
/// <param name="Time">The clock.</param>
/// <param name="Stop">Ends the work with an exception.</param>
internal sealed record Scenarios(
    NetworkModel Model,
    IReadOnlyList<Pair> Pairs,
    AnalysisSettings Settings,
    TimeProvider Time,
    CancellationToken Stop
)
{
    public static PairResult NoSuchPair { get; } =
        new(Bounds.Unknown, 1, Exact: false, WithinTolerance: false)
        {
            Note = "an end of the pair is not in the network",
        };

    /// <summary>Work in the background leaves the other cores to the live bound.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Taken out in every scenario.</summary>
    public IReadOnlyList<ComponentId> Failed { get; init; } = [];

    /// <summary>By pair: what a service has found for this very model with nothing more down, which stands in place of solving it again.</summary>
    public (NetworkModel? Model, IReadOnlyDictionary<Pair, PairResult>? Results) Served { get; init; }

    public PairResult? ServedFor(Pair pair) =>
        ReferenceEquals(Served.Model, Model) ? Served.Results!.GetValueOrDefault(pair) : null;

    public static bool IsIn(Network network, Pair pair) =>
        pair.Ends.Skip(1).Any() && pair.Ends.All(end => network.Contains(ComponentId.Node(end)));

    /// <summary>Solves one pair with any components down. Serves one thread at a time.</summary>
    public Func<IReadOnlyCollection<ComponentId>, PairResult> SolverOf(Pair pair)
    {
        var solver = IsIn(Model.Network, pair) ? new PairSolver(Model.Network, pair) : null;
        return down =>
        {
            Stop.ThrowIfCancellationRequested();
            if (down.Count == 0 && ServedFor(pair) is { } served)
            {
                return served;
            }

            using var budget = new Budget(Settings.Budget, Time, Stop);
            return solver?.Solve(Model.Figures.WithDown([.. Failed, .. down]), Settings.Solve, budget.Token)
                ?? NoSuchPair;
        };
    }

    public T[] ForEachPair<T>(Func<Pair, Func<IReadOnlyCollection<ComponentId>, PairResult>, T> work) =>
        SolverThreads.Map(Pairs, Threads, pair => work(pair, SolverOf(pair)));

    public PairResult[] Solve() => ForEachPair((_, solve) => solve([]));

    /// <summary>The model as a file of stated figures that promises its pairs no more than the model does.</summary>
    public NetworkSpec AsStated(IReadOnlyList<ComponentId> down) =>
        Model.AsStated(atLimits: true, Model.Lessons is null ? Pairs : Pairs.Zip(Solve(), NetworkModel.Carrying), down);
}
