using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>Writes one router's addresses, routing protocols and routes as standard MIB variables.</summary>
internal sealed class RouterMib(RoutingDesign design, Router router, Func<PhysicalPort, uint> getIfIndex)
{
    private const uint LoopbackIfIndex = 1;
    private const uint FirstVlanIfIndex = 500;
    private const int LoopbackIfType = 24;
    private const int VlanIfType = 136;

    // The MIBs use these two values for up and down, for true and false, and for enabled and disabled.
    private const int Yes = 1;
    private const int No = 2;

    private const int OspfFull = 8;
    private const int IsisUp = 3;
    private const int IsisLevelOff = 1;
    private const int IsisLevelOn = 2;
    private const int IsisLevelOverloaded = 4;
    private const int BgpActive = 3;
    private const int BgpEstablished = 6;
    private const byte AsSequence = 2;
    private const int LocalRoute = 3;
    private const int RemoteRoute = 4;

    private static readonly Oid Mib2 = Oid.Parse("1.3.6.1.2.1");
    private static readonly Oid Ospf = Mib2.Append(14);
    private static readonly Oid Bgp = Mib2.Append(15);
    private static readonly Oid Isis = Mib2.Append(138, 1);
    private static readonly uint[] NoAddress = [0, 0, 0, 0];

    private readonly Dictionary<Oid, SnmpValue> _values = [];

    public IEnumerable<VarBind> Variables => _values.Select(entry => new VarBind(entry.Key, entry.Value));

    private IEnumerable<Subnet> Subnets => design.Subnets.Where(subnet => FindPort(subnet) is not null);

    /// <summary>Adds the loopback, the VLAN interfaces and all IP addresses.</summary>
    public void AddInterfaces()
    {
        AddLogicalInterface(LoopbackIfIndex, "lo0", LoopbackIfType, isUp: true);
        AddAddress(router.Address, LoopbackIfIndex, mask: [255, 255, 255, 255]);
        foreach (var subnet in Subnets)
        {
            var port = FindPort(subnet);
            AddAddress(subnet.GetAddress(port), GetIfIndex(subnet), mask: [255, 255, 255, 0]);
            if (subnet.HasVlanInterfaces)
            {
                AddLogicalInterface(GetIfIndex(subnet), $"Vlan{subnet.Number}", VlanIfType, port.IsUp);
            }
        }
    }

    /// <param name="listed">The adjacencies that the router takes to be up.</param>
    /// <param name="bgp">The internal BGP sessions and the BGP routes.</param>
    public void AddProtocols(List<Adjacency> listed, BgpSimulator bgp)
    {
        if (design.Runs(router, Protocol.Ospf))
        {
            AddOspf(listed.FindAll(adjacency => adjacency.Protocol == Protocol.Ospf));
        }

        if (design.Runs(router, Protocol.Isis))
        {
            AddIsis(listed.FindAll(adjacency => adjacency.Protocol == Protocol.Isis));
        }

        if (router.Asn is not null)
        {
            AddBgpPeers(listed, bgp);
            AddBgpPaths(bgp);
        }
    }

    public void AddForwardingTable(ConvergedRoutes routes)
    {
        if (!design.ServesForwardingTables)
        {
            return;
        }

        AddRoute([.. router.Address, 32], NoAddress, LoopbackIfIndex, LocalRoute);
        foreach (var target in design.Routers.Where(target => target != router))
        {
            if (routes.FindRoute(router, target) is { } route)
            {
                uint[] prefix = route.Prefix switch
                {
                    RoutePrefix.Host => [.. target.Address, 32],
                    RoutePrefix.AreaRange => [.. target.Address[..3], 0, 24],
                    _ => [.. NoAddress, 0],
                };
                AddRoute(prefix, route.NextHop.RemoteAddress, GetIfIndex(route.NextHop.Subnet), RemoteRoute);
            }
        }
    }

    private static SnmpValue ToIpAddress(uint[] arcs) =>
        SnmpValue.Of(Array.ConvertAll(arcs, arc => (byte)arc), SnmpType.IpAddress);

    private static SnmpValue ToSystemId(Router system) => SnmpValue.Of([0, 0, 0, 0, 0, (byte)(system.Number + 1)]);

    private static uint[] ToAreaId(int area) => [0, 0, 0, (uint)area];

    private static uint ToLevel(int area) => area == RoutingDesign.Backbone ? 2u : 1u;

    private static SnmpValue EncodeAsPath(int[] path)
    {
        var numbers = path.SelectMany(asn => new[] { (byte)(asn >> 8), (byte)asn });
        byte[] segment = path.Length == 0 ? [] : [AsSequence, (byte)path.Length, .. numbers];
        return SnmpValue.Of(segment);
    }

    private PhysicalPort FindPort(Subnet subnet) => subnet.Ports.Find(port => port.Device == router.Device);

    private Router GetNeighbor(Adjacency adjacency) => design.FindRouter(adjacency.Remote.Device);

    private uint GetIfIndex(Subnet subnet) =>
        subnet.HasVlanInterfaces ? FirstVlanIfIndex + (uint)subnet.Number : getIfIndex(FindPort(subnet));

    private void Set(Oid column, uint[] index, SnmpValue value) => _values[column.Append(index)] = value;

    private void Set(Oid column, uint[] index, long number) => Set(column, index, SnmpValue.Of(number));

    private void AddLogicalInterface(uint ifIndex, string name, int type, bool isUp)
    {
        Set(Mib2.Append(31, 1, 1, 1, 1), [ifIndex], SnmpValue.Of(name)); // ifName
        Set(Mib2.Append(2, 2, 1, 3), [ifIndex], type); // ifType
        Set(Mib2.Append(2, 2, 1, 7), [ifIndex], Yes); // ifAdminStatus
        Set(Mib2.Append(2, 2, 1, 8), [ifIndex], isUp ? Yes : No); // ifOperStatus
    }

    private void AddAddress(uint[] address, uint ifIndex, uint[] mask)
    {
        Set(Mib2.Append(4, 20, 1, 2), address, ifIndex); // ipAdEntIfIndex
        Set(Mib2.Append(4, 20, 1, 3), address, ToIpAddress(mask)); // ipAdEntNetMask
    }

    private void AddOspf(List<Adjacency> adjacencies)
    {
        var subnets = design.GetSubnets(router, Protocol.Ospf);
        var areas = subnets.Select(subnet => subnet.Area).Distinct().ToList();
        Set(Ospf.Append(1, 1), [0], ToIpAddress(router.Address)); // ospfRouterId
        Set(Ospf.Append(1, 4), [0], areas.Count > 1 ? Yes : No); // ospfAreaBdrRtrStatus
        foreach (var area in areas)
        {
            AddOspfArea(area, isBorderRouter: areas.Count > 1);
        }

        AddOspfInterface(router.Address, router.HomeArea);
        foreach (var subnet in subnets.Where(subnet => subnet.Runs(Protocol.Ospf)))
        {
            AddOspfInterface(subnet.GetAddress(FindPort(subnet)), subnet.Area);
        }

        foreach (var adjacency in adjacencies)
        {
            uint[] index = [.. adjacency.RemoteAddress, 0];
            Set(Ospf.Append(10, 1, 3), index, ToIpAddress(GetNeighbor(adjacency).Address)); // ospfNbrRtrId
            Set(Ospf.Append(10, 1, 6), index, OspfFull); // ospfNbrState
        }
    }

    private void AddOspfArea(int area, bool isBorderRouter)
    {
        var isStub = area != RoutingDesign.Backbone && design.OspfAreas == AreaDesign.TotallyStubby;
        Set(Ospf.Append(2, 1, 3), ToAreaId(area), isStub ? No : Yes); // ospfImportAsExtern
        Set(Ospf.Append(2, 1, 9), ToAreaId(area), isStub ? 1 : 2); // ospfAreaSummary: noAreaSummary or sendAreaSummary
        if (isBorderRouter && area != RoutingDesign.Backbone && design.OspfAreas == AreaDesign.Ranges)
        {
            Set(Ospf.Append(5, 1, 5), [.. ToAreaId(area), 172, 16, (uint)area, 0], Yes); // ospfAreaRangeEffect
        }
    }

    private void AddOspfInterface(uint[] address, int area)
    {
        Set(Ospf.Append(7, 1, 3), [.. address, 0], ToIpAddress(ToAreaId(area))); // ospfIfAreaId
        Set(Ospf.Append(7, 1, 10), [.. address, 0], SimulatedRouting.HoldSeconds); // ospfIfRtrDeadInterval
    }

    private void AddIsis(List<Adjacency> adjacencies)
    {
        var subnets = design.GetSubnets(router, Protocol.Isis);
        Set(Isis.Append(1, 1, 3), [0], ToSystemId(router)); // isisSysID
        foreach (var level in new uint[] { 1, 2 })
        {
            var stateIfOn = router.Overloads > 0 ? IsisLevelOverloaded : IsisLevelOn;
            var isOn = subnets.Exists(subnet => ToLevel(subnet.Area) == level);
            Set(Isis.Append(2, 1, 1, 4), [level], isOn ? stateIfOn : IsisLevelOff); // isisSysLevelState
        }

        AddIsisCircuit(LoopbackIfIndex, router.HomeArea);
        foreach (var subnet in subnets.Where(subnet => subnet.Runs(Protocol.Isis)))
        {
            AddIsisCircuit(GetIfIndex(subnet), subnet.Area);
        }

        foreach (var adjacency in adjacencies)
        {
            var neighbor = GetNeighbor(adjacency);
            uint[] index = [GetIfIndex(adjacency.Subnet), (uint)neighbor.Number + 1];
            Set(Isis.Append(6, 1, 1, 2), index, IsisUp); // isisISAdjState
            Set(Isis.Append(6, 1, 1, 6), index, ToSystemId(neighbor)); // isisISAdjNeighSysID
            Set(Isis.Append(6, 1, 1, 8), index, ToLevel(adjacency.Subnet.Area)); // isisISAdjUsage
            Set(Isis.Append(6, 3, 1, 3), [.. index, 1], ToIpAddress(adjacency.RemoteAddress)); // isisISAdjIPAddrAddress
        }
    }

    // A circuit has the number of its interface. Its timers are left out, since the MIB's defaults give the hold time.
    private void AddIsisCircuit(uint ifIndex, int area)
    {
        Set(Isis.Append(3, 2, 1, 2), [ifIndex], ifIndex); // isisCircIfIndex
        Set(Isis.Append(3, 2, 1, 7), [ifIndex], ToLevel(area)); // isisCircLevelType
    }

    // The row of a BGP peer stays while its session is down.
    private void AddBgpPeers(List<Adjacency> listed, BgpSimulator bgp)
    {
        Set(Bgp.Append(2), [0], router.Asn.Value); // bgpLocalAs
        Set(Bgp.Append(4), [0], ToIpAddress(router.Address)); // bgpIdentifier
        var external = design.Adjacencies.Where(adjacency =>
            adjacency.Protocol == Protocol.Bgp && adjacency.Local.Device == router.Device
        );
        foreach (var adjacency in external)
        {
            var session = new BgpSession(router, GetNeighbor(adjacency), adjacency);
            AddBgpPeer(session, adjacency.Subnet.GetAddress(adjacency.Local), listed.Contains(adjacency));
        }

        foreach (var peer in design.GetInternalPeers(router))
        {
            var session = new BgpSession(router, peer, External: null);
            AddBgpPeer(session, router.Address, bgp.Sessions.Contains(session));
        }
    }

    private void AddBgpPeer(BgpSession session, uint[] localAddress, bool isUp)
    {
        var index = session.PeerAddress;
        Set(Bgp.Append(3, 1, 1), index, ToIpAddress(isUp ? session.Peer.Address : NoAddress)); // bgpPeerIdentifier
        Set(Bgp.Append(3, 1, 2), index, isUp ? BgpEstablished : BgpActive); // bgpPeerState
        Set(Bgp.Append(3, 1, 5), index, ToIpAddress(isUp ? localAddress : NoAddress)); // bgpPeerLocalAddr
        Set(Bgp.Append(3, 1, 9), index, session.Peer.Asn.Value); // bgpPeerRemoteAs
        Set(Bgp.Append(3, 1, 18), index, SimulatedRouting.HoldSeconds); // bgpPeerHoldTime
    }

    private void AddBgpPaths(BgpSimulator bgp)
    {
        if (!design.ServesBgpTables)
        {
            return;
        }

        var asPathColumn = Bgp.Append(6, 1, 5); // bgp4PathAttrASPathSegment
        Set(asPathColumn, [.. router.Address, 32, .. NoAddress], EncodeAsPath([]));
        foreach (var target in design.Routers)
        {
            foreach (var path in bgp.GetReceivedPaths(router, target))
            {
                Set(asPathColumn, [.. target.Address, 32, .. path.Session.PeerAddress], EncodeAsPath(path.AsPath));
            }
        }
    }

    // The index has the prefix, an empty policy and the next hop. Each address follows its type and length.
    private void AddRoute(uint[] prefix, uint[] nextHop, uint ifIndex, int type)
    {
        uint[] index = [1, 4, .. prefix, 2, 0, 0, 1, 4, .. nextHop];
        Set(Mib2.Append(4, 24, 7, 1, 7), index, ifIndex); // inetCidrRouteIfIndex
        Set(Mib2.Append(4, 24, 7, 1, 8), index, type); // inetCidrRouteType
    }
}
