namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Chooses the addresses that are asked about on each BGP session.</summary>
/// <remarks>
/// The list for one session is bounded, and sessions share their lists as far as they can. So the number of look-ups
/// grows with the number of sessions, and not with the square of the number of routers.
/// </remarks>
/// <param name="graph">The routers and their adjacencies.</param>
/// <param name="topology">
/// The latest topology, which has further addresses of routers that lack one of their own.
/// </param>
/// <param name="pairs">The pairs, whose ends are asked about first.</param>
internal sealed class BgpCheckPlanner(RoutingGraph graph, TopologyFacts? topology, IReadOnlyList<Pair> pairs)
{
    private const int MaxEndsPerSession = 24;
    private const int MaxUpstreamsPerSession = 16;
    private const int MaxOfReceiversAsPerSession = 2;

    // Beyond this many sessions, each counted once for either direction, both of the first limits are much lower.
    private const int MaxSessionsOfSmallNetwork = 2000;
    private const int LimitInLargeNetwork = 4;

    // These limit the restrictions that one session may be presumed to have without a check.
    private const int MaxPresumedPerSession = 64;
    private const int MaxPresumedInLargeNetwork = 8;

    private readonly Dictionary<IReadOnlySet<string>, OrderedDictionary<string, BgpUpstream>> _upstreamsByDomain = [];
    private readonly Dictionary<string, BgpDestination?> _destinations = [];

    public IEnumerable<BgpSessionCheck> Plan()
    {
        var sessions = graph
            .Routers.SelectMany(
                router => graph.GetNeighbors(router, RoutingArea.Bgp),
                (sender, receiver) => (Sender: sender, Receiver: receiver)
            )
            .ToList();
        var isLarge = sessions.Count > MaxSessionsOfSmallNetwork;
        var maxEnds = isLarge ? LimitInLargeNetwork : MaxEndsPerSession;
        var maxUpstreams = isLarge ? LimitInLargeNetwork : MaxUpstreamsPerSession;
        var maxPresumed = isLarge ? MaxPresumedInLargeNetwork : MaxPresumedPerSession;
        var pairEnds = pairs.SelectMany(pair => pair.Ends).Distinct().Where(HasOwnAddress).ToList();
        var partners = pairs
            .SelectMany(pair => pair.Ends, (pair, end) => (End: end, Partners: pair.Ends.Take(maxEnds)))
            .ToLookup(entry => entry.End, entry => entry.Partners);

        // In a small network every router is asked about, since a what-if question may name any two.
        var allRouters = graph.Routers.Count <= maxEnds ? graph.Routers : [];
        var commonEnds = pairs
            .SelectMany(pair => pair.Ends)
            .Concat(allRouters)
            .Distinct()
            .Where(HasAddress)
            .Take(maxEnds)
            .ToList();
        var routersByAsn = graph.Routers.Where(HasAddress).ToLookup(graph.GetAsn);
        foreach (var (sender, receiver) in sessions)
        {
            var allUpstreams = GetUpstreams(sender);
            var mainUpstreams = allUpstreams.Keys.Where(name => name != receiver).Take(maxUpstreams).ToList();
            var ends = partners[receiver].SelectMany(names => names).Concat(commonEnds).Distinct().Where(HasAddress);
            var sameAs = graph.GetAsn(receiver) is { } asn ? routersByAsn[asn] : [];
            string[] names =
            [
                sender,
                .. ends.Take(maxEnds),
                .. mainUpstreams,
                .. sameAs.Where(name => name != receiver).Take(MaxOfReceiversAsPerSession),
            ];
            var destinations = names.Distinct().Where(name => name != receiver).Select(FindDestination);

            // An upstream that is asked about as an end is checked with no further look-up.
            var upstreams = mainUpstreams
                .Union(names.Where(name => name != receiver && allUpstreams.ContainsKey(name)))
                .Select(name => allUpstreams[name])
                .ToList();
            var presumable = ListUnchecked(sender, receiver, names, pairEnds).Take(maxPresumed + 1).ToList();
            var hasTooMany = presumable.Count > maxPresumed;
            yield return new BgpSessionCheck(
                graph,
                sender,
                receiver,
                [.. destinations.OfType<BgpDestination>()],
                upstreams
            )
            {
                UncheckedRestrictions = hasTooMany ? [] : presumable,
                HasTooManyUnchecked = hasTooMany,
            };
        }
    }

    /// <summary>Lists the restrictions that a session may have for the upstreams and ends not asked about.</summary>
    private IEnumerable<RoutingFact> ListUnchecked(string sender, string receiver, string[] asked, List<string> ends)
    {
        bool IsUnchecked(string name) => name != receiver && !asked.Contains(name);
        foreach (var upstream in GetUpstreams(sender).Keys.Where(IsUnchecked))
        {
            yield return new NoTransit(sender, upstream, receiver);
        }

        var domain = graph.Design.GetDomain(sender);
        foreach (var end in ends.Where(end => !domain.Contains(end) && IsUnchecked(end)))
        {
            yield return new WithheldRoute(sender, receiver, end);
        }
    }

    private bool HasOwnAddress(string router) => graph.GetAddress(router) is not null;

    private bool HasAddress(string router) => FindDestination(router) is not null;

    private BgpDestination? FindDestination(string router)
    {
        if (!_destinations.TryGetValue(router, out var destination))
        {
            var ownAddress = graph.GetAddress(router);
            var otherAddresses = topology?.Routers.GetValueOrDefault(router)?.OtherAddresses ?? [];
            var address = ownAddress ?? otherAddresses.ElementAtOrDefault(0);
            destination = address is null ? null : new BgpDestination(router, address, ownAddress is not null);
            _destinations[router] = destination;
        }

        return destination;
    }

    // The neighbours with most sessions come first, since they are the likeliest to lie on others' paths.
    private OrderedDictionary<string, BgpUpstream> GetUpstreams(string sender)
    {
        var domain = graph.Design.GetDomain(sender);
        if (!_upstreamsByDomain.TryGetValue(domain, out var upstreams))
        {
            var ordered = domain
                .SelectMany(entry => graph.GetNeighbors(entry, RoutingArea.Bgp), (entry, name) => (entry, name))
                .Where(session => !domain.Contains(session.name))
                .GroupBy(session => session.name, session => session.entry)
                .Select(entries => new BgpUpstream(entries.Key, [.. entries]))
                .OrderByDescending(upstream => graph.GetEdges(upstream.Name).Count)
                .ThenBy(upstream => upstream.Name, StringComparer.Ordinal);
            upstreams = new(ordered.Select(upstream => KeyValuePair.Create(upstream.Name, upstream)));
            _upstreamsByDomain[domain] = upstreams;
        }

        return upstreams;
    }
}
