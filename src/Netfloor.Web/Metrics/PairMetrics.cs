using System.Globalization;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Web.Metrics;

/// <summary>
/// The metrics of one report: each pair's bounds and weak points, in the design view (everything is up) and in the
/// live view (the faults of the moment are taken into account).
/// </summary>
internal sealed class PairMetrics(MetricRegistry registry) : MetricSection<Report>(registry)
{
    private readonly MetricFamily _lowerBound = registry.AddGauge(
        "pair_availability_lower_bound_ratio",
        "The availability that can be promised, as of the last analysis.",
        ["pair", "view"]
    );
    private readonly MetricFamily _estimate = registry.AddGauge(
        "pair_availability_estimate_ratio",
        "The most likely availability. It promises nothing.",
        ["pair", "view"]
    );
    private readonly MetricFamily _upperBound = registry.AddGauge(
        "pair_availability_upper_bound_ratio",
        "The availability is at most this.",
        ["pair", "view"]
    );
    private readonly MetricFamily _maxUnavailability = registry.AddGauge(
        "pair_unavailability_max_ratio",
        "One minus the lower bound, at full precision.",
        ["pair", "view"]
    );
    private readonly MetricFamily _minUnavailability = registry.AddGauge(
        "pair_unavailability_min_ratio",
        "One minus the upper bound, at full precision.",
        ["pair", "view"]
    );
    private readonly MetricFamily _belowTarget = registry.AddGauge(
        "pair_below_target",
        "1 while the lower bound is under the target.",
        ["pair", "view"]
    );
    private readonly MetricFamily _minCutSize = registry.AddGauge(
        "pair_min_cut_size",
        "The fewest further failures that cut the pair; 0 when it is cut.",
        ["pair", "view"]
    );
    private readonly MetricFamily _pairIndex = registry.AddGauge(
        "pair_index_ratio",
        "The weighted mean of the two bounds.",
        ["pair", "view"]
    );
    private readonly MetricFamily _gap = registry.AddGauge(
        "pair_gap_ratio",
        "The gap that the solver left between its bounds, as a share of the promised unavailability.",
        ["pair", "view"]
    );
    private readonly MetricFamily _withinTolerance = registry.AddGauge(
        "pair_within_tolerance",
        "1 if the solver closed its gap to the tolerance. The bounds hold either way.",
        ["pair", "view"]
    );
    private readonly MetricFamily _mtbf = registry.AddGauge(
        "pair_mtbf_seconds",
        "The pair's mean up time.",
        ["pair", "view"]
    );
    private readonly MetricFamily _mttr = registry.AddGauge(
        "pair_mttr_seconds",
        "The pair's mean down time.",
        ["pair", "view"]
    );
    private readonly MetricFamily _singlePointsOfFailure = registry.AddGauge(
        "pair_single_points_of_failure",
        "How many components would cut the pair alone.",
        ["pair", "view"]
    );
    private readonly MetricFamily _criticality = registry.AddGauge(
        "pair_component_criticality_ratio",
        "The share of the pair's downtime that is due to this component. Only the most critical are exported.",
        ["pair", "view", "component"]
    );
    private readonly MetricFamily _birnbaum = registry.AddGauge(
        "pair_component_birnbaum_ratio",
        "The probability that this component decides whether the pair is up. Only the most critical are exported.",
        ["pair", "view", "component"]
    );
    private readonly MetricFamily _cutProbability = registry.AddGauge(
        "pair_cut_probability_ratio",
        "The probability that all of a minimal cut is down. Rank 1 is the cut that lowers the lower bound most.",
        ["pair", "view", "rank", "cut"]
    );
    private readonly MetricFamily _degradedBy = registry.AddGauge(
        "pair_degraded_by",
        "1 for what is down, unknown or in maintenance at the pair's weakest live cut.",
        ["pair", "component", "state"]
    );
    private readonly MetricFamily _target = registry.AddGauge(
        "pair_target_ratio",
        "The availability that is aimed for.",
        ["pair"]
    );
    private readonly MetricFamily _provisional = registry.AddGauge(
        "pair_provisional",
        "1 from a change that invalidated the pair's bounds until it has been solved again. Its lower bound "
            + "holds, but may be far too low.",
        ["pair"]
    );
    private readonly MetricFamily _unproven = registry.AddGauge(
        "pair_unproven",
        "1 while the lower bound is under the target only because the history is too short.",
        ["pair", "view"]
    );
    private readonly MetricFamily _redundancyLost = registry.AddGauge(
        "pair_redundancy_lost",
        "1 while what is down, unknown or in maintenance makes the pair markedly weaker than its design.",
        ["pair"]
    );
    private readonly MetricFamily _inMaintenance = registry.AddGauge(
        "pair_in_maintenance",
        "1 while declared maintenance alone explains lost redundancy, or a live bound that is under the target.",
        ["pair"]
    );
    private readonly MetricFamily _maintenanceActive = registry.AddGauge(
        "maintenance_active",
        "1 while the maintenance window is open.",
        ["window"]
    );
    private readonly MetricFamily _networkIndex = registry.AddGauge(
        "network_index_ratio",
        "The mean of the pairs' indices, by their weights.",
        ["view"]
    );

    protected override void SetValues(Report report)
    {
        // Names that differ only in unprintable characters get the same label, and their series must not be mixed.
        foreach (var pair in report.Pairs.DistinctBy(pair => TextSanitizer.Sanitize(pair.Pair.Name)))
        {
            SetPairValues(pair);
            SetViewValues(pair, View.Design, report.Index);
            SetViewValues(pair, View.Live, report.Index);
        }

        _networkIndex.Set([GetLabel(View.Design)], report.NetworkIndex(View.Design));
        _networkIndex.Set([GetLabel(View.Live)], report.NetworkIndex(View.Live));
        SetMaintenanceValues(report);
    }

    private static string GetLabel(View view) => view == View.Design ? "design" : "live";

    private void SetPairValues(PairReport report)
    {
        string[] labels = [report.Pair.Name];
        _target.Set(labels, 1 - report.Pair.TargetUnavailability);
        _provisional.Set(labels, report.IsProvisional);
        _redundancyLost.Set(labels, report.HasLostRedundancy);
        _inMaintenance.Set(labels, report.IsInMaintenance);
        foreach (var (component, state) in report.Live.DegradedBy)
        {
            _degradedBy.Set([report.Pair.Name, component.ToString(), state.ToString().ToLowerInvariant()], 1);
        }
    }

    private void SetViewValues(PairReport report, View view, IndexWeights indexWeights)
    {
        string[] labels = [report.Pair.Name, GetLabel(view)];
        var result = report[view].Result;
        var bounds = result.Unavailability;
        _lowerBound.Set(labels, bounds.LowerAvailability);
        _estimate.Set(labels, result.EstimatedAvailability);
        _upperBound.Set(labels, bounds.UpperAvailability);
        _maxUnavailability.Set(labels, bounds.Max);
        _minUnavailability.Set(labels, bounds.Min);
        _belowTarget.Set(labels, report.Pair.IsBelowTarget(bounds));
        _pairIndex.Set(labels, indexWeights.PairIndex(bounds));
        _gap.Set(labels, result.Gap);
        _withinTolerance.Set(labels, result.WithinTolerance);
        if (report.GetVerdict(view) is { } verdict)
        {
            _unproven.Set(labels, verdict == Verdict.Unproven);
        }

        SetCutValues(labels, report[view]);
        if (report[view].Dependence is { } dependence)
        {
            SetDependenceValues(labels, dependence);
        }
    }

    private void SetCutValues(string[] viewLabels, ViewReport view)
    {
        // Without a cut size the cuts are not known, and a count of 0 would claim that the pair has no weak point.
        if (view.MinCutSize is { } minCutSize)
        {
            _minCutSize.Set(viewLabels, minCutSize);
            _singlePointsOfFailure.Set(viewLabels, view.SinglePointsOfFailure.Count);
        }

        foreach (var (index, cut) in view.Cuts.Sets.Index())
        {
            var rank = (index + 1).ToString(CultureInfo.InvariantCulture);
            _cutProbability.Set([.. viewLabels, rank, DisplayFormat.ComponentList(cut.Components)], cut.Probability);
        }
    }

    private void SetDependenceValues(string[] viewLabels, Dependence dependence)
    {
        _mtbf.Set(viewLabels, dependence.MeanUpSeconds);
        _mttr.Set(viewLabels, dependence.MeanDownSeconds);
        foreach (var importance in dependence.Importance)
        {
            string[] labels = [.. viewLabels, importance.Component.ToString()];
            _criticality.Set(labels, importance.Criticality);
            _birnbaum.Set(labels, importance.Birnbaum);
        }
    }

    private void SetMaintenanceValues(Report report)
    {
        var maintenance = report.LiveModel.Maintenance;
        var activeWindows = maintenance.GetActiveWindows(report.At).Select(entry => entry.Window).ToHashSet();
        foreach (var window in maintenance.Windows.Select(entry => entry.Window))
        {
            _maintenanceActive.Set([window.Name], activeWindows.Contains(window));
        }
    }
}
