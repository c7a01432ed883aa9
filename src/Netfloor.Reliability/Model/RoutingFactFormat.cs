using System.Globalization;

namespace Netfloor.Reliability;

/// <summary>Converts a <see cref="RoutingFact"/> to a list of words and back, and renames what it names.</summary>
/// <remarks>
/// The first word is the kind of fact, as in <c>["no_transit", "hub", "isp-a", "isp-b"]</c>. The history, the cluster's
/// messages and network files all hold this form, so kinds may be added but never changed.
/// </remarks>
internal static class RoutingFactFormat
{
    public static string[] ToWords(this RoutingFact fact) =>
        fact switch
        {
            LinkArea(var link, var area) => ["link_area", link, area.ToString()],
            AddressArea(var router, var area) => ["address_area", router, area.ToString()],
            AsNumber(var router, var asn) => ["asn", router, asn.ToString(CultureInfo.InvariantCulture)],
            RouterAddress(var router, var address) => ["address", router, address],
            NonRouter(var node) => ["non_router", node],
            SharedSegment(var node) => ["shared_segment", node],
            VouchedTransit(var node) => ["vouched_transit", node],
            SwitchedAdjacency(var name, var router, var neighbor, var area) =>
            [
                "switched_adjacency",
                name,
                router,
                neighbor,
                area.ToString(),
            ],
            AdjacencyLink(var name, var link) => ["adjacency_link", name, link],
            PassesOnRoutes(var router, var neighbor) => ["passes_on_routes", router, neighbor],
            NoTransit(var router, var from, var to) => ["no_transit", router, from, to],
            WithheldRoute(var router, var neighbor, var to) => ["withheld_route", router, neighbor, to],
            AcceptsOwnAs(var router) => ["accepts_own_as", router],
            NoInternalBgp(var router) => ["no_internal_bgp", router],
            Redistribution(var router, var one, var other) => ["redistribution", router, ToWord(one), ToWord(other)],
            NoAreaCrossing(var router, var protocol) => ["no_area_crossing", router, ToWord(protocol)],
            UnknownTransit(var router) => ["unknown_transit", router],
            DefaultRouteToNeighbor(var router, var neighbor) => ["default_route_to_neighbor", router, neighbor],
            DefaultRouteIntoArea(var router, var area) => ["default_route_into_area", router, area.ToString()],
            SummarizedArea(var router, var area) => ["summarized_area", router, area.ToString()],
            _ => throw new ArgumentOutOfRangeException(nameof(fact), fact, "The fact has no written form."),
        };

    /// <summary>Returns the fact that the words stand for, or null if they stand for none.</summary>
    public static RoutingFact? FromWords(IReadOnlyList<string> words)
    {
        // An area, a protocol or an AS number is always the last word, or the last two.
        var lastWord = words.Count > 0 ? words[^1] : "";
        var area = RoutingArea.FromText(lastWord);
        var protocol = ParseProtocol(lastWord);
        return words switch
        {
            ["link_area", var link, _] when area is not null => new LinkArea(link, area.Value),
            ["address_area", var router, _] when area is not null => new AddressArea(router, area.Value),
            ["asn", var router, _] when uint.TryParse(lastWord, NumberStyles.None, null, out var asn) => new AsNumber(
                router,
                asn
            ),
            ["address", var router, var address] => new RouterAddress(router, address),
            ["non_router", var node] => new NonRouter(node),
            ["shared_segment", var node] => new SharedSegment(node),
            ["vouched_transit", var node] => new VouchedTransit(node),
            ["switched_adjacency", var name, var router, var neighbor, _] when area is not null =>
                new SwitchedAdjacency(name, router, neighbor, area.Value),
            ["adjacency_link", var name, var link] => new AdjacencyLink(name, link),
            ["passes_on_routes", var router, var neighbor] => new PassesOnRoutes(router, neighbor),
            ["no_transit", var router, var from, var to] => new NoTransit(router, from, to),
            ["withheld_route", var router, var neighbor, var to] => new WithheldRoute(router, neighbor, to),
            ["accepts_own_as", var router] => new AcceptsOwnAs(router),
            ["no_internal_bgp", var router] => new NoInternalBgp(router),
            ["redistribution", var router, var word, _] when ParseProtocol(word) is { } first && protocol is not null =>
                new Redistribution(router, first, protocol.Value),
            ["no_area_crossing", var router, _] when protocol is not null => new NoAreaCrossing(router, protocol.Value),
            ["unknown_transit", var router] => new UnknownTransit(router),
            ["default_route_to_neighbor", var router, var neighbor] => new DefaultRouteToNeighbor(router, neighbor),
            ["default_route_into_area", var router, _] when area is not null => new DefaultRouteIntoArea(
                router,
                area.Value
            ),
            ["summarized_area", var router, _] when area is not null => new SummarizedArea(router, area.Value),
            _ => null,
        };
    }

    /// <summary>Returns the same fact about nodes and links that may have been renamed.</summary>
    public static RoutingFact Rename(this RoutingFact fact, Func<string, string> node, Func<string, string> link) =>
        fact switch
        {
            LinkArea old => old with { Link = link(old.Link) },
            AddressArea old => old with { Router = node(old.Router) },
            AsNumber old => old with { Router = node(old.Router) },
            RouterAddress old => old with { Router = node(old.Router) },
            NonRouter old => new NonRouter(node(old.Node)),
            SharedSegment old => new SharedSegment(node(old.Node)),
            VouchedTransit old => new VouchedTransit(node(old.Node)),
            SwitchedAdjacency old => old with { Router = node(old.Router), Neighbor = node(old.Neighbor) },
            AdjacencyLink old => old with { Link = link(old.Link) },
            PassesOnRoutes old => new PassesOnRoutes(node(old.Router), node(old.Neighbor)),
            NoTransit old => new NoTransit(node(old.Router), node(old.From), node(old.To)),
            WithheldRoute old => new WithheldRoute(node(old.Router), node(old.Neighbor), node(old.Destination)),
            AcceptsOwnAs old => new AcceptsOwnAs(node(old.Router)),
            NoInternalBgp old => new NoInternalBgp(node(old.Router)),
            Redistribution old => old with { Router = node(old.Router) },
            NoAreaCrossing old => old with { Router = node(old.Router) },
            UnknownTransit old => new UnknownTransit(node(old.Router)),
            DefaultRouteToNeighbor old => new DefaultRouteToNeighbor(node(old.Router), node(old.Neighbor)),
            DefaultRouteIntoArea old => old with { Router = node(old.Router) },
            SummarizedArea old => old with { Router = node(old.Router) },
            _ => throw new ArgumentOutOfRangeException(nameof(fact), fact, "The fact cannot be renamed."),
        };

    /// <summary>Returns the nodes and links that the fact names, in the order of its words.</summary>
    public static List<ComponentId> GetNamedComponents(this RoutingFact fact)
    {
        var components = new List<ComponentId>();
        string Record(ComponentId component)
        {
            components.Add(component);
            return component.Name;
        }

        // Renaming visits each name once, so no second list of the kinds of fact is needed.
        _ = fact.Rename(node => Record(ComponentId.Node(node)), link => Record(ComponentId.Link(link)));
        return components;
    }

    private static string ToWord(RoutingProtocol protocol) =>
        protocol switch
        {
            RoutingProtocol.Ospf => "ospf",
            RoutingProtocol.OspfV3 => "ospfv3",
            RoutingProtocol.Isis => "isis",
            _ => "bgp",
        };

    private static RoutingProtocol? ParseProtocol(string word) =>
        word switch
        {
            "ospf" => RoutingProtocol.Ospf,
            "ospfv3" => RoutingProtocol.OspfV3,
            "isis" => RoutingProtocol.Isis,
            "bgp" => RoutingProtocol.Bgp,
            _ => null,
        };
}
