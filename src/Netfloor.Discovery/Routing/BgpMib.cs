using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>BGP4-MIB, which has only IPv4. Whether a peer is next door goes by its subnet, since AS numbers say nothing of that.</summary>
internal sealed class BgpMib : IPeerTable
{
    public const int Established = 6;
    public const int DefaultHold = 180;

    private const uint Identifier = 1;
    private const uint State = 2;
    private const uint LocalAddress = 5;
    private const uint HoldTime = 18;
    private static readonly Oid Entry = Oid.Parse("1.3.6.1.2.1.15.3.1");

    public string Protocol => Protocols.Bgp;

    public Oid OwnId { get; } = Oid.Parse("1.3.6.1.2.1.15.4.0");

    public Oid StateColumn => Entry.Append(State);

    public async Task<IEnumerable<Peer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    ) =>
        from row in await client.TableAsync(Entry, [Identifier, State, LocalAddress, HoldTime], cancel)
        let address = InetAddresses.Of(row.Index)
        let port = addresses.Towards(address)
        let source = addresses.Holding(InetAddresses.Of(row[LocalAddress])).ToList()
        where address is not null
        select new Peer(
            process,
            source.Count == 0 || source.Contains(port) ? port : null,
            address,
            InetAddresses.Id(row[Identifier]),
            row.Number(State) == Established
        )
        {
            Cells = row.Cells(Entry, State),
            Hold = row.Number(HoldTime) is > 0 and var seconds ? seconds : DefaultHold,
        };
}

/// <summary>A vendor's table that has IPv6 too. In each of them the index ends with the peer's address.</summary>
internal sealed class VendorBgpMib(string stateColumn) : IPeerTable
{
    public string Protocol => Protocols.Bgp;

    public Oid? OwnId => null;

    public Oid StateColumn { get; } = Oid.Parse(stateColumn);

    public async Task<IEnumerable<Peer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    ) =>
        from cell in (await client.WalkAsync([StateColumn], cancel))[0]
        let peer = InetAddresses.AtEnd(cell.Oid.After(StateColumn).Arcs)
        where peer.Address is not null
        select new Peer(
            process,
            addresses.Ports.At(peer.Zone) ?? addresses.Towards(peer.Address),
            peer.Address,
            null,
            cell.Value.Number == BgpMib.Established
        )
        {
            Cells = [cell],
            Hold = BgpMib.DefaultHold,
        };
}
