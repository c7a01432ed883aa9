using Netfloor.History.CommonCauseModel;

namespace Netfloor.Analysis.Models;

/// <summary>Everything that a <see cref="NetworkModel"/> derives from an outage history. It is immutable.</summary>
/// <param name="Estimator">Estimates the unavailability of each component.</param>
/// <param name="CoversNodes">
/// Whether the history records node outages. If it does not, a node with no stated figure is assumed never to fail.
/// </param>
/// <param name="ContradictedByHistory">
/// The nodes and risk groups that have been down for longer than their stated figures allow.
/// </param>
/// <param name="ObservedRecords">When each component was observed, and when it was down.</param>
/// <param name="CommonCauseModel">The estimates of common-cause failures that no risk group describes.</param>
/// <param name="SuspectedCauses">
/// The risk groups that the history suggests and the network does not declare, with the best supported first.
/// </param>
internal sealed record HistoryEstimates(
    Estimator Estimator,
    bool CoversNodes,
    IReadOnlySet<ComponentId> ContradictedByHistory,
    NetworkIntervals ObservedRecords,
    CommonCauseEstimates CommonCauseModel,
    IReadOnlyList<CommonCause> SuspectedCauses
)
{
    /// <summary>The estimates for the nodes at a pair's ends, or null if no router has been in overload.</summary>
    public EndNodeEstimates? AtEnds { get; init; }
}

/// <summary>What the history says of nodes without their overloads, which stop only transit traffic.</summary>
/// <param name="Estimator">Estimates each node from its failures alone.</param>
/// <param name="ContradictedByHistory">The nodes whose failures alone exceed their stated figures.</param>
internal sealed record EndNodeEstimates(Estimator Estimator, IReadOnlySet<ComponentId> ContradictedByHistory);
