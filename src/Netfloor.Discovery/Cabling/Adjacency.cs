namespace Netfloor.Discovery.Cabling;

/// <summary>
/// A candidate for a link: two ports of which at least one lists the other as its neighbour. It has still to be checked
/// that a cable really joins them.
/// </summary>
/// <param name="Near">The end whose table holds the first row of the evidence.</param>
/// <param name="Far">The other end.</param>
/// <param name="Evidence">The neighbour rows that show the adjacency.</param>
internal sealed record Adjacency(AdjacencyEnd Near, AdjacencyEnd Far, IReadOnlyList<ResolvedNeighbor> Evidence)
{
    public AdjacencyEnd[] Ends => [Near, Far];

    public Cable Cable => new(Near.End, Far.End);

    public DevicePair Devices => new(Near.DeviceName, Far.DeviceName);

    /// <summary>Whether each end lists the other.</summary>
    public bool IsMutual => Evidence.Count > 1;

    /// <summary>Creates the adjacency that a single row shows.</summary>
    public static Adjacency CreateOneSided(ResolvedNeighbor neighbor) =>
        new(neighbor.NearSide, new AdjacencyEnd(neighbor.FarName, neighbor.Far, neighbor.FarPortOrId), [neighbor]);

    public DiscoveredLink ToLink()
    {
        var cable = Cable;
        var (from, to) = cable.From == Near.End ? (Near, Far) : (Far, Near);
        var tableRows = Evidence.Where(neighbor => !neighbor.IsFromRouting);
        return new DiscoveredLink(cable, from.Port, to.Port)
        {
            Protocols = [.. Evidence.SelectMany(neighbor => neighbor.Protocols).Distinct().Order()],
            SeenFromBothEnds = IsMutual,
            NeighborRows = [.. tableRows.Select(neighbor => (neighbor.Near.Name, neighbor.Row.Key, neighbor.FarName))],
            Bundle = GetQualifiedLagName(from) ?? GetQualifiedLagName(to),
        };
    }

    private static string? GetQualifiedLagName(AdjacencyEnd side) =>
        side.Lag is { } lag ? $"{side.DeviceName}:{lag.Name}" : null;
}
