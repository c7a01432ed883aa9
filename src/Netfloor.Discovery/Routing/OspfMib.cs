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
    private const uint AreaColumn = 3;
    private const uint DeadIntervalColumn = 10;
    private const uint InterfaceStateColumn = 12;

    private const uint BackboneArea = 0;
    private const int NeighborTwoWay = 4;
    private const int NeighborFull = 8;
    private const int InterfaceDrOther = 7;
    private const int DefaultDeadIntervalSeconds = 40;

    private const int IPv4Length = 4;
    private const int Version2IndexLength = IPv4Length + 1;
    private const int Version3IndexLength = 3;

    public string Protocol => DiscoveryProtocols.Ospf;

    public string ProcessName => isVersion3 ? DiscoveryProtocols.OspfV3 : Protocol;

    public Oid RouterIdOid => root.Append(1, 1, 0);

    public Oid StateColumnOid => NeighborEntry.Append(StateColumn);

    /// <summary>The OID of ospfAreaBdrRtrStatus, which says whether the router is an area border router.</summary>
    public Oid BorderStatusOid => root.Append(1, 4, 0);

    private Oid InterfaceEntry => root.Append(7, 1);

    private Oid NeighborEntry => isVersion3 ? root.Append(9, 1) : root.Append(10, 1);

    private uint StateColumn => isVersion3 ? Version3StateColumn : Version2StateColumn;

    public async Task<PeerTableReading> ReadAsync(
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

        uint[] interfaceColumns = [AreaColumn, DeadIntervalColumn, InterfaceStateColumn];
        var interfaceRows = await client.WalkTableAsync(InterfaceEntry, interfaceColumns, cancel);
        var interfacesByPort = interfaceRows.ToLookup(row => FindPortOfInterface(row, addresses));
        var interfaces = ListInterfaces(interfacesByPort);

        // A router that is only in the backbone is spared the walk of the area tables. One that seems to be only in
        // another area is not, because FRR omits interfaces that are down, as a border router's backbone links may be.
        var isOutsideBackbone = interfaces.Exists(row => row.Area.Number is not (null or BackboneArea));
        var hasPeerWithoutPort = neighbors.Exists(neighbor => neighbor.Peer.LocalPort is null);
        var areas =
            isOutsideBackbone || hasPeerWithoutPort ? await ReadAreasAsync(client, cancel) : OspfAreaTables.Empty;

        var peers = new List<RoutingPeer>();
        foreach (var (state, basePeer) in neighbors)
        {
            var interfaceRow = interfacesByPort[basePeer.LocalPort].FirstOrDefault();
            var deadInterval = interfaceRow?.GetNumber(DeadIntervalColumn);
            var peer = basePeer with
            {
                HoldSeconds = deadInterval > 0 ? deadInterval.Value : DefaultDeadIntervalSeconds,
                OspfArea = FindArea(basePeer.LocalPort, interfacesByPort, areas),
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

        // A router that is in several areas, but not in the backbone, announces none of them to another.
        var areaIds = interfaces.Select(row => row.Area.Number).OfType<uint>().Union(areas.All).ToList();
        var isBorderRouter = areaIds.Count > 1 && areaIds.Contains(BackboneArea);
        var peerPorts = peers.Select(peer => peer.LocalPort).OfType<Port>().Distinct();
        var peerInterfaceRows = peerPorts.SelectMany(port => interfacesByPort[port]);
        return new PeerTableReading(peers)
        {
            Interfaces = interfaces,
            DefaultOnlyAreas = isBorderRouter ? ToAreas(areas.DefaultOnly) : [],
            SummarizedAreas = isBorderRouter ? ToAreas(areas.Summarized) : [],
            AreaVarBinds = [.. peerInterfaceRows.SelectMany(row => row.GetVarBinds(InterfaceEntry, AreaColumn))],
        };
    }

    /// <summary>Returns the area of a peer's interface, or the router's only area if there is no interface.</summary>
    private static uint? FindArea(Port? port, ILookup<Port?, MibRow> interfacesByPort, OspfAreaTables areas)
    {
        var candidates = port is null
            ? areas.All
            : interfacesByPort[port].Select(row => OspfAreaTables.DecodeAreaId(row[AreaColumn])).OfType<uint>();
        return candidates.Distinct().ToList() is [var only] ? only : null;
    }

    // The peers' states must not be lost because the agent fails on a table that only adds detail.
    private async Task<OspfAreaTables> ReadAreasAsync(ISnmpClient client, CancellationToken cancel)
    {
        try
        {
            return await OspfAreaTables.ReadAsync(client, root, isVersion3, cancel);
        }
        catch (SnmpException failure) when (!failure.IsSilence)
        {
            return OspfAreaTables.Empty;
        }
    }

    private DiscoveredArea[] ToAreas(IEnumerable<uint> ids) =>
        [.. ids.Select(id => new DiscoveredArea(ProcessName, id))];

    private List<InterfaceArea> ListInterfaces(ILookup<Port?, MibRow> interfacesByPort)
    {
        var interfaces = new List<InterfaceArea>();
        foreach (var rows in interfacesByPort)
        {
            foreach (var row in rows)
            {
                var isNumbered = !isVersion3 && row.Index is [_, _, _, _, 0];
                var address = isNumbered ? InetAddresses.Decode(row.Index[..IPv4Length]) : null;
                var area = new DiscoveredArea(ProcessName, OspfAreaTables.DecodeAreaId(row[AreaColumn]));
                interfaces.Add(new InterfaceArea(rows.Key, address, area));
            }
        }

        return interfaces;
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
