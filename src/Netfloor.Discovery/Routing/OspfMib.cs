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

    public string Protocol => DiscoveryProtocols.Ospf;

    public string ProcessName => isVersion3 ? "ospfv3" : Protocol;

    public Oid RouterIdOid => root.Append(1, 1, 0);

    public Oid StateColumn => Entry.Append(State);

    private Oid Entry => root.Append(isVersion3 ? 9u : 10u, 1);

    private uint State => isVersion3 ? 8u : 6u;

    public async Task<IEnumerable<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        var rows = (await client.WalkTableAsync(Entry, [isVersion3 ? Version3Address : RouterId, State], cancel))
            .Where(row => row.Index.Length == (isVersion3 ? 3 : 5))
            .Select(row => (Row: row, Peer: PeerOf(row, process, addresses)))
            .ToList();
        var interfaces = (
            await client.WalkTableAsync(root.Append(7, 1), [DeadInterval, InterfaceState], cancel)
        ).ToLookup(row => InterfaceOf(row, addresses));
        var full = rows.Where(entry => entry.Peer.IsUp).ToLookup(entry => entry.Peer.LocalPort, entry => entry.Peer);
        return rows.Select(entry =>
        {
            // Two routers of which neither is the designated one stay at two-way, and forward to each other all the same.
            var own = interfaces[entry.Peer.LocalPort].FirstOrDefault();
            var designated =
                entry.Row.GetNumber(State) == TwoWay && own?.GetNumber(InterfaceState) == OtherThanDesignated
                    ? full[entry.Peer.LocalPort].FirstOrDefault()
                    : null;
            return entry.Peer with
            {
                IsUp = entry.Peer.IsUp || designated is not null,
                StateVarBinds = [.. entry.Peer.StateVarBinds, .. designated?.StateVarBinds ?? []],
                HoldSeconds = own?.GetNumber(DeadInterval) is > 0 and var seconds ? seconds : DefaultDeadInterval,
            };
        });
    }

    private RoutingPeer PeerOf(MibRow row, RoutingProcess process, AddressTable addresses)
    {
        var (works, cells) = (
            row.GetNumber(State) == Full,
            isVersion3 ? row.GetVarBinds(Entry, State) : row.GetVarBinds(Entry, State, RouterId)
        );
        if (isVersion3)
        {
            return new RoutingPeer(
                process,
                addresses.Ports.FindByIfIndex(row.Index[0]),
                InetAddresses.Decode(row[Version3Address]),
                InetAddresses.DecodeRouterId(row.Index[2]),
                works
            )
            {
                StateVarBinds = cells,
            };
        }

        // On an unnumbered link the address is the neighbour's loopback, and the last arc is the ifIndex or, in FRR, nothing.
        var address = InetAddresses.Decode(row.Index[..4]);
        var onSubnet = row.Index[4] == 0 ? addresses.FindPortOnSubnetOf(address) : null;
        return new RoutingPeer(
            process,
            onSubnet ?? addresses.Ports.FindByIfIndex(row.Index[4]),
            onSubnet is null ? null : address,
            InetAddresses.DecodeRouterId(row[RouterId]),
            works
        )
        {
            StateVarBinds = cells,
        };
    }

    private Port? InterfaceOf(MibRow row, AddressTable addresses) =>
        isVersion3 || row.Index is not [_, _, _, _, 0]
            ? addresses.Ports.FindByIfIndex(row.Index[isVersion3 ? 0 : ^1])
            : addresses.FindPortsWithAddress(InetAddresses.Decode(row.Index[..4])).FirstOrDefault();
}
