using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Cabling;

/// <summary>Finds the links that only routing shows, such as a carrier's circuit that passes no LLDP.</summary>
/// <param name="cabled">The adjacencies of LLDP and CDP that count.</param>
/// <param name="known">The links from before.</param>
/// <param name="rules">Which ports count.</param>
/// <param name="excluded">Gets the sessions that are no link, and ride on none.</param>
internal sealed class RoutedLinks(
    IReadOnlyList<Adjacency> cabled,
    IReadOnlyList<KnownCable> known,
    PortRules rules,
    List<ExcludedLink> excluded
)
{
    private readonly ILookup<LinkEnd, Side> _across = cabled
        .SelectMany(cable => new[] { (cable.Near, cable.Far), (Near: cable.Far, Far: cable.Near) })
        .SelectMany(ends => ends.Near.Carriers, (ends, carrier) => (carrier, ends.Far))
        .ToLookup(entry => entry.carrier, entry => entry.Far);

    private ILookup<string, Side> CabledAt =>
        field ??= cabled.SelectMany(cable => cable.Sides).ToLookup(side => side.Name);

    private ILookup<(string, string), Cable> KnownBetween =>
        field ??= known
            .Select(link => link.Cable)
            .ToLookup(cable => TopologyBuilder.DevicePair(cable.From.Device, cable.To.Device));

    public bool AreCabled(Side near, Side far) => _across[near.Socket].Any(side => side.Carriers.Contains(far.Socket));

    /// <param name="sessions">Of all devices.</param>
    /// <param name="mustWait">Whether a port hears a device that may yet turn out to be polled.</param>
    /// <returns>One for each two physical ports, however many protocols and VLANs run between them, and whether its subnet has more routers.</returns>
    public List<(Adjacency Adjacency, bool IsShared)> Of(IReadOnlyList<Session> sessions, Func<LinkEnd, bool> mustWait)
    {
        var routing = sessions
            .Where(session => session.Peer.Process.Protocol != Protocols.Bfd && !IsOnItsOwnCable(session))
            .ToList();
        var peersOn = routing
            .Where(session => session.Mate is not null)
            .ToLookup(session => session.NearSide.End, session => session.Far!.Name);
        var links = new List<(Adjacency, bool)>();
        foreach (var between in routing.GroupBy(session => new Cable(session.NearSide.Socket, session.FarSide.Socket)))
        {
            var (first, name) = (between.First(), between.Key);
            var (near, far) = (Whole(first.NearSide), Whole(first.FarSide));
            var own = AdjacencyOf(near, far, first);
            if (AreCabled(near, far))
            {
                // A LAG that was known only by its routing now counts as its members.
                var isReplaced =
                    Known(near, far).Contains(new Cable(near.End, far.End))
                    && !_across[near.Socket]
                        .Any(side => side.End == far.End && _across[far.Socket].Any(back => back.End == near.End));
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
                    first is { Mate: null, IsEvidence: true }
                    && _across[near.Socket].Any(side => side.Name == far.Name);
                var link = own.ToLink() with
                {
                    Protocols = [.. between.Select(session => session.Peer.Process.Protocol).Distinct().Order()],
                };
                excluded.AddRange(ridesOnCable ? [] : [new ExcludedLink(link, reason) { IsFromRouting = true }]);
            }
            else if (!mustWait(near.Socket) && !mustWait(far.Socket))
            {
                var isShared = between.Any(session => peersOn[session.NearSide.End].Distinct().Skip(1).Any());
                links.AddRange(
                    AsKnown(near, far, first).DefaultIfEmpty(own).Select(adjacency => (adjacency, isShared))
                );
            }
        }

        return links;
    }

    private static Side Whole(Side side) =>
        side.Physical is { IfIndex: not null } physical ? side with { Port = physical } : side;

    private static Adjacency AdjacencyOf(Side near, Side far, Session session)
    {
        Sighting Seen(Side from, Side to) =>
            new(from.Device!, new Neighbor(session.Peer.Process.Protocol, from.Port), to.Device, Doubtful: false)
            {
                FarPort = to.Port,
                IsFromRouting = true,
            };
        return new Adjacency(near, far, session.Mate is null ? [Seen(near, far)] : [Seen(near, far), Seen(far, near)]);
    }

    // As most are, in a network with LLDP. There is nothing to decide about those.
    private bool IsOnItsOwnCable(Session session) =>
        (session.NearSide, session.FarSide) is var (near, far)
        && _across[near.Socket].Any(side => side.End == far.Socket)
        && _across[far.Socket].Any(side => side.End == near.Socket);

    private IEnumerable<Cable> Known(Side near, Side far) =>
        KnownBetween[TopologyBuilder.DevicePair(near.Name, far.Name)];

    private string? WhyNoLink(IEnumerable<Session> between, Side near, Side far)
    {
        var first = between.First();
        Side[] sides = [near, far, first.NearSide, first.FarSide];
        return rules.ReasonToExclude(sides.Where(side => side.Port is not null).Select(side => (side.Name, side.Port!)))
            ?? first.Doubt
            ?? (
                Array.Find(sides, side => side.Port is null) is { } unplaced
                    ? $"{unplaced.Name} does not say which port it is on"
                    : null
            )
            ?? sides
                .Select(side =>
                    _across[side.Socket].FirstOrDefault() is { } other
                        ? $"it runs through {other.Name}, whose cables count"
                        : null
                )
                .Max()
            ?? (
                Array.Find(sides, MayRunOnOtherCables) is { } bundle
                    ? $"{bundle.End} is a LAG whose members are not known, and may count already"
                    : null
            );
    }

    private bool MayRunOnOtherCables(Side side) =>
        side.IsBundleOfUnknownMembers && CabledAt[side.Name].Any(own => !own.HasPeers);

    // While LLDP is away, the links that it showed keep their names, which may be those of units or of a LAG's members.
    private IEnumerable<Adjacency> AsKnown(Side near, Side far, Session session)
    {
        static Side At(Side side, Cable cable) =>
            side with
            {
                Port = side.Device!.Reading.Ports.Named((cable.From.Device == side.Name ? cable.From : cable.To).Port),
            };
        var joining = Known(near, far)
            .Select(cable => AdjacencyOf(At(near, cable), At(far, cable), session))
            .Where(link => link.Near.Carriers.Contains(near.Socket) && link.Far.Carriers.Contains(far.Socket))
            .ToList();
        return
            joining.FindAll(link => link.Near.Socket != near.Socket || link.Far.Socket != far.Socket) is [_, ..] members
            ? members
            : joining.Take(1);
    }
}
