using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>The protocol of a routing peer, as the first word of its key gives it, such as <c>bgp6</c>.</summary>
internal readonly record struct PeerProtocol(string Word)
{
    // Discovery adds this suffix to the protocol of a peer that is not tied to one port.
    private const string IndirectSuffix = "-indirect";

    /// <summary>Whether the adjacency is tied to one port. If it is not, it may be using another cable.</summary>
    public bool IsDirect => !Word.EndsWith(IndirectSuffix, StringComparison.Ordinal);

    public bool IsBfd => Name is "bfd" or "bfd6";

    /// <summary>Whether the protocol routes IPv6 and not IPv4. IS-IS can route both, and counts as IPv4.</summary>
    public bool IsIPv6 => Name is "ospfv3" or "bgp6" or "bfd6";

    /// <summary>The routing protocol, or null for BFD.</summary>
    public RoutingProtocol? Routing =>
        Name switch
        {
            "ospf" => RoutingProtocol.Ospf,
            "ospfv3" => RoutingProtocol.OspfV3,
            "isis" => RoutingProtocol.Isis,
            "bgp" or "bgp6" => RoutingProtocol.Bgp,
            _ => null,
        };

    private ReadOnlySpan<char> Name => IsDirect ? Word : Word.AsSpan()[..^IndirectSuffix.Length];

    public static PeerProtocol FromKey(string peerKey) => new(PolledLinkEnd.GetProtocol(peerKey));

    /// <summary>Returns whether this protocol's adjacency shows that a link still carries another's traffic.</summary>
    public bool CanStandInFor(PeerProtocol lost) => IsIPv6 == lost.IsIPv6 && (IsDirect || !lost.IsDirect);
}
