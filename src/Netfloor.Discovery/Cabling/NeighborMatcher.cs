namespace Netfloor.Discovery.Cabling;

/// <summary>Merges what two devices say about each other, so that a cable counts once even where their accounts differ.</summary>
internal static class NeighborMatcher
{
    /// <param name="between">Every sighting by either of two devices of the other.</param>
    /// <param name="isFamiliar">Whether both its ports are known to be joined, so that it is no mistaken account of some other cable.</param>
    public static List<Adjacency> Merge(
        IReadOnlyList<ResolvedNeighbor> between,
        Func<ResolvedNeighbor, bool> isFamiliar
    )
    {
        var (ours, theirs) = (
            between.Where(s => s.Near.Name == between[0].Near.Name).ToList(),
            between.Where(s => s.Near.Name != between[0].Near.Name).ToList()
        );
        var merged = new List<Adjacency>();

        // Rows that agree on both ports first, then on one. Rows that agree on neither are still taken for the same
        // cables: that may mix up the ends of parallel links, but counting both sides would invent links.
        for (var needed = 2; needed >= 0; needed--)
        {
            foreach (var our in ours.ToList())
            {
                if (
                    theirs.Find(their =>
                        Agreement(our, their) >= needed
                        && (
                            needed > 0
                            || !(
                                our.HasChassisMismatch
                                || their.HasChassisMismatch
                                || isFamiliar(our)
                                || isFamiliar(their)
                            )
                        )
                    ) is
                    { } match
                )
                {
                    ours.Remove(our);
                    theirs.Remove(match);
                    merged.Add(new Adjacency(SideOf(our, match), SideOf(match, our), [our, match]));
                }
            }
        }

        return [.. merged, .. ours.Concat(theirs).Select(Adjacency.CreateOneSided)];
    }

    private static int Agreement(ResolvedNeighbor a, ResolvedNeighbor b) =>
        (IsSamePort(a.Near, a.NearPort, b.FarPortOrId, b.FarPort) ? 1 : 0)
        + (IsSamePort(b.Near, b.NearPort, a.FarPortOrId, a.FarPort) ? 1 : 0);

    private static bool IsSamePort(Device device, Port? own, params Port?[] heard) =>
        own is not null
        && heard.Any(port =>
            port is not null
            && device.Reading.Ports.GetPhysicalPort(port).Name == device.Reading.Ports.GetPhysicalPort(own).Name
        );

    // The id on the wire outranks the device's own table, which on some switches is shifted by a port.
    private static AdjacencyEnd SideOf(ResolvedNeighbor own, ResolvedNeighbor other)
    {
        var isOwnRight =
            own.NearPort is { IfIndex: not null, IsNameless: false }
            && (other.FarPort is null || IsSamePort(own.Near, own.NearPort, other.FarPort));
        var heard =
            other.FarPortOrId is { IfIndex: null } id && own.NearPort is { IsNameless: true }
                ? id with
                {
                    IfIndex = own.NearPort.IfIndex,
                }
                : other.FarPortOrId;
        return new AdjacencyEnd(own.Near.Name, own.Near, isOwnRight ? own.NearPort : heard ?? own.NearPort);
    }
}
