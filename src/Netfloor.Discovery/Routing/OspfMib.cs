using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>OSPF-MIB, and for version 3 OSPFV3-MIB or Juniper's copy of it.</summary>
internal sealed class OspfMib(Oid root, bool isVersion3) : IPeerTable
{
    private const uint RouterId = 3;
    private const uint Version3Address = 5;
    private const uint DeadInterval = 10;
    private const uint InterfaceState = 12;
    private const int TwoWay = 4;
    private const int Full = 8;
    private const int OtherThanDesignated = 7;
    private const int DefaultDeadInterval = 40;

    public string Protocol => Protocols.Ospf;

    public string Name => isVersion3 ? "ospfv3" : Protocol;

    public Oid OwnId => root.Append(1, 1, 0);

    public Oid StateColumn => Entry.Append(State);

    private Oid Entry => root.Append(isVersion3 ? 9u : 10u, 1);

    private uint State => isVersion3 ? 8u : 6u;

    public async Task<IEnumerable<Peer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        var rows = (await client.TableAsync(Entry, [isVersion3 ? Version3Address : RouterId, State], cancel))
            .Where(row => row.Index.Length == (isVersion3 ? 3 : 5))
            .Select(row => (Row: row, Peer: PeerOf(row, process, addresses)))
            .ToList();
        var interfaces = (await client.TableAsync(root.Append(7, 1), [DeadInterval, InterfaceState], cancel)).ToLookup(
            row => InterfaceOf(row, addresses)
        );
        var full = rows.Where(entry => entry.Peer.Works).ToLookup(entry => entry.Peer.LocalPort, entry => entry.Peer);
        return rows.Select(entry =>
        {
            // Two routers of which neither is the designated one stay at two-way, and forward to each other all the same.
            var own = interfaces[entry.Peer.LocalPort].FirstOrDefault();
            var designated =
                entry.Row.Number(State) == TwoWay && own?.Number(InterfaceState) == OtherThanDesignated
                    ? full[entry.Peer.LocalPort].FirstOrDefault()
                    : null;
            return entry.Peer with
            {
                Works = entry.Peer.Works || designated is not null,
                Cells = [.. entry.Peer.Cells, .. designated?.Cells ?? []],
                Hold = own?.Number(DeadInterval) is > 0 and var seconds ? seconds : DefaultDeadInterval,
            };
        });
    }

    private Peer PeerOf(MibRow row, RoutingProcess process, AddressTable addresses)
    {
        var (works, cells) = (
            row.Number(State) == Full,
            isVersion3 ? row.Cells(Entry, State) : row.Cells(Entry, State, RouterId)
        );
        if (isVersion3)
        {
            return new Peer(
                process,
                addresses.Ports.At(row.Index[0]),
                InetAddresses.Of(row[Version3Address]),
                InetAddresses.Id(row.Index[2]),
                works
            )
            {
                Cells = cells,
            };
        }

        // On an unnumbered link the address is the neighbour's loopback, and the last arc is the ifIndex or, in FRR, nothing.
        var address = InetAddresses.Of(row.Index[..4]);
        var onSubnet = row.Index[4] == 0 ? addresses.Towards(address) : null;
        return new Peer(
            process,
            onSubnet ?? addresses.Ports.At(row.Index[4]),
            onSubnet is null ? null : address,
            InetAddresses.Id(row[RouterId]),
            works
        )
        {
            Cells = cells,
        };
    }

    private Port? InterfaceOf(MibRow row, AddressTable addresses) =>
        isVersion3 || row.Index is not [_, _, _, _, 0]
            ? addresses.Ports.At(row.Index[isVersion3 ? 0 : ^1])
            : addresses.Holding(InetAddresses.Of(row.Index[..4])).FirstOrDefault();
}
