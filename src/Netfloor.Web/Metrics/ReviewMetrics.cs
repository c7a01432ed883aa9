using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Metrics;

/// <summary>What the history says of the model, and what planned work will do to it.</summary>
internal static class ReviewMetrics
{
    public static void WriteReview(MetricPage page, HistoryReview review)
    {
        PerPair(
            "pair_observed_availability_ratio",
            "The availability that the pair has really had, within the history's window.",
            record => 1 - record.Unavailability
        );
        PerPair("pair_observed_seconds", "For how long its state was known.", record => record.ObservedSeconds);
        PerPair("pair_observed_incidents", "How often it was cut in that time.", record => record.Incidents.Count);
        page.Gauge(
            "pair_time_to_prove_seconds",
            "For an unproven pair: about how much more history with no outage would prove its target. -1 if the history's window is too short ever to.",
            ["pair"],
            review.Proofs.Select(entry => (new[] { entry.Key }, (double?)(entry.Value.CleanSeconds ?? -1)))
        );
        page.Gauge(
            "suspected_risk_groups",
            "Sets of components that fail together far more often than chance, and share no risk group.",
            review.Suspects.Count
        );
        page.Gauge(
            "suspected_risk_group_shared_outages",
            "How often they did.",
            ["group", "components"],
            review.Suspects.Select(suspect =>
                (
                    new[] { suspect.Name, DisplayFormat.ComponentList(suspect.Cause.Members) },
                    (double?)suspect.Cause.SharedOutages.Count
                )
            )
        );
        page.Gauge(
            "suspected_risk_group_pair_lower_bound_ratio",
            "The pair's design lower bound if the group were declared.",
            ["group", "pair"],
            review.Suspects.SelectMany(
                suspect => suspect.Effects,
                (suspect, effect) => (new[] { suspect.Name, effect.Pair.Name }, (double?)effect.After.LowerAvailability)
            )
        );

        void PerPair(string name, string help, Func<PairRecord, double?> value) =>
            page.Gauge(name, help, ["pair"], review.Records.Select(entry => (new[] { entry.Key }, value(entry.Value))));
    }

    public static void WriteForecast(MetricPage page, IReadOnlyList<MaintenanceRisk> risks)
    {
        PerRisk(
            "maintenance_risk_lower_bound_ratio",
            "The pair's lower bound during planned work that would cut it or take it under target.",
            risk => risk.Unavailability.LowerAvailability
        );
        PerRisk("maintenance_risk_start_timestamp_seconds", "When that work next starts.", risk =>
            risk.Period.Start.ToUnixTimeSeconds()
        );

        void PerRisk(string name, string help, Func<MaintenanceRisk, double?> value) =>
            page.Gauge(
                name,
                help,
                ["pair", "window", "effect"],
                risks.Select(risk =>
                    (
                        new[] { risk.Pair.Name, risk.Name, risk.Disconnects ? "disconnected" : "below_target" },
                        value(risk)
                    )
                )
            );
    }
}
