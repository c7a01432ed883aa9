using Netfloor.History.CommonCauseModel;

namespace Netfloor.Analysis.Models;

/// <summary>All that a model takes from a history. Immutable.</summary>
/// <param name="Estimator">Of the components.</param>
/// <param name="CoversNodes">Whether it tells about nodes. Otherwise a node with no figure never fails.</param>
/// <param name="ContradictedByHistory">Nodes and groups that have been down for longer than their stated figures allow.</param>
/// <param name="ObservedRecords">What each component has given.</param>
/// <param name="CommonCauseModel">What is allowed for causes that no risk group stands for.</param>
/// <param name="SuspectedCauses">The risk groups that it shows and the network lacks, the surest first.</param>
internal sealed record HistoryEstimates(
    Estimator Estimator,
    bool CoversNodes,
    IReadOnlySet<ComponentId> ContradictedByHistory,
    NetworkIntervals ObservedRecords,
    CommonCauseEstimates CommonCauseModel,
    IReadOnlyList<CommonCause> SuspectedCauses
);
