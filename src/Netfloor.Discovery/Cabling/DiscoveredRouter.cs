using System.Net;
using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery;

/// <summary>What discovery knows of a device that forwards traffic to other routers by a routing protocol.</summary>
internal sealed record DiscoveredRouter
{
    /// <summary>The router's BGP autonomous system (AS), or null if it runs no BGP or no table gives the AS.</summary>
    public uint? Asn { get; init; }

    /// <summary>Whether the router has an established BGP session with a router of its own AS.</summary>
    public bool HasInternalBgp { get; init; }

    /// <summary>
    /// The router's own address, which is on a loopback interface. It is null if the router has none, or if another
    /// polled device has the same address.
    /// </summary>
    public IPAddress? Address { get; init; }

    /// <summary>
    /// The OSPF areas and IS-IS levels that the interface with <see cref="Address"/> is in. The list is empty if it is
    /// in none. It has an unknown area for a process that runs but does not list its interfaces.
    /// </summary>
    public IReadOnlyList<DiscoveredArea> AddressAreas { get; init; } = [];

    /// <summary>
    /// A few more IPv4 addresses of the router, which are on no link between routers and on no management port. They
    /// stand for the prefixes that the router may originate.
    /// </summary>
    public IReadOnlyList<IPAddress> OtherAddresses { get; init; } = [];

    /// <summary>The OSPF areas that this border router gives a default route and no summaries.</summary>
    public IReadOnlyList<DiscoveredArea> DefaultOnlyAreas { get; init; } = [];

    /// <summary>The OSPF areas whose addresses this border router announces as a range.</summary>
    public IReadOnlyList<DiscoveredArea> SummarizedAreas { get; init; } = [];
}
