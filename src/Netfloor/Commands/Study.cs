using Netfloor.Analysis;
using Netfloor.Output;
using Netfloor.Reliability;

namespace Netfloor.Commands;

/// <summary>What an offline command was asked about: a network with its figures, and the pairs in question.</summary>
internal sealed record Study(Figures Figures, IReadOnlyList<Pair> Pairs, AnalysisSettings Settings)
{
    public Network Network => Figures.Network;

    public bool HasRepairTimes { get; } = Figures.Network.Components.Any(component => Figures[component].RepairSeconds is not null);

    /// <summary>Works on the pairs side by side, and shows progress on a terminal.</summary>
    public T[] ForEachPair<T>(Terminal terminal, TimeProvider time, Func<Pair, SolveOptions, T> work)
    {
        using var progress = new ProgressLine(terminal, time, Pairs.Count, "pairs");
        return Workers.Map(Pairs, pair =>
        {
            var result = work(pair, Settings.Solve with { Progress = bounds => progress.Detail = $"{pair.Name}: unavailability {Readable.Number(bounds.Min)} to {Readable.Number(bounds.Max)}" });
            progress.Advance();
            return result;
        });
    }
}
