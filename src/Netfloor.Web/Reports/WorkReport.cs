using Netfloor.Monitoring.Maintenance;

namespace Netfloor.Web.Reports;

/// <summary>The JSON form of planned maintenance that would disconnect a pair or take it under its target.</summary>
/// <param name="Windows">The names of the maintenance windows that are open at that time.</param>
/// <param name="Start">When the risk starts.</param>
/// <param name="End">When the risk ends.</param>
/// <param name="Pair">The name of the pair at risk.</param>
/// <param name="LowerBound">The lower bound on the pair's availability during the maintenance.</param>
/// <param name="Disconnects">Whether the maintenance would leave the pair with no path at all.</param>
internal sealed record WorkReport(
    IReadOnlyList<string> Windows,
    DateTimeOffset Start,
    DateTimeOffset End,
    string Pair,
    double LowerBound,
    bool Disconnects
)
{
    public static WorkReport Create(MaintenanceRisk risk) =>
        new(
            risk.WindowNames,
            risk.Period.Start,
            risk.Period.End,
            risk.Pair.Name,
            risk.Unavailability.LowerAvailability,
            risk.Disconnects
        );
}
