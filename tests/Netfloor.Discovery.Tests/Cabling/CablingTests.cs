namespace Netfloor.Discovery.Tests.Cabling;

/// <summary>Tests which links are built from the LLDP and CDP tables of fake devices.</summary>
/// <remarks>A neighbour is added as the local port, the neighbour's name and the neighbour's port.</remarks>
public class CablingTests
{
    [Theory]
    [InlineData("Management1", IfTypes.Ethernet, "management port")]
    [InlineData("MgmtEth0/RP0/CPU0/0", IfTypes.Ethernet, "management port")]
    [InlineData("fxp0.0", IfTypes.Virtual, "management port")]
    [InlineData("Tu0", IfTypes.Tunnel, "tunnel")]
    [InlineData("gr-0/0/0.1", IfTypes.Virtual, "tunnel")]
    [InlineData("Vlan10", IfTypes.Virtual, "logical interface")]
    public async Task A_port_that_is_not_a_data_port_is_excluded_with_the_reason_unless_it_is_included(
        string port,
        int type,
        string reason
    )
    {
        FakeDevice[] devices =
        [
            new FakeDevice("a").AddPort(port, type).AddLldpNeighbor(port, "b", "p1"),
            new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", port),
        ];
        var topology = await BuildAsync(devices);
        Assert.Empty(topology.Links);
        Assert.Contains(reason, Assert.Single(topology.Excluded).Reason);

        var withInclude = await BuildAsync(devices, new PortRules(Include: [$"A:{port[..2]}*"], Exclude: []));
        Assert.Single(withInclude.Links);
    }

    [Fact]
    public async Task A_pattern_excludes_a_port()
    {
        var a = new FakeDevice("a").AddPort("eth0").AddLldpNeighbor("eth0", "b", "p1");
        var b = new FakeDevice("b").AddPort("p1");
        var topology = await BuildAsync([a, b], new PortRules(Include: [], Exclude: ["eth?"]));
        Assert.Contains("pattern 'eth?'", Assert.Single(topology.Excluded).Reason);
    }

    [Fact]
    public async Task One_cable_is_one_link_despite_two_protocols_two_spellings_and_repeated_rows()
    {
        var a = new FakeDevice("a")
            .AddPort("Gi0/1")
            .AddLldpNeighbor("Gi0/1", "b.example.net", "Gi0/2")
            .AddLldpNeighbor("Gi0/1", "b.example.net", "Gi0/2", timeMark: 9)
            .AddCdpNeighbor("Gi0/1", "b(FOX123)", "GigabitEthernet0/2");
        var b = new FakeDevice("b.example.net")
            .AddPort("Gi0/2")
            .AddCdpNeighbor("Gi0/2", "A.example.net", "GigabitEthernet0/1");
        await AssertLinksAsync(["a:Gi0/1--b.example.net:Gi0/2"], a, b);
    }

    [Fact]
    public async Task Two_ends_that_disagree_about_the_ports_still_make_one_link()
    {
        var a = new FakeDevice("a").AddPort("p1").AddPort("p2").AddLldpNeighbor("p1", "b", "p2");
        var b = new FakeDevice("b").AddPort("p1").AddPort("p2").AddLldpNeighbor("p1", "a", "p2");
        await AssertLinksAsync(["a:p2--b:p2"], a, b);
    }

    [Fact]
    public async Task Subinterfaces_of_one_port_are_one_cable()
    {
        static FakeDevice CreateDevice(string name) =>
            new FakeDevice(name).AddPort("Gi1").AddPort("Gi1.10", IfTypes.L2Vlan).AddPort("Gi1.20", IfTypes.L2Vlan);

        var a = CreateDevice("a").AddCdpNeighbor("Gi1.10", "b", "Gi1.10").AddCdpNeighbor("Gi1.20", "b", "Gi1.20");
        await AssertLinksAsync(["a:Gi1.10--b:Gi1.10"], a, CreateDevice("b"));
    }

    [Fact]
    public async Task A_LAG_counts_as_its_members_once()
    {
        var a = new FakeDevice("a")
            .AddPort("p1")
            .AddPort("p2")
            .AddPort("ae0", IfTypes.Lag)
            .AddLagMember("p1", "ae0")
            .AddLagMember("p2", "ae0")
            .AddLldpNeighbor("p1", "b", "p1")
            .AddLldpNeighbor("p2", "b", "p2")
            .AddLldpNeighbor("ae0", "b", "Po1");
        var b = new FakeDevice("b").AddPort("p1").AddPort("p2").AddPort("Po1", IfTypes.Virtual);
        var topology = await BuildAsync([a, b]);
        Assert.Equal(
            [("a:p1--b:p1", "a:ae0"), ("a:p2--b:p2", "a:ae0")],
            topology.Links.Select(link => (link.Cable.Name, link.Bundle))
        );
    }

    [Fact]
    public async Task CDP_that_crosses_a_switch_makes_no_second_link()
    {
        var a = new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "s", "p1").AddCdpNeighbor("p1", "b", "p1");
        var b = new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "s", "p2").AddCdpNeighbor("p1", "a", "p1");
        var ethernetSwitch = new FakeDevice("s").AddPort("p1").AddPort("p2");
        await AssertLinksAsync(["a:p1--s:p1", "b:p1--s:p2"], a, b, ethernetSwitch);
    }

    [Fact]
    public async Task Several_neighbours_on_a_port_form_one_segment_which_remains_when_a_member_leaves()
    {
        var a = new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "b", "p1").AddLldpNeighbor("p1", "c", "p1");
        var b = new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "c", "p1").AddLldpNeighbor("p1", "a", "p1");
        var c = new FakeDevice("c").AddPort("p1").AddLldpNeighbor("p1", "a", "p1");
        var withAllMembers = await BuildAsync([a, b, c]);
        var cables = withAllMembers.Links.Select(link => link.Cable).ToList();
        Assert.Equal(
            ["a:p1--segment(a:p1)", "b:p1--segment(a:p1)", "c:p1--segment(a:p1)"],
            cables.Select(cable => cable.Name)
        );

        var laterB = new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "c", "p1");
        var laterC = new FakeDevice("c").AddPort("p1");
        var withoutA = await BuildAsync([laterB, laterC], known: cables);
        Assert.Equal(cables.Skip(1), withoutA.Links.Select(link => link.Cable));
    }

    [Fact]
    public async Task A_stale_row_after_recabling_makes_no_segment()
    {
        var a = new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "b", "p1").AddLldpNeighbor("p1", "c", "p1");
        var b = new FakeDevice("b").AddPort("p1", up: false);
        var c = new FakeDevice("c").AddPort("p1").AddLldpNeighbor("p1", "a", "p1");
        await AssertLinksAsync(["a:p1--c:p1"], a, b, c);
    }

    [Theory]
    [InlineData("r1.east", "another chassis")]
    [InlineData("r1.west", "id-other")]
    [InlineData("r", "id-other")]
    public async Task A_neighbour_with_a_similar_name_but_another_chassis_id_needs_an_alias(
        string advertisedName,
        string advertisedChassis
    )
    {
        var a = await new FakeDevice("a")
            .AddPort("p1")
            .AddLldpNeighbor("p1", advertisedName, "p1", advertisedChassis)
            .ReadAsync();
        var r1 = await new FakeDevice("r1.east").AddPort("p1").ReadAsync();
        Assert.Empty(TopologyBuilder.Build([a, r1], PortRules.Default, known: []).Links);

        var r1WithAlias = r1 with { Aliases = [advertisedChassis] };
        Assert.Single(TopologyBuilder.Build([a, r1WithAlias], PortRules.Default, known: []).Links);
    }

    [Fact]
    public async Task An_ambiguous_LLDP_port_number_is_resolved_only_by_the_far_end()
    {
        const string IfName = "1.3.6.1.2.1.31.1.1.1.1";
        const string BridgePortIfIndex = "1.3.6.1.2.1.17.1.4.1.2";
        const string LldpRemPortId = "1.0.8802.1.1.2.1.4.1.1.7";
        const string LldpRemSysName = "1.0.8802.1.1.2.1.4.1.1.9";

        // The neighbour is on LLDP port 1, which is p1 as an ifIndex, but p2 as a bridge port.
        var a = new FakeDevice("a")
            .Set($"{IfName}.1", "p1")
            .Set($"{IfName}.2", "p2")
            .Set($"{BridgePortIfIndex}.1", 2)
            .Set($"{LldpRemPortId}.0.1.1", "p1")
            .Set($"{LldpRemSysName}.0.1.1", "b");
        await AssertLinksAsync([], a, new FakeDevice("b").AddPort("p1"));
        await AssertLinksAsync(["a:p2--b:p1"], a, new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", "p2"));
    }

    [Fact]
    public async Task The_MikroTik_table_is_used_alone_where_there_is_no_LLDP_table()
    {
        const string NeighborIdentity = "1.3.6.1.4.1.14988.1.1.11.1.1.6";
        const string NeighborInterfaceId = "1.3.6.1.4.1.14988.1.1.11.1.1.8";
        var router = new FakeDevice("a").AddPort("ether1");
        router.Set($"{NeighborIdentity}.1", "b").Set($"{NeighborInterfaceId}.1", router.GetIfIndex("ether1"));

        var device = await router.ReadAsync();

        Assert.Equal(
            [("mndp", "ether1", "b")],
            device.Reading.Neighbors.Select(neighbor =>
                (neighbor.Protocol, neighbor.LocalPort.Name, neighbor.RemoteName)
            )
        );
    }

    private static async Task<Topology> BuildAsync(
        FakeDevice[] devices,
        PortRules rules = null,
        IEnumerable<Cable> known = null
    )
    {
        var readDevices = await Task.WhenAll(devices.Select(device => device.ReadAsync()));
        return TopologyBuilder.Build(readDevices, rules ?? PortRules.Default, known ?? []);
    }

    private static async Task AssertLinksAsync(string[] expectedNames, params FakeDevice[] devices)
    {
        var topology = await BuildAsync(devices);
        Assert.Equal(expectedNames, topology.Links.Select(link => link.Cable.Name));
    }
}
