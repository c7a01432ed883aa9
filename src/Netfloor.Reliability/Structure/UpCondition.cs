using Netfloor.Reliability.Routing;

namespace Netfloor.Reliability.Structure;

/// <summary>Answers "when is this pair up?", beyond the need for working links between its ends.</summary>
/// <remarks>
/// <para>
/// A path must keep to the hop limit, run through no host, and be one that the routing protocols would use. The pair
/// is also down while the routers' forwarding tables are known not to lead between its ends.
/// </para>
/// <para>
/// <see cref="PathFinder"/> obeys all of this, and so does every algorithm that is built on it alone. The faster
/// algorithms for graphs know only which nodes and links are out of service, and so give both bounds only where
/// <see cref="IsPlainConnectivity"/> holds. Elsewhere they count too many paths, which still bounds the availability
/// from above.
/// </para>
/// </remarks>
internal sealed class UpCondition
{
    /// <param name="network">The network.</param>
    /// <param name="pair">The pair, for its hop limit and the name of its forwarding condition.</param>
    /// <param name="routing">What the routing rules mean for the pair, or null if they allow every path.</param>
    /// <exception cref="ArgumentException">The hop limit is under 1.</exception>
    public UpCondition(Network network, Pair pair, PairRouting? routing)
    {
        if (pair.MaxHops is < 1)
        {
            throw new ArgumentException("A hop limit must be at least 1.");
        }

        // A legal path may pass a switch more than once, so it can be longer than any simple path.
        Routing = routing;
        var isLimitTooHighToMatter = RouteGraphs.Count == 0 && pair.MaxHops >= network.NodeCount - 1;
        MaxHops = isLimitTooHighToMatter ? null : pair.MaxHops;
        if (network.RiskGroups.Count > 0)
        {
            var forwarding = ComponentId.Group(RoutingConditions.GetForwardingName(pair));
            ForwardingCondition = network.Contains(forwarding) ? network.IndexOf(forwarding) : null;
        }
    }

    /// <summary>The most links that a path may have, or null if no limit excludes any path.</summary>
    public int? MaxHops { get; }

    /// <summary>What the routing rules mean for the pair, or null if they allow every path.</summary>
    public PairRouting? Routing { get; }

    /// <summary>The component that is down while the forwarding tables do not join the ends, if there is one.</summary>
    public int? ForwardingCondition { get; }

    /// <summary>The graphs of legal paths, each of which must have a path. There are none for plain graphs.</summary>
    public IReadOnlyList<RouteGraph> RouteGraphs => Routing?.Graphs ?? [];

    /// <summary>The links that lie on no legal path.</summary>
    public int[] UnusableLinks => Routing?.UnusableLinks ?? [];

    /// <summary>Whether a legal path that works is not always enough, since a router may draw traffic away.</summary>
    public bool MayHaveBlackHoles => Routing?.BlackHoleSearches.Count > 0;

    /// <summary>Tells whether the pair is up exactly when its usable nodes and links connect it.</summary>
    /// <param name="unavailabilities">The figures. The answer stays the same while their zeros do.</param>
    public bool IsPlainConnectivity(double[] unavailabilities)
    {
        if (MaxHops is not null)
        {
            return false;
        }

        return Routing is null
            || (
                Routing.IsPlainWhileConditionsHold
                && Array.TrueForAll(Routing.Conditions, condition => unavailabilities[condition] == 0)
            );
    }

    /// <summary>Tells whether some router may draw the pair's traffic and lose it, although a path works.</summary>
    /// <param name="states">The state of the network.</param>
    /// <param name="witness">Receives components that work. The answer stays the same while they all do.</param>
    public bool MayLoseTraffic(ComponentStates states, List<int> witness)
    {
        foreach (var search in Routing?.BlackHoleSearches ?? [])
        {
            var ownWitness = new List<int>();
            if (search.MayLoseTraffic(states, ownWitness))
            {
                witness.Clear();
                witness.AddRange(ownWitness);
                return true;
            }

            witness.AddRange(ownWitness);
        }

        return false;
    }
}
