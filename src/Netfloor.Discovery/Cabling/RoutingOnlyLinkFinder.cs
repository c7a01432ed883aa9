namespace Netfloor.Discovery.Cabling;

/// <summary>A link that only a routing protocol shows.</summary>
/// <param name="Adjacency">The two ends of the link.</param>
/// <param name="IsOnSharedSubnet">Whether its subnet has more than two routers, and so may be a shared segment.</param>
internal readonly record struct RoutingOnlyLink(Adjacency Adjacency, bool IsOnSharedSubnet);

/// <summary>
/// Finds the links that only routing protocols show, such as a carrier's circuit that passes no LLDP.
/// </summary>
/// <remarks>
/// A cable <i>counts</i> if it is a link in the network's model. A routing adjacency becomes a link only if it cannot
/// be running over such cables. Otherwise one cable would be in the model twice, and would look like redundancy.
/// </remarks>
/// <param name="cabled">The LLDP and CDP adjacencies that count as cables.</param>
/// <param name="known">The links that earlier discoveries found.</param>
/// <param name="rules">The rules for which ports may carry links.</param>
/// <param name="excluded">Receives the routing adjacencies that do not become links.</param>
internal sealed class RoutingOnlyLinkFinder(
    IReadOnlyList<Adjacency> cabled,
    IReadOnlyList<KnownCable> known,
    PortRules rules,
    List<ExcludedLink> excluded
)
{
    /// <summary>The far ends of the cables that each physical port or link aggregation group (LAG) has.</summary>
    private readonly ILookup<LinkEnd, AdjacencyEnd> _farEndsByPort = IndexFarEnds(cabled);

    private ILookup<string, AdjacencyEnd> CabledEndsByDevice =>
        field ??= cabled.SelectMany(adjacency => adjacency.Ends).ToLookup(side => side.DeviceName);

    private ILookup<DevicePair, Cable> KnownCablesByDevices =>
        field ??= known
            .Select(link => link.Cable)
            .ToLookup(cable => new DevicePair(cable.From.Device, cable.To.Device));

    /// <summary>Returns whether LLDP or CDP shows a cable between two ports, or between members of two LAGs.</summary>
    public bool AreCabled(AdjacencyEnd near, AdjacencyEnd far) =>
        _farEndsByPort[near.PhysicalEnd].Any(side => side.PhysicalAndLagEnds.Contains(far.PhysicalEnd));

    /// <summary>
    /// Returns one link for each pair of ports, however many protocols and VLANs run between them. A pair of LAGs whose
    /// member cables are known from earlier discoveries gets one link for each of those instead.
    /// </summary>
    /// <param name="adjacencies">The routing adjacencies of all devices.</param>
    /// <param name="mustWait">
    /// Whether a port lists a neighbour that may yet turn out to be a polled device. Such a port gets no link for now.
    /// </param>
    public List<RoutingOnlyLink> Find(IReadOnlyList<RoutingAdjacency> adjacencies, Func<LinkEnd, bool> mustWait)
    {
        var candidates = adjacencies.Where(adjacency => !adjacency.IsBfd && !IsOnPlainCable(adjacency)).ToList();
        var peersByInterface = candidates
            .Where(adjacency => adjacency.ReversePeer is not null)
            .ToLookup(adjacency => adjacency.NearSide.End, adjacency => adjacency.Far!.Name);
        var groups = candidates.GroupBy(adjacency => new Cable(
            adjacency.NearSide.PhysicalEnd,
            adjacency.FarSide.PhysicalEnd
        ));

        var links = new List<RoutingOnlyLink>();
        foreach (var group in groups)
        {
            var first = group.First();
            var near = ToPhysicalSide(first.NearSide);
            var far = ToPhysicalSide(first.FarSide);
            var candidate = CreateAdjacency(near, far, first);
            if (AreCabled(near, far))
            {
                ExcludeIfReplacedByCables(candidate);
            }
            else if (FindReasonToExclude(first, near, far) is { } reason)
            {
                ExcludeUnlessOnCable(candidate, group, reason);
            }
            else if (!mustWait(near.PhysicalEnd) && !mustWait(far.PhysicalEnd))
            {
                var isOnSharedSubnet = group.Any(adjacency =>
                    peersByInterface[adjacency.NearSide.End].Distinct().Count() > 1
                );
                foreach (var adjacency in FindKnownLinks(near, far, first).DefaultIfEmpty(candidate))
                {
                    links.Add(new RoutingOnlyLink(adjacency, isOnSharedSubnet));
                }
            }
        }

        return links;
    }

    private static ILookup<LinkEnd, AdjacencyEnd> IndexFarEnds(IReadOnlyList<Adjacency> adjacencies)
    {
        var entries = new List<(LinkEnd Port, AdjacencyEnd FarEnd)>();
        foreach (var (near, far, _) in adjacencies)
        {
            entries.AddRange(near.PhysicalAndLagEnds.Select(port => (port, far)));
            entries.AddRange(far.PhysicalAndLagEnds.Select(port => (port, near)));
        }

        return entries.ToLookup(entry => entry.Port, entry => entry.FarEnd);
    }

    /// <summary>Replaces a subinterface with its parent port, if the device lists that port.</summary>
    private static AdjacencyEnd ToPhysicalSide(AdjacencyEnd side) =>
        side.PhysicalPort is { IfIndex: not null } physicalPort ? side with { Port = physicalPort } : side;

    private static Adjacency CreateAdjacency(AdjacencyEnd near, AdjacencyEnd far, RoutingAdjacency source)
    {
        List<ResolvedNeighbor> evidence = [CreateEvidence(near, far, source.Protocol)];
        if (source.ReversePeer is not null)
        {
            evidence.Add(CreateEvidence(far, near, source.Protocol));
        }

        return new Adjacency(near, far, evidence);
    }

    private static ResolvedNeighbor CreateEvidence(AdjacencyEnd from, AdjacencyEnd to, string protocol) =>
        new(from.Device!, new Neighbor(protocol, from.Port), to.Device, HasChassisMismatch: false)
        {
            FarPort = to.Port,
            IsFromRouting = true,
        };

    /// <summary>Returns the same device's end of a known cable.</summary>
    private static AdjacencyEnd MoveToCable(AdjacencyEnd side, Cable cable)
    {
        var end = cable.From.Device == side.DeviceName ? cable.From : cable.To;
        return side with { Port = side.Device!.Reading.Ports.Named(end.Port) };
    }

    // In a network with LLDP most adjacencies run on a cable between the same two ports, and need no further work.
    private bool IsOnPlainCable(RoutingAdjacency adjacency)
    {
        var near = adjacency.NearSide.PhysicalEnd;
        var far = adjacency.FarSide.PhysicalEnd;
        return HasCableTo(near, far) && HasCableTo(far, near);
    }

    private bool HasCableTo(LinkEnd port, LinkEnd farEnd) => _farEndsByPort[port].Any(side => side.End == farEnd);

    // A LAG may have been known only from routing. Once LLDP shows its members, those replace it.
    private void ExcludeIfReplacedByCables(Adjacency candidate)
    {
        var (near, far, _) = candidate;
        if (!KnownCablesByDevices[candidate.Devices].Contains(candidate.Cable))
        {
            return;
        }

        var isItselfCabled = HasCableTo(near.PhysicalEnd, far.End) && HasCableTo(far.PhysicalEnd, near.End);
        if (!isItselfCabled)
        {
            const string Reason = "LLDP now shows the cables that it runs on";
            excluded.Add(new ExcludedLink(candidate.ToLink(), Reason) { IsRuledOut = true });
        }
    }

    // Reports the candidate as excluded, with one exception. An adjacency can be confirmed although only the near
    // device lists it (no ReversePeer), if the far device has the peer's address and is not expected to list it. If its
    // port is also cabled to that device, RoutingAdjacencyAssigner attaches it to the cable's link, so nothing has been
    // left out.
    private void ExcludeUnlessOnCable(Adjacency candidate, IEnumerable<RoutingAdjacency> group, string reason)
    {
        var (near, far, _) = candidate;
        var runsOnCable =
            group.First() is { ReversePeer: null, IsConfirmed: true }
            && _farEndsByPort[near.PhysicalEnd].Any(side => side.DeviceName == far.DeviceName);
        if (runsOnCable)
        {
            return;
        }

        var protocols = group.Select(adjacency => adjacency.Protocol).Distinct().Order();
        var link = candidate.ToLink() with { Protocols = [.. protocols] };
        excluded.Add(new ExcludedLink(link, reason) { IsFromRouting = true });
    }

    private string? FindReasonToExclude(RoutingAdjacency adjacency, AdjacencyEnd physicalNear, AdjacencyEnd physicalFar)
    {
        AdjacencyEnd[] sides = [physicalNear, physicalFar, adjacency.NearSide, adjacency.FarSide];
        if ((rules.FindReasonToExclude(sides) ?? adjacency.UnmatchedReason) is { } reason)
        {
            return reason;
        }

        if (Array.Find(sides, side => side.Port is null) is { } sideWithoutPort)
        {
            return $"{sideWithoutPort.DeviceName} does not say which port it is on";
        }

        // Any side's reason would do. Max takes the alphabetically last one that is not null, so the message does not
        // depend on the order of the sides.
        if (sides.Max(ExplainIfCabledElsewhere) is { } cabledReason)
        {
            return cabledReason;
        }

        if (Array.Find(sides, MayRunOnOtherCables) is { } lag)
        {
            return $"{lag.End} is a LAG whose members are not known, and may count already";
        }

        return null;
    }

    private string? ExplainIfCabledElsewhere(AdjacencyEnd side) =>
        _farEndsByPort[side.PhysicalEnd].FirstOrDefault() is { } farEnd
            ? $"it runs through {farEnd.DeviceName}, whose cables count"
            : null;

    // Any cabled port of the device that has no routing peers of its own could be a member of the LAG.
    private bool MayRunOnOtherCables(AdjacencyEnd side) =>
        side.IsLagWithUnknownMembers && CabledEndsByDevice[side.DeviceName].Any(end => !end.HasRoutingPeers);

    // While LLDP is off, the links that it once showed keep their names. Those may be the names of subinterfaces, or of
    // the members of a LAG.
    private IEnumerable<Adjacency> FindKnownLinks(AdjacencyEnd near, AdjacencyEnd far, RoutingAdjacency source)
    {
        var knownLinks = KnownCablesByDevices[new DevicePair(near.DeviceName, far.DeviceName)]
            .Select(cable => CreateAdjacency(MoveToCable(near, cable), MoveToCable(far, cable), source))
            .Where(link => link.Near.PhysicalAndLagEnds.Contains(near.PhysicalEnd))
            .Where(link => link.Far.PhysicalAndLagEnds.Contains(far.PhysicalEnd))
            .ToList();
        // Known links on other physical ports are the members of a LAG, and each is a cable of its own. Without those,
        // the known links are all names for one cable, such as its subinterfaces, so only one is kept.
        var lagMembers = knownLinks.FindAll(link =>
            link.Near.PhysicalEnd != near.PhysicalEnd || link.Far.PhysicalEnd != far.PhysicalEnd
        );
        return lagMembers.Count > 0 ? lagMembers : knownLinks.Take(1);
    }
}
