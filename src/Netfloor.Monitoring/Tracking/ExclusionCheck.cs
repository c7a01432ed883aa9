using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Applies what a topology has ruled out to links that it does not show, as it shows none that is down.</summary>
internal sealed class ExclusionCheck(
    Topology topology,
    IReadOnlyDictionary<string, Device> read,
    DiscoverySettings settings
)
{
    private readonly ILookup<LinkEnd, ExcludedLink> _byPort = topology
        .Excluded.Where(link => !link.IsFromRouting)
        .SelectMany(link => link.Link.Cable.Ports, (link, port) => (port, link))
        .ToLookup(use => use.port, use => use.link);

    /// <summary>Null if it may still be there.</summary>
    public string? WhyGone(Cable cable, LinkFound link)
    {
        var ends = cable.Ports.ToList();
        if (
            link.Ends.Any(end => end.HasEvidence())
            && !link.Ends.Any(end => end.Within(settings.Protocols).HasEvidence())
        )
        {
            return "no protocol in discovery.protocols has shown it";
        }

        // A circuit that only routing shows may have the carrier's own boxes for neighbours.
        var isCircuit =
            link.Ends.All(end => end.ExpectedNeighbors.Count == 0) && link.Ends.Any(end => end.HasEvidence());
        return settings.Rules.ReasonToExclude(
            ends.Select(end =>
                (
                    end.Device,
                    read.GetValueOrDefault(end.Device)?.Reading.Ports.Named(end.Port) ?? new Port(null, end.Port)
                )
            )
        )
            ?? _byPort[ends[0]].FirstOrDefault(other => other.IsRuledOut && other.Link.Cable == cable)?.Reason
            ?? (
                ends.Count == 2 && !isCircuit && ends.TrueForAll(end => read.ContainsKey(end.Device))
                    ? ends.Select(end => Stranger(cable, end)).Max()
                    : null
            );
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
