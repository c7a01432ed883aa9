using Netfloor.Analysis;
using Netfloor.Reliability;

namespace Netfloor.Metrics;

internal static class PairMetrics
{
    private static readonly (View View, string Label)[] Views = [(View.Design, "design"), (View.Live, "live")];

    public static void Write(MetricPage page, Report report)
    {
        PerView("pair_availability_lower_bound_ratio", "The availability that can be promised, as of the last analysis.", (_, view) => view.Result.Unavailability.LowerAvailability);
        PerView("pair_availability_estimate_ratio", "The most likely availability. It promises nothing.", (_, view) => view.Result.EstimatedAvailability);
        PerView("pair_availability_upper_bound_ratio", "The availability is at most this.", (_, view) => view.Result.Unavailability.UpperAvailability);
        PerView("pair_unavailability_max_ratio", "One minus the lower bound, at full precision.", (_, view) => view.Result.Unavailability.Max);
        PerView("pair_unavailability_min_ratio", "One minus the upper bound, at full precision.", (_, view) => view.Result.Unavailability.Min);
        PerView("pair_below_target", "1 while the lower bound is under the target.", (pair, view) => Flag(pair.IsBelowTarget(view.Result.Unavailability)));
        PerView("pair_min_cut_size", "The fewest further failures that cut the pair; 0 when it is cut.", (_, view) => view.SmallestCut);
        PerView("pair_index_ratio", "The weighted mean of the two bounds.", (_, view) => report.Index.PairIndex(view.Result.Unavailability));
        page.Gauge("pair_target_ratio", "The availability that is aimed for.", ["pair"], report.Pairs.Select(pair => (new[] { pair.Pair.Name }, 1 - pair.Pair.TargetUnavailability)));
        page.Gauge("network_index_ratio", "The mean of the pairs' indices, by their weights.", ["view"], Views.Select(view => (new[] { view.Label }, report.NetworkIndex(view.View))));

        void PerView(string name, string help, Func<Pair, ViewReport, double?> value) => page.Gauge(
            name, help, ["pair", "view"], report.Pairs.SelectMany(_ => Views, (pair, view) => (new[] { pair.Pair.Name, view.Label }, value(pair.Pair, pair[view.View]))));
    }

    public static double? Flag(bool? condition) => condition switch { true => 1, false => 0, null => null };
}
