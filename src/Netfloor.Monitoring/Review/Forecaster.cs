using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Review;

/// <summary>Keeps the forecast of planned work up to date with the model and with what is down.</summary>
internal sealed class Forecaster(
    CurrentConfig config,
    IResults results,
    JobHealth health,
    TimeProvider time,
    ILogger<Forecaster> log
) : ReportFollower<IReadOnlyList<MaintenanceRisk>>(JobHealth.Forecast, results, health, time)
{
    protected override bool FollowsState => true;

    protected override IReadOnlyList<MaintenanceRisk> Compute(Report report, Scenarios solvers)
    {
        var now = solvers.Time.GetUtcNow();
        var risks = MaintenanceForecast.Of(
            report.Live.Maintenance,
            new Period(now, now + config.Value.Analysis.Lookahead),
            report.Condition,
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
                Readable.Minute(risk.Period.Start),
                risk.Pair.Name,
                risk.Disconnects
                    ? "disconnected"
                    : $"under its target, at {Readable.LowerBound(risk.Unavailability.Max)}"
            );
        }

        return risks;
    }
}
