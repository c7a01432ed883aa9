using Netfloor.Discovery.Routing;

namespace Netfloor.Discovery.Tests.Cabling;

/// <summary>Tests which way through switches is found for a routing adjacency.</summary>
/// <remarks>
/// A device's port towards device X is called toX. A switched adjacency is written as its two interfaces, and then its
/// links as the pairs of their devices. Every router's address in 10.0.0.0/24 ends with its number.
/// </remarks>
public class SwitchedAdjacencyTests
{
    private const string Mib2 = "1.3.6.1.2.1";
    private const string Vlan = "Vlan10";
    private const int BgpEstablished = 6;
    private const int OspfTwoWay = 4;
    private const int OspfFull = 8;

    private readonly Dictionary<string, FakeDevice> _devices = [];

    [Fact]
    public async Task A_switch_that_carries_no_adjacency_joins_no_routers()
    {
        Connect("r1-r2", "r2-r3", "r1-s", "r2-s", "r3-s");
        RunOspf(("r1", "tor2"), ("r2", "tor1"));
        Get("r2").AddAddress("tor3", "10.0.1.2").AddOspf(2, "10.0.1.3", 3);
        Get("r3").AddAddress("tor2", "10.0.1.3").AddOspf(3, "10.0.1.2", 2);

        var topology = await BuildAsync();

        Assert.Equal(5, topology.Links.Count);
        Assert.Empty(topology.SwitchedAdjacencies);
        Assert.Equal(["r1", "r2", "r3"], topology.Routers.Keys.Order());
    }

    [Fact]
    public async Task Every_two_routers_of_a_LAN_have_an_adjacency_even_in_the_two_way_state()
    {
        const int OtherRouter = 7;
        Connect("r1-s", "r2-s", "r3-t", "r4-t", "s-t");
        RunOspf(("r1", "tos"), ("r2", "tos"), ("r3", "tot"), ("r4", "tot"));
        Get("r2").Set($"{Mib2}.14.7.1.12.10.0.0.2.0", OtherRouter).AddOspf(2, "10.0.0.4", 4, OspfTwoWay);
        Get("r4").Set($"{Mib2}.14.7.1.12.10.0.0.4.0", OtherRouter).AddOspf(4, "10.0.0.2", 2, OspfTwoWay);
        Get("r1").Set($"{Mib2}.14.7.1.3.10.0.0.1.0", new byte[] { 0, 0, 0, 5 });

        var topology = await BuildAsync();

        Assert.Equal(
            [
                "r1:tos r2:tos r1-s r2-s",
                "r1:tos r3:tot r1-s s-t r3-t",
                "r1:tos r4:tot r1-s s-t r4-t",
                "r2:tos r3:tot r2-s s-t r3-t",
                "r2:tos r4:tot r2-s s-t r4-t",
                "r3:tot r4:tot r3-t r4-t",
            ],
            Describe(topology)
        );
        Assert.All(topology.SwitchedAdjacencies, adjacency => Assert.Null(adjacency.Ambiguity));
        var first = topology.SwitchedAdjacencies[0];
        Assert.Equal([new DiscoveredArea("ospf", 5)], first.Areas);
        Assert.Equal(["ospf tos 1.1.1.2 10.0.0.2"], first.First.PeerKeys);
        Assert.Equal(["ospf tos 1.1.1.1 10.0.0.1"], first.Second.PeerKeys);
    }

    [Fact]
    public async Task A_trunk_that_has_lost_the_VLAN_carries_no_adjacency()
    {
        Connect("r1-s", "r2-s", "r3-t", "r4-t", "s-t");
        RunOspf(("r1", "tos"), ("r2", "tos"));
        RunOspf(("r3", "tot"), ("r4", "tot"));

        Assert.Equal(["r1:tos r2:tos r1-s r2-s", "r3:tot r4:tot r3-t r4-t"], Describe(await BuildAsync()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_VLAN_adjacency_does_not_vouch_for_a_cable_if_a_switch_could_carry_it(bool wasRouted)
    {
        Connect("r1-r2", "r1-s", "r2-s");
        RunOspf(("r1", Vlan), ("r2", Vlan));
        var cable = new Cable(new LinkEnd("r1", "tor2"), new LinkEnd("r2", "tor1"));

        var topology = await BuildAsync(known: new KnownCable(cable, IsMutual: true, wasRouted));

        Assert.Equal(["r1:Vlan10 r2:Vlan10 r1-s r2-s"], Describe(topology));
        Assert.Contains(cable.Name, topology.SwitchedAdjacencies[0].Ambiguity);
        Assert.DoesNotContain(topology.Links, link => link.Cable == cable);
        Assert.Contains("discovery.include", topology.Excluded.Single(link => link.Link.Cable == cable).Reason);
    }

    [Fact]
    public async Task An_included_cable_takes_the_VLAN_adjacency_from_the_switch()
    {
        Connect("r1-r2", "r1-s", "r2-s");
        RunOspf(("r1", Vlan), ("r2", Vlan));

        var topology = await BuildAsync(new PortRules(Include: ["r1:tor2"], Exclude: []));

        Assert.Empty(topology.SwitchedAdjacencies);
        Assert.Equal(2, topology.Links.Single(link => link.Cable.Name == "r1:tor2--r2:tor1").PeerRows.Count);
    }

    [Theory]
    [InlineData("a routed port")]
    [InlineData("a host")]
    [InlineData("a router")]
    [InlineData("a BGP router without peers")]
    public async Task A_VLAN_adjacency_keeps_its_cable_if_the_other_way_cannot_carry_it(string obstacle)
    {
        const int NotForwarding = 2;
        Connect("r1-r2", "r1-s", "r2-s");
        RunOspf(("r1", Vlan), ("r2", Vlan));
        _ = obstacle switch
        {
            "a routed port" => Get("r1").AddAddress("tos", "10.9.0.1"),
            "a host" => Get("s").Set($"{Mib2}.4.1.0", NotForwarding),
            "a router" => Get("s").AddOspf(9),
            _ => Get("s").Set($"{Mib2}.15.4.0", new byte[] { 1, 1, 1, 9 }),
        };

        var topology = await BuildAsync();

        Assert.Empty(topology.SwitchedAdjacencies);
        Assert.Single(topology.Links.Single(link => link.Cable.Name == "r1:tor2--r2:tor1").Areas);
    }

    [Fact]
    public async Task An_adjacency_with_one_end_on_a_routed_port_does_not_vouch_for_another_cable()
    {
        Connect("r1-r2", "r1-s", "r2-s");
        RunOspf(("r1", Vlan), ("r2", "tos"));

        var topology = await BuildAsync();

        Assert.Equal(["r1:Vlan10 r2:tos r1-s r2-s"], Describe(topology));
        Assert.Null(topology.SwitchedAdjacencies[0].Ambiguity);
        Assert.Equal(2, topology.Links.Count);
    }

    [Fact]
    public async Task Of_the_two_ways_round_a_ring_of_switches_only_the_longer_counts()
    {
        Connect("r1-s", "r2-t", "s-t", "s-u", "t-u", "u-v");
        RunOspf(("r1", "tos"), ("r2", "tot"));

        var topology = await BuildAsync();

        Assert.Equal(["r1:tos r2:tot r1-s s-u t-u r2-t"], Describe(topology));
        Assert.Contains("through s, u, t", topology.SwitchedAdjacencies[0].Ambiguity);
    }

    [Fact]
    public async Task A_full_mesh_of_switches_gives_one_way_without_a_search_of_all()
    {
        var switches = Enumerable.Range(10, 20).Select(number => $"s{number}").ToList();
        Connect([.. switches.SelectMany((one, i) => switches.Take(i).Select(other => $"{other}-{one}"))]);
        Connect("r1-s10", "r2-s11");
        RunOspf(("r1", "tos10"), ("r2", "tos11"));

        var adjacency = Assert.Single((await BuildAsync()).SwitchedAdjacencies);

        Assert.NotNull(adjacency.Ambiguity);
        var devices = adjacency.Links.SelectMany(cable => cable.Ports).CountBy(port => port.Device);
        Assert.All(devices, device => Assert.Equal(device.Key.StartsWith('r') ? 1 : 2, device.Value));
    }

    [Theory]
    [InlineData(true, "r1:tos r2:tot r1-s s-t s-t r2-t")]
    [InlineData(false, "r1:tos r2:tot r1-s s-t r2-t")]
    public async Task Parallel_cables_are_one_way_only_in_a_LAG(bool isLag, string expected)
    {
        Connect("r1-s", "r2-t", "s-t");
        Get("s").AddPort("second").AddLldpNeighbor("second", "t", "second");
        Get("t").AddPort("second").AddLldpNeighbor("second", "s", "second");
        if (isLag)
        {
            Get("t").AddPort("Po1", IfTypes.Lag).AddLagMember("tos", "Po1").AddLagMember("second", "Po1");
        }

        RunOspf(("r1", "tos"), ("r2", "tot"));

        var topology = await BuildAsync();

        Assert.Equal([expected], Describe(topology));
        Assert.Equal(isLag, topology.SwitchedAdjacencies[0].Ambiguity is null);
    }

    [Fact]
    public async Task A_LAG_to_two_switches_is_one_way_through_both()
    {
        Connect("r1-s", "r1-t", "r2-t", "s-t");
        Get("r1").AddPort("ae0", IfTypes.Lag).AddLagMember("tos", "ae0").AddLagMember("tot", "ae0");
        RunOspf(("r1", "ae0"), ("r2", "tot"));

        var topology = await BuildAsync();

        Assert.Equal(["r1:ae0 r2:tot r1-s r1-t s-t r2-t"], Describe(topology));
        Assert.Null(topology.SwitchedAdjacencies[0].Ambiguity);
    }

    [Fact]
    public async Task A_BGP_session_through_a_switch_makes_a_router_of_a_peer_that_serves_no_BGP_table()
    {
        Connect("r1-s", "r2-s");
        Get("r1")
            .AddAddress("tos", "10.0.0.1")
            .Set($"{Mib2}.15.3.1.2.10.0.0.2", BgpEstablished)
            .Set($"{Mib2}.15.3.1.9.10.0.0.2", 65002);
        Get("r2").AddAddress("tos", "10.0.0.2");

        var topology = await BuildAsync();

        Assert.Equal(["r1:tos r2:tos r1-s r2-s"], Describe(topology));
        var adjacency = topology.SwitchedAdjacencies[0];
        Assert.Equal([DiscoveredArea.Bgp], adjacency.Areas);
        Assert.Equal(["bgp tos 10.0.0.2"], adjacency.First.PeerKeys);
        Assert.Empty(adjacency.Second.PeerKeys);
        Assert.Equal(65002u, topology.Routers["r2"].Asn);
        Assert.Empty(topology.Routers["r2"].OtherAddresses);
    }

    [Fact]
    public async Task A_router_that_only_bridges_an_adjacency_is_not_joined_to_its_ends_unless_included()
    {
        Connect("r1-r3", "r2-r3");
        RunOspf(("r1", "tor3"), ("r2", "tor3"));
        Get("r3").AddOspf(3);

        var topology = await BuildAsync();
        var withInclude = await BuildAsync(new PortRules(Include: ["tor3"], Exclude: []));

        Assert.Empty(topology.Links);
        Assert.Empty(topology.SwitchedAdjacencies);
        Assert.Equal([1, 1], withInclude.Links.Select(link => link.Areas.Count));
    }

    private static IEnumerable<string> Describe(Topology topology) =>
        topology.SwitchedAdjacencies.Select(adjacency =>
        {
            var links = adjacency.Links.Select(cable => $"{cable.From.Device}-{cable.To.Device}");
            return $"{adjacency.First.Interface} {adjacency.Second.Interface} {string.Join(' ', links)}";
        });

    private static int GetNumber(string router) => router[^1] - '0';

    private FakeDevice Get(string name)
    {
        _devices.TryAdd(name, new FakeDevice(name));
        return _devices[name];
    }

    /// <summary>Adds cables that LLDP shows from both ends. Each is written as its two devices, as in a-b.</summary>
    private void Connect(params string[] cables)
    {
        foreach (var ends in cables.Select(cable => cable.Split('-')))
        {
            Get(ends[0]).AddPort($"to{ends[1]}").AddLldpNeighbor($"to{ends[1]}", ends[1], $"to{ends[0]}");
            Get(ends[1]).AddPort($"to{ends[0]}").AddLldpNeighbor($"to{ends[0]}", ends[0], $"to{ends[1]}");
        }
    }

    /// <summary>Gives each two of these routers a full adjacency on the given interfaces.</summary>
    private void RunOspf(params (string Router, string Port)[] members)
    {
        foreach (var (name, port) in members)
        {
            var router = port == Vlan ? Get(name).AddPort(Vlan, IfTypes.Virtual) : Get(name);
            router.AddAddress(port, $"10.0.0.{GetNumber(name)}");
            foreach (var peer in members.Where(other => other.Router != name).Select(other => GetNumber(other.Router)))
            {
                router.AddOspf(GetNumber(name), $"10.0.0.{peer}", peer, OspfFull);
            }
        }
    }

    private async Task<Topology> BuildAsync(PortRules rules = null, params KnownCable[] known)
    {
        var devices = await Task.WhenAll(_devices.Values.Select(device => device.ReadAsync()));
        return TopologyBuilder.Rebuild(devices, rules ?? PortRules.Default, known, awaitsDevices: false);
    }
}
