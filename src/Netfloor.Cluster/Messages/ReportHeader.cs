using Netfloor.Analysis.Views;

namespace Netfloor.Cluster.Messages;

/// <summary>A published report without its model and its pairs' bounds, which are entries of their own.</summary>
/// <param name="PairNames">The names of the report's pairs, in order.</param>
/// <param name="Faults">The components that the live bounds take to be out of service.</param>
/// <param name="At">When the report was made.</param>
/// <param name="IsModelOutdated">Whether the leader has yet to rebuild its model after a change.</param>
/// <param name="Revision">A counter that changes when the model changes by more than fresher estimates.</param>
/// <param name="Losses">A counter that changes when a further component goes out of service.</param>
internal sealed record ReportHeader(
    IReadOnlyList<string> PairNames,
    LiveFaults Faults,
    DateTimeOffset At,
    bool IsModelOutdated,
    long Revision,
    long Losses
);
