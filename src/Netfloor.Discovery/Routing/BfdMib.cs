using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Single-hop BFD sessions, from BFD-STD-MIB or a vendor's draft of it. Only the named columns are read, since one holds a key.</summary>
internal sealed class BfdMib(Oid entry, uint state, uint address, uint? type, uint? ifIndex) : IPeerTable
{
    private const int AdminDown = 1;
    private const int Up = 4;
    private const int SingleHop = 1;

    public string Protocol => DiscoveryProtocols.Bfd;

    public Oid? RouterIdOid => null;

    public Oid StateColumn => entry.Append(state);

    public async Task<IEnumerable<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    ) =>
        from row in await client.WalkTableAsync(
            entry,
            [.. new[] { state, address, type, ifIndex }.OfType<uint>()],
            cancel
        )
        let peer = InetAddresses.Decode(row[address])
        let port = (ifIndex is { } column ? addresses.Ports.FindByIfIndex(row.GetNumber(column)) : null)
            ?? addresses.FindPortOnSubnetOf(peer)
        where
            peer is not null
            && port is not null
            && row.GetNumber(state) != AdminDown
            && (type is not { } kind || row.GetNumber(kind) is null or SingleHop)
        select new RoutingPeer(process, port, peer, null, row.GetNumber(state) == Up)
        {
            StateVarBinds = row.GetVarBinds(entry, state, address),
        };
}
