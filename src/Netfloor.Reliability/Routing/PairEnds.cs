namespace Netfloor.Reliability.Routing;

/// <summary>Two sites, by their nodes' indexes, between which a path is needed.</summary>
internal sealed record SitePair(int[] Sources, int[] Targets);

/// <summary>The ends of a pair, by their nodes' indexes.</summary>
/// <param name="Sources">The near site, or nothing for an <c>among</c> pair.</param>
/// <param name="Targets">The far site, likewise.</param>
/// <param name="Terminals">The members of an <c>among</c> pair, or else nothing.</param>
/// <param name="HasHopLimit">Whether paths may have only so many links.</param>
internal sealed record PairEnds(int[] Sources, int[] Targets, int[] Terminals, bool HasHopLimit)
{
    // Legal paths do not join up into longer ones, so each two members of an `among` pair need a search of their own.
    private const int MaxTerminalsWithoutRoot = 40;

    /// <summary>A text that is the same for equal ends.</summary>
    public string Key =>
        $"{string.Join(',', Sources)} {string.Join(',', Targets)} {string.Join(',', Terminals)} {HasHopLimit}";

    /// <summary>Returns the pairs of sites that must all be joined, or null if they are too many.</summary>
    public List<SitePair>? ListSitePairs(RoutedNetwork routing)
    {
        if (Terminals.Length == 0)
        {
            return [new SitePair(Sources, Targets)];
        }

        if (ListPairsWithRoot(routing) is { } withRoot)
        {
            return withRoot;
        }

        if (Terminals.Length > MaxTerminalsWithoutRoot)
        {
            return null;
        }

        return
        [
            .. from source in Terminals
            from target in Terminals
            where source < target || (source > target && routing.Network.HasDirectedLinks)
            select new SitePair([source], [target]),
        ];
    }

    private static bool IsInBackbone(RoutedNetwork routing, int node) =>
        routing.Network.Nodes[node].Transit
        && routing
            .Profiles[node]
            .AttachedAreas.Exists(area => area.IsBackbone && routing.HasAddressInBackbone(node, area.Protocol));

    private static IEnumerable<RoutingProtocol> FindProtocolsOnPaths(RoutedNetwork routing, SitePair sites)
    {
        var explored = new RouteExplorer(routing, sites.Sources, sites.Targets);
        var isUseful = explored.FindStatesLeadingTo(explored.TargetStates);
        var areas = explored.States.Where((_, index) => isUseful[index]).Select(state => state.Area);
        return areas.OfType<RoutingArea>().Select(area => area.Protocol);
    }

    // Within one protocol, routers that all reach the same router of the backbone reach each other through it.
    private List<SitePair>? ListPairsWithRoot(RoutedNetwork routing)
    {
        var root = Array.FindIndex(Terminals, node => IsInBackbone(routing, node));
        if (root < 0 || HasHopLimit || routing.Network.HasDirectedLinks || !routing.DoAllBordersCrossAreas)
        {
            return null;
        }

        var others = Terminals.Where(node => node != Terminals[root]);
        List<SitePair> sitePairs = [.. others.Select(node => new SitePair([node], [Terminals[root]]))];
        var protocols = routing.Profiles.SelectMany(profile => profile.AttachedAreas).Select(area => area.Protocol);
        if (protocols.Distinct().Skip(1).Any())
        {
            protocols = sitePairs.SelectMany(sites => FindProtocolsOnPaths(routing, sites));
        }

        return protocols.Distinct().Skip(1).Any() ? null : sitePairs;
    }
}
