using System.Net;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Finds out whether a border router carries its areas' routes into the backbone.</summary>
/// <remarks>
/// The standards say that it does, but FRR's IS-IS does not. A router in the backbone that is outside the area is asked
/// for its route to a router in the area. If all routers near the border are in both IS-IS levels, nothing can be seen
/// until a fault splits level 1. The crossing is then left out, provided that the routers serve the tables with which
/// such a fault can prove it.
/// </remarks>
internal sealed class AreaCrossingCheck : RouteCheck
{
    private const int MaxWitnesses = 2;
    private const int MaxTargetsPerArea = 2;
    private const int MaxCandidates = 32;

    private readonly RoutingGraph _graph;
    private readonly string _border;
    private readonly RoutingArea _backbone;
    private readonly List<Probe> _probes;

    private AreaCrossingCheck(RoutingGraph graph, string border, RoutingArea backbone, List<RoutingArea> areas)
    {
        _graph = graph;
        _border = border;
        _backbone = backbone;
        var witnesses = FindNearest(backbone)
            .OrderBy(router => areas.Count(area => graph.Design.AreJoinedIn(area, router, border)))
            .Take(MaxWitnesses)
            .ToList();
        var probes =
            from area in areas
            from target in FindNearest(area)
                .Where(router => graph.GetAddress(router) is not null)
                .OrderBy(router => graph.Design.AreJoinedIn(backbone, router, border))
                .Take(MaxTargetsPerArea)
            from witness in witnesses
            where witness != target
            select new Probe(witness, target, graph.GetAddress(target)!, area);

        // OSPF is taken to cross unless it is seen not to, so it needs no probes that only a fault makes useful.
        _probes = [.. probes.Where(probe => IsIsis || Tells(probe, graph.Design))];
        Questions = [.. _probes.SelectMany(probe => new[] { probe.AtWitness, AtBorder(probe) }).Distinct()];
    }

    public override string Key => $"areas\n{_border}\n{_backbone}";

    public override IReadOnlyList<RouteQuestion> Questions { get; }

    public override IEnumerable<RoutingFact> Precautions => IsIsis ? [NoCrossing] : [];

    private bool IsIsis => _backbone.Protocol == RoutingProtocol.Isis;

    private NoAreaCrossing NoCrossing => new(_border, _backbone.Protocol);

    /// <summary>
    /// Returns a check for each protocol in which the router has a neighbour only outside the backbone.
    /// </summary>
    public static IEnumerable<AreaCrossingCheck> Plan(RoutingGraph graph, string router)
    {
        var attached = graph.GetAreas(router).ToList();
        foreach (var backbone in attached.Where(area => area.IsBackbone))
        {
            var backboneNeighbors = graph.GetNeighbors(router, backbone);
            var areas = attached.FindAll(area =>
                area.Protocol == backbone.Protocol && graph.GetNeighbors(router, area).Except(backboneNeighbors).Any()
            );
            if (
                areas.Count > 0
                && new AreaCrossingCheck(graph, router, backbone, areas) is { Questions.Count: > 0 } check
            )
            {
                yield return check;
            }
        }
    }

    public override IEnumerable<RoutingFact> ListFacts() => [NoCrossing];

    public override List<Finding>? Evaluate(RouteTables tables, IReadOnlySet<RoutingFact> recorded)
    {
        var served = _probes.FindAll(probe => tables.Find(probe.AtWitness)!.IsServed);
        if (served.Count == 0)
        {
            return [Finding.Missing(NoCrossing, holds: false)];
        }

        // A router of both levels announces its address in level 2 itself, so a route to it proves nothing.
        served.RemoveAll(probe => IsIsis && recorded.Contains(new AddressArea(probe.Target, _backbone)));
        if (served.Exists(probe => ShowsCrossing(probe, tables)))
        {
            return [Finding.Seen(NoCrossing, holds: false)];
        }

        // Every probe must be possible, since the routes of the one area that is not filtered may just be cut off.
        var telling = served.FindAll(probe => Tells(probe, _graph.Design));
        if (telling.Count == 0)
        {
            return [Finding.Presumed(NoCrossing)];
        }

        if (tables.IsOverloaded(_border) || !telling.TrueForAll(probe => Tells(probe, tables.Live)))
        {
            return IsIsis ? [Finding.Presumed(NoCrossing)] : [];
        }

        if (telling.Exists(probe => IsKnownAtBorder(probe, tables, recorded)))
        {
            return [Finding.Missing(NoCrossing, holds: true)];
        }

        return [IsIsis ? Finding.Presumed(NoCrossing) : Finding.Unfounded(NoCrossing)];
    }

    private RouteQuestion AtBorder(Probe probe) => new(_border, probe.Address);

    // The witness must be unable to have the route other than from a border router.
    private bool Tells(Probe probe, RouterConnectivity connectivity) =>
        connectivity.AreJoinedIn(_backbone, probe.Witness, _border)
        && connectivity.AreJoinedIn(probe.Area, _border, probe.Target)
        && !connectivity.AreJoinedIn(probe.Area, probe.Witness, probe.Target)
        && !connectivity.AreJoinedIn(_backbone, probe.Witness, probe.Target);

    private bool ShowsCrossing(Probe probe, RouteTables tables)
    {
        var held = tables.Find(probe.AtWitness)!;
        var viaBorder = held.FindFrom(_border);
        if (Tells(probe, _graph.Design))
        {
            return held.HasSpecificRoute || viaBorder is not null;
        }

        // Just after a fault the table may still have the route within the area, which does not lead to the border.
        var isAreaNeighbor = _graph.GetNeighbors(_border, probe.Area).Contains(probe.Witness);
        return Tells(probe, tables.Live) && viaBorder is { IsDefault: false } && !isAreaNeighbor;
    }

    private bool IsKnownAtBorder(Probe probe, RouteTables tables, IReadOnlySet<RoutingFact> recorded)
    {
        var held = tables.Find(AtBorder(probe))!;
        return held.IsServed ? held.HasSpecificRoute : recorded.Contains(new AddressArea(probe.Target, probe.Area));
    }

    private List<string> FindNearest(RoutingArea area)
    {
        List<string> found = [_border];
        for (var next = 0; next < found.Count && found.Count <= MaxCandidates; next++)
        {
            found.AddRange([.. _graph.GetNeighbors(found[next], area).Except(found)]);
        }

        return [.. found.Skip(1).Take(MaxCandidates)];
    }

    /// <summary>A look-up, at a router in the backbone, of the address of a router in an area.</summary>
    private sealed record Probe(string Witness, string Target, IPAddress Address, RoutingArea Area)
    {
        public RouteQuestion AtWitness => new(Witness, Address);
    }
}
