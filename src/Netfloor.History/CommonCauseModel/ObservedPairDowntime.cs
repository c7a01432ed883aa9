using Netfloor.History.Estimation;
using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>What one pair would have had over the history, on the network as it stands now.</summary>
/// <param name="Seconds">For how long it was observed.</param>
/// <param name="Alone">The episodes in which one component cut it.</param>
/// <param name="Together">Those in which several did, or an end was out of reach.</param>
/// <param name="DoubtfulSeconds">Downtime in which a link that was not observed may have saved it.</param>
internal sealed record ObservedPairDowntime(
    double Seconds,
    IReadOnlyList<double> Alone,
    IReadOnlyList<double> Together,
    double DoubtfulSeconds
)
{
    // Keeps a first hour from deciding.
    private const double LeastSeconds = 86_400;

    /// <param name="pair">The pair.</param>
    /// <param name="network">Its network.</param>
    /// <param name="span">Of the history.</param>
    /// <param name="records">By component.</param>
    /// <param name="hasGaps">Whether any of them has.</param>
    /// <param name="shareOf">For a cut, the share of its downtime that planned changes leave.</param>
    /// <param name="budget">The time.</param>
    public static ObservedPairDowntime Of(
        IJointFailureAnalyzer pair,
        Network network,
        IntervalSet span,
        ComponentIntervals[] records,
        bool hasGaps,
        Func<int[], double> shareOf,
        CancellationToken budget
    )
    {
        var search = new PairDowntimeFinder(pair, budget);
        HashSet<int> excluded = pair.Pair.ExcludeEndpoints
            ? [.. pair.Pair.Ends.Select(end => network.IndexOf(ComponentId.Node(end)))]
            : [];
        IntervalSet Down(int component) =>
            excluded.Count > 0 && excluded.Contains(component) ? IntervalSet.Empty : records[component].Down;

        // It counts from the first time that a whole path was observed, and not while an end that it excludes had failed.
        var blind = search.FindDowntime(span, component => records[component].Unobserved);
        var window = span.Except(blind) is { IsEmpty: false } seen
            ? span.Intersect(new([seen.Edges[0], long.MaxValue]))
                .Except(IntervalSet.Union(excluded.Select(node => records[node].Failed)))
            : IntervalSet.Empty;
        var cuts = search.FindCuts(window, Down);
        var sure = IntervalSet.Union(cuts.Select(found => found.When));
        var unreached = Unreached(pair.Pair, network, records, excluded).Intersect(window).Except(sure);
        var rest = window.Except(blind).Except(sure).Except(unreached);
        var doubtful = hasGaps
            ? search
                .FindDowntime(rest, component =>
                    records[component].Gaps.IsEmpty ? Down(component) : records[component].DownOrGaps
                )
                .Seconds
            : 0;

        List<(IntervalSet When, double Share)> Shares(bool alone) =>
            [.. cuts.Where(found => found.Cut.Length == 1 == alone).Select(found => (found.When, shareOf(found.Cut)))];
        return new ObservedPairDowntime(
            Math.Max(LeastSeconds, rest.Seconds + sure.Seconds + unreached.Seconds),
            EpisodesOf(Shares(alone: true)),
            EpisodesOf([.. Shares(alone: false), (unreached, 1)]),
            doubtful
        );
    }

    // An end that was down while a link of it was not seen up may only have been cut off.
    private static IntervalSet Unreached(
        Pair pair,
        Network network,
        ComponentIntervals[] records,
        HashSet<int> excluded
    )
    {
        IntervalSet Of(string end)
        {
            var node = network.IndexOf(ComponentId.Node(end));
            var links = network.Outgoing[node].Concat(network.Incoming[node]).Select(arc => records[arc.Link]);
            return links.Any(link => ReferenceEquals(link, ComponentIntervals.None))
                ? records[node].Down
                : records[node]
                    .Down.Intersect(IntervalSet.Union(links.SelectMany(link => new[] { link.Down, link.Unobserved })));
        }

        IntervalSet OfSite(IReadOnlyList<string> site) =>
            site.Count == 0 ? IntervalSet.Empty : site.Select(Of).Aggregate((all, next) => all.Intersect(next));
        return excluded.Count == 0
            ? IntervalSet.Empty
            : IntervalSet.Union([OfSite(pair.From), OfSite(pair.To), .. pair.Among.Select(Of)]);
    }

    private static IReadOnlyList<double> EpisodesOf(List<(IntervalSet When, double Share)> cuts) =>
        OutageEpisodes
            .Create(
                from cut in cuts
                from part in cut.When.Intervals
                select (part.Start, part.End, cut.Share * (part.End - part.Start) / TimeSpan.TicksPerSecond)
            )
            .Amounts;
}
