using System.Net;

namespace Netfloor.Discovery.Forwarding;

/// <summary>The addresses that the polls of one device look up in its routing tables. It is immutable.</summary>
/// <param name="Destinations">The addresses to look up in the forwarding table.</param>
/// <param name="BgpAddresses">The addresses to look up among the routes that BGP has received.</param>
internal sealed record RouteQueries(IReadOnlyList<IPAddress> Destinations, IReadOnlyList<IPAddress> BgpAddresses)
{
    public static RouteQueries None { get; } = new([], []);

    /// <summary>
    /// Those of <see cref="Destinations"/> that are searched for anew at every poll. For the others a poll only
    /// confirms the rows found before, and so misses a more specific route or a further next hop that has appeared.
    /// </summary>
    public IReadOnlyList<IPAddress> SuspectDestinations { get; init; } = [];

    public bool IsEmpty => Destinations.Count == 0 && BgpAddresses.Count == 0;

    public bool HasSameAddressesAs(RouteQueries other) =>
        Destinations.SequenceEqual(other.Destinations)
        && BgpAddresses.SequenceEqual(other.BgpAddresses)
        && SuspectDestinations.SequenceEqual(other.SuspectDestinations);

    /// <summary>Returns the queries of both, with each address once.</summary>
    public RouteQueries Union(RouteQueries other) =>
        new([.. Destinations.Union(other.Destinations)], [.. BgpAddresses.Union(other.BgpAddresses)])
        {
            SuspectDestinations = [.. SuspectDestinations.Union(other.SuspectDestinations)],
        };
}
