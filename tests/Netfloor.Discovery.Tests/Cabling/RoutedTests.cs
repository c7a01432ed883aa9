using Netfloor.Snmp;

namespace Netfloor.Discovery.Tests.Cabling;

/// <summary>Tests which links are built from the OSPF, IS-IS and BGP tables of fake routers.</summary>
/// <remarks>An expected link is written as its name, followed by the protocols that show it.</remarks>
public class RoutedTests
{
    private const string Mib2 = "1.3.6.1.2.1";
    private const string Enterprises = "1.3.6.1.4.1";
    private const string IsisMib = Mib2 + ".138.1";
    private const string CiscoIsisMib = Enterprises + ".9.10.118.1";

    private const int BgpEstablished = 6;
    private const int OspfTwoWay = 4;
    private const int OspfExchangeStart = 5;
    private const int OspfFull = 8;
    private const int IsisAdjacencyUp = 3;
    private const int BroadcastCircuit = 1;
    private const int PointToPointCircuit = 2;
    private const int ThreeWayUp = 0;
    private const int ThreeWayInitializing = 1;
    private const int ThreeWayDown = 2;

    [Theory]
    [InlineData("9.9.187.1.2.5.1.3.2.16.{peer}")] // Cisco
    [InlineData("30065.4.1.1.2.1.13.1.2.16.{peer}")] // Arista
    [InlineData("2636.5.1.1.2.1.1.1.2.0.2.{local}.2.{peer}")] // Juniper
    [InlineData("6527.3.1.2.14.4.7.1.59.1.2.16.{peer}")] // Nokia
    [InlineData("2011.5.25.177.1.1.2.1.5.0.2.1.2.16.{peer}")] // Huawei
    public async Task A_BGP_session_over_IPv6_is_a_link_in_each_vendors_table(string stateOidTemplate)
    {
        FakeDevice CreateRouter(string name, string localAddress, string peerAddress)
        {
            var stateOid = $"{Enterprises}.{stateOidTemplate}"
                .Replace("{local}", FakeDevice.ToOidArcs(localAddress))
                .Replace("{peer}", FakeDevice.ToOidArcs(peerAddress));
            return new FakeDevice(name)
                .AddPort("e1")
                .AddPort("e2")
                .AddAddress("e2", localAddress)
                .Set(stateOid, BgpEstablished);
        }

        await AssertLinksAsync(
            ["a:e2--b:e2 bgp"],
            CreateRouter("a", "2001:db8::1", "2001:db8::2"),
            CreateRouter("b", "2001:db8::2", "2001:db8::1")
        );
    }

    [Theory]
    [InlineData(Mib2 + ".191.1")] // OSPFV3-MIB
    [InlineData(Enterprises + ".2636.5.4.1.1")] // Juniper's copy
    public async Task OSPFv3_pairs_by_router_id_unless_two_links_fit(string root)
    {
        FakeDevice CreateRouter(string name, int routerId, int peerId, string[] peerPorts)
        {
            var router = new FakeDevice(name).AddPort("e1").AddPort("e2").Set($"{root}.1.1.0", routerId);
            foreach (var port in peerPorts)
            {
                var neighborStateOid = $"{root}.9.1.8.{router.GetIfIndex(port)}.0.{peerId}";
                router.Set(neighborStateOid, OspfFull);
            }

            return router;
        }

        await AssertLinksAsync(
            ["a:e1--b:e2 ospf"],
            CreateRouter("a", routerId: 1, peerId: 2, ["e1"]),
            CreateRouter("b", routerId: 2, peerId: 1, ["e2"])
        );

        // With two parallel adjacencies, only LLDP can tell which ports are joined.
        var a = CreateRouter("a", routerId: 1, peerId: 2, ["e1", "e2"]);
        var b = CreateRouter("b", routerId: 2, peerId: 1, ["e1", "e2"]);
        await AssertLinksAsync([], a, b);

        a.AddLldpNeighbor("e1", "b", "e1").AddLldpNeighbor("e2", "b", "e2");
        b.AddLldpNeighbor("e1", "a", "e1").AddLldpNeighbor("e2", "a", "e2");
        await AssertLinksAsync(["a:e1--b:e1 lldp ospf", "a:e2--b:e2 lldp ospf"], a, b);
    }

    [Theory]
    [InlineData(IsisMib, 5, PointToPointCircuit, ThreeWayUp, 10, true)]
    [InlineData(CiscoIsisMib, 6, PointToPointCircuit, ThreeWayUp, 10, true)]
    [InlineData(CiscoIsisMib, 6, PointToPointCircuit, ThreeWayInitializing, 10, false)]
    [InlineData(IsisMib, 5, BroadcastCircuit, ThreeWayDown, 10, true)]
    [InlineData(IsisMib, 5, PointToPointCircuit, ThreeWayUp, 16_777_215, false)]
    public async Task IS_IS_needs_both_directions_and_a_metric_below_the_maximum(
        string root,
        int circuitTypeColumn,
        int circuitType,
        int threeWayState,
        int metric,
        bool expectsLink
    )
    {
        // Each router has circuit 7 on port e1, with adjacency 1.
        FakeDevice CreateRouter(string name, byte systemId, byte peerId)
        {
            var router = new FakeDevice(name).AddPort("e1");
            return router
                .Set($"{root}.1.1.3.0", new byte[] { 0, 0, 0, 0, 0, systemId }) // isisSysID
                .Set($"{root}.3.2.1.2.7", router.GetIfIndex("e1")) // isisCircIfIndex
                .Set($"{root}.3.2.1.{circuitTypeColumn}.7", circuitType) // isisCircType
                .Set($"{root}.6.1.1.2.7.1", IsisAdjacencyUp) // isisISAdjState
                .Set($"{root}.6.1.1.6.7.1", new byte[] { 0, 0, 0, 0, 0, peerId }); // isisISAdjNeighSysID
        }

        var a = CreateRouter("a", systemId: 1, peerId: 2)
            .Set($"{root}.6.1.1.3.7.1", threeWayState) // isisISAdj3WayState
            .Set($"{root}.4.1.1.3.7.2", metric); // isisCircLevelWideMetric
        var b = CreateRouter("b", systemId: 2, peerId: 1);
        await AssertLinksAsync(expectsLink ? ["a:e1--b:e1 isis"] : [], a, b);
    }

    [Theory]
    [InlineData("Tunnel1", IfTypes.Tunnel, "tunnel")]
    [InlineData("Vlan10", IfTypes.Virtual, "logical")]
    [InlineData("irb.10", IfTypes.Virtual, "logical")]
    [InlineData("fxp0.0", IfTypes.Virtual, "management")]
    public async Task An_adjacency_that_is_not_on_a_data_port_is_excluded(string port, int type, string reason)
    {
        var (a, b) = CreateOspfPair(port, type);
        var topology = await AssertLinksAsync([], a, b);
        Assert.Contains(reason, Assert.Single(topology.Excluded).Reason);
    }

    [Fact]
    public async Task BGP_between_loopbacks_makes_no_link_although_an_internal_port_holds_their_subnet()
    {
        const string BgpPeerState = Mib2 + ".15.3.1.2";
        static FakeDevice CreateRouter(string name, string loopbackAddress, string peerAddress) =>
            new FakeDevice(name)
                .AddPort("lo0", IfTypes.Loopback)
                .AddPort("bme0")
                .AddAddress("lo0", loopbackAddress, 32)
                .AddAddress("bme0", "10.0.0.4", 8)
                .Set($"{BgpPeerState}.{peerAddress}", BgpEstablished);

        var a = CreateRouter("a", "10.9.9.1", "10.9.9.2");
        var b = CreateRouter("b", "10.9.9.2", "10.9.9.1");
        var topology = await AssertLinksAsync([], a, b);
        Assert.Equal(2, topology.Excluded.Count);
    }

    [Fact]
    public async Task A_subnet_that_is_used_twice_joins_only_the_routers_whose_ids_fit()
    {
        // Routers c and d have the same addresses as a and b, but the router ids 3 and 4.
        var (a, b) = CreateOspfPair();
        var c = new FakeDevice("c").AddPort("e1").AddAddress("e1", "10.0.0.1").AddOspf(3, "10.0.0.2", 4);
        var d = new FakeDevice("d").AddPort("e1").AddAddress("e1", "10.0.0.2").AddOspf(4, "10.0.0.1", 3);
        await AssertLinksAsync(["a:e1--b:e1 ospf", "c:e1--d:e1 ospf"], a, b, c, d);
        await AssertLinksAsync([], a, d);
    }

    [Fact]
    public async Task An_adjacency_through_a_polled_switch_adds_no_link()
    {
        var (a, b) = CreateOspfPair();
        a.AddLldpNeighbor("e1", "s", "e1");
        b.AddLldpNeighbor("e1", "s", "e2");
        var ethernetSwitch = new FakeDevice("s")
            .AddPort("e1")
            .AddPort("e2")
            .AddLldpNeighbor("e1", "a", "e1")
            .AddLldpNeighbor("e2", "b", "e1");
        await AssertLinksAsync(["a:e1--s:e1 lldp ospf", "b:e1--s:e2 lldp ospf"], a, b, ethernetSwitch);
    }

    [Fact]
    public async Task An_adjacency_on_a_LAG_belongs_to_its_cables_whether_or_not_the_members_are_listed()
    {
        string[] bothCables = ["a:e1--b:e1 lldp ospf", "a:e2--b:e2 lldp ospf"];
        var (a, b) = CreateOspfPair("ae0", IfTypes.Lag);
        AddTwoCables(a, b);
        await AssertLinksAsync(bothCables, a, b);

        a.AddLagMember("e1", "ae0").AddLagMember("e2", "ae0");
        b.AddLagMember("e1", "ae0").AddLagMember("e2", "ae0");
        await AssertLinksAsync(bothCables, a, b);
    }

    [Fact]
    public async Task An_adjacency_on_a_VLAN_interface_belongs_to_only_one_of_two_cables()
    {
        var (a, b) = CreateOspfPair("Vlan10", IfTypes.Virtual);
        AddTwoCables(a, b);
        await AssertLinksAsync(["a:e1--b:e1 lldp ospf"], a, b);
    }

    [Fact]
    public async Task Routers_that_stay_in_the_two_way_state_are_on_the_segment()
    {
        const string OspfIfState = Mib2 + ".14.7.1.12";
        const int DesignatedRouter = 5;
        const int BackupDesignatedRouter = 6;
        const int OtherRouter = 7;
        int[] routerIds = [1, 2, 3, 4];

        static int GetRole(int id) =>
            id switch
            {
                1 => DesignatedRouter,
                2 => BackupDesignatedRouter,
                _ => OtherRouter,
            };

        FakeDevice CreateRouter(int id)
        {
            var router = new FakeDevice($"r{id}").AddPort("e1").AddAddress("e1", $"10.0.0.{id}");
            router.Set($"{OspfIfState}.10.0.0.{id}.0", GetRole(id));
            foreach (var peerId in routerIds.Where(other => other != id))
            {
                var staysTwoWay = GetRole(id) == OtherRouter && GetRole(peerId) == OtherRouter;
                router.AddOspf(id, $"10.0.0.{peerId}", peerId, staysTwoWay ? OspfTwoWay : OspfFull);
            }

            return router;
        }

        await AssertLinksAsync(
            [.. routerIds.Select(id => $"r{id}:e1--segment(r1:e1) ospf")],
            [.. routerIds.Select(CreateRouter)]
        );
    }

    [Fact]
    public async Task VLANs_from_one_port_to_several_peers_are_separate_links()
    {
        var hub = CreateOspfRouter("a", id: 1, peerId: 2, "e1.10", IfTypes.L2Vlan)
            .AddPort("e1")
            .AddPort("e1.20", IfTypes.L2Vlan)
            .AddAddress("e1.20", "10.0.1.1")
            .AddOspf(1, "10.0.1.3", 3);
        var b = CreateOspfRouter("b", id: 2, peerId: 1);
        var c = new FakeDevice("c").AddPort("e1").AddAddress("e1", "10.0.1.3").AddOspf(3, "10.0.1.1", 1);
        await AssertLinksAsync(["a:e1--b:e1 ospf", "a:e1--c:e1 ospf"], hub, b, c);
    }

    [Fact]
    public async Task A_cable_between_routers_needs_an_adjacency_or_an_include_pattern()
    {
        var (a, b) = CreateOspfPair(state: OspfExchangeStart);
        a.AddLldpNeighbor("e1", "b", "e1");
        b.AddLldpNeighbor("e1", "a", "e1");
        Device[] devices = [await a.ReadAsync(), await b.ReadAsync()];

        var topology = TopologyBuilder.Build(devices, PortRules.Default, known: []);
        Assert.Empty(topology.Links);
        Assert.Contains("no adjacency", Assert.Single(topology.Excluded).Reason);

        var withInclude = TopologyBuilder.Build(devices, new PortRules(Include: ["a:e1"], Exclude: []), known: []);
        Assert.Single(withInclude.Links);
    }

    [Theory]
    [InlineData("port1.0.1", "port1.0.2")]
    [InlineData("tg.2.1", "tg.2.2")]
    public async Task Physical_ports_with_dots_in_their_names_are_not_subinterfaces(string first, string second)
    {
        var a = new FakeDevice("a");
        var b = new FakeDevice("b");
        AddTwoCables(a, b, first, second);
        await AssertLinksAsync([$"a:{first}--b:{first} lldp", $"a:{second}--b:{second} lldp"], a, b);
    }

    [Theory]
    [InlineData("eth0", "swp1", false)]
    [InlineData("eth0", "eth1", true)]
    [InlineData("Gi0", "Gi0/0/0", false)]
    [InlineData("FastEthernet0", "GigabitEthernet1/0/1", false)]
    [InlineData("Gi0/0", "Gi0/1", true)]
    public async Task A_management_port_is_recognised_by_the_names_of_the_other_ports(
        string port,
        string otherPort,
        bool isDataPort
    )
    {
        var a = new FakeDevice("a").AddPort(port).AddPort(otherPort).AddLldpNeighbor(port, "b", "p1");
        var b = new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", port);
        await AssertLinksAsync(isDataPort ? [$"a:{port}--b:p1 lldp"] : [], a, b);
    }

    [Fact]
    public async Task Entities_that_contain_each_other_do_not_hang_the_reader()
    {
        const string AliasMappingIdentifier = Mib2 + ".47.1.3.2.1.2";
        const string ContainedIn = Mib2 + ".47.1.1.1.1.4";
        const string PhysicalClass = Mib2 + ".47.1.1.1.1.5";
        const int ModuleClass = 9;

        // Entity 1 is the port, and entity 2 is a module.
        var router = new FakeDevice("a").AddPort("e1");
        router
            .Set($"{AliasMappingIdentifier}.1.0", Oid.Parse($"{Mib2}.2.2.1.1.{router.GetIfIndex("e1")}"))
            .Set($"{ContainedIn}.1", 2)
            .Set($"{ContainedIn}.2", 1)
            .Set($"{PhysicalClass}.2", ModuleClass);

        // A fake device is read synchronously, so the timeout works only if the read has a thread of its own.
        var device = await Task.Run(router.ReadAsync).WaitAsync(TimeSpan.FromSeconds(60));

        Assert.Empty(device.Reading.Warnings);
    }

    /// <summary>Creates routers a and b, with the ids 1 and 2, which are OSPF neighbours of each other.</summary>
    private static (FakeDevice A, FakeDevice B) CreateOspfPair(
        string port = "e1",
        int type = IfTypes.Ethernet,
        int state = OspfFull
    )
    {
        var a = CreateOspfRouter("a", id: 1, peerId: 2, port, type, state);
        var b = CreateOspfRouter("b", id: 2, peerId: 1, port, type, state);
        return (a, b);
    }

    /// <summary>
    /// Creates a router with one OSPF neighbour. Each router's address in 10.0.0.0/24 ends with its id.
    /// </summary>
    private static FakeDevice CreateOspfRouter(
        string name,
        int id,
        int peerId,
        string port = "e1",
        int type = IfTypes.Ethernet,
        int state = OspfFull
    ) =>
        new FakeDevice(name)
            .AddPort(port, type)
            .AddAddress(port, $"10.0.0.{id}")
            .AddOspf(id, $"10.0.0.{peerId}", peerId, state);

    /// <summary>Adds two ports to devices a and b, and LLDP rows that join the ports with equal names.</summary>
    private static void AddTwoCables(FakeDevice a, FakeDevice b, string first = "e1", string second = "e2")
    {
        a.AddPort(first).AddPort(second).AddLldpNeighbor(first, "b", first).AddLldpNeighbor(second, "b", second);
        b.AddPort(first).AddPort(second).AddLldpNeighbor(first, "a", first).AddLldpNeighbor(second, "a", second);
    }

    private static async Task<Topology> AssertLinksAsync(string[] expected, params FakeDevice[] devices)
    {
        var readDevices = await Task.WhenAll(devices.Select(device => device.ReadAsync()));
        var topology = TopologyBuilder.Build(readDevices, PortRules.Default, known: []);
        Assert.Equal(expected, topology.Links.Select(link => $"{link.Cable.Name} {string.Join(' ', link.Protocols)}"));
        return topology;
    }
}
