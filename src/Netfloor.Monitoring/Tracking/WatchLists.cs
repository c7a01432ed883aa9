using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Makes each device's watch list: the ports, neighbours and peers that its polls must ask about.</summary>
internal static class WatchLists
{
    /// <param name="device">The device's name.</param>
    /// <param name="evaluator">Knows the links that are in use.</param>
    /// <param name="returningEnds">The device's ends of retired links, which come back once they work.</param>
    /// <param name="switchedPeers">The device's peers beyond switches, each with the port that leads to it.</param>
    public static List<WatchedPort> Create(
        string device,
        LinkStateEvaluator evaluator,
        IEnumerable<PolledLinkEnd> returningEnds,
        IEnumerable<(string Port, string Key)> switchedPeers
    )
    {
        var observed = evaluator.GetDevice(device);
        var endsByPort = evaluator
            .GetLinksAt(device)
            .SelectMany(link => link.Definition.Ends)
            .Where(end => end.Device == device)
            .Concat(returningEnds)
            .GroupBy(end => end.Port)
            .OrderBy(ends => ends.Key);

        var watchedPorts = new List<WatchedPort>();
        foreach (var ends in endsByPort)
        {
            var neighborKeys = ends.SelectMany(end => end.ExpectedNeighbors.Keys)
                .Where(key => key != PolledLinkEnd.UnknownNeighborKey);
            var peerKeys = ends.SelectMany(end => end.ExpectedPeers?.Keys ?? [])
                .Concat(switchedPeers.Where(peer => peer.Port == ends.Key).Select(peer => peer.Key));
            var lastLag = observed.Ports.GetValueOrDefault(ends.Key)?.Value.Bundle;
            watchedPorts.Add(new WatchedPort(ends.Key, SortDistinct(neighborKeys), lastLag, SortDistinct(peerKeys)));
        }

        return watchedPorts;
    }

    public static bool AreSame(IReadOnlyList<WatchedPort> first, IReadOnlyList<WatchedPort> second) =>
        first.Count == second.Count && first.Zip(second).All(ports => AreSame(ports.First, ports.Second));

    private static bool AreSame(WatchedPort first, WatchedPort second) =>
        first.Name == second.Name
        && first.LastLag == second.LastLag
        && first.NeighborKeys.SequenceEqual(second.NeighborKeys)
        && first.PeerKeys.SequenceEqual(second.PeerKeys);

    private static IReadOnlyList<string> SortDistinct(IEnumerable<string> keys) =>
        [.. keys.Distinct().Order(StringComparer.Ordinal)];
}
