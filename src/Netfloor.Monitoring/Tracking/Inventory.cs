using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The links that are cabled. One that fails drops out of LLDP but stays here, until its port is used for another.</summary>
internal sealed class Inventory(IReadOnlyList<StoredLink> stored, Journal journal, Recorder recorder, ILogger log)
{
    private readonly Dictionary<Cable, TrackedLink> _links = stored
        .Where(link => link.RetiredAt is null)
        .Select(CableOf)
        .ToDictionary(cable => cable, cable => new TrackedLink(cable) { IsUnlisted = true });

    public IReadOnlyCollection<TrackedLink> Links => _links.Values;

    /// <summary>Replaced whole, since snapshots share it.</summary>
    public System.Collections.Immutable.ImmutableHashSet<string> Retired { get; private set; } =
    [.. stored.Where(link => link.RetiredAt is not null).Select(link => link.Name)];

    public static Cable CableOf(StoredLink link) => new(new LinkEnd(link.From, link.FromPort), new LinkEnd(link.To, link.ToPort));

    /// <param name="topology">What the neighbour tables show now.</param>
    /// <param name="read">The devices that it was built from.</param>
    /// <param name="rules">Applied to links that are down as well, which no table shows.</param>
    /// <param name="now">The time of any retirement.</param>
    public void Merge(Topology topology, IReadOnlyDictionary<string, Device> read, PortRules rules, DateTimeOffset now)
    {
        var listed = topology.Links.Select(link => link.Cable).ToHashSet();
        var inUse = topology.Links.SelectMany(link => link.Cable.Ports, (link, port) => (port, link.Cable)).DistinctBy(use => use.port).ToDictionary();
        var excluded = topology.Excluded.SelectMany(link => link.Link.Cable.Ports, (link, port) => (port, link)).ToLookup(use => use.port, use => use.link);
        foreach (var link in _links.Values.ToList())
        {
            var ends = link.Cable.Ports.ToList();
            link.IsUnlisted = !listed.Contains(link.Cable) && !ends.TrueForAll(end => read.GetValueOrDefault(end.Device) is { Reading.KnowsNeighbors: false });
            if (!listed.Contains(link.Cable) && WhyGone(link.Cable, ends) is { } reason)
            {
                Retire(link, reason, now);
            }
        }

        foreach (var cable in listed.Where(cable => _links.TryAdd(cable, new TrackedLink(cable))))
        {
            Retired = Retired.Remove(cable.Name);
            Store(cable, retiredAt: null);
            log.LinkFound(cable.Name);
        }

        string? WhyGone(Cable cable, List<LinkEnd> ends) =>
            ends.Where(inUse.ContainsKey).Select(end => $"{end} is now part of {inUse[end].Name}").FirstOrDefault()
            ?? rules.ReasonToExclude(
                ends.Select(end => (end.Device, read.GetValueOrDefault(end.Device)?.Reading.Ports.Named(end.Port) ?? new Port(null, end.Port)))
            )
            ?? excluded[ends[0]].FirstOrDefault(other => other.IsRuledOut && other.Link.Cable == cable)?.Reason
            ?? (ends.Count == 2 && ends.TrueForAll(end => read.ContainsKey(end.Device)) ? ends.Select(end => Stranger(cable, end)).Max() : null);

        // Had the neighbour been the old far end, it would have been recognised, since that device has been read.
        string? Stranger(Cable cable, LinkEnd end) =>
            excluded[end].Select(other => other.Link.Cable.Opposite(end.Device).Device).ToList() is [var heard, ..] all
            && !all.Contains(cable.Opposite(end.Device).Device)
            && !read.ContainsKey(heard)
            && read[cable.Opposite(end.Device).Device].Reading.KnowsNeighbors
                ? $"{end} now hears {heard}"
                : null;
    }

    public void Retire(TrackedLink link, string reason, DateTimeOffset now)
    {
        _links.Remove(link.Cable);
        Retired = Retired.Add(link.Id.Name);
        recorder.Forget(link.Id);
        Store(link.Cable, now);
        log.LinkRetired(link.Id.Name, reason);
    }

    private void Store(Cable cable, DateTimeOffset? retiredAt) =>
        journal.Add(new LinkStored(new StoredLink(cable.Name, cable.From.Device, cable.From.Port, cable.To.Device, cable.To.Port) { RetiredAt = retiredAt }));
}
