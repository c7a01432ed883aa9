using System.Net;
using System.Net.Sockets;

namespace Netfloor.Discovery.Forwarding;

/// <summary>What a device does with packets for one address: the longest match in its forwarding table.</summary>
/// <param name="Kind">Whether there is a route, and of which type.</param>
/// <param name="PrefixLength">The length of the matching prefix. It is 0 if there is no route.</param>
/// <param name="NextHops">All equal-cost next hops of a local or remote route. Otherwise it is empty.</param>
/// <param name="LookedUpAt">When the table was last searched. Later polls have only confirmed the rows found.</param>
internal sealed record ForwardingRoute(
    RouteKind Kind,
    int PrefixLength,
    IReadOnlyList<NextHop> NextHops,
    DateTimeOffset LookedUpAt
)
{
    private const int IPv4Bits = 32;
    private const int IPv6Bits = 128;

    /// <summary>Returns whether the prefix is the whole address, so that no longer match can appear.</summary>
    public bool IsHostRouteTo(IPAddress address) =>
        PrefixLength == (address.AddressFamily == AddressFamily.InterNetwork ? IPv4Bits : IPv6Bits);

    /// <summary>Compares everything but the time of the look-up.</summary>
    public bool IsSameRouteAs(ForwardingRoute other) =>
        Kind == other.Kind && PrefixLength == other.PrefixLength && NextHops.SequenceEqual(other.NextHops);
}

/// <summary>One way out of a device for a route.</summary>
/// <param name="Address">The next router's address, or null if the route names only an interface.</param>
/// <param name="IfIndex">The outgoing interface, or 0 if the route names none.</param>
internal readonly record struct NextHop(IPAddress? Address, int IfIndex);

/// <summary>The outcomes of a look-up in a forwarding table.</summary>
internal enum RouteKind
{
    /// <summary>The agent serves no usable forwarding table for the address's family.</summary>
    TableNotServed,

    /// <summary>No prefix matches, not even a default route.</summary>
    NoRoute,

    /// <summary>The address is on a subnet that the device is attached to.</summary>
    Local,

    /// <summary>Packets go on to another router.</summary>
    Remote,

    /// <summary>Packets are discarded, by a reject or blackhole route.</summary>
    Reject,
}
