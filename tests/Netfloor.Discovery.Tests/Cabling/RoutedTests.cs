using Netfloor.Snmp;

namespace Netfloor.Discovery.Tests.Cabling;

public class RoutedTests
{
    private const string Mib2 = "1.3.6.1.2.1";
    private const string Vendors = "1.3.6.1.4.1";

    [Theory]
    [InlineData("9.9.187.1.2.5.1.3.2.16.{far}")]
    [InlineData("30065.4.1.1.2.1.13.1.2.16.{far}")]
    [InlineData("2636.5.1.1.2.1.1.1.2.0.2.{own}.2.{far}")]
    [InlineData("6527.3.1.2.14.4.7.1.59.1.2.16.{far}")]
    [InlineData("2011.5.25.177.1.1.2.1.5.0.2.1.2.16.{far}")]
    public async Task A_BGP_session_over_IPv6_is_a_link_in_each_vendors_table(string cell)
    {
        FakeDevice Router(string name, string own, string far) =>
            new FakeDevice(name)
                .AddPort("e1")
                .AddPort("e2")
                .AddAddress("e2", own)
                .Set(
                    $"{Vendors}.{cell}"
                        .Replace("{own}", FakeDevice.ToOidArcs(own))
                        .Replace("{far}", FakeDevice.ToOidArcs(far)),
                    6
                );
        await AssertLinks(
            ["a:e2--b:e2 bgp"],
            Router("a", "2001:db8::1", "2001:db8::2"),
            Router("b", "2001:db8::2", "2001:db8::1")
        );
    }

    [Theory]
    [InlineData(Mib2 + ".191.1")]
    [InlineData(Vendors + ".2636.5.4.1.1")]
    public async Task OSPFv3_pairs_by_router_id_unless_two_links_fit(string root)
    {
        FakeDevice Router(string name, int own, int far, params int[] ports) =>
            ports.Aggregate(
                new FakeDevice(name).AddPort("e1").AddPort("e2").Set($"{root}.1.1.0", own),
                (device, port) => device.Set($"{root}.9.1.8.{port}.0.{far}", 8)
            );
        await AssertLinks(["a:e1--b:e2 ospf"], Router("a", 1, 2, 101), Router("b", 2, 1, 102));
        await AssertLinks([], Router("a", 1, 2, 101, 102), Router("b", 2, 1, 101, 102));
        await AssertLinks(
            ["a:e1--b:e1 lldp ospf", "a:e2--b:e2 lldp ospf"],
            Router("a", 1, 2, 101, 102).AddLldpNeighbor("e1", "b", "e1").AddLldpNeighbor("e2", "b", "e2"),
            Router("b", 2, 1, 101, 102).AddLldpNeighbor("e1", "a", "e1").AddLldpNeighbor("e2", "a", "e2")
        );
    }

    [Theory]
    [InlineData(Mib2 + ".138.1", 5, 2, 0, 10, true)]
    [InlineData(Vendors + ".9.10.118.1", 6, 2, 0, 10, true)]
    [InlineData(Vendors + ".9.10.118.1", 6, 2, 1, 10, false)]
    [InlineData(Mib2 + ".138.1", 5, 1, 2, 10, true)]
    [InlineData(Mib2 + ".138.1", 5, 2, 0, 16_777_215, false)]
    public async Task IS_IS_needs_both_directions_and_a_metric_that_is_not_drained(
        string root,
        int typeColumn,
        int type,
        int threeWay,
        int metric,
        bool works
    )
    {
        FakeDevice Router(string name, byte own, byte far) =>
            new FakeDevice(name)
                .AddPort("e1")
                .Set($"{root}.1.1.3.0", new byte[] { 0, 0, 0, 0, 0, own })
                .Set($"{root}.3.2.1.2.7", 101)
                .Set($"{root}.3.2.1.{typeColumn}.7", type)
                .Set($"{root}.6.1.1.2.7.1", 3)
                .Set($"{root}.6.1.1.6.7.1", new byte[] { 0, 0, 0, 0, 0, far });
        await AssertLinks(
            works ? ["a:e1--b:e1 isis"] : [],
            Router("a", 1, 2).Set($"{root}.6.1.1.3.7.1", threeWay).Set($"{root}.4.1.1.3.7.2", metric),
            Router("b", 2, 1)
        );
    }

    [Theory]
    [InlineData("Tunnel1", 131, "tunnel")]
    [InlineData("Vlan10", 53, "logical")]
    [InlineData("irb.10", 53, "logical")]
    [InlineData("fxp0.0", 53, "management")]
    public async Task An_adjacency_on_no_data_port_is_excluded(string port, int type, string reason)
    {
        var topology = await AssertLinks([], Ospf("a", 1, 2, port, type), Ospf("b", 2, 1, port, type));
        Assert.Contains(reason, Assert.Single(topology.Excluded).Reason);
    }

    [Fact]
    public async Task BGP_between_loopbacks_is_no_link_although_an_internal_port_holds_their_subnet()
    {
        static FakeDevice Router(string name, int own, int far) =>
            new FakeDevice(name)
                .AddPort("lo0", 24)
                .AddPort("bme0")
                .AddAddress("lo0", $"10.9.9.{own}", 32)
                .AddAddress("bme0", "10.0.0.4", 8)
                .Set($"{Mib2}.15.3.1.2.10.9.9.{far}", 6);
        Assert.Equal(2, (await AssertLinks([], Router("a", 1, 2), Router("b", 2, 1))).Excluded.Count);
    }

    [Fact]
    public async Task A_subnet_that_is_used_twice_joins_only_those_whose_ids_fit()
    {
        FakeDevice c = new FakeDevice("c").AddPort("e1").AddAddress("e1", "10.0.0.1").AddOspf(3, "10.0.0.2", 4),
            d = new FakeDevice("d").AddPort("e1").AddAddress("e1", "10.0.0.2").AddOspf(4, "10.0.0.1", 3);
        await AssertLinks(["a:e1--b:e1 ospf", "c:e1--d:e1 ospf"], Ospf("a", 1, 2), Ospf("b", 2, 1), c, d);
        await AssertLinks([], Ospf("a", 1, 2), d);
    }

    [Fact]
    public async Task An_adjacency_through_a_polled_switch_or_on_a_LAG_or_a_trunk_adds_no_link()
    {
        var through = new FakeDevice("s")
            .AddPort("e1")
            .AddPort("e2")
            .AddLldpNeighbor("e1", "a", "e1")
            .AddLldpNeighbor("e2", "b", "e1");
        await AssertLinks(
            ["a:e1--s:e1 lldp ospf", "b:e1--s:e2 lldp ospf"],
            Ospf("a", 1, 2).AddLldpNeighbor("e1", "s", "e1"),
            Ospf("b", 2, 1).AddLldpNeighbor("e1", "s", "e2"),
            through
        );

        static FakeDevice Cabled(FakeDevice device, string far) =>
            device.AddPort("e1").AddPort("e2").AddLldpNeighbor("e1", far, "e1").AddLldpNeighbor("e2", far, "e2");
        string[] both = ["a:e1--b:e1 lldp ospf", "a:e2--b:e2 lldp ospf"];
        FakeDevice a = Cabled(Ospf("a", 1, 2, "ae0", 161), "b"),
            b = Cabled(Ospf("b", 2, 1, "ae0", 161), "a");
        await AssertLinks(both, a, b);
        await AssertLinks(
            both,
            a.AddLagMember("e1", "ae0").AddLagMember("e2", "ae0"),
            b.AddLagMember("e1", "ae0").AddLagMember("e2", "ae0")
        );
        await AssertLinks(
            both[..1],
            Cabled(Ospf("a", 1, 2, "Vlan10", 53), "b"),
            Cabled(Ospf("b", 2, 1, "Vlan10", 53), "a")
        );
    }

    [Fact]
    public async Task Routers_that_stay_at_two_way_are_on_the_segment_and_VLANs_to_several_peers_are_not()
    {
        static FakeDevice Member(int own) =>
            Enumerable
                .Range(1, 4)
                .Where(far => far != own)
                .Aggregate(
                    new FakeDevice($"r{own}")
                        .AddPort("e1")
                        .AddAddress("e1", $"10.0.0.{own}")
                        .Set($"{Mib2}.14.7.1.12.10.0.0.{own}.0", own > 2 ? 7 : 4 + own),
                    (device, far) => device.AddOspf(own, $"10.0.0.{far}", far, state: own > 2 && far > 2 ? 4 : 8)
                );
        await AssertLinks(
            [.. Enumerable.Range(1, 4).Select(own => $"r{own}:e1--segment(r1:e1) ospf")],
            [.. Enumerable.Range(1, 4).Select(Member)]
        );

        var hub = Ospf("a", 1, 2, "e1.10", 135)
            .AddPort("e1")
            .AddPort("e1.20", 135)
            .AddAddress("e1.20", "10.0.1.1")
            .AddOspf(1, "10.0.1.3", 3);
        await AssertLinks(
            ["a:e1--b:e1 ospf", "a:e1--c:e1 ospf"],
            hub,
            Ospf("b", 2, 1),
            new FakeDevice("c").AddPort("e1").AddAddress("e1", "10.0.1.3").AddOspf(3, "10.0.1.1", 1)
        );
    }

    [Fact]
    public async Task A_cable_between_routers_needs_an_adjacency_or_the_users_word()
    {
        Device[] devices =
        [
            await Ospf("a", 1, 2, state: 5).AddLldpNeighbor("e1", "b", "e1").ReadAsync(),
            await Ospf("b", 2, 1, state: 5).AddLldpNeighbor("e1", "a", "e1").ReadAsync(),
        ];
        var (links, excluded) = TopologyBuilder.Build(devices, PortRules.Default, []);
        Assert.Equal((0, true), (links.Count, Assert.Single(excluded).Reason.Contains("no adjacency")));
        Assert.Single(TopologyBuilder.Build(devices, new PortRules(["a:e1"], []), []).Links);
    }

    [Theory]
    [InlineData("port1.0.1", "port1.0.2")]
    [InlineData("tg.2.1", "tg.2.2")]
    public async Task Ports_with_dots_in_their_names_are_not_units(string one, string other) =>
        await AssertLinks(
            [$"a:{one}--b:{one} lldp", $"a:{other}--b:{other} lldp"],
            new FakeDevice("a")
                .AddPort(one)
                .AddPort(other)
                .AddLldpNeighbor(one, "b", one)
                .AddLldpNeighbor(other, "b", other),
            new FakeDevice("b")
                .AddPort(one)
                .AddPort(other)
                .AddLldpNeighbor(one, "a", one)
                .AddLldpNeighbor(other, "a", other)
        );

    [Theory]
    [InlineData("eth0", "swp1", false)]
    [InlineData("eth0", "eth1", true)]
    [InlineData("Gi0", "Gi0/0/0", false)]
    [InlineData("FastEthernet0", "GigabitEthernet1/0/1", false)]
    [InlineData("Gi0/0", "Gi0/1", true)]
    public async Task A_management_port_is_told_by_the_ports_beside_it(string port, string beside, bool isData) =>
        await AssertLinks(
            isData ? [$"a:{port}--b:p1 lldp"] : [],
            new FakeDevice("a").AddPort(port).AddPort(beside).AddLldpNeighbor(port, "b", "p1"),
            new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", port)
        );

    [Fact]
    public async Task A_loop_of_parents_ends()
    {
        var device = new FakeDevice("a")
            .AddPort("e1")
            .Set($"{Mib2}.47.1.3.2.1.2.1.0", Oid.Parse($"{Mib2}.2.2.1.1.101"));
        device.Set($"{Mib2}.47.1.1.1.1.4.1", 2).Set($"{Mib2}.47.1.1.1.1.4.2", 1).Set($"{Mib2}.47.1.1.1.1.5.2", 9);
        Assert.Empty((await device.ReadAsync().WaitAsync(TimeSpan.FromSeconds(60))).Reading.Warnings);
    }

    private static FakeDevice Ospf(string name, int own, int far, string port = "e1", int type = 6, int state = 8) =>
        new FakeDevice(name)
            .AddPort(port, type)
            .AddAddress(port, $"10.0.0.{own}")
            .AddOspf(own, $"10.0.0.{far}", far, state);

    private static async Task<Topology> AssertLinks(string[] expected, params FakeDevice[] devices)
    {
        var topology = TopologyBuilder.Build(
            await Task.WhenAll(devices.Select(device => device.ReadAsync())),
            PortRules.Default,
            []
        );
        Assert.Equal(expected, topology.Links.Select(link => $"{link.Cable.Name} {string.Join(' ', link.Protocols)}"));
        return topology;
    }
}
