using Netfloor.Formats.Importing;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>What an offline command was asked about.</summary>
/// <param name="Model">The network as it was described.</param>
/// <param name="Failed">What is taken out of it.</param>
/// <param name="Pairs">The pairs in question.</param>
/// <param name="Settings">How to solve them.</param>
internal sealed record Study(NetworkModel Model, IReadOnlyList<ComponentId> Failed, IReadOnlyList<Pair> Pairs, AnalysisSettings Settings)
{
    /// <summary>With the margin, and with what has failed taken out.</summary>
    public UncertainFigures Uncertain { get; } = Model.Figures.WithDown(Failed);

    public Figures Figures => Uncertain.Central;

    public Network Network => Model.Network;

    /// <summary>Null without outages.</summary>
    public CountedHistory? History { get; init; }

    public IReadOnlyList<Unmatched> Unmatched { get; init; } = [];

    public bool HasRepairTimes { get; } = Model.Network.Components.Any(component => Model.Central[component].RepairSeconds is not null);

    public Scenarios Scenarios(TimeProvider time) => new(Model, Pairs, Settings, time, CancellationToken.None) { Failed = Failed };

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
                    Progress = bounds => progress.Detail = $"{pair.Name}: unavailability {Readable.Number(bounds.Min)} to {Readable.Number(bounds.Max)}",
                }
            );
            progress.Advance();
            return result;
        });
    }
}
