using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The latest bounds. Replaced whole, so that a reader never waits and never sees half of one.</summary>
internal sealed record Report(
    LiveModel LiveModel,
    LiveFaults Faults,
    IReadOnlyList<PairReport> Pairs,
    AnalysisSettings Settings,
    DateTimeOffset At
)
{
    /// <summary>The config, the history or the topology has changed, and the model has not been made again yet.</summary>
    public bool IsModelOutdated { get; init; }

    public bool IsProvisional => IsModelOutdated || Pairs.Any(pair => pair.IsProvisional);

    /// <summary>Rises when the model has changed by more than fresher estimates.</summary>
    public long Revision { get; init; }

    /// <summary>Rises when something more is out, so that live bounds of the report before may no longer hold.</summary>
    public long Losses { get; init; }

    public NetworkModel Model => LiveModel.Model;

    public IndexWeights Index => Settings.IndexWeights;

    public double? NetworkIndex(View view) =>
        Index.NetworkIndex(Pairs.Select(pair => (pair[view].Result.Unavailability, pair.Pair.Weight)));
}
