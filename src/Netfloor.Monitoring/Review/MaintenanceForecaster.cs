using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Review;

/// <summary>Keeps the forecast of planned work up to date with the model and with what is down.</summary>
internal sealed class MaintenanceForecaster(
    CurrentConfig config,
    IServiceResults results,
    JobHealth health,
    TimeProvider time,
    ILogger<MaintenanceForecaster> log
) : ReportFollower<IReadOnlyList<MaintenanceRisk>>(JobHealth.Forecast, results, health, time)
{
    protected override bool DependsOnFaults => true;

    protected override IReadOnlyList<MaintenanceRisk> Compute(Report report, ScenarioSolver solvers)
    {
        var now = solvers.Time.GetUtcNow();
        var risks = MaintenanceForecast.FindRisks(
            report.LiveModel.Maintenance,
            new Period(now, now + config.Value.Analysis.Lookahead),
            report.Faults,
            solvers
        );
        foreach (
            var risk in risks.ExceptBy(Result?.Select(known => (known.Name, known.Pair.Name)) ?? [], risk =>
                (risk.Name, risk.Pair.Name)
            )
        )
        {
            log.MaintenanceRisk(
                risk.Name,
                DisplayFormat.TimeToTheMinute(risk.Period.Start),
                risk.Pair.Name,
                risk.Disconnects
                    ? "disconnected"
                    : $"under its target, at {DisplayFormat.LowerBound(risk.Unavailability.Max)}"
            );
        }

        return risks;
    }
}
