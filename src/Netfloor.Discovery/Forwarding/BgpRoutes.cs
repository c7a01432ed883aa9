using System.Net;

namespace Netfloor.Discovery.Forwarding;

/// <summary>The routes to one address that a device has received over BGP.</summary>
/// <param name="IsTableServed">
/// Whether the agent serves bgp4PathAttrTable for the address. That table has only IPv4, and an empty one cannot be
/// told from a missing one. If this is false, an empty <paramref name="Paths"/> proves nothing.
/// </param>
/// <param name="Paths">The path with the longest matching prefix from each peer, which may be a default route.</param>
/// <param name="LookedUpAt">When the look-up began.</param>
internal sealed record BgpRoutes(bool IsTableServed, IReadOnlyList<BgpPath> Paths, DateTimeOffset LookedUpAt);

/// <summary>One route that a BGP peer has announced.</summary>
/// <param name="Peer">The peer's address.</param>
/// <param name="PrefixLength">The length of the announced prefix.</param>
/// <param name="AsPath">
/// The AS numbers, the nearest first, with the members of any AS set in line. An agent that gives 2-byte numbers
/// reports each larger one as 23456. It is empty for a route from within the device's AS, and null if it is malformed.
/// </param>
internal sealed record BgpPath(IPAddress Peer, int PrefixLength, IReadOnlyList<long>? AsPath);
