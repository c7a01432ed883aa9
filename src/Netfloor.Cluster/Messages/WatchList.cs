using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Reading;

namespace Netfloor.Cluster.Messages;

/// <summary>What the polls of one device must ask about.</summary>
/// <param name="Ports">The ports that carry links.</param>
/// <param name="RouteQueries">The addresses to look up in the device's routing tables.</param>
internal sealed record WatchList(IReadOnlyList<WatchedPort> Ports, RouteQueries RouteQueries)
{
    public static WatchList Empty { get; } = new([], RouteQueries.None);
}
