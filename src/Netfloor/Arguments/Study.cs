using Netfloor.Analysis.Review;
using Netfloor.Formats.Importing;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>What an offline command was asked about.</summary>
/// <param name="Model">The network as it was described.</param>
/// <param name="Failed">What is taken out of it.</param>
/// <param name="Pairs">The pairs in question.</param>
/// <param name="Settings">How to solve them.</param>
internal sealed record Study(
    NetworkModel Model,
    IReadOnlyList<ComponentId> Failed,
    IReadOnlyList<Pair> Pairs,
    AnalysisSettings Settings
)
{
    /// <summary>With the margin, and with what has failed taken out.</summary>
    public UncertainFigures Uncertain { get; } = Model.Figures.WithDown(Failed);

    public Figures Figures => Uncertain.Central;

    public Network Network => Model.Network;

    /// <summary>Null without outages.</summary>
    public CountedHistory? History { get; init; }

    public IReadOnlyList<Unmatched> Unmatched { get; init; } = [];

    /// <summary>A service's own results for those of the pairs that it has.</summary>
    public IReadOnlyDictionary<Pair, PairResult> Served { get; init; } = new Dictionary<Pair, PairResult>();

    /// <summary>How far back a service's estimates look. Null for a file.</summary>
    public TimeSpan? Window { get; init; }

    public bool HasRepairTimes { get; } =
        Model.Network.Components.Any(component => Model.Central[component].RepairSeconds is not null);

    public Scenarios Scenarios(TimeProvider time) =>
        new(Model, Pairs, Settings, time, CancellationToken.None) { Failed = Failed, Served = (Model, Served) };

    /// <summary>By name, for those of the pairs that are unproven. A file's history may grow as long as it likes, within reason.</summary>
    public Dictionary<string, Proof> Proofs(IReadOnlyList<PairResult> results, TimeProvider time) =>
        History is null ? [] : Proof.Of(History, Window ?? TimeSpan.FromDays(3650), Scenarios(time), results);

    /// <summary>Works on the pairs side by side, and shows progress on a terminal.</summary>
    public T[] ForEachPair<T>(Terminal terminal, TimeProvider time, Func<Pair, SolveOptions, T> work)
    {
        using var progress = new ProgressLine(terminal, time, Pairs.Count, "pairs");
        return SolverThreads.Map(Pairs, pair =>
        {
            var result = work(
                pair,
                Settings.Solve with
                {
                    Progress = bounds =>
                        progress.Detail =
                            $"{pair.Name}: unavailability {Readable.Number(bounds.Min)} to {Readable.Number(bounds.Max)}",
                }
            );
            progress.Advance();
            return result;
        });
    }
}
