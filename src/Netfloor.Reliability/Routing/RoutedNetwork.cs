using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Routing;

/// <summary>A network's <see cref="RoutingFact"/>s, indexed for path searches and completed by defaults.</summary>
internal sealed class RoutedNetwork
{
    private static readonly ConditionalWeakTable<Network, RoutedNetwork> Cache = [];

    private readonly IReadOnlySet<RoutingFact> _facts;
    private readonly RoutingArea[][] _areasByLink;
    private readonly HashSet<(int Router, int Neighbor)> _passesOn = [];
    private readonly HashSet<(int Router, int From, int To)> _noTransit = [];
    private readonly HashSet<(int Router, int Neighbor, int Destination)> _withheld = [];
    private readonly HashSet<(int Router, int Neighbor)> _defaultRoutes = [];
    private readonly HashSet<(int Router, RoutingProtocol First, RoutingProtocol Second)> _redistributions = [];
    private readonly HashSet<(int Router, RoutingProtocol Protocol)> _noAreaCrossing = [];
    private readonly HashSet<int> _restrictedNeighbors = [];
    private readonly HashSet<int> _withheldDestinations = [];
    private readonly HashSet<RoutingArea> _summarizedAreas = [];
    private readonly HashSet<uint> _asnsToTrack;
    private readonly bool _allowsEveryPath;

    private RoutedNetwork(Network network)
    {
        Network = network;
        _facts = network.Routing;
        Profiles = [.. network.Nodes.Select(_ => new RouterProfile())];
        foreach (var fact in _facts)
        {
            Index(fact);
        }

        AssignRoles();
        SwitchedAdjacencyIndexer.AddToProfiles(network, Profiles);
        _areasByLink = LinkAreaResolver.Resolve(network, Profiles);
        MarkRoutersAloneInTheirAs();
        _asnsToTrack = FindAsnsToTrack();
        HasBgp = Array.Exists(Profiles, profile => profile.IsAttachedTo(RoutingProtocol.Bgp));
        HasDefaultRoutes = _facts.Any(fact => fact is DefaultRouteToNeighbor or DefaultRouteIntoArea);
        Shape = new RoutingShape(network, Profiles);
        _allowsEveryPath = Shape.AllowsEveryPath || IsBgpWithoutPolicies();
    }

    public Network Network { get; }

    /// <summary>The facts about each node, by its index.</summary>
    public RouterProfile[] Profiles { get; }

    public RoutingShape Shape { get; }

    public bool HasBgp { get; }

    /// <summary>Whether some AS has routers that would drop a route which has passed through another of them.</summary>
    public bool HasAsToAvoidTwice => _asnsToTrack.Count > 0;

    /// <summary>The areas that some border router announces as a range, in a fixed order.</summary>
    public IEnumerable<RoutingArea> SummarizedAreas => _summarizedAreas.OrderBy(area => (area.Protocol, area.Number));

    /// <summary>Whether any router is known to give a default route, other than to IS-IS level 1.</summary>
    public bool HasDefaultRoutes { get; }

    /// <summary>Whether no border router is known to keep routes from crossing between its areas.</summary>
    public bool DoAllBordersCrossAreas => _noAreaCrossing.Count == 0;

    /// <summary>Returns the network's routing, or null if every chain of working links in it is a legal path.</summary>
    public static RoutedNetwork? For(Network network)
    {
        if (network.Routing.Count == 0)
        {
            return null;
        }

        var routed = Cache.GetValue(network, _ => new RoutedNetwork(network));
        return routed._allowsEveryPath ? null : routed;
    }

    public RoutingArea[] GetAreas(int link) => _areasByLink[link - Network.NodeCount];

    public string GetName(int node) => Network.Nodes[node].Name;

    public bool PassesOnRoutes(int router, int neighbor) =>
        Profiles[router].IsVouched || _passesOn.Contains((router, neighbor));

    public bool RefusesTransit(int router, int from, int to) =>
        !Profiles[router].IsVouched && _noTransit.Contains((router, from, to));

    /// <summary>Tells whether a <see cref="NoTransit"/> fact names this neighbour, so a path must recall it.</summary>
    public bool IsNamedByNoTransit(int neighbor) => _restrictedNeighbors.Contains(neighbor);

    /// <summary>Tells whether a router keeps the route to any of these nodes from a BGP neighbour.</summary>
    public bool WithholdsAny(int router, int neighbor, int[] destinations)
    {
        foreach (var destination in destinations)
        {
            if (_withheld.Contains((router, neighbor, destination)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Tells whether a route filter or a range may apply to this node, and not to all of its site.</summary>
    public bool HasOwnRoutes(int node) =>
        _withheldDestinations.Contains(node) || Profiles[node].AttachedAreas.Exists(_summarizedAreas.Contains);

    /// <summary>Tells whether a router is in more than one of a protocol's areas, not counting the backbone.</summary>
    public bool IsInSeveralAreas(int router, RoutingProtocol protocol) =>
        Profiles[router].AttachedAreas.Count(area => area.Protocol == protocol && !area.IsBackbone) > 1;

    /// <summary>Returns the routers that a node which is no router reaches over switches alone.</summary>
    public IEnumerable<int> FindGateways(int node)
    {
        HashSet<int> seen = [node];
        var queue = new Queue<int>([node]);
        while (queue.TryDequeue(out var current))
        {
            foreach (var neighbor in Network.Outgoing[current].Select(arc => arc.Node).Where(seen.Add))
            {
                if (Profiles[neighbor].IsRouter)
                {
                    yield return neighbor;
                }
                else if (Network.Nodes[neighbor].Transit)
                {
                    queue.Enqueue(neighbor);
                }
            }
        }
    }

    /// <summary>Tells whether a node or link works, and all its risk groups too.</summary>
    public bool IsWorking(int element, Predicate<int> works) =>
        works(element) && Array.TrueForAll(Network.GroupsOf[element], works);

    /// <summary>Returns these nodes and links together with their risk groups.</summary>
    public List<int> GetComponents(IEnumerable<int> elements) =>
        [.. elements.SelectMany(element => Network.GroupsOf[element].Prepend(element))];

    public bool GivesDefaultRoute(int router, int neighbor) => _defaultRoutes.Contains((router, neighbor));

    public bool GivesDefaultRoute(int router, RoutingArea area) =>
        (area == RoutingArea.Level1 && Profiles[router].IsBorderOf(area))
        || _facts.Contains(new DefaultRouteIntoArea(GetName(router), area));

    /// <summary>Tells whether a router gives its default route even without any adjacency in the backbone.</summary>
    /// <remarks>A loopback in area 0 keeps an OSPF router a border router.</remarks>
    public bool AlwaysGivesDefaultRoute(int router, RoutingArea area) =>
        area.Protocol != RoutingProtocol.Isis
        && GivesDefaultRoute(router, area)
        && HasAddressInBackbone(router, area.Protocol);

    public bool Summarizes(int router, RoutingArea area) =>
        _summarizedAreas.Contains(area) && _facts.Contains(new SummarizedArea(GetName(router), area));

    public bool Redistributes(int router, RoutingProtocol first, RoutingProtocol second) =>
        Profiles[router].IsVouched || _redistributions.Contains((router, first, second));

    public bool CrossesAreas(int router, RoutingProtocol protocol) =>
        Profiles[router].IsVouched || !_noAreaCrossing.Contains((router, protocol));

    /// <summary>Tells whether a path could gain from entering this AS twice, so a search must prevent it.</summary>
    public bool MustNotRepeat(uint asn) => _asnsToTrack.Contains(asn);

    /// <summary>Returns the areas of one protocol from which other routers learn the route to a router.</summary>
    public IEnumerable<RoutingArea> GetHomeAreas(int router, RoutingProtocol protocol)
    {
        var profile = Profiles[router];
        var attached = profile.AttachedAreas.FindAll(area => area.Protocol == protocol);
        var known = profile.AddressAreas.FindAll(area => area.Protocol == protocol);
        if (known.Count > 0 && attached.Count > 0)
        {
            return known;
        }

        // An address that is known to be only in another protocol must have been redistributed into this one.
        var isInOtherProtocolOnly =
            profile.AddressAreas.Count > 0 && profile.AddressAreas.TrueForAll(area => area.Protocol != protocol);
        if (
            isInOtherProtocolOnly
            && !profile.AddressAreas.Exists(area => Redistributes(router, area.Protocol, protocol))
        )
        {
            return [];
        }

        var backbone = RoutingArea.GetBackbone(protocol);
        return attached.Contains(backbone) ? [backbone] : attached;
    }

    /// <summary>Tells whether a router stays attached to the backbone while all its links there are down.</summary>
    public bool HasAddressInBackbone(int router, RoutingProtocol protocol)
    {
        var backbone = RoutingArea.GetBackbone(protocol);
        return Profiles[router].AddressAreas.Contains(backbone) || GetHomeAreas(router, protocol).Contains(backbone);
    }

    private int? Find(string node) =>
        Network.Contains(ComponentId.Node(node)) ? Network.IndexOf(ComponentId.Node(node)) : null;

    private void Index(RoutingFact fact)
    {
        switch (fact)
        {
            case AddressArea(var name, { IsInterior: true } area) when Find(name) is { } router:
                Profiles[router].AddressAreas.Add(area);
                break;
            case AsNumber(var name, var asn) when Find(name) is { } router:
                Profiles[router].Asn = asn;
                break;
            case VouchedTransit(var name) when Find(name) is { } node:
                Profiles[node].IsVouched = true;
                break;
            case AcceptsOwnAs(var name) when Find(name) is { } router:
                Profiles[router].AcceptsOwnAs = true;
                break;
            case NoInternalBgp(var name) when Find(name) is { } router:
                Profiles[router].LacksInternalBgp = true;
                break;
            case UnknownTransit(var name) when Find(name) is { } router:
                Profiles[router].HasUnknownTransit = true;
                break;
            case PassesOnRoutes(var name, var other) when Find(name) is { } router && Find(other) is { } neighbor:
                _passesOn.Add((router, neighbor));
                break;
            case DefaultRouteToNeighbor(var name, var other) when Find(name) is { } router && Find(other) is { } to:
                _defaultRoutes.Add((router, to));
                break;
            case NoTransit rule
                when (Find(rule.Router), Find(rule.From), Find(rule.To)) is ({ } router, { } from, { } to):
                _noTransit.Add((router, from, to));
                _restrictedNeighbors.UnionWith([from, to]);
                break;
            case WithheldRoute rule
                when (Find(rule.Router), Find(rule.Neighbor), Find(rule.Destination)) is ({ } router, { } to, { } end):
                _withheld.Add((router, to, end));
                _withheldDestinations.Add(end);
                break;
            case Redistribution(var name, var first, var second) when Find(name) is { } router:
                _redistributions.Add((router, first, second));
                _redistributions.Add((router, second, first));
                break;
            case SummarizedArea(_, var area):
                _summarizedAreas.Add(area);
                break;
            case NoAreaCrossing(var name, var protocol) when Find(name) is { } router:
                _noAreaCrossing.Add((router, protocol));
                break;
        }
    }

    private void AssignRoles()
    {
        var linksWithArea = _facts.OfType<LinkArea>().Select(fact => fact.Link).ToHashSet();
        bool HasArea(Arc arc) => linksWithArea.Contains(GetLinkName(arc.Link));

        foreach (var (node, profile) in Profiles.Index())
        {
            // An AS number or an area that the user has stated makes a device a router.
            if (profile.Asn != RouterProfile.NoAsn || profile.AddressAreas.Count > 0)
            {
                continue;
            }

            if (_facts.Contains(new SharedSegment(GetName(node))))
            {
                profile.Role = NodeRole.OpenSwitch;
            }
            else if (_facts.Contains(new NonRouter(GetName(node))))
            {
                profile.Role = profile.IsVouched ? NodeRole.OpenSwitch : NodeRole.Switch;
            }
            else if (!Network.Nodes[node].Transit && !GetArcsAt(node).Any(HasArea))
            {
                // A server's links must not put its routers into the backbone.
                profile.Role = NodeRole.Switch;
            }
        }
    }

    private IEnumerable<Arc> GetArcsAt(int node) => Network.Outgoing[node].Concat(Network.Incoming[node]);

    private void MarkRoutersAloneInTheirAs()
    {
        foreach (var (node, profile) in Profiles.Index().Where(entry => entry.Item.Asn != RouterProfile.NoAsn))
        {
            bool HasStatedArea(Arc arc) =>
                Array.Exists(GetAreas(arc.Link), area => _facts.Contains(new LinkArea(GetLinkName(arc.Link), area)));

            profile.IsAloneInAs =
                profile is { IsVouched: false, LacksInternalBgp: false, AddressAreas: [], SwitchedAdjacencies: [] }
                && !profile.IsAttachedTo(RoutingProtocol.Bgp)
                && !GetArcsAt(node).Any(arc => HasStatedArea(arc) || Profiles[arc.Node].Asn == profile.Asn);
        }
    }

    private string GetLinkName(int link) => Network.Components[link].Name;

    // Every router is an AS of its own, and passes all routes on to all its neighbours.
    private bool IsBgpWithoutPolicies()
    {
        if (!HasBgp || HasDefaultRoutes || _asnsToTrack.Count > 0 || _noTransit.Count > 0 || _withheld.Count > 0)
        {
            return false;
        }

        foreach (var (node, profile) in Profiles.Index())
        {
            var neighbors = GetArcsAt(node).Select(arc => arc.Node).Distinct().ToList();
            var mayBePassedThrough = Network.Nodes[node].Transit && neighbors.Count > 1;
            var passesAllOn =
                profile is { IsRouter: true, AttachedAreas: [{ IsInterior: false }], SwitchedAdjacencies: [] }
                && neighbors.TrueForAll(neighbor => !Profiles[neighbor].IsRouter || PassesOnRoutes(node, neighbor));
            if (mayBePassedThrough && !passesAllOn)
            {
                return false;
            }
        }

        return true;
    }

    // A path that returns to an AS of one unrestricted router could as well skip the loop, so it needs no tracking.
    private HashSet<uint> FindAsnsToTrack()
    {
        var restrictingRouters = _noTransit.Select(rule => Profiles[rule.Router]).ToHashSet();
        var asns = new HashSet<uint>();
        foreach (
            var routers in Profiles.Where(profile => profile.Asn != RouterProfile.NoAsn).GroupBy(profile => profile.Asn)
        )
        {
            var mayRepeat = routers
                .Where(router => router.IsAttachedTo(RoutingProtocol.Bgp))
                .All(router => router.AcceptsOwnAs);
            if (routers.Any(restrictingRouters.Contains) || (routers.Count() > 1 && !mayRepeat))
            {
                asns.Add(routers.Key);
            }
        }

        return asns;
    }
}
