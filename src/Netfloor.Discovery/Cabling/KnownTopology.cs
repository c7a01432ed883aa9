namespace Netfloor.Discovery.Cabling;

/// <summary>Indexes the links that earlier discoveries found, so that a new discovery can recognise them.</summary>
internal sealed class KnownTopology
{
    /// <param name="cables">
    /// The known links. If several use the same port, the most current one must come first.
    /// </param>
    public KnownTopology(IReadOnlyList<KnownCable> cables)
    {
        Cables = cables;
        MutualCables = cables.Where(link => link.IsMutual).Select(link => link.Cable).ToHashSet();
        RoutedCables = cables.Where(link => link.IsRouted).Select(link => link.Cable).ToHashSet();

        // Only a port's first link counts: a port that has since had a direct link has left its segment.
        SegmentByPort = cables
            .Select(link => link.Cable)
            .SelectMany(cable => cable.Ports, (cable, port) => (Port: port, cable.Segment))
            .DistinctBy(end => end.Port)
            .Where(end => end.Segment is not null)
            .ToDictionary(end => end.Port, end => end.Segment!);
    }

    public IReadOnlyList<KnownCable> Cables { get; }

    /// <summary>The links that both of their devices have reported.</summary>
    public IReadOnlySet<Cable> MutualCables { get; }

    /// <summary>The links that have carried a routing adjacency.</summary>
    public IReadOnlySet<Cable> RoutedCables { get; }

    /// <summary>The name of the shared segment that each port was on, for the ports that were on one.</summary>
    public IReadOnlyDictionary<LinkEnd, string> SegmentByPort { get; }

    /// <summary>
    /// Returns whether the two ports of a neighbour row are known to be joined, directly or by a segment.
    /// </summary>
    public bool AreJoined(ResolvedNeighbor neighbor)
    {
        var adjacency = Adjacency.CreateOneSided(neighbor);
        if (MutualCables.Contains(adjacency.Cable))
        {
            return true;
        }

        return SegmentByPort.TryGetValue(adjacency.Near.End, out var segment)
            && segment == SegmentByPort.GetValueOrDefault(adjacency.Far.End);
    }
}
