namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Keeps the facts about links and shared segments in step with the topology and the inventory.</summary>
/// <remarks>
/// A link is in the areas of the protocols that work on it. One on which none works keeps the areas that it last had,
/// until it is retired.
/// </remarks>
internal static class LinkFactKeeper
{
    public static void Update(TopologyFacts? shown, EvidenceContext context, FactEditor facts)
    {
        var recordedAreas = facts.Recorded.OfType<LinkArea>().ToLookup(fact => fact.Link, fact => fact.Area);
        var cables = context.Inventory.Cables;
        foreach (var link in cables.Keys.Union(recordedAreas.Select(areas => areas.Key)))
        {
            var known = recordedAreas[link].ToList();
            var areas = cables.ContainsKey(link) ? FindAreas(link, known, shown, context) : [];
            var isRetroactive = known.Count == 0 || context.IsFirstDiscovery;
            foreach (var area in areas.Union(known))
            {
                facts.Set(new LinkArea(link, area), areas.Contains(area), isRetroactive);
            }
        }

        var segments = cables.Values.Select(cable => cable.Segment).OfType<string>().ToHashSet();
        foreach (var segment in segments.Union(facts.Recorded.OfType<SharedSegment>().Select(fact => fact.Node)))
        {
            var isInUse = segments.Contains(segment);
            facts.Set(new SharedSegment(segment), isInUse, isRetroactive: isInUse);
        }
    }

    private static HashSet<RoutingArea> FindAreas(
        string link,
        List<RoutingArea> known,
        TopologyFacts? shown,
        EvidenceContext context
    )
    {
        var ends = context.Evaluator.Links[link].Definition.Ends;
        if (shown?.Links.GetValueOrDefault(link) is not { } working)
        {
            // A link stops expecting peers if the config turns their protocol off, or resets the link.
            return ends.Any(end => end.ExpectedPeers?.Count > 0) ? [.. known] : [];
        }

        var peers = ends.Select(end => (end.Device, end.ExpectedPeers?.Keys ?? []));
        return working.Update(known, protocol => context.MayWork(protocol, peers));
    }
}
