namespace Netfloor.Analysis.Views;

/// <summary>
/// Tells whether, under a set of faults, a router may draw one pair's traffic and lose it although a path works.
/// </summary>
/// <remarks>
/// That is a doubt and not a known outage, so it takes the lower bound to 0 and leaves the upper bound alone. Unlike a
/// cut, a black hole can also begin with a repair, as when a border router comes back before its backbone links do.
/// </remarks>
internal sealed class BlackHoleCheck(Network network, Pair pair)
{
    // Each fault that is tried as a cause costs a search of the network.
    private const int MaxFaultsTried = 50;

    /// <summary>Returns the check for a pair, or null if no state of the network gives it a black hole.</summary>
    public static BlackHoleCheck? For(Network network, Pair pair) =>
        RoutedPaths.CanHaveBlackHoles(network, pair) ? new BlackHoleCheck(network, pair) : null;

    /// <summary>Planned work may or may not have begun, so its components count as unknown.</summary>
    public bool MayLoseTraffic(LiveFaults faults)
    {
        var pairFaults = faults.ForPair(network, pair);
        return MayLoseTraffic(pairFaults.Down, pairFaults.Unknown.Concat(pairFaults.InMaintenance));
    }

    public bool MayLoseTraffic(IEnumerable<ComponentId> down, IEnumerable<ComponentId> unknown) =>
        RoutedPaths.MayBlackHole(network, pair, down.ToHashSet().Contains, unknown.ToHashSet().Contains);

    /// <summary>Returns faults that are enough for the black hole, by dropping each that it does not need.</summary>
    public List<ComponentId> FindCauses(LiveFaults faults)
    {
        var pairFaults = faults.ForPair(network, pair);
        var causes = pairFaults.States.Keys.ToList();
        var down = pairFaults.Down.ToHashSet();

        // Those that are only in doubt are dropped first, so that a known failure is named where one is enough.
        foreach (var candidate in pairFaults.States.Keys.OrderBy(down.Contains).Take(MaxFaultsTried))
        {
            var others = causes.FindAll(id => id != candidate);
            if (MayLoseTraffic(others.Where(down.Contains), others.Where(id => !down.Contains(id))))
            {
                causes = others;
            }
        }

        return causes;
    }
}
