using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>The downtime that the recorded outages would have caused one pair, on the current topology.</summary>
/// <remarks>
/// The pair is <i>cut</i> while it has no working path. An <i>episode</i> is a run of such times that are close
/// together, and counts as one piece of evidence. A pair may exclude the failures of its own end nodes. An end that was
/// recorded as down then still counts if it may have been running but <i>isolated</i>, that is, cut off by the network.
/// </remarks>
/// <param name="ObservedSeconds">How long the pair's state was known, but at least a day.</param>
/// <param name="SingleFailureEpisodes">The downtime of each episode in which one component cut the pair.</param>
/// <param name="MultipleFailureEpisodes">
/// The downtime of each episode in which several components cut the pair, or an end may have been cut off.
/// </param>
/// <param name="DoubtfulSeconds">Further downtime, in which only an unobserved link may have kept the pair up.</param>
internal sealed record ObservedPairDowntime(
    double ObservedSeconds,
    IReadOnlyList<double> SingleFailureEpisodes,
    IReadOnlyList<double> MultipleFailureEpisodes,
    double DoubtfulSeconds
)
{
    // This keeps an outage in the first hour of a history from dominating.
    private const double MinObservedSeconds = TimeMath.SecondsPerDay;

    /// <summary>Measures a pair's downtime over the whole history.</summary>
    /// <param name="pair">The pair, with its path search.</param>
    /// <param name="intervals">When each component was down or unobserved.</param>
    /// <param name="getRemainingShare">Gives the fraction of a cut's downtime that planned improvements leave.</param>
    /// <param name="budget">Signals that time has run out. Whatever is still undecided then counts as downtime.</param>
    public static ObservedPairDowntime Measure(
        IJointFailureAnalyzer pair,
        IndexedNetworkIntervals intervals,
        Func<int[], double> getRemainingShare,
        CancellationToken budget
    )
    {
        var finder = new PairDowntimeFinder(pair, budget);
        HashSet<int> excludedEnds = pair.Pair.ExcludeEndpoints
            ? [.. pair.Pair.Ends.Select(end => intervals.Network.IndexOf(ComponentId.Node(end)))]
            : [];
        HashSet<int> siteNodes =
        [
            .. pair.Pair.From.Concat(pair.Pair.To).Select(end => intervals.Network.IndexOf(ComponentId.Node(end))),
        ];

        var noObservedPath = finder.FindDowntime(intervals.Span, component => intervals[component].Unobserved);
        var window = GetCountedWindow(intervals, noObservedPath, excludedEnds);
        var cuts = finder.FindCuts(window, GetDowntime);
        var down = IntervalSet.Union(cuts.Select(cut => cut.Times));
        var isolated =
            excludedEnds.Count == 0
                ? IntervalSet.Empty
                : FindIsolation(pair.Pair, intervals).Intersect(window).Except(down);
        var remainder = window.Except(noObservedPath).Except(down).Except(isolated);
        var doubtfulSeconds = intervals.HasGaps ? finder.FindDowntime(remainder, GetDowntimeOrGaps).Seconds : 0;

        var single = cuts.Where(cut => cut.Components.Length == 1).SelectMany(WeighCut);
        var multiple = cuts.Where(cut => cut.Components.Length != 1)
            .SelectMany(WeighCut)
            .Concat(Weigh(isolated, share: 1));
        return new ObservedPairDowntime(
            Math.Max(MinObservedSeconds, remainder.Seconds + down.Seconds + isolated.Seconds),
            OutageEpisodes.Create(single).Amounts,
            OutageEpisodes.Create(multiple).Amounts,
            doubtfulSeconds
        );

        IntervalSet GetDowntime(int component)
        {
            if (excludedEnds.Count > 0 && excludedEnds.Contains(component))
            {
                return IntervalSet.Empty;
            }

            var isSiteNode = component < intervals.Network.NodeCount && siteNodes.Contains(component);
            return isSiteNode ? intervals[component].DownAsEnd : intervals[component].Down;
        }

        IntervalSet GetDowntimeOrGaps(int component) =>
            intervals[component].Gaps.IsEmpty ? GetDowntime(component) : intervals[component].DownOrGaps;

        IEnumerable<WeightedInterval> WeighCut(TimedCut cut) => Weigh(cut.Times, getRemainingShare(cut.Components));
    }

    /// <summary>
    /// Returns the time that counts for the pair. It starts when a whole path was first observed, and leaves out the
    /// proven failures of the ends that the pair excludes.
    /// </summary>
    private static IntervalSet GetCountedWindow(
        IndexedNetworkIntervals intervals,
        IntervalSet noObservedPath,
        HashSet<int> excludedEnds
    )
    {
        var observed = intervals.Span.Except(noObservedPath);
        if (observed.IsEmpty)
        {
            return IntervalSet.Empty;
        }

        var endFailures = IntervalSet.Union(excludedEnds.Select(node => intervals[node].ProvenFailures));
        return intervals.Span.Intersect(IntervalSet.StartingAt(observed.Edges[0])).Except(endFailures);
    }

    /// <summary>
    /// Finds when all nodes of one of the pair's sites were down in a way that may have been isolation.
    /// </summary>
    private static IntervalSet FindIsolation(Pair pair, IndexedNetworkIntervals intervals)
    {
        return IntervalSet.Union([FindForSite(pair.From), FindForSite(pair.To), .. pair.Among.Select(FindForNode)]);

        IntervalSet FindForSite(IReadOnlyList<string> nodes) =>
            nodes.Count == 0
                ? IntervalSet.Empty
                : nodes.Select(FindForNode).Aggregate((all, next) => all.Intersect(next));

        // A node that was down while one of its links was not seen up may only have been cut off.
        IntervalSet FindForNode(string name)
        {
            var node = intervals.Network.IndexOf(ComponentId.Node(name));
            var links = CommonCauseEstimates.GetLinksAt(intervals.Network, node).ConvertAll(link => intervals[link]);
            if (links.Exists(link => ReferenceEquals(link, ComponentIntervals.NeverObserved)))
            {
                return intervals[node].DownAsEnd;
            }

            var anyLinkNotUp = IntervalSet.Union(links.SelectMany(link => new[] { link.Down, link.Unobserved }));
            return intervals[node].DownAsEnd.Intersect(anyLinkNotUp);
        }
    }

    private static IEnumerable<WeightedInterval> Weigh(IntervalSet times, double share)
    {
        foreach (var (start, end) in times.Intervals)
        {
            yield return new WeightedInterval(start, end, share * (end - start) / TimeSpan.TicksPerSecond);
        }
    }
}
