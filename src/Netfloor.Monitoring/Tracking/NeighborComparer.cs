using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Compares two readings of a device by the neighbours and routing peers that they list.</summary>
internal static class NeighborComparer
{
    public static bool HaveSameNeighbors(DeviceReading first, DeviceReading second)
    {
        if (first == second)
        {
            return true;
        }

        return first.KnowsNeighbors == second.KnowsNeighbors
            && first.Neighbors.Select(row => row.Key).SequenceEqual(second.Neighbors.Select(row => row.Key))
            && first.Routing.HasSamePeerStatesAs(second.Routing);
    }

    /// <summary>Tells whether a reading may show a new link, and not only a known one failing or returning.</summary>
    public static bool MayShowNewLink(
        DeviceReading reading,
        DeviceReading previous,
        IReadOnlyList<WatchedPort> watchedPorts
    )
    {
        if (
            reading.KnowsNeighbors != previous.KnowsNeighbors
            || !reading.Routing.Processes.SequenceEqual(previous.Routing.Processes)
        )
        {
            return true;
        }

        var expectedKeys = watchedPorts.SelectMany(port => port.NeighborKeys.Concat(port.PeerKeys));
        return GetPresentKeys(reading).Except(GetPresentKeys(previous)).Except(expectedKeys).Any();
    }

    private static IEnumerable<string> GetPresentKeys(DeviceReading reading)
    {
        var neighborKeys = reading.Neighbors.Select(row => row.Key);
        var peerKeys = reading.Routing.Peers.Where(peer => peer.IsUp).Select(peer => peer.Key);
        return neighborKeys.Concat(peerKeys);
    }
}
