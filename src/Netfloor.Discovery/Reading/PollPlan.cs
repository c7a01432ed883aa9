using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>What a poll asks beyond the ports' states, and how to read the answers. It serves until the tables or the watched ports change.</summary>
internal sealed class PollPlan
{
    private const int NotInService = 2;

    private readonly List<(string Key, VarBind[] Cells, int At)> _rows = [];
    private readonly List<Member> _members = [];
    private readonly List<Oid> _others = [];
    private readonly VarBind[] _routing;
    private readonly int _routingAt;

    public PollPlan(DeviceReading reading, IReadOnlyList<WatchedPort> watched)
    {
        (Reading, Watched) = (reading, watched);
        var expected = watched.SelectMany(port => port.NeighborKeys).ToHashSet();
        foreach (var row in reading.Neighbors)
        {
            if (row.IdentityVarBinds.Length > 0 && expected.TryGetValue(row.Key, out var key))
            {
                _rows.Add((key, row.IdentityVarBinds, Ask(row.IdentityVarBinds.Select(cell => cell.Oid))));
            }
        }

        var peers = reading.Routing.Peers.ToDictionary(peer => peer.Key);
        _routing =
        [
            .. watched
                .SelectMany(port => port.PeerKeys)
                .Distinct()
                .SelectMany(key => peers.GetValueOrDefault(key)?.StateVarBinds ?? []),
            .. reading.Routing.IsisLevelStates,
        ];
        _routingAt = Ask(_routing.Select(cell => cell.Oid));
        PortsWithMissingPeers =
        [
            .. watched.Where(port =>
                port.PeerKeys.Any(key =>
                    !peers.ContainsKey(key) && !key.StartsWith(DiscoveryProtocols.Bfd, StringComparison.Ordinal)
                )
            ),
        ];
        _members.AddRange(watched.Select(MemberOf).OfType<Member>());
        Ports =
        [
            .. watched
                .Select(port => reading.Ports.Named(port.Name))
                .OfType<Port>()
                .Union(_members.Select(member => member.Bundle)),
        ];
        Ask(reading.HasHostUptime ? [DeviceScalars.HrSystemUptime] : []);
    }

    public DeviceReading Reading { get; }

    public IReadOnlyList<WatchedPort> Watched { get; }

    /// <summary>With the LAGs that they belong to.</summary>
    public IReadOnlyList<Port> Ports { get; }

    public IReadOnlyList<Oid> ExtraOids => _others;

    /// <summary>The ports with a routing peer that has no row to ask for. It may come back under any index, so only a walk finds it.</summary>
    public IReadOnlyList<WatchedPort> PortsWithMissingPeers { get; }

    public bool HasRoutingChanged(SnmpValue[] values) =>
        _routing.Index().Any(cell => !IsSame(cell.Item.Value, values[_routingAt + cell.Index]));

    /// <summary>The keys of the neighbours whose rows read as they did.</summary>
    public HashSet<string> GetPresentNeighborKeys(SnmpValue[] values) =>
        [
            .. _rows
                .Where(row => row.Cells.Index().All(cell => IsSame(cell.Item.Value, values[row.At + cell.Index])))
                .Select(row => row.Key),
        ];

    public Dictionary<string, LagMembership> GetLagMemberships(
        SnmpValue[] values,
        IReadOnlyDictionary<string, PortState> states
    ) =>
        _members.ToDictionary(
            member => member.Port,
            member =>
            {
                var isInPlace =
                    member.StackAt is not { } at || values[at] is { Exists: true, Number: not NotInService };
                var isDistributing = InterfaceStack.IsDistributing(values[member.LacpAt], values[member.LacpAt + 1])
                    ?? (isInPlace ? !member.NeedsLacp : null);
                return new LagMembership(
                    member.Bundle.Name,
                    states.GetValueOrDefault(member.Bundle.Name),
                    isDistributing
                );
            }
        );

    public TimeSpan? GetHostUptime(SnmpValue[] values) =>
        Reading.HasHostUptime && values[^1].Number is { } ticks ? TimeSpan.FromSeconds(ticks / 100.0) : null;

    private static bool IsSame(SnmpValue one, SnmpValue other) =>
        other.Exists && one.Number == other.Number && one.Bytes.SequenceEqual(other.Bytes);

    /// <returns>Where their values will be.</returns>
    private int Ask(IEnumerable<Oid> oids)
    {
        var at = _others.Count;
        _others.AddRange(oids);
        return at;
    }

    private Member? MemberOf(WatchedPort watched)
    {
        var table = Reading.Ports;
        if (table.Named(watched.Name) is not { } port)
        {
            return null;
        }

        if (table.FindLagAttachment(port) is not var (layer, index))
        {
            return
                table.Named(watched.LastLag ?? "") is { IfIndex: { } upper } former
                && (table.GetPhysicalPort(port).IfIndex ?? port.IfIndex) is { } lower
                ? new Member(
                    port.Name,
                    former,
                    Ask(InterfaceStack.GetLacpStateOids(lower)),
                    Ask([InterfaceStack.GetStackStatusOid(upper, lower)]),
                    table.RunsLacp(former)
                )
                : null;
        }

        var bundle = table.GetPhysicalPort(layer) is { IfIndex: not null } parent ? parent : layer;
        var stackAt = table.Stack.StackEntries.Contains((layer.IfIndex!.Value, index))
            ? Ask([InterfaceStack.GetStackStatusOid(layer.IfIndex.Value, index)])
            : (int?)null;
        return new Member(
            port.Name,
            bundle,
            Ask(InterfaceStack.GetLacpStateOids(index)),
            stackAt,
            table.RunsLacp(bundle)
        );
    }

    private sealed record Member(string Port, Port Bundle, int LacpAt, int? StackAt, bool NeedsLacp);
}
