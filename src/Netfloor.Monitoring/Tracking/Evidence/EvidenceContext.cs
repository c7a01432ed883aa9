namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>What one review of the routing evidence works on.</summary>
/// <param name="Devices">The polled devices, by name.</param>
/// <param name="Inventory">The links that are in use.</param>
/// <param name="Evaluator">The states of the links, devices and conditions.</param>
/// <param name="Now">The current time.</param>
internal sealed record EvidenceContext(
    IReadOnlyDictionary<string, TrackedDevice> Devices,
    LinkInventory Inventory,
    LinkStateEvaluator Evaluator,
    DateTimeOffset Now
)
{
    /// <summary>
    /// How long something must stay missing before that counts. Routing converges within half a minute, and net-snmp
    /// shows its forwarding table up to a minute late.
    /// </summary>
    public static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(90);

    /// <summary>Whether start-up is over.</summary>
    public bool IsSettled { get; init; }

    /// <summary>
    /// Whether this is the start-up of a run that began without facts, so that no change is a real one.
    /// </summary>
    public bool IsFirstDiscovery { get; init; }

    /// <summary>Returns a device's tables, or null if it does not answer, so that they may be outdated.</summary>
    public DeviceReading? GetCurrentReading(string device) =>
        Devices.GetValueOrDefault(device) is { Reachable: not false } tracked ? tracked.Reading : null;

    /// <summary>
    /// Tells whether the adjacencies of one protocol may work: some are expected, and no end has lost them.
    /// </summary>
    /// <param name="protocol">The protocol.</param>
    /// <param name="ends">The routers at the ends, each with the keys of the peers that it has had.</param>
    public bool MayWork(RoutingProtocol protocol, IEnumerable<(string Device, IEnumerable<string> PeerKeys)> ends)
    {
        var isExpected = false;
        foreach (var (device, peerKeys) in ends)
        {
            var keys = peerKeys.Where(key => TopologyFacts.GetProtocolOfPeer(key) == protocol).ToList();
            var routing = GetCurrentReading(device)?.Routing;
            if (keys.Count > 0 && keys.TrueForAll(key => routing?.IsPeerUp(key) == false))
            {
                return false;
            }

            isExpected |= keys.Count > 0;
        }

        return isExpected;
    }
}
