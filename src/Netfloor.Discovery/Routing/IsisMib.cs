using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>ISIS-MIB, or Cisco's copy of a draft of it, in which the circuit's type is in another column.</summary>
internal sealed class IsisMib(Oid root, uint circuitType) : IPeerTable
{
    private const uint IfIndex = 2;
    private const uint State = 2;
    private const uint ThreeWay = 3;
    private const uint SystemId = 6;
    private const uint Address = 3;
    private const uint WideMetric = 3;
    private const uint HelloMultiplier = 8;
    private const uint HelloMilliseconds = 9;
    private const uint LevelState = 4;
    private const int Up = 3;
    private const int PointToPoint = 2;
    private const int Drained = 16_777_215;
    private const int DefaultHold = 30;

    public string Protocol => DiscoveryProtocols.Isis;

    public Oid RouterIdOid => root.Append(1, 1, 3, 0);

    public Oid StateColumn => Entry.Append(State);

    private Oid Entry => root.Append(6, 1, 1);

    private Oid LevelEntry => root.Append(4, 1, 1);

    /// <summary>A level is waiting or overloaded, and so asks others not to route through it.</summary>
    public static bool IsOverloaded(VarBind level) => level.Value.Number is 3 or 4;

    public async Task<IReadOnlyList<VarBind>> ReadLevelsAsync(ISnmpClient client, CancellationToken cancel) =>
        (await client.WalkAsync([root.Append(2, 1, 1, LevelState)], cancel))[0];

    public async Task<IEnumerable<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        var rows = await client.WalkTableAsync(Entry, [State, ThreeWay, SystemId], cancel);
        var circuits = (
            await client.WalkTableAsync(root.Append(3, 2, 1), [IfIndex, circuitType], cancel)
        ).ByIntegerIndex();
        var levels = (
            await client.WalkTableAsync(LevelEntry, [WideMetric, HelloMultiplier, HelloMilliseconds], cancel)
        ).ToLookup(row => row.Index[0]);
        var theirs = (await client.WalkTableAsync(root.Append(6, 3, 1), [Address], cancel))
            .Where(row => row.Index.Length == 3)
            .ToLookup(row => new Oid(row.Index[..2]), row => InetAddresses.Decode(row[Address]));
        return rows.Where(row => row.Index is [<= int.MaxValue, _])
            .Select(row =>
            {
                // On a one-way link the state stays up. On a LAN the three-way state means nothing.
                var (circuit, own) = (circuits.GetValueOrDefault((int)row.Index[0]), levels[row.Index[0]].ToList());
                var isTwoWay = circuit?.GetNumber(circuitType) != PointToPoint || row.GetNumber(ThreeWay) is null or 0;
                var works =
                    row.GetNumber(State) == Up
                    && isTwoWay
                    && !own.Exists(level => level.GetNumber(WideMetric) == Drained);
                var port = addresses.Ports.FindByIfIndex(circuit?.GetNumber(IfIndex));
                var address = theirs[new Oid(row.Index)]
                    .FirstOrDefault(candidate => port is not null && addresses.FindPortOnSubnetOf(candidate) == port);
                var hold = own.Max(level =>
                    (long?)level.GetNumber(HelloMultiplier) * level.GetNumber(HelloMilliseconds) / 1000
                );
                return new RoutingPeer(process, port, address, InetAddresses.DecodeRouterId(row[SystemId]), works)
                {
                    StateVarBinds =
                    [
                        .. row.GetVarBinds(Entry, State, ThreeWay, SystemId),
                        .. own.SelectMany(level => level.GetVarBinds(LevelEntry, WideMetric)),
                    ],
                    HoldSeconds = hold is > 0 and <= ushort.MaxValue ? (int)hold : DefaultHold,
                };
            });
    }
}
