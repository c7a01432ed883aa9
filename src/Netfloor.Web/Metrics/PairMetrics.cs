using System.Runtime.CompilerServices;
using Netfloor.Monitoring.Reporting;

namespace Netfloor.Web.Metrics;

/// <summary>Keeps each pair's lines for as long as its report stands, since a scrape after a fault waits for them. Serves one thread at a time.</summary>
internal sealed class PairMetrics
{
    private static readonly (View View, string Label)[] Views = [(View.Design, "design"), (View.Live, "live")];

    private readonly ConditionalWeakTable<PairReport, Kept> _kept = [];

    public void Write(MetricPage page, Report report)
    {
        // Names that differ only in what cannot be printed would give a series twice.
        var (pairs, metric) = (
            report.Pairs.DistinctBy(pair => TextSanitizer.Sanitize(pair.Pair.Name)).Select(KeptFor).ToList(),
            0
        );
        PerView(
            "pair_availability_lower_bound_ratio",
            "The availability that can be promised, as of the last analysis.",
            (_, view) => view.Result.Unavailability.LowerAvailability
        );
        PerView("pair_availability_estimate_ratio", "The most likely availability. It promises nothing.", (_, view) =>
            view.Result.EstimatedAvailability
        );
        PerView("pair_availability_upper_bound_ratio", "The availability is at most this.", (_, view) =>
            view.Result.Unavailability.UpperAvailability
        );
        PerView("pair_unavailability_max_ratio", "One minus the lower bound, at full precision.", (_, view) =>
            view.Result.Unavailability.Max
        );
        PerView("pair_unavailability_min_ratio", "One minus the upper bound, at full precision.", (_, view) =>
            view.Result.Unavailability.Min
        );
        PerView("pair_below_target", "1 while the lower bound is under the target.", (pair, view) =>
            Flag(pair.IsBelowTarget(view.Result.Unavailability))
        );
        PerView("pair_min_cut_size", "The fewest further failures that cut the pair; 0 when it is cut.", (_, view) =>
            view.MinCutSize
        );
        PerView("pair_index_ratio", "The weighted mean of the two bounds.", (_, view) =>
            report.Index.PairIndex(view.Result.Unavailability)
        );
        PerView("pair_gap_ratio", "What the solver left open, as a share of the promised unavailability.", (_, view) =>
            view.Result.Gap
        );
        PerView(
            "pair_within_tolerance",
            "1 if the solver closed its gap to the tolerance. The bounds hold either way.",
            (_, view) => Flag(view.Result.WithinTolerance)
        );
        PerView("pair_mtbf_seconds", "The pair's mean up time.", (_, view) => view.Dependence?.MeanUpSeconds);
        PerView("pair_mttr_seconds", "The pair's mean down time.", (_, view) => view.Dependence?.MeanDownSeconds);
        PerView("pair_single_points_of_failure", "How many components would cut the pair alone.", (_, view) =>
            view.MinCutSize is null ? null : view.SinglePointsOfFailure.Count
        );
        PerItem(
            "pair_component_criticality_ratio",
            "The share of the pair's downtime that is this component's. The top few.",
            ["component"],
            view =>
                (view.Dependence?.Importance ?? []).Select(entry => (new[] { $"{entry.Component}" }, entry.Criticality))
        );
        PerItem(
            "pair_component_birnbaum_ratio",
            "The probability that this component decides the pair. The same few.",
            ["component"],
            view =>
                (view.Dependence?.Importance ?? []).Select(entry => (new[] { $"{entry.Component}" }, entry.Birnbaum))
        );
        PerItem(
            "pair_cut_probability_ratio",
            "The probability that all of a minimal cut is down. Those that weigh most in the promise, from rank 1.",
            ["rank", "cut"],
            view =>
                view.Cuts.Sets.Select(
                    (cut, index) =>
                        (new[] { $"{index + 1}", DisplayFormat.ComponentList(cut.Components) }, cut.Probability)
                )
        );
        Gauge(
            "pair_degraded_by",
            "1 for what is down, unknown or in maintenance at the pair's weakest live cut.",
            ["pair", "component", "state"],
            pair =>
                pair.Live.DegradedBy.Select(cause =>
                    (new[] { pair.Pair.Name, $"{cause.Component}", $"{cause.Standing}".ToLowerInvariant() }, (double?)1)
                )
        );
        PerPair("pair_target_ratio", "The availability that is aimed for.", pair => 1 - pair.Pair.TargetUnavailability);
        PerPair(
            "pair_provisional",
            "1 from a change that broke its proof until the pair has been solved again. Its lower bound holds, but may be far too low.",
            pair => Flag(pair.IsProvisional)
        );
        Gauge(
            "pair_unproven",
            "1 while the lower bound is under the target, and only for want of evidence.",
            ["pair", "view"],
            pair =>
                from view in Views
                select (
                    new[] { pair.Pair.Name, view.Label },
                    pair.GetVerdict(view.View) is { } verdict ? Flag(verdict == Verdict.Unproven) : null
                )
        );
        PerPair(
            "pair_redundancy_lost",
            "1 while what is down, unknown or in maintenance makes the pair markedly weaker than its design.",
            pair => Flag(pair.HasLostRedundancy)
        );
        PerPair(
            "pair_in_maintenance",
            "1 while declared work alone explains that, or a live bound that has fallen under the target.",
            pair => Flag(pair.IsInMaintenance)
        );
        var active = report.LiveModel.Maintenance.GetActiveWindows(report.At).Select(entry => entry.Window).ToHashSet();
        page.Gauge(
            "maintenance_active",
            "1 while the window is open.",
            ["window"],
            report.LiveModel.Maintenance.Windows.Select(entry =>
                (new[] { entry.Window.Name }, Flag(active.Contains(entry.Window)))
            )
        );
        page.Gauge(
            "network_index_ratio",
            "The mean of the pairs' indices, by their weights.",
            ["view"],
            Views.Select(view => (new[] { view.Label }, report.NetworkIndex(view.View)))
        );

        (PairReport Pair, List<byte[]> Lines) KeptFor(PairReport pair)
        {
            if (!_kept.TryGetValue(pair, out var kept) || kept.Index != report.Index)
            {
                _kept.AddOrUpdate(pair, kept = new Kept(report.Index, []));
            }

            return (pair, kept.Lines);
        }

        void Gauge(
            string name,
            string help,
            string[] labels,
            Func<PairReport, IEnumerable<(string[] Labels, double? Value)>> samples
        )
        {
            foreach (var (pair, lines) in pairs.Where(entry => entry.Lines.Count == metric))
            {
                lines.Add(page.Lines(name, labels, samples(pair)));
            }

            page.Gauge(name, help, pairs.Select(entry => entry.Lines[metric]));
            metric++;
        }

        void PerPair(string name, string help, Func<PairReport, double?> value) =>
            Gauge(name, help, ["pair"], pair => [([pair.Pair.Name], value(pair))]);

        void PerItem(
            string name,
            string help,
            string[] labels,
            Func<ViewReport, IEnumerable<(string[] Labels, double Value)>> items
        ) =>
            Gauge(name, help, ["pair", "view", .. labels], pair =>
                from view in Views
                from item in items(pair[view.View])
                select ((string[])[pair.Pair.Name, view.Label, .. item.Labels], (double?)item.Value)
            );

        void PerView(string name, string help, Func<Pair, ViewReport, double?> value) =>
            Gauge(name, help, ["pair", "view"], pair =>
                Views.Select(view => (new[] { pair.Pair.Name, view.Label }, value(pair.Pair, pair[view.View])))
            );
    }

    public static double? Flag(bool? condition) =>
        condition switch
        {
            true => 1,
            false => 0,
            null => null,
        };

    /// <param name="Index">The one setting that the lines rest on.</param>
    /// <param name="Lines">For each metric in turn.</param>
    private sealed record Kept(IndexWeights Index, List<byte[]> Lines);
}
