using System.Net;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Finds out whether routes cross between two protocols at a router that runs both.</summary>
/// <remarks>
/// On each side, routers that run only that side's protocol are asked for the addresses of such routers on the other
/// side. The border router gets the credit if routes lead to it from both sides. The tables do not tell where a route
/// was redistributed, so a border router that merely lies on the way to another one, from both sides, gets it too.
/// </remarks>
internal sealed class RedistributionCheck : RouteCheck
{
    private const int MaxWitnessesPerSide = 3;
    private const int MaxHopsToWitness = 3;

    private readonly string _border;
    private readonly Side _first;
    private readonly Side _second;

    private RedistributionCheck(string border, Side first, Side second)
    {
        _border = border;
        _first = first;
        _second = second;
        Questions = [.. ListQuestions(first, second).Union(ListQuestions(second, first))];
    }

    public override string Key => $"redistribution\n{_border}\n{_first.Protocol}\n{_second.Protocol}";

    public override IReadOnlyList<RouteQuestion> Questions { get; }

    public override IEnumerable<RoutingFact> Precautions => [Doubt];

    public override IEnumerable<RoutingFact> SharedFacts => [Doubt];

    private UnknownTransit Doubt => new(_border);

    private Redistribution Redistribution => new(_border, _first.Protocol, _second.Protocol);

    private IEnumerable<Witness> InteriorWitnesses =>
        _first.Witnesses.Concat(_second.Witnesses).Where(witness => witness.Area.IsInterior);

    /// <summary>Returns a check for each two protocols of the router that have routers of their own nearby.</summary>
    public static IEnumerable<RedistributionCheck> Plan(RoutingGraph graph, string router)
    {
        var protocols = graph.GetAreas(router).Select(area => area.Protocol).Distinct().Order().ToList();
        foreach (var (position, protocol) in protocols.Index())
        {
            foreach (var other in protocols.Skip(position + 1))
            {
                var first = FindSide(graph, router, protocol, other);
                var second = FindSide(graph, router, other, protocol);
                if (first.Witnesses.Count > 0 && second.Witnesses.Count > 0)
                {
                    yield return new RedistributionCheck(router, first, second);
                }
            }
        }
    }

    public override IEnumerable<RoutingFact> ListFacts() =>
        [
            Redistribution,
            Doubt,
            .. InteriorWitnesses.Select(witness => new DefaultRouteIntoArea(_border, witness.Area)),
        ];

    public override List<Finding>? Evaluate(RouteTables tables, IReadOnlySet<RoutingFact> recorded)
    {
        var isIntact = _first.Witnesses.Concat(_second.Witnesses).All(witness => IsJoined(witness, tables));
        List<TracedRoute>[] directions = [Trace(_first, _second, tables), Trace(_second, _first, tables)];
        if (Array.TrueForAll(directions, routes => routes.Exists(route => route.ToBorder is not null)))
        {
            return
            [
                Finding.Seen(Redistribution, holds: true),
                Finding.Seen(Doubt, holds: false),
                .. isIntact ? AssessDefaultRoutes(directions.SelectMany(routes => routes)) : [],
            ];
        }

        if (!isIntact || tables.IsOverloaded(_border))
        {
            return null;
        }

        // If the routes lead to another border router, this one may still take over when that fails.
        var isRefuted = Array.Exists(directions, routes =>
            routes.Count > 0 && routes.TrueForAll(route => route.IsMissing)
        );
        return isRefuted
            ? [Finding.Missing(Redistribution, holds: false), Finding.Missing(Doubt, holds: false)]
            : [Finding.Missing(Doubt, holds: !recorded.Contains(Redistribution))];
    }

    private static Side FindSide(RoutingGraph graph, string border, RoutingProtocol protocol, RoutingProtocol other)
    {
        // A router with internal BGP has routes from outside its AS without any redistribution.
        bool IsWitness(string router)
        {
            if (protocol == RoutingProtocol.Bgp)
            {
                return !graph.Design.GetDomain(border).Contains(router);
            }

            return other == RoutingProtocol.Bgp ? !graph.RunsInternalBgp(router) : !graph.Runs(router, other);
        }

        // The search goes on only through routers that are no border themselves, and never over BGP.
        var witnesses = new List<Witness>();
        HashSet<string> seen = [border];
        var queue = new Queue<Witness>();
        void Visit(string router, Witness? previous)
        {
            foreach (var edge in graph.GetEdges(router).Where(edge => edge.Area.Protocol == protocol))
            {
                if (seen.Add(edge.Neighbor))
                {
                    string[] way = [edge.Neighbor, .. previous?.Way ?? []];
                    queue.Enqueue(new Witness(way, previous?.Area ?? edge.Area, graph.GetAddress(edge.Neighbor)));
                }
            }
        }

        Visit(border, previous: null);
        while (queue.TryDequeue(out var candidate))
        {
            if (IsWitness(candidate.Name))
            {
                witnesses.Add(candidate);
            }
            else if (
                candidate.Area.IsInterior
                && candidate.Way.Length < MaxHopsToWitness
                && !graph.Runs(candidate.Name, other)
            )
            {
                Visit(candidate.Name, candidate);
            }
        }

        var best = witnesses
            .OrderBy(witness => graph.Runs(witness.Name, other))
            .ThenBy(witness => witness.Address is null);
        return new Side(protocol, [.. best.Take(MaxWitnessesPerSide)]);
    }

    private static IEnumerable<RouteQuestion> ListQuestions(Side asked, Side other) =>
        from router in asked.Witnesses.SelectMany(witness => witness.Way)
        from address in other.Addresses
        select asked.Ask(router, address);

    private bool IsJoined(Witness witness, RouteTables tables)
    {
        if (!witness.Area.IsInterior)
        {
            return tables.FindSession(_border, witness.Name) is not null;
        }

        var hops = witness.Way.Zip([.. witness.Way.Skip(1), _border]);
        return hops.All(hop => tables.Live.AreAdjacent(hop.First, hop.Second, witness.Area.Protocol));
    }

    private List<TracedRoute> Trace(Side asked, Side other, RouteTables tables)
    {
        var routes = new List<TracedRoute>();
        foreach (var witness in asked.Witnesses)
        {
            foreach (var address in other.Addresses)
            {
                var answers = Array.ConvertAll(witness.Way, router => tables.Find(asked.Ask(router, address))!);
                var hops = answers.Zip([.. witness.Way.Skip(1), _border], (held, next) => held.FindFrom(next)).ToList();
                var toBorder = hops.TrueForAll(hop => hop is not null) ? hops[0] : null;
                var hasOtherRoute =
                    !answers[0].ListsAllPeers
                    && answers[0].Routes.Any(route => !route.IsDefault || route.From is not null);
                if (answers[0].IsServed)
                {
                    routes.Add(new TracedRoute(witness, toBorder, IsMissing: toBorder is null && !hasOtherRoute));
                }
            }
        }

        return routes;
    }

    private IEnumerable<Finding> AssessDefaultRoutes(IEnumerable<TracedRoute> routes)
    {
        var toBorder = routes.Where(route => route.Witness.Area.IsInterior && route.ToBorder is not null);
        foreach (var area in toBorder.GroupBy(route => route.Witness.Area, route => route.ToBorder!))
        {
            var fact = new DefaultRouteIntoArea(_border, area.Key);
            yield return area.Any(route => route.IsDefault)
                ? Finding.Seen(fact, holds: true)
                : Finding.Missing(fact, holds: false);
        }
    }

    /// <summary>The routers on one side of the border that run only that side's protocol.</summary>
    private sealed record Side(RoutingProtocol Protocol, List<Witness> Witnesses)
    {
        public IEnumerable<IPAddress> Addresses => Witnesses.Select(witness => witness.Address).OfType<IPAddress>();

        public RouteQuestion Ask(string router, IPAddress address) =>
            new(router, address, AsksBgp: Protocol == RoutingProtocol.Bgp);
    }

    /// <summary>A router that can have the other side's routes only by redistribution.</summary>
    /// <param name="Way">The witness, and then the routers between it and the border.</param>
    /// <param name="Area">The area in which that way reaches the border.</param>
    /// <param name="Address">The witness's own address, if it has one.</param>
    private sealed record Witness(string[] Way, RoutingArea Area, IPAddress? Address)
    {
        public string Name => Way[0];
    }

    /// <summary>A witness's route to one address on the other side.</summary>
    /// <param name="Witness">The router that was asked.</param>
    /// <param name="ToBorder">The route if it leads to the border, and otherwise null.</param>
    /// <param name="IsMissing">Whether the witness would show a route from the border if it had one.</param>
    private sealed record TracedRoute(Witness Witness, HeldRoute? ToBorder, bool IsMissing);
}
