namespace Netfloor.Discovery.Cabling;

/// <summary>
/// Pairs the neighbour rows in which two devices list each other, so that each cable counts once even if the devices
/// disagree about its ports.
/// </summary>
/// <remarks>
/// Rows are paired greedily: first those that agree on both ports, then on one, and last on neither. The last round may
/// mix up the ends of parallel links, but counting both devices' rows would invent links that do not exist.
/// </remarks>
internal static class NeighborMatcher
{
    /// <summary>Returns a mutual adjacency for each pair of rows, and a one-sided one for each row left over.</summary>
    /// <param name="neighbors">Every row in which either of two devices lists the other.</param>
    /// <param name="isKnownLink">
    /// Whether a row's two ports are already known to be joined, so that it is not a wrong report of another cable.
    /// </param>
    public static List<Adjacency> Merge(
        IReadOnlyList<ResolvedNeighbor> neighbors,
        Func<ResolvedNeighbor, bool> isKnownLink
    )
    {
        var firstDevice = neighbors[0].Near.Name;
        var unpairedOfFirst = neighbors.Where(row => row.Near.Name == firstDevice).ToList();
        var unpairedOfSecond = neighbors.Where(row => row.Near.Name != firstDevice).ToList();
        var adjacencies = new List<Adjacency>();

        PairRows((row, reverse) => AgreeOnNearPort(row, reverse) && AgreeOnNearPort(reverse, row));
        PairRows((row, reverse) => AgreeOnNearPort(row, reverse) || AgreeOnNearPort(reverse, row));
        PairRows((row, reverse) => MayPairWithoutAgreement(row) && MayPairWithoutAgreement(reverse));

        adjacencies.AddRange(unpairedOfFirst.Concat(unpairedOfSecond).Select(Adjacency.CreateOneSided));
        return adjacencies;

        bool MayPairWithoutAgreement(ResolvedNeighbor row) => !row.HasChassisMismatch && !isKnownLink(row);

        void PairRows(Func<ResolvedNeighbor, ResolvedNeighbor, bool> matches)
        {
            foreach (var row in unpairedOfFirst.ToList())
            {
                if (unpairedOfSecond.Find(candidate => matches(row, candidate)) is not { } reverse)
                {
                    continue;
                }

                unpairedOfFirst.Remove(row);
                unpairedOfSecond.Remove(reverse);
                adjacencies.Add(new Adjacency(BuildNearEnd(row, reverse), BuildNearEnd(reverse, row), [row, reverse]));
            }
        }
    }

    /// <summary>Returns whether the other device's row names the local port of <paramref name="row"/>.</summary>
    private static bool AgreeOnNearPort(ResolvedNeighbor row, ResolvedNeighbor reverse) =>
        IsSamePhysicalPort(row.Near, row.NearPort, reverse.FarPortOrId)
        || IsSamePhysicalPort(row.Near, row.NearPort, reverse.FarPort);

    private static bool IsSamePhysicalPort(Device device, Port? one, Port? other)
    {
        if (one is null || other is null)
        {
            return false;
        }

        var ports = device.Reading.Ports;
        return ports.GetPhysicalPort(one).Name == ports.GetPhysicalPort(other).Name;
    }

    // If the two rows disagree, the port id that the other device received is trusted over the local table, whose port
    // numbers are off by one on some switches.
    private static AdjacencyEnd BuildNearEnd(ResolvedNeighbor row, ResolvedNeighbor reverse)
    {
        var localPort = row.NearPort;
        var isLocalPortTrusted =
            localPort is { IfIndex: not null, IsNameless: false }
            && (reverse.FarPort is null || IsSamePhysicalPort(row.Near, localPort, reverse.FarPort));
        if (isLocalPortTrusted || reverse.FarPortOrId is not { } receivedPort)
        {
            return row.NearSide;
        }

        // One device may know only the port's ifIndex, and the other only its name.
        if (receivedPort.IfIndex is null && localPort is { IsNameless: true })
        {
            receivedPort = receivedPort with { IfIndex = localPort.IfIndex };
        }

        return new AdjacencyEnd(row.Near.Name, row.Near, receivedPort);
    }
}
