using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Tells a known link that is gone for good from one that is missing from a topology while down.</summary>
/// <param name="topology">The topology, which does not show the link.</param>
/// <param name="devices">The devices from whose tables the topology was built, by name.</param>
/// <param name="settings">The config's rules for discovery.</param>
internal sealed class ExclusionCheck(
    Topology topology,
    IReadOnlyDictionary<string, Device> devices,
    DiscoverySettings settings
)
{
    // These are the neighbours that each port lists, but that discovery has made no link of.
    private readonly ILookup<LinkEnd, ExcludedLink> _excludedByPort = topology
        .Excluded.Where(excluded => !excluded.IsFromRouting)
        .SelectMany(excluded => excluded.Link.Cable.Ports, (excluded, port) => (Port: port, Excluded: excluded))
        .ToLookup(entry => entry.Port, entry => entry.Excluded);

    /// <summary>Returns the evidence that a link is gone, or null if it may only be down.</summary>
    public string? FindReasonToRetire(Cable cable, LinkFound link)
    {
        var hasExpectations = link.Ends.Any(end => end.HasExpectations());
        if (hasExpectations && !link.Ends.Any(end => end.LimitToProtocols(settings.Protocols).HasExpectations()))
        {
            return "no protocol in discovery.protocols has shown it";
        }

        var ends = cable.Ports.ToList();
        if (settings.Rules.ReasonToExclude(ends.Select(end => (end.Device, FindPort(end)))) is { } rule)
        {
            return rule;
        }

        if (_excludedByPort[ends[0]].FirstOrDefault(other => other.IsRuledOut && other.Link.Cable == cable) is { } same)
        {
            return same.Reason;
        }

        // A circuit that only routing shows may have the carrier's own equipment for neighbours.
        var isShownOnlyByRouting = hasExpectations && link.Ends.All(end => end.ExpectedNeighbors.Count == 0);
        if (isShownOnlyByRouting || ends.Count != 2 || !ends.TrueForAll(end => devices.ContainsKey(end.Device)))
        {
            return null;
        }

        return ends.Select(end => DescribeNewNeighbor(cable, end)).Max();
    }

    private Port FindPort(LinkEnd end) =>
        devices.GetValueOrDefault(end.Device)?.Reading.Ports.Named(end.Port) ?? new Port(null, end.Port);

    // The old far end has been read, so it would have been recognised. An unknown neighbour is another device.
    private string? DescribeNewNeighbor(Cable cable, LinkEnd end)
    {
        var oldFarEnd = cable.Opposite(end.Device).Device;
        var neighbors = _excludedByPort[end].Select(other => other.Link.Cable.Opposite(end.Device).Device).ToList();
        if (neighbors.Count == 0 || neighbors.Contains(oldFarEnd))
        {
            return null;
        }

        var isAnotherDevice = !devices.ContainsKey(neighbors[0]) && devices[oldFarEnd].Reading.KnowsNeighbors;
        return isAnotherDevice ? $"{end} now hears {neighbors[0]}" : null;
    }
}
