using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>
/// Reads OSPF neighbours from OSPF-MIB (RFC 4750) or, for version 3, from OSPFV3-MIB (RFC 5643) or Juniper's copy of
/// it.
/// </summary>
/// <remarks>
/// In version 2, the index of a neighbour or interface is an IPv4 address followed by an ifIndex, which is zero unless
/// the link is unnumbered. In version 3, a neighbour's index is the local ifIndex, an instance id and the router id.
/// </remarks>
/// <param name="root">The OID under which the MIB has its objects.</param>
/// <param name="isVersion3">Whether the MIB is for OSPFv3.</param>
internal sealed class OspfMib(Oid root, bool isVersion3) : IPeerTable
{
    // These are the columns of the neighbour table.
    private const uint Version2RouterIdColumn = 3;
    private const uint Version2StateColumn = 6;
    private const uint Version3AddressColumn = 5;
    private const uint Version3StateColumn = 8;

    // These are the columns of the interface table, in both versions.
    private const uint DeadIntervalColumn = 10;
    private const uint InterfaceStateColumn = 12;

    private const int NeighborTwoWay = 4;
    private const int NeighborFull = 8;
    private const int InterfaceDrOther = 7;
    private const int DefaultDeadIntervalSeconds = 40;

    private const int IPv4Length = 4;
    private const int Version2IndexLength = IPv4Length + 1;
    private const int Version3IndexLength = 3;

    public string Protocol => DiscoveryProtocols.Ospf;

    public string ProcessName => isVersion3 ? "ospfv3" : Protocol;

    public Oid RouterIdOid => root.Append(1, 1, 0);

    public Oid StateColumnOid => NeighborEntry.Append(StateColumn);

    private Oid InterfaceEntry => root.Append(7, 1);

    private Oid NeighborEntry => isVersion3 ? root.Append(9, 1) : root.Append(10, 1);

    private uint StateColumn => isVersion3 ? Version3StateColumn : Version2StateColumn;

    public async Task<List<RoutingPeer>> ReadAsync(
        ISnmpClient client,
        RoutingProcess process,
        AddressTable addresses,
        CancellationToken cancel
    )
    {
        uint[] neighborColumns = [isVersion3 ? Version3AddressColumn : Version2RouterIdColumn, StateColumn];
        var indexLength = isVersion3 ? Version3IndexLength : Version2IndexLength;
        var neighborRows = await client.WalkTableAsync(NeighborEntry, neighborColumns, cancel);
        var neighbors = neighborRows
            .Where(row => row.Index.Length == indexLength)
            .Select(row => (State: row.GetNumber(StateColumn), Peer: CreatePeer(row, process, addresses)))
            .ToList();
        var fullPeersByPort = neighbors
            .Where(neighbor => neighbor.State == NeighborFull)
            .ToLookup(neighbor => neighbor.Peer.LocalPort, neighbor => neighbor.Peer);

        uint[] interfaceColumns = [DeadIntervalColumn, InterfaceStateColumn];
        var interfaceRows = await client.WalkTableAsync(InterfaceEntry, interfaceColumns, cancel);
        var interfacesByPort = interfaceRows.ToLookup(row => FindPortOfInterface(row, addresses));

        var peers = new List<RoutingPeer>();
        foreach (var (state, basePeer) in neighbors)
        {
            var interfaceRow = interfacesByPort[basePeer.LocalPort].FirstOrDefault();
            var deadInterval = interfaceRow?.GetNumber(DeadIntervalColumn);
            var peer = basePeer with
            {
                HoldSeconds = deadInterval > 0 ? deadInterval.Value : DefaultDeadIntervalSeconds,
            };

            // On a LAN, two routers that are neither the designated router nor its backup stay in the two-way state.
            // They still forward to each other, for as long as the adjacency with the designated router is full.
            var staysTwoWay =
                state == NeighborTwoWay && interfaceRow?.GetNumber(InterfaceStateColumn) == InterfaceDrOther;
            if (staysTwoWay && fullPeersByPort[peer.LocalPort].FirstOrDefault() is { } designatedRouter)
            {
                peer = peer with
                {
                    IsUp = true,
                    StateVarBinds = [.. peer.StateVarBinds, .. designatedRouter.StateVarBinds],
                };
            }

            peers.Add(peer);
        }

        return peers;
    }

    private RoutingPeer CreatePeer(MibRow row, RoutingProcess process, AddressTable addresses) =>
        isVersion3 ? CreateVersion3Peer(row, process, addresses) : CreateVersion2Peer(row, process, addresses);

    private RoutingPeer CreateVersion2Peer(MibRow row, RoutingProcess process, AddressTable addresses)
    {
        var address = InetAddresses.Decode(row.Index[..IPv4Length]);
        var unnumberedIfIndex = row.Index[IPv4Length];
        var port = unnumberedIfIndex == 0 ? addresses.FindPortOnSubnetOf(address) : null;
        if (port is null)
        {
            // On an unnumbered link the address is only the neighbour's loopback. FRR gives no ifIndex for such a link.
            address = null;
            port = addresses.Ports.FindByIfIndex(unnumberedIfIndex);
        }

        var routerId = InetAddresses.DecodeRouterId(row[Version2RouterIdColumn]);
        return new RoutingPeer(process, port, address, routerId, IsUp: row.GetNumber(StateColumn) == NeighborFull)
        {
            StateVarBinds = row.GetVarBinds(NeighborEntry, StateColumn, Version2RouterIdColumn),
        };
    }

    private RoutingPeer CreateVersion3Peer(MibRow row, RoutingProcess process, AddressTable addresses)
    {
        var port = addresses.Ports.FindByIfIndex(row.Index[0]);
        var address = InetAddresses.Decode(row[Version3AddressColumn]);
        var routerId = InetAddresses.DecodeRouterId(row.Index[2]);
        return new RoutingPeer(process, port, address, routerId, IsUp: row.GetNumber(StateColumn) == NeighborFull)
        {
            StateVarBinds = row.GetVarBinds(NeighborEntry, StateColumn),
        };
    }

    private Port? FindPortOfInterface(MibRow row, AddressTable addresses)
    {
        if (isVersion3)
        {
            return addresses.Ports.FindByIfIndex(row.Index[0]);
        }

        var isNumbered = row.Index is [_, _, _, _, 0];
        return isNumbered
            ? addresses.FindPortsWithAddress(InetAddresses.Decode(row.Index[..IPv4Length])).FirstOrDefault()
            : addresses.Ports.FindByIfIndex(row.Index[^1]);
    }
}
