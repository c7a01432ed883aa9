using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The latest bounds. Replaced whole, so that a reader never waits and never sees half of one.</summary>
internal sealed record Report(LiveModel Live, Condition Condition, IReadOnlyList<PairReport> Pairs, AnalysisSettings Settings, DateTimeOffset At)
{
    public NetworkModel Model => Live.Model;

    public IndexWeights Index => Settings.Index;

    public double? NetworkIndex(View view) => Index.NetworkIndex(Pairs.Select(pair => (pair[view].Result.Unavailability, pair.Pair.Weight)));
}
