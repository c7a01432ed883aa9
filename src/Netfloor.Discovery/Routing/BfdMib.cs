using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Single-hop BFD sessions, from BFD-STD-MIB or a vendor's draft of it. Only the named columns are read, since one holds a key.</summary>
internal sealed class BfdMib(Oid entry, uint state, uint address, uint? type, uint? ifIndex) : IPeerTable
{
    private const int AdminDown = 1;
    private const int Up = 4;
    private const int SingleHop = 1;

    public string Protocol => Protocols.Bfd;

    public Oid? OwnId => null;

    public Oid StateColumn => entry.Append(state);

    public async Task<IEnumerable<Peer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    ) =>
        from row in await client.TableAsync(entry, [.. new[] { state, address, type, ifIndex }.OfType<uint>()], cancel)
        let peer = InetAddresses.Of(row[address])
        let port = (ifIndex is { } column ? addresses.Ports.At(row.Number(column)) : null) ?? addresses.Towards(peer)
        where
            peer is not null
            && port is not null
            && row.Number(state) != AdminDown
            && (type is not { } kind || row.Number(kind) is null or SingleHop)
        select new Peer(process, port, peer, null, row.Number(state) == Up)
        {
            Cells = row.Cells(entry, state, address),
        };
}
