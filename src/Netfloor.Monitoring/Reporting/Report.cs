using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The bounds of all pairs at one moment. It is immutable, so a reader never sees half of a report.</summary>
/// <param name="LiveModel">The model for which the pairs were solved.</param>
/// <param name="Faults">The components that the live view was solved without.</param>
/// <param name="Pairs">The result for each pair, in the config's order.</param>
/// <param name="Settings">The solver settings that were used.</param>
/// <param name="At">When the report was published.</param>
internal sealed record Report(
    LiveModel LiveModel,
    LiveFaults Faults,
    IReadOnlyList<PairReport> Pairs,
    AnalysisSettings Settings,
    DateTimeOffset At
)
{
    /// <summary>The inputs for which the bounds hold. Any bound that these inputs may break is withdrawn.</summary>
    public InputVersion Version { get; init; }

    /// <summary>The inputs from which <see cref="LiveModel"/> was built, which may be older.</summary>
    public InputVersion ModelVersion { get; init; }

    /// <summary>Whether the config, the imports or the topology have changed since the model was built.</summary>
    public bool IsModelOutdated => !Version.HasSameModelAs(ModelVersion);

    /// <summary>Whether some bounds are placeholders that hold, but may be far too low until they are solved.</summary>
    public bool IsProvisional => IsModelOutdated || Pairs.Any(pair => pair.IsProvisional);

    public NetworkModel Model => LiveModel.Model;

    public IndexWeights Index => Settings.IndexWeights;

    /// <summary>Tells whether two reports are about the same model, apart from fresher estimates.</summary>
    public bool HasSameModelAs(Report other) =>
        Version.HasSameModelAs(other.Version) && ModelVersion.HasSameModelAs(other.ModelVersion);

    /// <summary>Tells whether an earlier report has bounds that may no longer hold, or that this withdrew.</summary>
    public bool Invalidates(Report earlier) =>
        !HasSameModelAs(earlier) || Version.GetChangeSince(earlier.Version) >= InputChange.Loss;

    /// <summary>Combines the pairs' bounds in one view into the weighted index of the whole network.</summary>
    public double? NetworkIndex(View view) =>
        Index.NetworkIndex(Pairs.Select(pair => (pair[view].Result.Unavailability, pair.Pair.Weight)));
}
