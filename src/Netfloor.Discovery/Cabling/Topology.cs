using System.Collections.Immutable;
using System.Net;

namespace Netfloor.Discovery;

/// <summary>The result of topology discovery for a set of devices.</summary>
/// <param name="Links">The links that count as paths, in the order of their names.</param>
/// <param name="Excluded">The possible links that were left out, in the order of their names.</param>
public sealed record Topology(IReadOnlyList<DiscoveredLink> Links, IReadOnlyList<ExcludedLink> Excluded)
{
    /// <summary>The management addresses of neighbours that are not polled, on ports that could carry a link.</summary>
    public IReadOnlyList<IPAddress> Strangers { get; init; } = [];

    /// <summary>
    /// The devices that are routers, by name: those that run OSPF or IS-IS, have a directly connected BGP peer that is
    /// polled, or are the far end of a confirmed adjacency.
    /// </summary>
    internal IReadOnlyDictionary<string, DiscoveredRouter> Routers { get; init; } =
        ImmutableDictionary<string, DiscoveredRouter>.Empty;

    /// <summary>The working adjacencies that run through polled switches, in the order of their ends.</summary>
    internal IReadOnlyList<DiscoveredSwitchedAdjacency> SwitchedAdjacencies { get; init; } = [];
}

/// <summary>A possible link that is left out of the topology.</summary>
/// <param name="Link">The link as the tables show it.</param>
/// <param name="Reason">Why the link is left out, in words for the operator.</param>
public sealed record ExcludedLink(DiscoveredLink Link, string Reason)
{
    /// <summary>
    /// Whether a rule says that this is not a link in its own right. If not, there is only too little evidence for it
    /// at present.
    /// </summary>
    public bool IsRuledOut { get; init; }

    /// <summary>Whether this is only a routing peer, which says nothing about what is cabled to the port.</summary>
    internal bool IsFromRouting { get; init; }

    /// <summary>Whether this is a cable between two routers that have no routing adjacency over it.</summary>
    internal bool IsUnrouted { get; init; }
}
