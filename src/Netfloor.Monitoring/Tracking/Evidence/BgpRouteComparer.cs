namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>What has become of the route to one address on a BGP session.</summary>
internal enum BgpOutcome
{
    /// <summary>The receiver holds a route from the sender.</summary>
    Announced,

    /// <summary>The sender has a route that the receiver would take, and the receiver lacks it.</summary>
    Missing,

    /// <summary>The same, but the sender has only a default route, as it may for an address that is cut off.</summary>
    DefaultMissing,

    /// <summary>The sender's best route may run through the receiver's AS, so its absence proves nothing.</summary>
    Looped,

    /// <summary>The sender is not known to have a route.</summary>
    NoRoute,

    /// <summary>The receiver shows only the route that it uses, which is from another neighbour.</summary>
    Hidden,

    /// <summary>The receiver serves no table that would have the route.</summary>
    NotServed,
}

/// <summary>The result of comparing a BGP sender's routes to one address with its neighbour's.</summary>
/// <param name="Destination">The router that has the address.</param>
/// <param name="IsForeign">Whether the sender has the route by BGP, so that to announce it is to offer transit.</param>
/// <param name="Outcome">What has become of the route.</param>
internal sealed record ComparedRoute(BgpDestination Destination, bool IsForeign, BgpOutcome Outcome)
{
    /// <summary>The neighbours that the sender's AS has its best route from. Several may tie.</summary>
    public IReadOnlyList<BgpUpstream> Sources { get; init; } = [];

    /// <summary>
    /// Whether the announced route is a default or summary route, which stands for those of all sources.
    /// </summary>
    public bool IsSummary { get; init; }

    /// <summary>Whether that summary is announced although the address is known to be reachable.</summary>
    public bool ReplacesSpecificRoute { get; init; }

    /// <summary>Whether the route leads to another router of the receiver's AS, and the receiver lacks it.</summary>
    public bool IsDroppedForOwnAs { get; init; }

    public bool IsAnnouncedFrom(BgpUpstream upstream) =>
        Outcome == BgpOutcome.Announced && (IsSummary || Sources.Contains(upstream));

    public bool IsMissingFrom(BgpUpstream upstream) =>
        Outcome == BgpOutcome.Missing && Sources is [var only] && only == upstream;
}

/// <summary>Compares the routes that one BGP router has with those that its neighbour holds from it.</summary>
/// <remarks>
/// The look-ups do not tell which of a router's routes is its best, so every route with the longest prefix and the
/// shortest AS path is taken to be. If a local preference overrules that, a path may be left out that could be used.
/// </remarks>
internal sealed class BgpRouteComparer(
    RoutingGraph graph,
    RouteTables tables,
    string sender,
    string receiver,
    IReadOnlyList<BgpUpstream> upstreams
)
{
    // An agent that has only 2 bytes for an AS number gives this in place of any larger one (RFC 6793).
    private const long AsTrans = 23456;
    private const int HostPrefixLength = 32;

    /// <summary>Whether the receiver's BGP table covers the session, which it does only for one over IPv4.</summary>
    public required bool CanListMissingRoutes { get; init; }

    public ComparedRoute Compare(BgpDestination destination)
    {
        var isForeign = !graph.Design.GetDomain(sender).Contains(destination.Name);
        var received = tables.Find(new RouteQuestion(receiver, destination.Address, AsksBgp: true))!;
        var announced = received.FindFrom(sender);
        var absent = new ComparedRoute(destination, isForeign, ClassifyAbsence(received));
        if (!isForeign)
        {
            var isReachable = tables.Live.GetDomain(sender).Contains(destination.Name);
            var absence = isReachable && destination.IsOwnAddress ? absent.Outcome : BgpOutcome.NoRoute;
            return absent with { Outcome = announced is null ? absence : BgpOutcome.Announced };
        }

        var offered = FindSendersRoutes(destination);
        return announced is null ? ExplainAbsence(absent, offered) : Describe(destination, announced, offered);
    }

    private static List<HeldRoute> SelectBest(IReadOnlyList<HeldRoute> routes)
    {
        static (int, int) Rank(HeldRoute route) => (-route.PrefixLength, route.AsPath?.Count ?? 0);
        var bestRank = routes.Select(Rank).DefaultIfEmpty().Min();
        return [.. routes.Where(route => Rank(route) == bestRank)];
    }

    private static bool MayBe(long listed, uint? asn) => listed == asn || (listed == AsTrans && asn > ushort.MaxValue);

    private BgpOutcome ClassifyAbsence(HeldRoutes received)
    {
        if (!received.IsServed || !CanListMissingRoutes)
        {
            return BgpOutcome.NotServed;
        }

        return received.ListsAllPeers || !received.HasSpecificRoute ? BgpOutcome.Missing : BgpOutcome.Hidden;
    }

    // A sender that serves no table is still taken to have the address of a neighbour that it has a session with.
    private IReadOnlyList<HeldRoute> FindSendersRoutes(BgpDestination destination)
    {
        var held = tables.Find(new RouteQuestion(sender, destination.Address, AsksBgp: true))!;
        var isAssumed = !held.IsServed && tables.FindSession(sender, destination.Name) is not null;
        return isAssumed ? [new HeldRoute(destination.Name, PrefixLength: 1)] : held.Routes;
    }

    private ComparedRoute Describe(BgpDestination destination, HeldRoute announced, IReadOnlyList<HeldRoute> offered)
    {
        // The AS after the sender's own tells which of the sender's routes this is, even if one answer is older.
        var senderAsn = graph.GetAsn(sender);
        var nextAs = announced.AsPath?.SkipWhile(listed => MayBe(listed, senderAsn)).Take(1).ToList();
        var matching = nextAs is [var asn]
            ? offered.Where(route => route.AsPath is null || route.AsPath.Take(1).Contains(asn)).ToList()
            : offered;
        var longestOffered = offered.Select(route => route.PrefixLength).DefaultIfEmpty().Max();
        var isSendersSummary =
            nextAs is []
            && announced.PrefixLength < HostPrefixLength
            && !graph.AreInSameAs(sender, receiver)
            && !offered.Any(route => route.PrefixLength == announced.PrefixLength);
        var isSummary = announced.IsDefault || announced.PrefixLength < longestOffered || isSendersSummary;
        var isSendersTableServed = tables.Find(new RouteQuestion(sender, destination.Address, AsksBgp: true))!.IsServed;
        return new ComparedRoute(destination, IsForeign: true, BgpOutcome.Announced)
        {
            Sources = FindSources(SelectBest(matching), destination),
            IsSummary = isSummary,
            ReplacesSpecificRoute = isSummary && (offered.Count > 0 || !isSendersTableServed),
        };
    }

    private ComparedRoute ExplainAbsence(ComparedRoute absent, IReadOnlyList<HeldRoute> offered)
    {
        var destination = absent.Destination;
        var best = SelectBest(offered);
        if (absent.Outcome == BgpOutcome.NotServed)
        {
            return absent;
        }

        if (best.Count == 0 || !destination.IsOwnAddress)
        {
            return absent with { Outcome = BgpOutcome.NoRoute };
        }

        if (best.Exists(route => MayLoop(route, destination)))
        {
            return absent with
            {
                Outcome = BgpOutcome.Looped,
                IsDroppedForOwnAs =
                    absent.Outcome == BgpOutcome.Missing
                    && graph.AreInSameAs(destination.Name, receiver)
                    && !best.Exists(route => route.From == receiver),
            };
        }

        var isDefaultMissing = absent.Outcome == BgpOutcome.Missing && best[0].IsDefault;
        return absent with
        {
            Outcome = isDefaultMissing ? BgpOutcome.DefaultMissing : absent.Outcome,
            Sources = FindSources(best, destination),
        };
    }

    private bool MayLoop(HeldRoute route, BgpDestination destination)
    {
        if (route.From == receiver)
        {
            return true;
        }

        if (graph.AreInSameAs(sender, receiver))
        {
            return false;
        }

        // The path of a neighbour's own route is known in full, even where the table gives no exact numbers.
        if (route.From == destination.Name || graph.AreInSameAs(destination.Name, receiver))
        {
            return graph.AreInSameAs(destination.Name, receiver);
        }

        var receiverAsn = graph.GetAsn(receiver);
        return route.AsPath is null || receiverAsn is null || route.AsPath.Any(listed => MayBe(listed, receiverAsn));
    }

    private List<BgpUpstream> FindSources(List<HeldRoute> routes, BgpDestination destination) =>
        [.. upstreams.Where(upstream => routes.Exists(route => ComesFrom(route, upstream, destination)))];

    private bool ComesFrom(HeldRoute route, BgpUpstream upstream, BgpDestination destination)
    {
        if (route.From == upstream.Name)
        {
            return true;
        }

        // A route that another router of the AS has taken in shows its source only by the first AS of its path.
        var isInternal = route.From is not null && graph.Design.GetDomain(sender).Contains(route.From);
        if (!isInternal || upstream.Entries.All(entry => entry == sender))
        {
            return false;
        }

        return route.AsPath is null
            ? destination.Name == upstream.Name
            : route.AsPath is [var first, ..] && MayBe(first, graph.GetAsn(upstream.Name));
    }
}
