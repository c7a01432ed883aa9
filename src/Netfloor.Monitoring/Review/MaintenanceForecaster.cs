using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Review;

/// <summary>
/// A background service that recomputes the <see cref="MaintenanceForecast"/> when the model or the faults change, and
/// logs each risk when it first appears.
/// </summary>
internal sealed class MaintenanceForecaster(
    CurrentConfig config,
    IServiceResults results,
    JobHealth health,
    TimeProvider time,
    ILogger<MaintenanceForecaster> log
) : ReportFollower<IReadOnlyList<MaintenanceRisk>>(JobHealth.Forecast, results, health, time)
{
    protected override bool DependsOnFaults => true;

    protected override IReadOnlyList<MaintenanceRisk> Compute(Report report, ScenarioSolver solver)
    {
        var now = solver.Time.GetUtcNow();
        var lookahead = new Period(now, now + config.Value.Analysis.Lookahead);
        var risks = MaintenanceForecast.FindRisks(report.LiveModel.Maintenance, lookahead, report.Faults, solver);
        var knownRisks = Result ?? [];
        foreach (var risk in risks.ExceptBy(knownRisks.Select(GetIdentity), GetIdentity))
        {
            LogNewRisk(risk);
        }

        return risks;
    }

    private static (string Windows, string Pair) GetIdentity(MaintenanceRisk risk) => (risk.Name, risk.Pair.Name);

    private void LogNewRisk(MaintenanceRisk risk)
    {
        var effect = risk.DescribeEffect();
        log.MaintenanceRisk(risk.Name, DisplayFormat.TimeToTheMinute(risk.Period.Start), risk.Pair.Name, effect);
    }
}
