using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>
/// Lists the OIDs that a poll of one device requests, and interprets their values. The plan is made from the device's
/// <i>reading</i>, which is the copy of its SNMP tables from the last discovery, and from its <i>watched</i> ports,
/// which are those that carry links. It stays valid until either changes, or the device's known routes do.
/// </summary>
/// <remarks>
/// Besides the ports' states, a poll requests <see cref="ExtraOids"/>: the rows of the known routes, of the expected
/// neighbours and of the routing peers, the state of each member of a link aggregation group (LAG), and last the host's
/// uptime. The plan remembers each item's offset in that list, and its methods take the values in the same order.
/// </remarks>
internal sealed class PollPlan
{
    // ifStackStatus has this value if one interface is configured under another, as in a LAG, but is not in use.
    private const int NotInService = 2;

    private const double TicksPerSecond = 100;

    private readonly List<Oid> _extraOids = [];
    private readonly List<NeighborCheck> _neighborChecks = [];
    private readonly List<LagMemberCheck> _lagMemberChecks = [];
    private readonly ExpectedValues _routingValues;

    public PollPlan(DeviceReading reading, IReadOnlyList<WatchedPort> watched, IReadOnlyList<Oid> routeRows)
    {
        Reading = reading;
        Watched = watched;
        RouteRows = routeRows;
        Request(routeRows);
        RequestNeighborRows();

        var peersByKey = reading.Routing.Peers.ToDictionary(peer => peer.Key);
        _routingValues = RequestRoutingRows(peersByKey);
        PortsWithMissingPeers = [.. watched.Where(port => HasMissingPeer(port, peersByKey))];

        var ports = new List<Port>();
        foreach (var watchedPort in watched)
        {
            if (reading.Ports.Named(watchedPort.Name) is { } port)
            {
                ports.Add(port);
                RequestLagMembership(port, watchedPort.LastLag);
            }
        }

        Ports = [.. ports.Union(_lagMemberChecks.Select(member => member.Lag))];
        if (reading.HasHostUptime)
        {
            _extraOids.Add(DeviceScalars.HrSystemUptime);
        }
    }

    public DeviceReading Reading { get; }

    public IReadOnlyList<WatchedPort> Watched { get; }

    /// <summary>The rows of the forwarding table that confirm the known routes.</summary>
    public IReadOnlyList<Oid> RouteRows { get; }

    /// <summary>The ports whose state is polled: the watched ports, and the LAGs that they belong to.</summary>
    public IReadOnlyList<Port> Ports { get; }

    public IReadOnlyList<Oid> ExtraOids => _extraOids;

    /// <summary>
    /// The ports that expect a routing peer for which the reading has no row. The peer may return under any index, so
    /// only a walk can find it.
    /// </summary>
    public IReadOnlyList<WatchedPort> PortsWithMissingPeers { get; }

    /// <summary>Returns whether the row of an expected peer, or the state of an IS-IS level, has changed.</summary>
    public bool HasRoutingChanged(SnmpValue[] values) => !_routingValues.AreUnchangedIn(values);

    /// <summary>Returns the keys of the expected neighbours whose rows are unchanged.</summary>
    public HashSet<string> GetPresentNeighborKeys(SnmpValue[] values) =>
        [.. _neighborChecks.Where(check => check.Identity.AreUnchangedIn(values)).Select(check => check.Key)];

    /// <summary>Returns the membership of each watched port that is in a LAG, by port name.</summary>
    public Dictionary<string, LagMembership> GetLagMemberships(
        SnmpValue[] values,
        IReadOnlyDictionary<string, PortState> states
    ) =>
        _lagMemberChecks.ToDictionary(
            member => member.PortName,
            member => new LagMembership(
                member.Lag.Name,
                states.GetValueOrDefault(member.Lag.Name),
                IsDistributing(member, values)
            )
        );

    public ArraySegment<SnmpValue> GetRouteRowValues(SnmpValue[] values) => new(values, offset: 0, RouteRows.Count);

    public TimeSpan? GetHostUptime(SnmpValue[] values) =>
        Reading.HasHostUptime && values[^1].Number is { } ticks ? TimeSpan.FromSeconds(ticks / TicksPerSecond) : null;

    // A missing OSPF, IS-IS or BGP peer may have failed, so the tables are walked to see when it returns. A failed BFD
    // session keeps its row, so a missing row means that the session was deleted, and no walk is needed.
    private static bool HasMissingPeer(WatchedPort port, Dictionary<string, RoutingPeer> peersByKey) =>
        port.PeerKeys.Any(key =>
            !peersByKey.ContainsKey(key) && !key.StartsWith(DiscoveryProtocols.Bfd, StringComparison.Ordinal)
        );

    /// <summary>
    /// Returns whether the LAG sends traffic over the member. Null means that it cannot be told: the member has no LACP
    /// state and the LAG has stopped listing it as in use, so it may have failed or been taken out on purpose.
    /// </summary>
    private static bool? IsDistributing(LagMemberCheck member, SnmpValue[] values)
    {
        var actorState = values[member.LacpOffset];
        var partnerState = values[member.LacpOffset + 1];
        if (InterfaceStack.IsDistributing(actorState, partnerState) is { } isDistributing)
        {
            return isDistributing;
        }

        if (member.StackStatusOffset is { } offset && values[offset] is { Exists: false } or { Number: NotInService })
        {
            return null;
        }

        // A member without an LACP state carries traffic only in a LAG that does not run LACP.
        return !member.LagRunsLacp;
    }

    /// <summary>Appends OIDs to the request, and returns the offset of the first.</summary>
    private int Request(IEnumerable<Oid> oids)
    {
        var offset = _extraOids.Count;
        _extraOids.AddRange(oids);
        return offset;
    }

    private ExpectedValues RequestAgain(VarBind[] varBinds)
    {
        var offset = Request(varBinds.Select(varBind => varBind.Oid));
        return new ExpectedValues(varBinds, offset);
    }

    private void RequestNeighborRows()
    {
        // TryGetValue returns the equal string that the watched port already holds. Storing that one, and not
        // neighbor.Key, saves the memory of a second copy.
        var expectedKeys = Watched.SelectMany(port => port.NeighborKeys).ToHashSet();
        foreach (var neighbor in Reading.Neighbors)
        {
            if (neighbor.IdentityVarBinds.Length > 0 && expectedKeys.TryGetValue(neighbor.Key, out var key))
            {
                _neighborChecks.Add(new NeighborCheck(key, RequestAgain(neighbor.IdentityVarBinds)));
            }
        }
    }

    private ExpectedValues RequestRoutingRows(Dictionary<string, RoutingPeer> peersByKey)
    {
        var peerVarBinds = Watched
            .SelectMany(port => port.PeerKeys)
            .Distinct()
            .SelectMany(key => peersByKey.GetValueOrDefault(key)?.StateVarBinds ?? []);
        return RequestAgain([.. peerVarBinds, .. Reading.Routing.IsisLevelStates, .. Reading.Routing.AreaVarBinds]);
    }

    private void RequestLagMembership(Port port, string? lastLagName)
    {
        var table = Reading.Ports;
        if (table.FindLagAttachment(port) is not { } attachment)
        {
            RequestFormerLagMembership(port, lastLagName);
            return;
        }

        var (lagLayer, memberIfIndex) = attachment;
        var layerIfIndex = lagLayer.IfIndex!.Value;
        int? stackStatusOffset = null;
        if (table.Stack.StackEntries.Contains((layerIfIndex, memberIfIndex)))
        {
            stackStatusOffset = Request([InterfaceStack.GetStackStatusOid(layerIfIndex, memberIfIndex)]);
        }

        var lacpOffset = Request(InterfaceStack.GetLacpStateOids(memberIfIndex));
        var lag = table.GetPhysicalPort(lagLayer) is { IfIndex: not null } parent ? parent : lagLayer;
        _lagMemberChecks.Add(new LagMemberCheck(port.Name, lag, lacpOffset, stackStatusOffset, table.RunsLacp(lag)));
    }

    // Some agents stop listing a member that has failed, so the port is checked against the LAG that it was last in.
    private void RequestFormerLagMembership(Port port, string? lastLagName)
    {
        var table = Reading.Ports;
        if (table.Named(lastLagName ?? "") is not { IfIndex: { } lagIfIndex } lag)
        {
            return;
        }

        if ((table.GetPhysicalPort(port).IfIndex ?? port.IfIndex) is not { } memberIfIndex)
        {
            return;
        }

        var lacpOffset = Request(InterfaceStack.GetLacpStateOids(memberIfIndex));
        var stackStatusOffset = Request([InterfaceStack.GetStackStatusOid(lagIfIndex, memberIfIndex)]);
        _lagMemberChecks.Add(new LagMemberCheck(port.Name, lag, lacpOffset, stackStatusOffset, table.RunsLacp(lag)));
    }

    /// <summary>Values from the reading that a poll requests again, and their offset among the extra OIDs.</summary>
    private readonly record struct ExpectedValues(VarBind[] VarBinds, int Offset)
    {
        public bool AreUnchangedIn(SnmpValue[] values)
        {
            for (var i = 0; i < VarBinds.Length; i++)
            {
                var expected = VarBinds[i].Value;
                var actual = values[Offset + i];
                if (!actual.Exists || actual.Number != expected.Number || !actual.Bytes.SequenceEqual(expected.Bytes))
                {
                    return false;
                }
            }

            return true;
        }
    }

    /// <summary>An expected neighbour, and the values that show that it is still present.</summary>
    private readonly record struct NeighborCheck(string Key, ExpectedValues Identity);

    /// <summary>A LAG member, and the offsets of its two LACP states and of its ifStackStatus, if it has one.</summary>
    private sealed record LagMemberCheck(
        string PortName,
        Port Lag,
        int LacpOffset,
        int? StackStatusOffset,
        bool LagRunsLacp
    );
}
