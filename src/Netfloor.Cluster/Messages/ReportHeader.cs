using Netfloor.Analysis.Views;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Messages;

/// <summary>A published report without its model and its pairs' bounds, which are entries of their own.</summary>
/// <param name="PairNames">The names of the report's pairs, in order.</param>
/// <param name="Faults">The components that the live bounds take to be out of service.</param>
/// <param name="At">When the report was made.</param>
/// <param name="Version">The inputs for which the bounds hold.</param>
/// <param name="ModelVersion">The inputs from which the leader's model was built.</param>
internal sealed record ReportHeader(
    IReadOnlyList<string> PairNames,
    LiveFaults Faults,
    DateTimeOffset At,
    InputVersion Version,
    InputVersion ModelVersion
);
