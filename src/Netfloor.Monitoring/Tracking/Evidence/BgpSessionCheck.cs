using System.Net;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>A router whose address a <see cref="BgpSessionCheck"/> asks about.</summary>
/// <param name="Name">The router's name.</param>
/// <param name="Address">The router's own address, or else one that it may or may not announce.</param>
/// <param name="IsOwnAddress">Whether it is the router's own address, so that a missing route means something.</param>
internal sealed record BgpDestination(string Name, IPAddress Address, bool IsOwnAddress);

/// <summary>A BGP neighbour of an AS, from which it may take routes to pass on.</summary>
/// <param name="Name">The neighbour's name.</param>
/// <param name="Entries">The routers of the AS that have a session with the neighbour.</param>
internal sealed record BgpUpstream(string Name, IReadOnlyList<string> Entries);

/// <summary>Finds out which routes one router announces to one BGP neighbour, by comparing their tables.</summary>
/// <remarks>
/// A router announces only its best route, and a neighbour drops a route that has its own AS in the path. So a route
/// that the neighbour lacks shows a filter only if the sender's best route avoids the neighbour's AS; see
/// <see cref="BgpRouteComparer"/>. A session that has shown a filter is presumed to filter what cannot be checked too.
/// One that has shown none is presumed to filter nothing, so that a ring without filters keeps all its paths.
/// </remarks>
internal sealed class BgpSessionCheck : RouteCheck
{
    private readonly RoutingGraph _graph;
    private readonly string _sender;
    private readonly string _receiver;
    private readonly IReadOnlyList<BgpDestination> _destinations;
    private readonly IReadOnlyList<BgpUpstream> _upstreams;

    /// <param name="graph">The routers and their adjacencies.</param>
    /// <param name="sender">The router whose announcements are checked.</param>
    /// <param name="receiver">The neighbour that it makes them to.</param>
    /// <param name="destinations">The routers to ask about. The receiver is not among them.</param>
    /// <param name="upstreams">Other neighbours of the sender's AS.</param>
    public BgpSessionCheck(
        RoutingGraph graph,
        string sender,
        string receiver,
        IReadOnlyList<BgpDestination> destinations,
        IReadOnlyList<BgpUpstream> upstreams
    )
    {
        _graph = graph;
        _sender = sender;
        _receiver = receiver;
        _destinations = destinations;
        _upstreams = upstreams;
        var senderDomain = graph.Design.GetDomain(sender);
        var foreign = destinations.Where(destination => !senderDomain.Contains(destination.Name));
        Questions =
        [
            .. destinations.Select(destination => new RouteQuestion(receiver, destination.Address, AsksBgp: true)),
            .. foreign.Select(destination => new RouteQuestion(sender, destination.Address, AsksBgp: true)),
        ];
    }

    /// <summary>The restrictions for the upstreams and pairs' ends that are not asked about.</summary>
    public IReadOnlyList<RoutingFact> UncheckedRestrictions { get; init; } = [];

    /// <summary>Whether those are too many to list, so that a filter puts all the session's transit in doubt.</summary>
    public bool HasTooManyUnchecked { get; init; }

    public override string Key => $"bgp\n{_sender}\n{_receiver}";

    public override IReadOnlyList<RouteQuestion> Questions { get; }

    public override IEnumerable<RoutingFact> Precautions =>
        _graph.GetAddress(_sender) is null ? [Doubt] : [Doubt, Withheld(_sender)];

    public override IEnumerable<RoutingFact> SharedFacts =>
        _destinations.Any(IsInReceiversAs) ? [Doubt, AcceptsOwnAs] : [Doubt];

    private UnknownTransit Doubt => new(_sender);

    private PassesOnRoutes PassesOn => new(_sender, _receiver);

    private DefaultRouteToNeighbor DefaultRoute => new(_sender, _receiver);

    private AcceptsOwnAs AcceptsOwnAs => new(_receiver);

    public override IEnumerable<RoutingFact> ListFacts() =>
        [
            PassesOn,
            DefaultRoute,
            .. SharedFacts,
            .. _destinations
                .Where(destination => destination.IsOwnAddress)
                .Select(destination => Withheld(destination.Name)),
            .. _upstreams.Select(NoTransitFrom),
            .. UncheckedRestrictions,
        ];

    public override List<Finding>? Evaluate(RouteTables tables, IReadOnlySet<RoutingFact> recorded)
    {
        if (tables.FindSession(_sender, _receiver) is not { } session)
        {
            return null;
        }

        var comparer = new BgpRouteComparer(_graph, tables, _sender, _receiver, _upstreams)
        {
            CanListMissingRoutes = session.HasIPv4,
        };
        var routes = _destinations.Select(comparer.Compare).ToList();
        var foreign = routes.FindAll(route => route.IsForeign);
        var hasFilter = foreign.Exists(route => route.Outcome == BgpOutcome.Missing);

        // A fault can hide a filter, so the restrictions on record stand for it until they are refuted.
        var hasRestriction =
            _upstreams.Any(upstream => recorded.Contains(NoTransitFrom(upstream)))
            || foreign.Exists(route => recorded.Contains(Withheld(route.Destination.Name)));
        var isSuspended = HasTooManyUnchecked && hasRestriction && !recorded.Contains(PassesOn);
        var wasPassingOn = recorded.Contains(PassesOn) || isSuspended;
        var offersTransit = wasPassingOn || foreign.Exists(route => route.Outcome == BgpOutcome.Announced);
        var mustSuspend = isSuspended || (HasTooManyUnchecked && offersTransit && hasFilter);
        var presumesUnchecked =
            offersTransit && UncheckedRestrictions.Any(restriction => hasFilter || recorded.Contains(restriction));
        List<Finding> findings =
        [
            .. routes.Where(route => !route.IsForeign).SelectMany(AssessOwnRoute),
            .. mustSuspend ? [Finding.Missing(PassesOn, holds: false)] : AssessPassingOn(foreign),
            .. AssessDefaultRoute(foreign),
            .. AssessAcceptanceOfOwnAs(foreign),
            mustSuspend || presumesUnchecked ? Finding.Missing(Doubt, holds: true) : AssessDoubt(routes),
        ];

        // Restrictions of transit matter only beside the permission, and must not lag behind it.
        if (offersTransit)
        {
            var transit = AssessTransit(foreign, hasFilter, recorded);
            if (hasFilter || !hasRestriction)
            {
                transit.AddRange(UncheckedRestrictions.Select(restriction => Finding.Missing(restriction, hasFilter)));
            }

            findings.AddRange(transit.Select(finding => finding with { IsFirstCheck = !wasPassingOn }));
        }

        return findings.ConvertAll(finding => finding with { SettlingTime = finding.SettlingTime + session.HoldTime });
    }

    private WithheldRoute Withheld(string destination) => new(_sender, _receiver, destination);

    private NoTransit NoTransitFrom(BgpUpstream upstream) => new(_sender, upstream.Name, _receiver);

    private bool IsInReceiversAs(BgpDestination destination) =>
        _graph.AreInSameAs(destination.Name, _receiver) && !_graph.AreInSameAs(_sender, _receiver);

    private IEnumerable<Finding> AssessOwnRoute(ComparedRoute route)
    {
        var withheld = Withheld(route.Destination.Name);
        return route.Outcome switch
        {
            BgpOutcome.Announced => [Finding.Seen(withheld, holds: false)],
            BgpOutcome.Missing => [Finding.Missing(withheld, holds: true)],
            BgpOutcome.Hidden => [Finding.Presumed(withheld)],
            BgpOutcome.NotServed => [Finding.Unfounded(withheld)],
            _ => [],
        };
    }

    private IEnumerable<Finding> AssessPassingOn(List<ComparedRoute> foreign)
    {
        if (foreign.Exists(route => route.Outcome == BgpOutcome.Announced))
        {
            return [Finding.Seen(PassesOn, holds: true)];
        }

        // The one neighbour whose routes are passed on may just be cut off.
        var isEveryUpstreamFiltered = _upstreams.All(upstream =>
            _graph.AreInSameAs(upstream.Name, _receiver) || foreign.Exists(route => route.IsMissingFrom(upstream))
        );
        var isRefuted = isEveryUpstreamFiltered && foreign.Exists(route => route.Outcome == BgpOutcome.Missing);
        return isRefuted ? [Finding.Missing(PassesOn, holds: false)] : [];
    }

    private IEnumerable<Finding> AssessDefaultRoute(List<ComparedRoute> foreign)
    {
        if (foreign.Exists(route => route.ReplacesSpecificRoute))
        {
            return [Finding.Seen(DefaultRoute, holds: true)];
        }

        var isRefuted =
            foreign.Count > 0
            && foreign.TrueForAll(route =>
                !route.IsSummary && route.Outcome is BgpOutcome.Announced or BgpOutcome.Missing or BgpOutcome.Looped
            );
        return isRefuted ? [Finding.Missing(DefaultRoute, holds: false)] : [];
    }

    private IEnumerable<Finding> AssessAcceptanceOfOwnAs(List<ComparedRoute> foreign)
    {
        var sameAs = foreign.FindAll(route => IsInReceiversAs(route.Destination));
        if (sameAs.Count == 0)
        {
            return [];
        }

        if (sameAs.Exists(route => route.Outcome == BgpOutcome.Announced))
        {
            return [Finding.Seen(AcceptsOwnAs, holds: true)];
        }

        var isRefuted = sameAs.Exists(route => route.IsDroppedForOwnAs);
        return [isRefuted ? Finding.Missing(AcceptsOwnAs, holds: false) : Finding.Unchecked(AcceptsOwnAs)];
    }

    private Finding AssessDoubt(List<ComparedRoute> routes)
    {
        bool IsUnknown(BgpUpstream upstream) =>
            !routes.Exists(route => route.IsAnnouncedFrom(upstream) || route.IsMissingFrom(upstream))
            && routes.Find(route => route.Destination.Name == upstream.Name)
                is null
                    or { Destination.IsOwnAddress: false }
                    or { Outcome: BgpOutcome.Hidden or BgpOutcome.NotServed };
        var isInDoubt =
            _upstreams.Any(IsUnknown)
            || routes.Exists(route => route is { IsForeign: false, Outcome: BgpOutcome.Hidden });
        return Finding.Missing(Doubt, isInDoubt);
    }

    private List<Finding> AssessTransit(List<ComparedRoute> foreign, bool hasFilter, IReadOnlySet<RoutingFact> recorded)
    {
        // A receiver that takes routes with its own AS in them must be told apart from one that drops them.
        var acceptsOwnAs = recorded.Contains(AcceptsOwnAs);
        var findings = _upstreams.Select(upstream => AssessUpstream(upstream, foreign, hasFilter, recorded)).ToList();
        foreach (var route in foreign.Where(route => route.Destination.IsOwnAddress))
        {
            var withheld = Withheld(route.Destination.Name);

            // A fault can move a route to a neighbour whose routes are known to be kept back. That is no new filter.
            var isExplained = route.Sources is [var source] && recorded.Contains(NoTransitFrom(source));
            findings.Add(
                route.Outcome switch
                {
                    BgpOutcome.Announced => Finding.Seen(withheld, holds: false),
                    BgpOutcome.Missing when isExplained => Finding.Presumed(withheld),
                    BgpOutcome.Missing => Finding.Missing(withheld, holds: true),
                    BgpOutcome.Looped when acceptsOwnAs && route.IsDroppedForOwnAs => Finding.Missing(
                        withheld,
                        holds: true
                    ),
                    BgpOutcome.DefaultMissing => Finding.Presumed(withheld),
                    _ when hasFilter => Finding.Presumed(withheld),
                    _ => Finding.Unfounded(withheld),
                }
            );
        }

        return findings;
    }

    private Finding AssessUpstream(
        BgpUpstream upstream,
        List<ComparedRoute> foreign,
        bool hasFilter,
        IReadOnlySet<RoutingFact> recorded
    )
    {
        var noTransit = NoTransitFrom(upstream);
        if (foreign.Exists(route => route.IsAnnouncedFrom(upstream)))
        {
            return Finding.Seen(noTransit, holds: false);
        }

        // If only routes that are known to be filtered are left, a fault may have taken the others away.
        var missing = foreign.FindAll(route => route.IsMissingFrom(upstream));
        if (missing.Exists(route => !recorded.Contains(Withheld(route.Destination.Name))))
        {
            return Finding.Missing(noTransit, holds: true);
        }

        var ownRoute = foreign.Find(route => route.Destination.Name == upstream.Name);
        var isKeptFromSender = ownRoute?.Outcome == BgpOutcome.NoRoute && !upstream.Entries.Contains(_sender);
        var isFeared =
            hasFilter || isKeptFromSender || ownRoute?.Outcome is BgpOutcome.Hidden or BgpOutcome.DefaultMissing;
        return isFeared ? Finding.Presumed(noTransit) : Finding.Unfounded(noTransit);
    }
}
