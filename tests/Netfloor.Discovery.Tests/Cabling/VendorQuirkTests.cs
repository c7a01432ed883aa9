using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Tests.Cabling;

/// <summary>Tests the rules of discovery that depend on a device's maker or operating system.</summary>
public class VendorQuirkTests
{
    private const string SysDescr = "1.3.6.1.2.1.1.1.0";
    private const string IfOperStatus = "1.3.6.1.2.1.2.2.1.8";
    private const string BgpIdentifier = "1.3.6.1.2.1.15.4.0";
    private const string BgpPeerState = "1.3.6.1.2.1.15.3.1.2";
    private const string CumulusPeerEntry = "1.3.6.1.4.1.40310.7.3.1.1";
    private const int Idle = 1;
    private const int Established = 6;
    private const int Dormant = 5;

    [Theory]
    [InlineData("Juniper Networks, Inc. ex4600", "em0", 0)]
    [InlineData("Juniper Networks, Inc. ex4600", "em1", 0)]
    [InlineData("Some switch", "em0", 0)]
    [InlineData("OpenBSD 7.5", "em0", 1)]
    [InlineData("Linux 6.8", "em1", 1)]
    [InlineData("Linux 6.8", "ztabcdef12", 0)]
    [InlineData("Linux 6.8", "tailscale0", 0)]
    [InlineData("Controller", "iLO", 0)]
    public async Task A_port_counts_by_its_name_and_operating_system(string description, string port, int linkCount)
    {
        var device = new FakeDevice("a").Set(SysDescr, description).AddPort(port).AddLldpNeighbor(port, "b", "p1");
        var neighbor = new FakeDevice("b").AddPort("p1").AddLldpNeighbor("p1", "a", port);

        var topology = await BuildAsync([device, neighbor]);

        Assert.Equal(linkCount, topology.Links.Count);
    }

    // A known link is checked by its ports' names while its device cannot be read, and must not be retired then.
    [Fact]
    public void The_name_em0_excludes_a_new_neighbour_but_not_a_known_link()
    {
        Assert.NotNull(PortRules.Default.ReasonToExclude([("a", PortClassifier.CreatePortFromName("em0"))]));
        Assert.Null(PortRules.Default.ReasonToExclude([("a", new Port(IfIndex: null, "em0"))]));
    }

    [Fact]
    public async Task A_BGP_peer_is_read_with_an_extra_arc_in_its_index()
    {
        var firewall = new FakeDevice("a").AddPort("p1").AddAddress("p1", "10.7.0.1", length: 30);
        var router = new FakeDevice("b").AddPort("p1").AddAddress("p1", "10.7.0.2", length: 30);
        firewall.Set($"{BgpPeerState}.10.7.0.2.3", Established);
        router.Set($"{BgpPeerState}.10.7.0.1", Established);

        var topology = await BuildAsync([firewall, router]);

        Assert.Equal("a:p1--b:p1", Assert.Single(topology.Links).Cable.Name);
    }

    [Theory]
    [InlineData(Established, Established, 2)]
    [InlineData(Established, Idle, 1)]
    [InlineData(Idle, Idle, 0)]
    public async Task A_cable_needs_its_unnumbered_BGP_session(int firstState, int secondState, int linkCount)
    {
        var leaf = CreateCumulusSwitch(number: 1, peerNumber: 2, firstState, secondState);
        var spine = CreateCumulusSwitch(number: 2, peerNumber: 1, firstState, secondState);

        var topology = await BuildAsync([leaf, spine]);

        Assert.Equal(linkCount, topology.Links.Count);
        Assert.All(topology.Links, link => Assert.Contains("bgp", link.Protocols));
    }

    [Fact]
    public async Task An_unnumbered_BGP_peer_keeps_its_key_when_it_fails()
    {
        var before = await CreateCumulusSwitch(number: 1, peerNumber: 2, Established).ReadAsync();
        var after = await CreateCumulusSwitch(number: 1, peerNumber: 2, Idle).ReadAsync();

        Assert.Equal(Assert.Single(before.Reading.Routing.Peers).Key, Assert.Single(after.Reading.Routing.Peers).Key);
    }

    [Theory]
    [InlineData(23, PortStatus.Up)]
    [InlineData(6, PortStatus.Down)]
    public async Task A_dormant_port_is_down_unless_it_runs_PPP(int ifType, PortStatus expected)
    {
        var fake = new FakeDevice("a").AddPort("wan", ifType);
        fake.Set($"{IfOperStatus}.{fake.GetIfIndex("wan")}", Dormant);

        var port = (await fake.ReadAsync()).Reading.Ports.Named("wan");
        var poll = await new PortPoller(fake.View, TimeProvider.System).PollAsync([port], CancellationToken.None);

        Assert.Equal(expected, port.Status);
        Assert.Equal(expected, poll.Ports["wan"].Status);
    }

    private static async Task<Topology> BuildAsync(FakeDevice[] fakes)
    {
        var devices = await Task.WhenAll(fakes.Select(fake => fake.ReadAsync()));
        return TopologyBuilder.Build(devices, PortRules.Default, known: []);
    }

    /// <summary>Creates a switch with one cable to its peer for each session state.</summary>
    private static FakeDevice CreateCumulusSwitch(byte number, byte peerNumber, params int[] states)
    {
        var device = new FakeDevice($"sw{number}").Set(BgpIdentifier, new byte[] { 10, 0, 0, number });
        foreach (var (position, state) in states.Index())
        {
            var port = $"swp{position + 1}";
            device.AddPort(port).AddLldpNeighbor(port, $"sw{peerNumber}", port);
            var index = $"254.0.0.0.0.{device.GetIfIndex(port)}";
            byte[] peerId = state == Established ? [10, 0, 0, peerNumber] : [0, 0, 0, 0];
            device.Set($"{CumulusPeerEntry}.1.{index}", peerId);
            device.Set($"{CumulusPeerEntry}.2.{index}", state);
            device.Set($"{CumulusPeerEntry}.25.{index}", port);
        }

        return device;
    }
}
