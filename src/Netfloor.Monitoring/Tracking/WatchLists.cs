using Netfloor.Discovery.Reading;

namespace Netfloor.Monitoring.Tracking;

/// <summary>What each device must be asked, for its links to be judged.</summary>
internal static class WatchLists
{
    public static List<WatchedPort> Of(string device, Judgement judgement, IEnumerable<PolledEnd> returning)
    {
        var view = judgement.ViewOf(device);
        return
        [
            .. from end in judgement
                .LinksAt(device)
                .SelectMany(link => link.Link.Ends)
                .Where(end => end.Device == device)
                .Concat(returning)
            group end by end.Port into port
            orderby port.Key
            let keys = port.SelectMany(end => end.Hears.Keys)
                .Where(key => key != PolledEnd.UnknownKey)
                .Distinct()
                .Order(StringComparer.Ordinal)
            let peers = port.SelectMany(end => end.Peers?.Keys ?? []).Distinct().Order(StringComparer.Ordinal)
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
                (ports.First.Name, ports.First.LastBundle) == (ports.Second.Name, ports.Second.LastBundle)
                && ports.First.Neighbors.SequenceEqual(ports.Second.Neighbors)
                && ports.First.Peers.SequenceEqual(ports.Second.Peers)
            );
}
