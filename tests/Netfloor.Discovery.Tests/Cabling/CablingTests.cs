namespace Netfloor.Discovery.Tests.Cabling;

public class CablingTests
{
    [Theory]
    [InlineData("Management1", 6, "management port")]
    [InlineData("MgmtEth0/RP0/CPU0/0", 6, "management port")]
    [InlineData("fxp0.0", 53, "management port")]
    [InlineData("Tu0", 131, "tunnel")]
    [InlineData("gr-0/0/0.1", 53, "tunnel")]
    [InlineData("Vlan10", 53, "logical interface")]
    public async Task A_port_that_is_no_cable_is_excluded_with_the_reason_unless_it_is_included(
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
        var topology = await Build(devices);
        Assert.Empty(topology.Links);
        Assert.Contains(reason, Assert.Single(topology.Excluded).Reason);
        Assert.Single((await Build(devices, new PortRules([$"A:{port[..2]}*"], []))).Links);
    }

    [Fact]
    public async Task A_pattern_excludes_a_port() =>
        Assert.Contains(
            "pattern 'eth?'",
            Assert
                .Single(
                    (
                        await Build(
                            [
                                new FakeDevice("a").AddPort("eth0").AddLldpNeighbor("eth0", "b", "p1"),
                                new FakeDevice("b").AddPort("p1"),
                            ],
                            new PortRules([], ["eth?"])
                        )
                    ).Excluded
                )
                .Reason
        );

    [Fact]
    public Task One_cable_is_one_link_under_two_protocols_two_spellings_and_repeated_rows() =>
        AssertLinks(
            ["a:Gi0/1--b.example.net:Gi0/2"],
            new FakeDevice("a")
                .AddPort("Gi0/1")
                .AddLldpNeighbor("Gi0/1", "b.example.net", "Gi0/2")
                .AddLldpNeighbor("Gi0/1", "b.example.net", "Gi0/2", timeMark: 9)
                .AddCdpNeighbor("Gi0/1", "b(FOX123)", "GigabitEthernet0/2"),
            new FakeDevice("b.example.net")
                .AddPort("Gi0/2")
                .AddCdpNeighbor("Gi0/2", "A.example.net", "GigabitEthernet0/1")
        );

    [Fact]
    public Task Two_ends_that_disagree_about_the_ports_still_make_one_link() =>
        AssertLinks(
            ["a:p2--b:p2"],
            new FakeDevice("a").AddPort("p1").AddPort("p2").AddLldpNeighbor("p1", "b", "p2"),
            new FakeDevice("b").AddPort("p1").AddPort("p2").AddLldpNeighbor("p1", "a", "p2")
        );

    [Fact]
    public Task Units_of_one_port_are_one_cable() =>
        AssertLinks(
            ["a:Gi1.10--b:Gi1.10"],
            new FakeDevice("a")
                .AddPort("Gi1")
                .AddPort("Gi1.10", 135)
                .AddPort("Gi1.20", 135)
                .AddCdpNeighbor("Gi1.10", "b", "Gi1.10")
                .AddCdpNeighbor("Gi1.20", "b", "Gi1.20"),
            new FakeDevice("b").AddPort("Gi1").AddPort("Gi1.10", 135).AddPort("Gi1.20", 135)
        );

    [Fact]
    public async Task A_LAG_counts_as_its_members_once()
    {
        var topology = await Build([
            new FakeDevice("a")
                .AddPort("p1")
                .AddPort("p2")
                .AddPort("ae0", 161)
                .AddLagMember("p1", "ae0")
                .AddLagMember("p2", "ae0")
                .AddLldpNeighbor("p1", "b", "p1")
                .AddLldpNeighbor("p2", "b", "p2")
                .AddLldpNeighbor("ae0", "b", "Po1"),
            new FakeDevice("b").AddPort("p1").AddPort("p2").AddPort("Po1", 53),
        ]);
        Assert.Equal(
            [("a:p1--b:p1", "a:ae0"), ("a:p2--b:p2", "a:ae0")],
            topology.Links.Select(link => (link.Cable.Name, link.Bundle))
        );
    }

    [Fact]
    public Task CDP_that_crosses_a_switch_is_no_second_link() =>
        AssertLinks(
            ["a:p1--s:p1", "b:p1--s:p2"],
            new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "s", "p1").AddCdpNeighbor("p1", "b", "p1"),
            new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "s", "p2").AddCdpNeighbor("p1", "a", "p1"),
            new FakeDevice("s").AddPort("p1").AddPort("p2")
        );

    [Fact]
    public async Task Several_neighbours_on_a_port_are_one_segment_which_outlasts_a_member()
    {
        FakeDevice[] others =
        [
            new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "c", "p1"),
            new FakeDevice("c").AddPort("p1"),
        ];
        var whole = await Build([
            new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "b", "p1").AddLldpNeighbor("p1", "c", "p1"),
            .. others.Select(device => device.AddLldpNeighbor("p1", "a", "p1")),
        ]);
        Assert.Equal(
            ["a:p1--segment(a:p1)", "b:p1--segment(a:p1)", "c:p1--segment(a:p1)"],
            whole.Links.Select(link => link.Cable.Name)
        );
        var later = await Build(
            [new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "c", "p1"), new FakeDevice("c").AddPort("p1")],
            known: whole.Links.Select(link => link.Cable)
        );
        Assert.Equal(whole.Links.Skip(1).Select(link => link.Cable), later.Links.Select(link => link.Cable));
    }

    [Fact]
    public Task A_stale_row_after_recabling_makes_no_segment() =>
        AssertLinks(
            ["a:p1--c:p1"],
            new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", "b", "p1").AddLldpNeighbor("p1", "c", "p1"),
            new FakeDevice("b").AddPort("p1", up: false),
            new FakeDevice("c").AddPort("p1").AddLldpNeighbor("p1", "a", "p1")
        );

    [Theory]
    [InlineData("r1.east", "another chassis")]
    [InlineData("r1.west", "id-other")]
    [InlineData("r", "id-other")]
    public async Task A_namesake_is_no_link_until_an_alias_says_so(string heardName, string heardChassis)
    {
        Device[] devices =
        [
            await new FakeDevice("a").AddPort("p1").AddLldpNeighbor("p1", heardName, "p1", heardChassis).ReadAsync(),
            await new FakeDevice("r1.east").AddPort("p1").ReadAsync(),
        ];
        Assert.Empty(TopologyBuilder.Build(devices, PortRules.Default, []).Links);
        Assert.Single(
            TopologyBuilder
                .Build([devices[0], devices[1] with { Aliases = [heardChassis] }], PortRules.Default, [])
                .Links
        );
    }

    [Fact]
    public async Task A_port_number_that_reads_two_ways_is_left_to_the_far_end()
    {
        var a = new FakeDevice("a")
            .Set("1.3.6.1.2.1.31.1.1.1.1.1", "p1")
            .Set("1.3.6.1.2.1.31.1.1.1.1.2", "p2")
            .Set("1.3.6.1.2.1.17.1.4.1.2.1", 2)
            .Set("1.0.8802.1.1.2.1.4.1.1.7.0.1.1", "p1")
            .Set("1.0.8802.1.1.2.1.4.1.1.9.0.1.1", "b");
        await AssertLinks([], a, new FakeDevice("b").AddPort("p1"));
        await AssertLinks(["a:p2--b:p1"], a, new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", "p2"));
    }

    [Fact]
    public async Task The_MikroTik_table_serves_alone_where_there_is_no_LLDP_table()
    {
        var device = await new FakeDevice("a")
            .AddPort("ether1")
            .Set("1.3.6.1.4.1.14988.1.1.11.1.1.6.1", "b")
            .Set("1.3.6.1.4.1.14988.1.1.11.1.1.8.1", 101)
            .ReadAsync();
        Assert.Equal(
            [("mndp", "ether1", "b")],
            device.Reading.Neighbors.Select(row => (row.Protocol, row.LocalPort.Name, row.RemoteName))
        );
    }

    private static async Task<Topology> Build(
        FakeDevice[] devices,
        PortRules rules = null,
        IEnumerable<Cable> known = null
    ) =>
        TopologyBuilder.Build(
            await Task.WhenAll(devices.Select(device => device.ReadAsync())),
            rules ?? PortRules.Default,
            known ?? []
        );

    private static async Task AssertLinks(string[] expected, params FakeDevice[] devices) =>
        Assert.Equal(expected, (await Build(devices)).Links.Select(link => link.Cable.Name));
}
