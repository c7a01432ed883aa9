using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Tracking;

/// <summary>What each device must be asked, for its links to be judged.</summary>
internal static class WatchLists
{
    public static List<WatchedPort> Of(
        string device,
        LinkStateEvaluator judgement,
        IEnumerable<PolledLinkEnd> returning
    )
    {
        var view = judgement.GetDevice(device);
        return
        [
            .. from end in judgement
                .GetLinksAt(device)
                .SelectMany(link => link.Definition.Ends)
                .Where(end => end.Device == device)
                .Concat(returning)
            group end by end.Port into port
            orderby port.Key
            let keys = port.SelectMany(end => end.ExpectedNeighbors.Keys)
                .Where(key => key != PolledLinkEnd.UnknownNeighborKey)
                .Distinct()
                .Order(StringComparer.Ordinal)
            let peers = port.SelectMany(end => end.ExpectedPeers?.Keys ?? []).Distinct().Order(StringComparer.Ordinal)
            select new WatchedPort(
                port.Key,
                [.. keys],
                view.Ports.GetValueOrDefault(port.Key)?.Value.Bundle,
                [.. peers]
            ),
        ];
    }

    public static bool AreSame(IReadOnlyList<WatchedPort> one, IReadOnlyList<WatchedPort> other) =>
        one.Count == other.Count
        && one.Zip(other)
            .All(ports =>
                (ports.First.Name, ports.First.LastLag) == (ports.Second.Name, ports.Second.LastLag)
                && ports.First.NeighborKeys.SequenceEqual(ports.Second.NeighborKeys)
                && ports.First.PeerKeys.SequenceEqual(ports.Second.PeerKeys)
            );
}
