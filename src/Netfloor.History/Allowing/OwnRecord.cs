using Netfloor.History.Estimating;
using Netfloor.Reliability;

namespace Netfloor.History.Allowing;

/// <summary>What one pair would have had over the history, on the network as it stands now.</summary>
/// <param name="Seconds">For how long it was observed.</param>
/// <param name="Alone">The episodes in which one component cut it.</param>
/// <param name="Together">Those in which several did, or an end was out of reach.</param>
/// <param name="DoubtfulSeconds">Downtime in which a link that was not observed may have saved it.</param>
internal sealed record OwnRecord(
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
    public static OwnRecord Of(
        IJointCuts pair,
        Network network,
        Times span,
        ComponentRecord[] records,
        bool hasGaps,
        Func<int[], double> shareOf,
        CancellationToken budget
    )
    {
        var search = new CutTimes(pair, budget);
        HashSet<int> excluded = pair.Pair.ExcludeEndpoints
            ? [.. pair.Pair.Ends.Select(end => network.IndexOf(ComponentId.Node(end)))]
            : [];
        Times Down(int component) =>
            excluded.Count > 0 && excluded.Contains(component) ? Times.None : records[component].Down;

        // It counts from the first time that a whole path was observed, and not while an end that it excludes had failed.
        var blind = search.When(span, component => records[component].Unseen);
        var window = span.Without(blind) is { IsEmpty: false } seen
            ? span.Within(new([seen.Edges[0], long.MaxValue]))
                .Without(Times.Union(excluded.Select(node => records[node].Failed)))
            : Times.None;
        var cuts = search.Of(window, Down);
        var sure = Times.Union(cuts.Select(found => found.When));
        var unreached = Unreached(pair.Pair, network, records, excluded).Within(window).Without(sure);
        var rest = window.Without(blind).Without(sure).Without(unreached);
        var doubtful = hasGaps
            ? search
                .When(rest, component =>
                    records[component].Gaps.IsEmpty ? Down(component) : records[component].DownOrGaps
                )
                .Seconds
            : 0;

        List<(Times When, double Share)> Shares(bool alone) =>
            [.. cuts.Where(found => found.Cut.Length == 1 == alone).Select(found => (found.When, shareOf(found.Cut)))];
        return new OwnRecord(
            Math.Max(LeastSeconds, rest.Seconds + sure.Seconds + unreached.Seconds),
            EpisodesOf(Shares(alone: true)),
            EpisodesOf([.. Shares(alone: false), (unreached, 1)]),
            doubtful
        );
    }

    // An end that was down while a link of it was not seen up may only have been cut off.
    private static Times Unreached(Pair pair, Network network, ComponentRecord[] records, HashSet<int> excluded)
    {
        Times Of(string end)
        {
            var node = network.IndexOf(ComponentId.Node(end));
            var links = network.Outgoing[node].Concat(network.Incoming[node]).Select(arc => records[arc.Link]);
            return links.Any(link => ReferenceEquals(link, ComponentRecord.None))
                ? records[node].Down
                : records[node].Down.Within(Times.Union(links.SelectMany(link => new[] { link.Down, link.Unseen })));
        }

        Times OfSite(IReadOnlyList<string> site) =>
            site.Count == 0 ? Times.None : site.Select(Of).Aggregate((all, next) => all.Within(next));
        return excluded.Count == 0
            ? Times.None
            : Times.Union([OfSite(pair.From), OfSite(pair.To), .. pair.Among.Select(Of)]);
    }

    private static IReadOnlyList<double> EpisodesOf(List<(Times When, double Share)> cuts) =>
        Episodes
            .Of(
                from cut in cuts
                from part in cut.When.Parts
                select (part.Start, part.End, cut.Share * (part.End - part.Start) / TimeSpan.TicksPerSecond)
            )
            .Amounts;
}
