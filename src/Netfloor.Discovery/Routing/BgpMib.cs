using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>BGP4-MIB, which has only IPv4. Whether a peer is next door goes by its subnet, since AS numbers say nothing of that.</summary>
internal sealed class BgpMib : IPeerTable
{
    public const int Established = 6;
    public const int DefaultHoldSeconds = 180;

    private const uint Identifier = 1;
    private const uint State = 2;
    private const uint LocalAddress = 5;
    private const uint HoldTime = 18;
    private static readonly Oid Entry = Oid.Parse("1.3.6.1.2.1.15.3.1");

    public string Protocol => DiscoveryProtocols.Bgp;

    public Oid RouterIdOid { get; } = Oid.Parse("1.3.6.1.2.1.15.4.0");

    public Oid StateColumn => Entry.Append(State);

    public async Task<IEnumerable<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    ) =>
        from row in await client.WalkTableAsync(Entry, [Identifier, State, LocalAddress, HoldTime], cancel)
        let address = InetAddresses.Decode(row.Index)
        let port = addresses.FindPortOnSubnetOf(address)
        let source = addresses.FindPortsWithAddress(InetAddresses.Decode(row[LocalAddress])).ToList()
        where address is not null
        select new RoutingPeer(
            process,
            source.Count == 0 || source.Contains(port) ? port : null,
            address,
            InetAddresses.DecodeRouterId(row[Identifier]),
            row.GetNumber(State) == Established
        )
        {
            StateVarBinds = row.GetVarBinds(Entry, State),
            HoldSeconds = row.GetNumber(HoldTime) is > 0 and var seconds ? seconds : DefaultHoldSeconds,
        };
}

/// <summary>A vendor's table that has IPv6 too. In each of them the index ends with the peer's address.</summary>
internal sealed class VendorBgpMib(string stateColumn) : IPeerTable
{
    public string Protocol => DiscoveryProtocols.Bgp;

    public Oid? RouterIdOid => null;

    public Oid StateColumn { get; } = Oid.Parse(stateColumn);

    public async Task<IEnumerable<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    ) =>
        from cell in (await client.WalkAsync([StateColumn], cancel))[0]
        let peer = InetAddresses.DecodeIndexSuffix(cell.Oid.After(StateColumn).Arcs)
        where peer.Address is not null
        select new RoutingPeer(
            process,
            addresses.Ports.FindByIfIndex(peer.Zone) ?? addresses.FindPortOnSubnetOf(peer.Address),
            peer.Address,
            null,
            cell.Value.Number == BgpMib.Established
        )
        {
            StateVarBinds = [cell],
            HoldSeconds = BgpMib.DefaultHoldSeconds,
        };
}
