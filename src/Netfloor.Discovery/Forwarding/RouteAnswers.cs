using System.Collections.ObjectModel;
using System.Net;

namespace Netfloor.Discovery.Forwarding;

/// <summary>What one poll found for a device's <see cref="RouteQueries"/>. It is immutable.</summary>
/// <remarks>An address is missing while its look-up waits for the rate limit, or after that has failed.</remarks>
/// <param name="Forwarding">
/// The route to each destination. The poll has found or confirmed each local or remote route. Any other answer may be
/// a few polls old, if the rate limit has held back its repetition.
/// </param>
/// <param name="Bgp">The BGP routes to each address, from its latest look-up, which may precede the poll.</param>
internal sealed record RouteAnswers(
    IReadOnlyDictionary<IPAddress, ForwardingRoute> Forwarding,
    IReadOnlyDictionary<IPAddress, BgpRoutes> Bgp
)
{
    public static RouteAnswers None { get; } =
        new(ReadOnlyDictionary<IPAddress, ForwardingRoute>.Empty, ReadOnlyDictionary<IPAddress, BgpRoutes>.Empty);
}
