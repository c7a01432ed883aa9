using Netfloor.Snmp;

namespace Netfloor.Demo;

/// <summary>
/// Builds the SNMP values of a <see cref="SimulatedRouter"/>: the system group, and the parts of IF-MIB, LLDP-MIB,
/// IP-MIB, IP-FORWARD-MIB, OSPF-MIB and ENTITY-MIB that netfloor reads. Each OID is named as in its MIB.
/// </summary>
internal static class SimulatedMib
{
    public static readonly Oid SysUpTime = Oid.Parse("1.3.6.1.2.1.1.3.0");

    private const int IfTypeEthernet = 6;
    private const int IfTypeLoopback = 24;
    private const uint LoopbackIfIndex = 1;
    private const int RouteTypeLocal = 3;
    private const int RouteTypeRemote = 4;
    private const int RouteTypeBlackhole = 5;
    private const int IfStatusUp = 1;
    private const int IfStatusDown = 2;
    private const int ChassisIdSubtypeMac = 4;
    private const int PortIdSubtypeName = 5;
    private const int OspfIfStateLoopback = 2;
    private const int OspfIfStatePointToPoint = 4;
    private const int OspfNeighborStateFull = 8;
    private const int EntityClassChassis = 3;
    private const int EntityClassModule = 9;
    private const int EntityClassPort = 10;

    private static readonly Oid SysDescr = Oid.Parse("1.3.6.1.2.1.1.1.0");
    private static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");

    private static readonly Oid IfIndex = Oid.Parse("1.3.6.1.2.1.2.2.1.1");
    private static readonly Oid IfDescr = Oid.Parse("1.3.6.1.2.1.2.2.1.2");
    private static readonly Oid IfType = Oid.Parse("1.3.6.1.2.1.2.2.1.3");
    private static readonly Oid IfPhysAddress = Oid.Parse("1.3.6.1.2.1.2.2.1.6");
    private static readonly Oid IfAdminStatus = Oid.Parse("1.3.6.1.2.1.2.2.1.7");
    private static readonly Oid IfOperStatus = Oid.Parse("1.3.6.1.2.1.2.2.1.8");
    private static readonly Oid IfLastChange = Oid.Parse("1.3.6.1.2.1.2.2.1.9");
    private static readonly Oid IfName = Oid.Parse("1.3.6.1.2.1.31.1.1.1.1");
    private static readonly Oid IfAlias = Oid.Parse("1.3.6.1.2.1.31.1.1.1.18");

    private static readonly Oid LldpMessageTxInterval = Oid.Parse("1.0.8802.1.1.2.1.1.1.0");
    private static readonly Oid LldpMessageTxHoldMultiplier = Oid.Parse("1.0.8802.1.1.2.1.1.2.0");
    private static readonly Oid LldpLocChassisIdSubtype = Oid.Parse("1.0.8802.1.1.2.1.3.1.0");
    private static readonly Oid LldpLocChassisId = Oid.Parse("1.0.8802.1.1.2.1.3.2.0");
    private static readonly Oid LldpLocPortIdSubtype = Oid.Parse("1.0.8802.1.1.2.1.3.7.1.2");
    private static readonly Oid LldpLocPortId = Oid.Parse("1.0.8802.1.1.2.1.3.7.1.3");
    private static readonly Oid LldpRemChassisIdSubtype = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.4");
    private static readonly Oid LldpRemChassisId = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.5");
    private static readonly Oid LldpRemPortIdSubtype = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.6");
    private static readonly Oid LldpRemPortId = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.7");
    private static readonly Oid LldpRemPortDesc = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.8");
    private static readonly Oid LldpRemSysName = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.9");

    private static readonly Oid IpAdEntIfIndex = Oid.Parse("1.3.6.1.2.1.4.20.1.2");
    private static readonly Oid IpAdEntNetMask = Oid.Parse("1.3.6.1.2.1.4.20.1.3");
    private static readonly Oid InetCidrRouteIfIndex = Oid.Parse("1.3.6.1.2.1.4.24.7.1.7");
    private static readonly Oid InetCidrRouteType = Oid.Parse("1.3.6.1.2.1.4.24.7.1.8");
    private static readonly Oid OspfRouterId = Oid.Parse("1.3.6.1.2.1.14.1.1.0");
    private static readonly Oid OspfIfRtrDeadInterval = Oid.Parse("1.3.6.1.2.1.14.7.1.10");
    private static readonly Oid OspfIfState = Oid.Parse("1.3.6.1.2.1.14.7.1.12");
    private static readonly Oid OspfNbrRtrId = Oid.Parse("1.3.6.1.2.1.14.10.1.3");
    private static readonly Oid OspfNbrState = Oid.Parse("1.3.6.1.2.1.14.10.1.6");

    private static readonly Oid EntPhysicalContainedIn = Oid.Parse("1.3.6.1.2.1.47.1.1.1.1.4");
    private static readonly Oid EntPhysicalClass = Oid.Parse("1.3.6.1.2.1.47.1.1.1.1.5");
    private static readonly Oid EntPhysicalName = Oid.Parse("1.3.6.1.2.1.47.1.1.1.1.7");
    private static readonly Oid EntAliasMappingIdentifier = Oid.Parse("1.3.6.1.2.1.47.1.3.2.1.2");

    /// <summary>Builds the router's current values. sysUpTime is 0, and the caller replaces it.</summary>
    /// <param name="router">The router.</param>
    /// <param name="routes">Its routes to other routers, or null if it has no loopback and no forwarding table.</param>
    public static MibView Build(SimulatedRouter router, List<SimulatedRoute>? routes)
    {
        List<VarBind> values = [.. ListScalars(router)];
        foreach (var (position, port) in router.Ports.Index())
        {
            var portNumber = (uint)position + 1;
            values.AddRange(ListInterface(port, portNumber));
            values.AddRange(ListLldpPort(port, portNumber));
        }

        if (router.RunsOspf)
        {
            values.Add(new VarBind(OspfRouterId, GetRouterId(router)));
            values.AddRange(router.Ports.Where(port => port.Address != 0).SelectMany(ListOspfInterface));
        }

        if (routes is not null)
        {
            values.AddRange(ListLoopback(router));
            values.AddRange(router.ServesRoutes ? ListForwardingTable(router, routes) : []);
        }

        values.AddRange(ListLineCards(router));
        return new MibView(values);
    }

    private static IEnumerable<VarBind> ListScalars(SimulatedRouter router)
    {
        yield return new(SysDescr, SnmpValue.Of("netfloor simulated router"));
        yield return new(SysUpTime, SnmpValue.Of(0, SnmpType.TimeTicks));
        yield return new(SysName, SnmpValue.Of(router.SysName));

        // A simulated neighbour disappears at once, so the router advertises the shortest possible hold time.
        yield return new(LldpMessageTxInterval, SnmpValue.Of(1));
        yield return new(LldpMessageTxHoldMultiplier, SnmpValue.Of(1));
        yield return new(LldpLocChassisIdSubtype, SnmpValue.Of(ChassisIdSubtypeMac));
        yield return new(LldpLocChassisId, GetChassisMac(router));
    }

    private static IEnumerable<VarBind> ListInterface(SimulatedPort port, uint portNumber)
    {
        var index = port.IfIndex;
        yield return new(IfDescr.Append(index), SnmpValue.Of(port.Name));
        yield return new(IfType.Append(index), SnmpValue.Of(IfTypeEthernet));
        yield return new(IfPhysAddress.Append(index), GetPortMac(port.Router, portNumber));
        yield return new(IfAdminStatus.Append(index), SnmpValue.Of(port.IsShut ? IfStatusDown : IfStatusUp));
        yield return new(IfOperStatus.Append(index), SnmpValue.Of(port.IsUp ? IfStatusUp : IfStatusDown));
        yield return new(IfLastChange.Append(index), SnmpValue.Of(port.LastChangeTicks, SnmpType.TimeTicks));
        yield return new(IfName.Append(index), SnmpValue.Of(port.Name));
        yield return new(IfAlias.Append(index), SnmpValue.Of(""));
    }

    private static IEnumerable<VarBind> ListLldpPort(SimulatedPort port, uint portNumber)
    {
        yield return new(LldpLocPortIdSubtype.Append(portNumber), SnmpValue.Of(PortIdSubtypeName));
        yield return new(LldpLocPortId.Append(portNumber), SnmpValue.Of(port.Name));
        if (port is not { IsUp: true, Peer: { } peer } || !PassesLldp(port) || !PassesLldp(peer))
        {
            yield break;
        }

        // A neighbour's row is indexed by a time mark, the local port number, and a number among that port's rows.
        uint[] row = [0, portNumber, 1];
        yield return new(LldpRemChassisIdSubtype.Append(row), SnmpValue.Of(ChassisIdSubtypeMac));
        yield return new(LldpRemChassisId.Append(row), GetChassisMac(peer.Router));
        yield return new(LldpRemPortIdSubtype.Append(row), SnmpValue.Of(PortIdSubtypeName));
        yield return new(LldpRemPortId.Append(row), SnmpValue.Of(peer.Name));
        yield return new(LldpRemPortDesc.Append(row), SnmpValue.Of(""));
        yield return new(LldpRemSysName.Append(row), SnmpValue.Of(peer.Router.SysName));
    }

    private static IEnumerable<VarBind> ListOspfInterface(SimulatedPort port)
    {
        var address = ToOctets(port.Address);
        yield return new(IpAdEntIfIndex.Append(address), SnmpValue.Of(port.IfIndex));
        yield return new(IpAdEntNetMask.Append(address), SnmpValue.Of([255, 255, 255, 252], SnmpType.IpAddress));

        // OSPF's rows are indexed by an address and then an ifIndex, which is 0 for an interface that has an address.
        // A simulated adjacency is lost at once, so the dead interval is the shortest possible.
        uint[] interfaceRow = [.. address, 0];
        yield return new(OspfIfRtrDeadInterval.Append(interfaceRow), SnmpValue.Of(1));
        yield return new(OspfIfState.Append(interfaceRow), SnmpValue.Of(OspfIfStatePointToPoint));
        if (port is { IsUp: true, Peer: { } peer } && PassesOspf(port) && PassesOspf(peer))
        {
            uint[] neighborRow = [.. ToOctets(peer.Address), 0];
            yield return new(OspfNbrRtrId.Append(neighborRow), GetRouterId(peer.Router));
            yield return new(OspfNbrState.Append(neighborRow), SnmpValue.Of(OspfNeighborStateFull));
        }
    }

    private static IEnumerable<VarBind> ListLoopback(SimulatedRouter router)
    {
        yield return new(IfDescr.Append(LoopbackIfIndex), SnmpValue.Of("lo"));
        yield return new(IfName.Append(LoopbackIfIndex), SnmpValue.Of("lo"));
        yield return new(IfType.Append(LoopbackIfIndex), SnmpValue.Of(IfTypeLoopback));
        yield return new(IfAdminStatus.Append(LoopbackIfIndex), SnmpValue.Of(IfStatusUp));
        yield return new(IfOperStatus.Append(LoopbackIfIndex), SnmpValue.Of(IfStatusUp));

        var address = GetLoopbackOctets(router);
        yield return new(IpAdEntIfIndex.Append(address), SnmpValue.Of(LoopbackIfIndex));
        yield return new(IpAdEntNetMask.Append(address), SnmpValue.Of([255, 255, 255, 255], SnmpType.IpAddress));
        yield return new(OspfIfState.Append([.. address, 0]), SnmpValue.Of(OspfIfStateLoopback));
    }

    private static List<VarBind> ListForwardingTable(SimulatedRouter router, List<SimulatedRoute> routes)
    {
        List<VarBind> values = [.. ListHostRoute(router, nextHop: 0, LoopbackIfIndex, RouteTypeLocal)];
        foreach (var (destination, ports) in routes)
        {
            if (ports.Count == 0)
            {
                values.AddRange(ListHostRoute(destination, nextHop: 0, ifIndex: 0, RouteTypeBlackhole));
            }

            foreach (var port in ports)
            {
                values.AddRange(ListHostRoute(destination, port.Peer?.Address ?? 0, port.IfIndex, RouteTypeRemote));
            }
        }

        return values;
    }

    private static IEnumerable<VarBind> ListHostRoute(SimulatedRouter destination, uint nextHop, uint ifIndex, int type)
    {
        // Each address follows its type (1 for IPv4) and its length. Between them are the prefix length and the policy.
        uint[] row = [1, 4, .. GetLoopbackOctets(destination), 32, 2, 0, 0, 1, 4, .. ToOctets(nextHop)];
        yield return new(InetCidrRouteIfIndex.Append(row), SnmpValue.Of(ifIndex));
        yield return new(InetCidrRouteType.Append(row), SnmpValue.Of(type));
    }

    /// <summary>Lists a chassis with two cards and the ports on them, or nothing if no port is on a card.</summary>
    private static List<VarBind> ListLineCards(SimulatedRouter router)
    {
        var portsOnCards = router.Ports.FindAll(port => port.Card is not null);
        if (portsOnCards.Count == 0)
        {
            return [];
        }

        // The chassis is entity 1, card N is entity N + 1, and a port's entity has the number of its ifIndex.
        List<VarBind> values =
        [
            .. ListEntity(index: 1, parent: 0, EntityClassChassis, router.Name),
            .. ListEntity(index: 2, parent: 1, EntityClassModule, "slot 1"),
            .. ListEntity(index: 3, parent: 1, EntityClassModule, "slot 2"),
        ];
        foreach (var port in portsOnCards)
        {
            values.AddRange(ListEntity(port.IfIndex, parent: port.Card!.Value + 1, EntityClassPort, port.Name));
            var interfaceOid = SnmpValue.Of(IfIndex.Append(port.IfIndex));
            values.Add(new VarBind(EntAliasMappingIdentifier.Append(port.IfIndex, 0), interfaceOid));
        }

        return values;
    }

    private static IEnumerable<VarBind> ListEntity(uint index, int parent, int entityClass, string name)
    {
        yield return new(EntPhysicalContainedIn.Append(index), SnmpValue.Of(parent));
        yield return new(EntPhysicalClass.Append(index), SnmpValue.Of(entityClass));
        yield return new(EntPhysicalName.Append(index), SnmpValue.Of(name));
    }

    private static bool PassesLldp(SimulatedPort port) => port.Router.RunsLldp && !port.BlocksLldp;

    private static bool PassesOspf(SimulatedPort port) => port.Router.RunsOspf && !port.BlocksRouting;

    private static SnmpValue GetChassisMac(SimulatedRouter router) => CreateMac(0x02, 0, router.Serial);

    private static SnmpValue GetPortMac(SimulatedRouter router, uint portNumber) =>
        CreateMac(0x06, (byte)portNumber, router.Serial);

    // Both first octets that are used mark a locally administered address.
    private static SnmpValue CreateMac(byte firstOctet, byte secondOctet, int serial) =>
        SnmpValue.Of([firstOctet, secondOctet, 0, (byte)(serial >> 16), (byte)(serial >> 8), (byte)serial]);

    private static SnmpValue GetRouterId(SimulatedRouter router) =>
        SnmpValue.Of(router.RouterId.GetAddressBytes(), SnmpType.IpAddress);

    private static uint[] GetLoopbackOctets(SimulatedRouter router) =>
        Array.ConvertAll(router.RouterId.GetAddressBytes(), octet => (uint)octet);

    private static uint[] ToOctets(uint address) =>
        [address >> 24, (address >> 16) & 255, (address >> 8) & 255, address & 255];
}
