namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Keeps paths away from devices whose links are on record, but whose routing has never been read.</summary>
/// <remarks>
/// A history from a release that stored no routing facts has such devices until they answer. Each is recorded as a
/// non-router with unknown transit, so that a path through it counts for the upper bound only.
/// </remarks>
internal static class UnreadDevices
{
    public static bool IsInDoubt(string device, FactEditor facts) =>
        facts.Holds(new NonRouter(device)) && facts.Holds(new UnknownTransit(device));

    /// <param name="devices">The devices with links whose tables no topology has taken in yet.</param>
    /// <param name="haveRouted">The devices that have had an adjacency.</param>
    /// <param name="isDiscoveryOver">
    /// Whether every device has been tried, so that the network's design is known.
    /// </param>
    /// <param name="facts">Receives the changes.</param>
    public static void Update(
        IEnumerable<string> devices,
        IReadOnlySet<string> haveRouted,
        bool isDiscoveryOver,
        FactEditor facts
    )
    {
        // Where all the routers that answer are in one area, those that do not are taken to be in it too.
        var areas = facts.Recorded.OfType<LinkArea>().Select(fact => fact.Area).Distinct().Take(2).ToList();
        var isFlat = isDiscoveryOver && areas.TrueForAll(area => area.IsBackbone) && areas.Count <= 1;
        foreach (var device in devices)
        {
            var hasRouted = haveRouted.Contains(device);
            var isInDoubt = hasRouted && !isFlat;
            facts.Set(new NonRouter(device), holds: isInDoubt || !hasRouted, isRetroactive: true);
            facts.Set(new UnknownTransit(device), isInDoubt, isRetroactive: true);
        }
    }
}
