using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>Finds the links that only routing shows, such as a carrier's circuit that passes no LLDP.</summary>
/// <param name="cabled">The adjacencies of LLDP and CDP that count.</param>
/// <param name="known">The links from before.</param>
/// <param name="rules">Which ports count.</param>
/// <param name="excluded">Gets the sessions that are no link, and ride on none.</param>
internal sealed class RoutingOnlyLinkFinder(
    IReadOnlyList<Adjacency> cabled,
    IReadOnlyList<KnownCable> known,
    PortRules rules,
    List<ExcludedLink> excluded
)
{
    private readonly ILookup<LinkEnd, AdjacencyEnd> _across = cabled
        .SelectMany(cable => new[] { (cable.Near, cable.Far), (Near: cable.Far, Far: cable.Near) })
        .SelectMany(ends => ends.Near.PhysicalAndLagEnds, (ends, carrier) => (carrier, ends.Far))
        .ToLookup(entry => entry.carrier, entry => entry.Far);

    private ILookup<string, AdjacencyEnd> CabledAt =>
        field ??= cabled.SelectMany(cable => cable.Ends).ToLookup(side => side.DeviceName);

    private ILookup<(string, string), Cable> KnownBetween =>
        field ??= known
            .Select(link => link.Cable)
            .ToLookup(cable => TopologyBuilder.DevicePair(cable.From.Device, cable.To.Device));

    public bool AreCabled(AdjacencyEnd near, AdjacencyEnd far) =>
        _across[near.PhysicalEnd].Any(side => side.PhysicalAndLagEnds.Contains(far.PhysicalEnd));

    /// <param name="sessions">Of all devices.</param>
    /// <param name="mustWait">Whether a port hears a device that may yet turn out to be polled.</param>
    /// <returns>One for each two physical ports, however many protocols and VLANs run between them, and whether its subnet has more routers.</returns>
    public List<(Adjacency Adjacency, bool IsShared)> Find(
        IReadOnlyList<RoutingAdjacency> sessions,
        Func<LinkEnd, bool> mustWait
    )
    {
        var routing = sessions
            .Where(session => session.Peer.Process.Protocol != DiscoveryProtocols.Bfd && !IsOnItsOwnCable(session))
            .ToList();
        var peersOn = routing
            .Where(session => session.ReversePeer is not null)
            .ToLookup(session => session.NearSide.End, session => session.Far!.Name);
        var links = new List<(Adjacency, bool)>();
        foreach (
            var between in routing.GroupBy(session => new Cable(
                session.NearSide.PhysicalEnd,
                session.FarSide.PhysicalEnd
            ))
        )
        {
            var (first, name) = (between.First(), between.Key);
            var (near, far) = (Whole(first.NearSide), Whole(first.FarSide));
            var own = AdjacencyOf(near, far, first);
            if (AreCabled(near, far))
            {
                // A LAG that was known only by its routing now counts as its members.
                var isReplaced =
                    Known(near, far).Contains(new Cable(near.End, far.End))
                    && !_across[near.PhysicalEnd]
                        .Any(side => side.End == far.End && _across[far.PhysicalEnd].Any(back => back.End == near.End));
                excluded.AddRange(
                    isReplaced
                        ?
                        [
                            new ExcludedLink(own.ToLink(), "LLDP now shows the cables that it runs on")
                            {
                                IsRuledOut = true,
                            },
                        ]
                        : []
                );
            }
            else if (WhyNoLink(between, near, far) is { } reason)
            {
                var ridesOnCable =
                    first is { ReversePeer: null, IsConfirmed: true }
                    && _across[near.PhysicalEnd].Any(side => side.DeviceName == far.DeviceName);
                var link = own.ToLink() with
                {
                    Protocols = [.. between.Select(session => session.Peer.Process.Protocol).Distinct().Order()],
                };
                excluded.AddRange(ridesOnCable ? [] : [new ExcludedLink(link, reason) { IsFromRouting = true }]);
            }
            else if (!mustWait(near.PhysicalEnd) && !mustWait(far.PhysicalEnd))
            {
                var isShared = between.Any(session => peersOn[session.NearSide.End].Distinct().Skip(1).Any());
                links.AddRange(
                    AsKnown(near, far, first).DefaultIfEmpty(own).Select(adjacency => (adjacency, isShared))
                );
            }
        }

        return links;
    }

    private static AdjacencyEnd Whole(AdjacencyEnd side) =>
        side.PhysicalPort is { IfIndex: not null } physical ? side with { Port = physical } : side;

    private static Adjacency AdjacencyOf(AdjacencyEnd near, AdjacencyEnd far, RoutingAdjacency session)
    {
        ResolvedNeighbor Seen(AdjacencyEnd from, AdjacencyEnd to) =>
            new(
                from.Device!,
                new Neighbor(session.Peer.Process.Protocol, from.Port),
                to.Device,
                HasChassisMismatch: false
            )
            {
                FarPort = to.Port,
                IsFromRouting = true,
            };
        return new Adjacency(
            near,
            far,
            session.ReversePeer is null ? [Seen(near, far)] : [Seen(near, far), Seen(far, near)]
        );
    }

    // As most are, in a network with LLDP. There is nothing to decide about those.
    private bool IsOnItsOwnCable(RoutingAdjacency session) =>
        (session.NearSide, session.FarSide) is var (near, far)
        && _across[near.PhysicalEnd].Any(side => side.End == far.PhysicalEnd)
        && _across[far.PhysicalEnd].Any(side => side.End == near.PhysicalEnd);

    private IEnumerable<Cable> Known(AdjacencyEnd near, AdjacencyEnd far) =>
        KnownBetween[TopologyBuilder.DevicePair(near.DeviceName, far.DeviceName)];

    private string? WhyNoLink(IEnumerable<RoutingAdjacency> between, AdjacencyEnd near, AdjacencyEnd far)
    {
        var first = between.First();
        AdjacencyEnd[] sides = [near, far, first.NearSide, first.FarSide];
        return rules.ReasonToExclude(
            sides.Where(side => side.Port is not null).Select(side => (side.DeviceName, side.Port!))
        )
            ?? first.UnmatchedReason
            ?? (
                Array.Find(sides, side => side.Port is null) is { } unplaced
                    ? $"{unplaced.DeviceName} does not say which port it is on"
                    : null
            )
            ?? sides
                .Select(side =>
                    _across[side.PhysicalEnd].FirstOrDefault() is { } other
                        ? $"it runs through {other.DeviceName}, whose cables count"
                        : null
                )
                .Max()
            ?? (
                Array.Find(sides, MayRunOnOtherCables) is { } bundle
                    ? $"{bundle.End} is a LAG whose members are not known, and may count already"
                    : null
            );
    }

    private bool MayRunOnOtherCables(AdjacencyEnd side) =>
        side.IsLagWithUnknownMembers && CabledAt[side.DeviceName].Any(own => !own.HasRoutingPeers);

    // While LLDP is away, the links that it showed keep their names, which may be those of units or of a LAG's members.
    private IEnumerable<Adjacency> AsKnown(AdjacencyEnd near, AdjacencyEnd far, RoutingAdjacency session)
    {
        static AdjacencyEnd At(AdjacencyEnd side, Cable cable) =>
            side with
            {
                Port = side.Device!.Reading.Ports.Named(
                    (cable.From.Device == side.DeviceName ? cable.From : cable.To).Port
                ),
            };
        var joining = Known(near, far)
            .Select(cable => AdjacencyOf(At(near, cable), At(far, cable), session))
            .Where(link =>
                link.Near.PhysicalAndLagEnds.Contains(near.PhysicalEnd)
                && link.Far.PhysicalAndLagEnds.Contains(far.PhysicalEnd)
            )
            .ToList();
        return
            joining.FindAll(link =>
                link.Near.PhysicalEnd != near.PhysicalEnd || link.Far.PhysicalEnd != far.PhysicalEnd
            )
                is [_, ..] members
            ? members
            : joining.Take(1);
    }
}
