using System.Net;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads IS-IS adjacencies from ISIS-MIB (RFC 4444), or from Cisco's copy of a draft of that MIB.</summary>
/// <remarks>An adjacency's index starts with that of its circuit, which is the IS-IS term for an interface.</remarks>
/// <param name="root">The OID under which the MIB has its objects.</param>
/// <param name="circuitTypeColumn">The column of isisCircType, which differs between the two MIBs.</param>
internal sealed class IsisMib(Oid root, uint circuitTypeColumn) : IPeerTable
{
    // These are the columns of isisISAdjTable.
    private const uint StateColumn = 2;
    private const uint ThreeWayStateColumn = 3;
    private const uint NeighborTypeColumn = 5;
    private const uint NeighborSystemIdColumn = 6;
    private const uint UsageColumn = 8;

    // These are the columns of isisCircLevelTable.
    private const uint WideMetricColumn = 3;
    private const uint HelloMultiplierColumn = 8;
    private const uint HelloMillisecondsColumn = 9;

    // These are isisCircIfIndex, isisISAdjIPAddrAddress and isisSysLevelState.
    private const uint CircuitIfIndexColumn = 2;
    private const uint AdjacencyAddressColumn = 3;
    private const uint LevelStateColumn = 4;

    private const int AdjacencyUp = 3;
    private const int ThreeWayUp = 0;
    private const int PointToPointCircuit = 2;
    private const int LevelOff = 1;
    private const int LevelWaiting = 3;
    private const int LevelOverloaded = 4;
    private const int DefaultHoldSeconds = 30;

    // A link with the maximum wide metric is left out of the route computation (RFC 5305), which drains its traffic.
    private const int MaxWideMetric = 16_777_215;

    public string Protocol => DiscoveryProtocols.Isis;

    /// <summary>The OID of isisSysID.</summary>
    public Oid RouterIdOid => root.Append(1, 1, 3, 0);

    public Oid StateColumnOid => AdjacencyEntry.Append(StateColumn);

    // In both MIBs, isisCircLevelType comes two columns after isisCircType.
    private uint CircuitLevelsColumn => circuitTypeColumn + 2;

    private Oid SystemLevelEntry => root.Append(2, 1, 1);

    private Oid CircuitEntry => root.Append(3, 2, 1);

    private Oid CircuitLevelEntry => root.Append(4, 1, 1);

    private Oid AdjacencyEntry => root.Append(6, 1, 1);

    private Oid AdjacencyAddressEntry => root.Append(6, 3, 1);

    /// <summary>Returns whether a level's state asks other routers not to send transit traffic this way.</summary>
    public static bool IsOverloaded(VarBind levelState) => levelState.Value.Number is LevelWaiting or LevelOverloaded;

    /// <summary>Leaves out the levels that interfaces are configured for but the router has turned off.</summary>
    public static IEnumerable<InterfaceArea> RemoveUnusedLevels(
        IReadOnlyList<InterfaceArea> interfaces,
        IReadOnlyList<VarBind> levelStates
    )
    {
        var usedLevels = levelStates
            .Where(state => state.Value.Number != LevelOff)
            .Select(state => state.Oid.Arcs[^1])
            .ToList();
        return usedLevels.Count == 0
            ? interfaces
            : interfaces.Where(row => row.Area.Number is not { } level || usedLevels.Contains(level));
    }

    /// <summary>Reads the isisSysLevelState of each level.</summary>
    public async Task<IReadOnlyList<VarBind>> ReadLevelStatesAsync(ISnmpClient client, CancellationToken cancel)
    {
        var walkedColumns = await client.WalkAsync([SystemLevelEntry.Append(LevelStateColumn)], cancel);
        return walkedColumns[0];
    }

    public async Task<PeerTableReading> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        uint[] stateColumns = [StateColumn, ThreeWayStateColumn, NeighborSystemIdColumn, UsageColumn];
        uint[] adjacencyColumns = [.. stateColumns, NeighborTypeColumn];
        uint[] circuitColumns = [CircuitIfIndexColumn, circuitTypeColumn, CircuitLevelsColumn];
        uint[] levelColumns = [WideMetricColumn, HelloMultiplierColumn, HelloMillisecondsColumn];
        var adjacencies = await client.WalkTableAsync(AdjacencyEntry, adjacencyColumns, cancel);
        var circuits = await client.WalkIntegerIndexedTableAsync(CircuitEntry, circuitColumns, cancel);
        var levelRows = await client.WalkTableAsync(CircuitLevelEntry, levelColumns, cancel);
        var levelsByCircuit = levelRows.ToLookup(row => row.Index[0]);
        var addressesByAdjacency = await ReadNeighborAddressesAsync(client, cancel);

        var peers = new List<RoutingPeer>();
        foreach (var adjacency in adjacencies.Where(row => row.Index is [<= int.MaxValue, _]))
        {
            var circuitIndex = adjacency.Index[0];
            var circuit = circuits.GetValueOrDefault((int)circuitIndex);
            var levels = levelsByCircuit[circuitIndex].ToList();
            var port = addresses.Ports.FindByIfIndex(circuit?.GetNumber(CircuitIfIndexColumn));
            var address = addressesByAdjacency[new Oid(adjacency.Index)]
                .FirstOrDefault(candidate => port is not null && addresses.FindPortOnSubnetOf(candidate) == port);
            var systemId = InetAddresses.DecodeRouterId(adjacency[NeighborSystemIdColumn]);
            var metrics = levels.SelectMany(level => level.GetVarBinds(CircuitLevelEntry, WideMetricColumn));
            peers.Add(
                new RoutingPeer(process, port, address, systemId, IsUsable(adjacency, circuit, levels))
                {
                    StateVarBinds = [.. adjacency.GetVarBinds(AdjacencyEntry, stateColumns), .. metrics],
                    HoldSeconds = GetHoldSeconds(levels),
                    IsisLevels = FindLevels(adjacency, circuit),
                }
            );
        }

        var interfaces =
            from circuit in circuits.Values
            let port = addresses.Ports.FindByIfIndex(circuit.GetNumber(CircuitIfIndexColumn))
            from level in DiscoveredArea.FromLevels(DecodeLevels(circuit.GetNumber(CircuitLevelsColumn)))
            select new InterfaceArea(port, Address: null, level);
        return new PeerTableReading(peers) { Interfaces = [.. interfaces] };
    }

    private static IsisLevels DecodeLevels(int? value) =>
        value is > 0 and <= (int)IsisLevels.Both ? (IsisLevels)value : IsisLevels.None;

    private static int GetHoldSeconds(List<MibRow> levels)
    {
        var milliseconds = levels.Max(level =>
            (long?)level.GetNumber(HelloMultiplierColumn) * level.GetNumber(HelloMillisecondsColumn)
        );
        var seconds = milliseconds / TimeSpan.MillisecondsPerSecond;
        return seconds is > 0 and <= ushort.MaxValue ? (int)seconds : DefaultHoldSeconds;
    }

    // On a LAN, FRR gives no usage. It has a row for each level there, with that level as the neighbour's type.
    private IsisLevels FindLevels(MibRow adjacency, MibRow? circuit)
    {
        IsisLevels[] sources =
        [
            DecodeLevels(adjacency.GetNumber(NeighborTypeColumn)),
            DecodeLevels(circuit?.GetNumber(CircuitLevelsColumn)),
        ];
        var usage = DecodeLevels(adjacency.GetNumber(UsageColumn));

        // A neighbour or circuit that allows both levels does not show that the adjacency has both.
        return usage != IsisLevels.None
            ? usage
            : Array.Find(sources, levels => levels is IsisLevels.Level1 or IsisLevels.Level2);
    }

    private bool IsUsable(MibRow adjacency, MibRow? circuit, List<MibRow> levels)
    {
        // On a link that works in only one direction the state stays up, and only the three-way handshake shows the
        // fault. That handshake has no meaning on a LAN.
        var isPointToPoint = circuit?.GetNumber(circuitTypeColumn) == PointToPointCircuit;
        var isBidirectional = !isPointToPoint || adjacency.GetNumber(ThreeWayStateColumn) is null or ThreeWayUp;
        var isDrained = levels.Exists(level => level.GetNumber(WideMetricColumn) == MaxWideMetric);
        return adjacency.GetNumber(StateColumn) == AdjacencyUp && isBidirectional && !isDrained;
    }

    // The index of an address is the circuit, the adjacency and a serial number.
    private async Task<ILookup<Oid, IPAddress?>> ReadNeighborAddressesAsync(
        ISnmpClient client,
        CancellationToken cancel
    )
    {
        var rows = await client.WalkTableAsync(AdjacencyAddressEntry, [AdjacencyAddressColumn], cancel);
        return rows.Where(row => row.Index.Length == 3)
            .ToLookup(row => new Oid(row.Index[..2]), row => InetAddresses.Decode(row[AdjacencyAddressColumn]));
    }
}
