using Netfloor.Discovery.Tests.Cabling;

namespace Netfloor.Discovery.Tests.Routing;

/// <summary>Tests how a router's AS number and its addresses are found.</summary>
public class RouterTests
{
    private const string Bgp = "1.3.6.1.2.1.15";
    private const string Enterprises = "1.3.6.1.4.1";
    private const string OspfIfAreaId = "1.3.6.1.2.1.14.7.1.3";
    private const int Established = 6;
    private const int Active = 3;
    private const int AsTrans = 23456;

    [Theory]
    [InlineData(65001, 65001, Established, 65001u, true)]
    [InlineData(65001, 65001, Active, 65001u, false)]
    [InlineData(65001, 65002, Established, 65001u, false)]
    [InlineData(-94967295, -94967295, Established, 4200000001u, true)]
    [InlineData(AsTrans, AsTrans, Established, null, false)]
    [InlineData(0, 0, Established, null, false)]
    public async Task A_session_is_internal_only_if_it_is_established_within_a_known_AS(
        int localAs,
        int remoteAs,
        int state,
        uint? expectedAsn,
        bool isInternal
    )
    {
        var router = await DescribeAsync(CreateBgpRouter(localAs, remoteAs, state));

        Assert.Equal((expectedAsn, isInternal), (router.Asn, router.HasInternalBgp));
    }

    [Theory]
    [InlineData("9.9.187.1.2.5.1", 3, 11, "1.4.10.255.0.2", "9.9.187.1.3.2.0")] // Cisco
    [InlineData("30065.4.1.1.2.1", 13, 10, "1.1.4.10.255.0.2", "30065.4.1.1.2.1.7.1.1.4.10.255.0.2")] // Arista
    [InlineData("2636.5.1.1.2.1.1.1", 2, 13, "0.1.1.1.1.1.1.10.255.0.2", "2636.5.1.1.2.1.1.1.9.0")] // Juniper
    public async Task A_vendors_table_gives_the_AS_numbers_that_AS_TRANS_hides(
        string entry,
        int stateColumn,
        int remoteAsColumn,
        string index,
        string localAsOid
    )
    {
        var device = CreateBgpRouter(AsTrans, AsTrans, Established)
            .Set($"{Enterprises}.{entry}.{stateColumn}.{index}", Established)
            .Set($"{Enterprises}.{entry}.{remoteAsColumn}.{index}", 200_000)
            .Set($"{Enterprises}.{localAsOid}", 200_000);

        var router = await DescribeAsync(device);

        Assert.Equal((200_000u, true), (router.Asn, router.HasInternalBgp));
    }

    [Theory]
    [InlineData("Loopback9", IfTypes.Loopback, "1.1.1.1", 32, "1.1.1.1")]
    [InlineData("service", IfTypes.Ethernet, "1.1.1.1", 32, "1.1.1.1")]
    [InlineData("e1", IfTypes.Ethernet, "1.1.1.1", 24, "10.255.0.9")]
    [InlineData("Loopback9", IfTypes.Loopback, "10.0.0.1", 32, "10.255.0.9")]
    public async Task The_router_id_is_preferred_to_the_first_loopback_unless_it_is_on_a_subnet(
        string port,
        int type,
        string address,
        int prefixLength,
        string expected
    )
    {
        var device = new FakeDevice("a").AddOspf(1).AddPort("Loopback0", IfTypes.Loopback).AddPort(port, type);
        device.AddAddress("Loopback0", "10.255.0.9", 32).AddAddress(port, address, prefixLength);

        Assert.Equal(expected, $"{(await DescribeAsync(device)).Address}");
    }

    [Theory]
    [InlineData("dummy0", IfTypes.Ethernet, "10.255.0.1", 32, true)]
    [InlineData("dummy0", IfTypes.Ethernet, "10.255.0.1", 24, false)]
    [InlineData("e1", IfTypes.Ethernet, "10.255.0.1", 32, false)]
    [InlineData("lo", IfTypes.Loopback, "127.0.0.1", 8, false)]
    [InlineData("lo", IfTypes.Loopback, "fe80::1", 64, false)]
    [InlineData("lo", IfTypes.Loopback, "2001:db8::1", 128, true)]
    [InlineData("lo0.16385", IfTypes.Loopback, "10.0.0.1", 32, false)]
    public async Task Only_a_reachable_loopback_address_is_a_routers_own(
        string port,
        int type,
        string address,
        int prefixLength,
        bool isOwn
    )
    {
        var device = new FakeDevice("a").AddOspf(1).AddPort(port, type).AddAddress(port, address, prefixLength);

        Assert.Equal(isOwn ? address : "", $"{(await DescribeAsync(device)).Address}");
    }

    [Fact]
    public async Task An_address_that_two_devices_have_is_the_own_address_of_neither()
    {
        var router = await DescribeAsync(CreateRouterWithLoopback("a"), CreateRouterWithLoopback("b"));

        Assert.Null(router.Address);
    }

    [Theory]
    [InlineData("", new[] { "unknown" })]
    [InlineData("10.0.0.1", new string[0])]
    [InlineData("1.1.1.1", new[] { "4" })]
    [InlineData("10.255.0.9", new[] { "4" })] // FRR lists an interface only under its first address.
    public async Task The_own_address_is_in_the_area_of_its_interface(string listedAddress, string[] expected)
    {
        var device = CreateRouterWithLoopback("a").AddAddress("lo", "10.255.0.9", 32);
        device.AddPort("e1").AddAddress("e1", "10.0.0.1");
        if (listedAddress.Length > 0)
        {
            device.Set($"{OspfIfAreaId}.{listedAddress}.0", new byte[] { 0, 0, 0, 4 });
        }

        var router = await DescribeAsync(device);

        Assert.Equal(expected, router.AddressAreas.Select(area => area.IsKnown ? $"{area.Number}" : "unknown"));
    }

    [Fact]
    public async Task Other_addresses_are_few_and_on_no_management_port_or_link_to_a_router()
    {
        var device = CreateRouterWithLoopback("a").AddAddress("lo", "10.255.0.9", 32).AddOspf(1, "10.0.1.2", 2);
        string[] ports = ["mgmt0", "e1", "e2", "e3", "e4"];
        foreach (var (subnet, port) in ports.Index())
        {
            device.AddPort(port).AddAddress(port, $"10.0.{subnet}.1");
        }

        var router = await DescribeAsync(device);

        Assert.Equal(["10.255.0.9", "10.0.2.1", "10.0.3.1"], router.OtherAddresses.Select(address => $"{address}"));
    }

    private static FakeDevice CreateRouterWithLoopback(string name) =>
        new FakeDevice(name).AddOspf(1).AddPort("lo", IfTypes.Loopback).AddAddress("lo", "1.1.1.1", 32);

    /// <summary>Creates an OSPF router with one BGP session, which is with a loopback that is not polled.</summary>
    private static FakeDevice CreateBgpRouter(int localAs, int remoteAs, int state) =>
        CreateRouterWithLoopback("a")
            .Set($"{Bgp}.2.0", localAs)
            .Set($"{Bgp}.3.1.2.10.255.0.2", state)
            .Set($"{Bgp}.3.1.9.10.255.0.2", remoteAs);

    /// <summary>Returns what the topology of some devices says about router a.</summary>
    private static async Task<DiscoveredRouter> DescribeAsync(params FakeDevice[] devices)
    {
        var readDevices = await Task.WhenAll(devices.Select(device => device.ReadAsync()));
        return TopologyBuilder.Build(readDevices, PortRules.Default, known: []).Routers["a"];
    }
}
