using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Metrics;

/// <summary>The source of <see cref="ReviewMetrics"/>.</summary>
/// <param name="Review">The latest review of the history, or null before the first.</param>
/// <param name="MaintenanceRisks">The latest forecast of planned maintenance, or null before the first.</param>
/// <param name="Pairs">The pairs of the latest report.</param>
internal sealed record ReviewResults(
    HistoryReview? Review,
    IReadOnlyList<MaintenanceRisk>? MaintenanceRisks,
    IReadOnlyList<PairReport> Pairs
)
{
    public IEnumerable<string> PairNames => Pairs.Select(report => report.Pair.Name);
}

/// <summary>
/// The metrics from the review of the history (observed availability and suspected risk groups) and from the forecast
/// of planned maintenance.
/// </summary>
internal sealed class ReviewMetrics(MetricRegistry registry) : MetricSection<ReviewResults>(registry)
{
    private readonly MetricFamily _observedAvailability = registry.AddGauge(
        "pair_observed_availability_ratio",
        "The availability that the pair has really had, within the history's window.",
        ["pair"]
    );
    private readonly MetricFamily _observedTime = registry.AddGauge(
        "pair_observed_seconds",
        "For how long the pair's state was known, within the history's window.",
        ["pair"]
    );
    private readonly MetricFamily _observedIncidents = registry.AddGauge(
        "pair_observed_incidents",
        "How often the pair was disconnected, within the history's window.",
        ["pair"]
    );
    private readonly MetricFamily _timeToProve = registry.AddGauge(
        "pair_time_to_prove_seconds",
        "For an unproven pair: about how much more history with no outage would prove its target. -1 if the "
            + "history's window is too short ever to.",
        ["pair"]
    );
    private readonly MetricFamily _suspectedGroups = registry.AddGauge(
        "suspected_risk_groups",
        "Sets of components that fail together far more often than chance, and share no risk group."
    );
    private readonly MetricFamily _sharedOutages = registry.AddGauge(
        "suspected_risk_group_shared_outages",
        "How often the components of a suspected risk group failed together.",
        ["group", "components"]
    );
    private readonly MetricFamily _lowerBoundIfDeclared = registry.AddGauge(
        "suspected_risk_group_pair_lower_bound_ratio",
        "The pair's design lower bound if the group were declared.",
        ["group", "pair"]
    );
    private readonly MetricFamily _maintenanceLowerBound = registry.AddGauge(
        "maintenance_risk_lower_bound_ratio",
        "The pair's lower bound during planned work that would disconnect it or take it under its target.",
        ["pair", "window", "effect"]
    );
    private readonly MetricFamily _maintenanceStart = registry.AddGauge(
        "maintenance_risk_start_timestamp_seconds",
        "When the planned work that puts the pair at risk next starts.",
        ["pair", "window", "effect"]
    );

    protected override void SetValues(ReviewResults results)
    {
        // The review and the forecast lag behind the report, so they may still cover pairs that have been removed.
        var pairNames = results.PairNames.ToHashSet();
        if (results.Review is { } review)
        {
            SetPairValues(review, pairNames);
            SetSuspectedGroupValues(review, pairNames);
        }

        if (results.MaintenanceRisks is { } risks)
        {
            SetMaintenanceValues(risks, pairNames);
        }
    }

    protected override bool HaveSameValues(ReviewResults previous, ReviewResults current) =>
        ReferenceEquals(previous.Review, current.Review)
        && ReferenceEquals(previous.MaintenanceRisks, current.MaintenanceRisks)
        && previous.PairNames.SequenceEqual(current.PairNames);

    private void SetPairValues(HistoryReview review, HashSet<string> pairNames)
    {
        const double NeverProvable = -1;
        foreach (var (pairName, record) in review.Records.Where(entry => pairNames.Contains(entry.Key)))
        {
            string[] labels = [pairName];
            _observedAvailability.Set(labels, 1 - record.Unavailability);
            _observedTime.Set(labels, record.ObservedSeconds);
            _observedIncidents.Set(labels, record.Incidents.Count);
        }

        foreach (var (pairName, proof) in review.Proofs.Where(entry => pairNames.Contains(entry.Key)))
        {
            _timeToProve.Set([pairName], proof.CleanSeconds ?? NeverProvable);
        }
    }

    private void SetSuspectedGroupValues(HistoryReview review, HashSet<string> pairNames)
    {
        _suspectedGroups.Set(review.Suspects.Count);
        foreach (var suspect in review.Suspects)
        {
            var components = DisplayFormat.ComponentList(suspect.Cause.Members);
            _sharedOutages.Set([suspect.Name, components], suspect.Cause.SharedOutages.Count);
            foreach (var effect in suspect.Effects.Where(effect => pairNames.Contains(effect.Pair.Name)))
            {
                _lowerBoundIfDeclared.Set([suspect.Name, effect.Pair.Name], effect.After.LowerAvailability);
            }
        }
    }

    private void SetMaintenanceValues(IReadOnlyList<MaintenanceRisk> risks, HashSet<string> pairNames)
    {
        foreach (var risk in risks.Where(risk => pairNames.Contains(risk.Pair.Name)))
        {
            var effect = risk switch
            {
                { Disconnects: true } => "disconnected",
                { LeavesInDoubt: true } => "in_doubt",
                _ => "below_target",
            };
            string[] labels = [risk.Pair.Name, risk.Name, effect];
            _maintenanceLowerBound.Set(labels, risk.Unavailability.LowerAvailability);
            _maintenanceStart.Set(labels, risk.Period.Start.ToUnixTimeSeconds());
        }
    }
}
