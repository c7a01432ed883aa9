namespace Netfloor.Monitoring.Tracking;

/// <summary>Applies what a topology has ruled out to links that it does not show, as it shows none that is down.</summary>
internal sealed class Exclusions(Topology topology, IReadOnlyDictionary<string, Device> read, PortRules rules)
{
    private readonly ILookup<LinkEnd, ExcludedLink> _byPort = topology
        .Excluded.SelectMany(link => link.Link.Cable.Ports, (link, port) => (port, link))
        .ToLookup(use => use.port, use => use.link);

    /// <summary>Null if it may still be there.</summary>
    public string? WhyGone(Cable cable)
    {
        var ends = cable.Ports.ToList();
        return rules.ReasonToExclude(
            ends.Select(end => (end.Device, read.GetValueOrDefault(end.Device)?.Reading.Ports.Named(end.Port) ?? new Port(null, end.Port)))
        )
            ?? _byPort[ends[0]].FirstOrDefault(other => other.IsRuledOut && other.Link.Cable == cable)?.Reason
            ?? (ends.Count == 2 && ends.TrueForAll(end => read.ContainsKey(end.Device)) ? ends.Select(end => Stranger(cable, end)).Max() : null);
    }

    // Had the neighbour been the old far end, it would have been recognised, since that device has been read.
    private string? Stranger(Cable cable, LinkEnd end) =>
        _byPort[end].Select(other => other.Link.Cable.Opposite(end.Device).Device).ToList() is [var heard, ..] all
        && !all.Contains(cable.Opposite(end.Device).Device)
        && !read.ContainsKey(heard)
        && read[cable.Opposite(end.Device).Device].Reading.KnowsNeighbors
            ? $"{end} now hears {heard}"
            : null;
}
