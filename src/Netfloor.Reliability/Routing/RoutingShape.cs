namespace Netfloor.Reliability.Routing;

/// <summary>Recognises the simple designs, in which the routing rules forbid nothing and need not be applied.</summary>
internal sealed class RoutingShape
{
    private readonly Network _network;
    private readonly RouterProfile[] _profiles;

    public RoutingShape(Network network, RouterProfile[] profiles)
    {
        _network = network;
        _profiles = profiles;
        var areas = profiles.SelectMany(profile => profile.AttachedAreas).Distinct().ToList();
        var isOneArea =
            areas.Count <= 1
            && !Array.Exists(profiles, profile => profile.IsAloneInAs)
            && areas.TrueForAll(area =>
                area.IsInterior && Array.TrueForAll(profiles, profile => HasAddressIn(profile, area))
            );
        if (!isOneArea)
        {
            return;
        }

        var lans = FindLans();
        AllowsEveryPath = lans.TrueForAll(lan => !lan.HasClosedSwitch || lan.Routers.Count <= 1);
        AreSwitchesOpenWhileAdjacenciesWork = lans.TrueForAll(IsOpenWhileAdjacenciesWork);
    }

    /// <summary>Whether the network has one area, and no switch that may seem to join two routers.</summary>
    public bool AllowsEveryPath { get; }

    /// <summary>
    /// Whether the network has one area, and every way through the links of its switched adjacencies is that of an
    /// adjacency.
    /// </summary>
    public bool AreSwitchesOpenWhileAdjacenciesWork { get; }

    private static bool HasAddressIn(RouterProfile profile, RoutingArea area) =>
        profile.AddressAreas.Count == 0 || profile.AddressAreas.Contains(area);

    // A host joins nothing, so it is no part of a LAN here.
    private bool IsSwitch(int node) => !_profiles[node].IsRouter && _network.Nodes[node].Transit;

    private IEnumerable<Arc> GetArcsAt(int node) => _network.Outgoing[node].Concat(_network.Incoming[node]);

    private List<Lan> FindLans()
    {
        var lans = new List<Lan>();
        var isSeen = new bool[_network.NodeCount];
        for (var start = 0; start < isSeen.Length; start++)
        {
            if (IsSwitch(start) && !isSeen[start])
            {
                lans.Add(ExploreLan(start, isSeen));
            }
        }

        return lans;
    }

    private Lan ExploreLan(int start, bool[] isSeen)
    {
        var lan = new Lan();
        var queue = new Queue<int>([start]);
        isSeen[start] = true;
        while (queue.TryDequeue(out var node))
        {
            lan.HasClosedSwitch |= _profiles[node].Role == NodeRole.Switch;
            foreach (var (link, neighbor) in GetArcsAt(node))
            {
                lan.Links.Add(link);
                if (_profiles[neighbor].IsRouter)
                {
                    lan.Routers.Add(neighbor);
                }
                else if (IsSwitch(neighbor) && !isSeen[neighbor])
                {
                    isSeen[neighbor] = true;
                    queue.Enqueue(neighbor);
                }
            }
        }

        return lan;
    }

    // Each two routers must have an adjacency, and the links of all these must form a tree, in which a way is unique.
    private bool IsOpenWhileAdjacenciesWork(Lan lan)
    {
        var linksByRouterPair = (
            from router in lan.Routers
            from adjacency in _profiles[router].SwitchedAdjacencies
            where router < adjacency.Neighbor && adjacency.Links.Overlaps(lan.Links)
            select (Routers: (router, adjacency.Neighbor), adjacency.Links)
        ).ToList();
        if (linksByRouterPair.Count == 0)
        {
            return true;
        }

        var routerPairs = linksByRouterPair.Select(entry => entry.Routers).Distinct().ToList();
        var routerCount = routerPairs.SelectMany(both => new[] { both.router, both.Neighbor }).Distinct().Count();
        var parallelLinks = linksByRouterPair.SelectMany(entry => entry.Links).Distinct().GroupBy(GetEnds).ToList();
        var nodeCount = parallelLinks.SelectMany(links => new[] { links.Key.Low, links.Key.High }).Distinct().Count();
        var usesParallelLinksAlike = linksByRouterPair.TrueForAll(entry =>
            parallelLinks.TrueForAll(links => !entry.Links.Overlaps(links) || entry.Links.IsSupersetOf(links))
        );
        return routerPairs.Count == routerCount * (routerCount - 1) / 2
            && parallelLinks.Count == nodeCount - 1
            && usesParallelLinksAlike;
    }

    private (int Low, int High) GetEnds(int link) =>
        (Math.Min(_network.From(link), _network.To(link)), Math.Max(_network.From(link), _network.To(link)));

    /// <summary>A connected set of switches, with their links and the routers at its edge.</summary>
    private sealed class Lan
    {
        public HashSet<int> Links { get; } = [];

        public HashSet<int> Routers { get; } = [];

        public bool HasClosedSwitch { get; set; }
    }
}
