namespace Netfloor.Reliability;

/// <summary>One thing that is known about how a network routes. Together they decide which paths are legal.</summary>
/// <remarks>
/// A network without any fact is not routed, and every chain of working links in it is a path. Facts name nodes and
/// links by their names, and are equal if their fields are. A fact that names an unknown component is ignored.
/// </remarks>
internal abstract record RoutingFact;

/// <summary>A routing adjacency in this area runs over the link. A link may be in several areas.</summary>
/// <remarks>
/// A link without such a fact is taken to run BGP if its ends have different AS numbers. Otherwise it is in the
/// backbone, unless one of its ends is known to be only in another area.
/// </remarks>
internal sealed record LinkArea(string Link, RoutingArea Area) : RoutingFact;

/// <summary>The router's own address is announced in this area. It matters only where the router ends a path.</summary>
/// <remarks>Without such a fact, the address is in the backbone if the router is attached to it.</remarks>
internal sealed record AddressArea(string Router, RoutingArea Area) : RoutingFact;

/// <summary>The router runs BGP in this autonomous system.</summary>
internal sealed record AsNumber(string Router, uint Asn) : RoutingFact;

/// <summary>The router's address, which the forwarding check looks up. It has no bearing on legal paths.</summary>
internal sealed record RouterAddress(string Router, string Address) : RoutingFact;

/// <summary>The device runs no routing protocol, as a switch or a server.</summary>
/// <remarks>It can join a pair's end to a router, but two routers only by a <see cref="SwitchedAdjacency"/>.</remarks>
internal sealed record NonRouter(string Node) : RoutingFact;

/// <summary>The node stands for a LAN on which all routers have adjacencies with each other.</summary>
internal sealed record SharedSegment(string Node) : RoutingFact;

/// <summary>The user vouches that the node passes traffic on, with <c>transit: true</c>.</summary>
/// <remarks>That stands in for evidence of transit at this node. The rules of areas and AS paths still apply.</remarks>
internal sealed record VouchedTransit(string Node) : RoutingFact;

/// <summary>Two routers have an adjacency through switches, over its <see cref="AdjacencyLink"/>s.</summary>
/// <param name="Name">The name of the <see cref="RoutingConditions"/> group that is down while it is lost.</param>
/// <param name="Router">One of the routers.</param>
/// <param name="Neighbor">The other router.</param>
/// <param name="Area">The area of the adjacency. One name may have a fact for each of several areas.</param>
internal sealed record SwitchedAdjacency(string Name, string Router, string Neighbor, RoutingArea Area) : RoutingFact;

/// <summary>The <see cref="SwitchedAdjacency"/> of this name may use the link.</summary>
internal sealed record AdjacencyLink(string Name, string Link) : RoutingFact;

/// <summary>The router has been seen to announce routes from outside its own AS to this BGP neighbour.</summary>
internal sealed record PassesOnRoutes(string Router, string Neighbor) : RoutingFact;

/// <summary>The router keeps from one BGP neighbour the routes that its AS has from another.</summary>
/// <remarks>It is an exception to <see cref="PassesOnRoutes"/>, as between two upstream providers.</remarks>
internal sealed record NoTransit(string Router, string From, string To) : RoutingFact;

/// <summary>The router announces to this BGP neighbour no route to the address of one other router.</summary>
internal sealed record WithheldRoute(string Router, string Neighbor, string Destination) : RoutingFact;

/// <summary>The router takes routes from other routers of its own AS by way of another AS.</summary>
/// <remarks>That is so with allowas-in, as-override or a default route. The AS may then be twice on a path.</remarks>
internal sealed record AcceptsOwnAs(string Router) : RoutingFact;

/// <summary>The router has an AS number, but is not known to exchange routes with its AS by internal BGP.</summary>
internal sealed record NoInternalBgp(string Router) : RoutingFact;

/// <summary>Routes have been seen to cross between two protocols at this router, in both directions.</summary>
internal sealed record Redistribution(string Router, RoutingProtocol First, RoutingProtocol Second) : RoutingFact;

/// <summary>Routes have been seen not to cross between this protocol's areas or levels at the router.</summary>
internal sealed record NoAreaCrossing(string Router, RoutingProtocol Protocol) : RoutingFact;

/// <summary>It could not be found out whether the router passes routes on, so paths through it are in doubt.</summary>
internal sealed record UnknownTransit(string Router) : RoutingFact;

/// <summary>The router gives this BGP neighbour a default or summary route in place of the specific ones.</summary>
internal sealed record DefaultRouteToNeighbor(string Router, string Neighbor) : RoutingFact;

/// <summary>The router gives the area a default route in place of specific ones, as to a totally stubby area.</summary>
/// <remarks>IS-IS level 1 always works so, and needs no such fact.</remarks>
internal sealed record DefaultRouteIntoArea(string Router, RoutingArea Area) : RoutingFact;

/// <summary>The border router announces the area's addresses to the backbone as a range.</summary>
internal sealed record SummarizedArea(string Router, RoutingArea Area) : RoutingFact;
