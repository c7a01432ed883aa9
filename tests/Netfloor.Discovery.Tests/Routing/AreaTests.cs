using Netfloor.Discovery.Reading;
using Netfloor.Discovery.Routing;
using Netfloor.Discovery.Tests.Cabling;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Tests.Routing;

/// <summary>Tests how OSPF areas and IS-IS levels are read. An area is written as its process and its number.</summary>
public class AreaTests
{
    private const string Ospf = "1.3.6.1.2.1.14";
    private const string Isis = "1.3.6.1.2.1.138.1";
    private const int IsisAdjacencyUp = 3;
    private const int IsisAdjacencyInitializing = 2;
    private const int OspfFull = 8;
    private const int Yes = 1;
    private const int No = 2;

    [Theory]
    [InlineData(3, 3, "ospf 3")]
    [InlineData(0, null, "ospf 0")]
    [InlineData(null, 3, "ospf 3")]
    [InlineData(null, null, "ospf unknown")]
    [InlineData(0, 3, "ospf unknown")]
    public async Task An_OSPF_link_is_in_the_area_that_either_end_gives(int? areaAtA, int? areaAtB, string expected)
    {
        var topology = await BuildAsync(CreateOspfRouter("a", 1, 2, areaAtA), CreateOspfRouter("b", 2, 1, areaAtB));

        Assert.Equal(expected, Describe(Assert.Single(topology.Links).Areas));
    }

    [Fact]
    public async Task An_OSPFv3_area_is_a_number()
    {
        const string Root = "1.3.6.1.2.1.191.1";
        static FakeDevice CreateRouter(string name, int id, int peerId) =>
            new FakeDevice(name)
                .AddPort("e1")
                .Set($"{Root}.1.1.0", id)
                .Set($"{Root}.7.1.3.101.0", 70_000)
                .Set($"{Root}.9.1.8.101.0.{peerId}", OspfFull);

        var topology = await BuildAsync(CreateRouter("a", 1, 2), CreateRouter("b", 2, 1));

        Assert.Equal("ospfv3 70000", Describe(Assert.Single(topology.Links).Areas));
    }

    [Theory]
    [InlineData(new[] { 4 }, 4u)]
    [InlineData(new[] { 0, 4 }, null)]
    public async Task A_peer_without_an_interface_has_an_area_only_if_the_router_has_just_one(int[] areas, uint? area)
    {
        var router = new FakeDevice("a").AddPort("e1").AddOspf(1, "10.255.0.2", 2);
        foreach (var id in areas)
        {
            router.Set($"{Ospf}.2.1.3.0.0.0.{id}", 1); // ospfImportAsExtern
        }

        Assert.Equal(area, Assert.Single((await ReadAsync(router)).Peers).OspfArea);
    }

    [Theory]
    [InlineData(1, 0, 0, "isis 1")]
    [InlineData(3, 2, 3, "isis 1, isis 2")]
    [InlineData(0, 2, 3, "isis 2")]
    [InlineData(0, 3, 1, "isis 1")]
    [InlineData(0, 3, 3, "isis unknown")]
    public async Task An_IS_IS_level_is_the_usage_or_else_the_only_level_that_fits(
        int usage,
        int neighborType,
        int circuitLevels,
        string expected
    )
    {
        var router = CreateIsisRouter().Set($"{Isis}.3.2.1.7.7", circuitLevels);
        AddIsisRow(router, row: 1, usage, neighborType);

        Assert.Equal(expected, Describe(Assert.Single((await ReadAsync(router)).Peers).GetAreas()));
    }

    [Fact]
    public async Task The_rows_of_both_levels_on_a_LAN_are_one_peer_whose_key_survives_the_loss_of_a_level()
    {
        var router = CreateIsisRouter();
        AddIsisRow(router, row: 1, usage: 0, neighborType: 2);
        AddIsisRow(router, row: 2, usage: 0, neighborType: 1);
        var before = (await router.ReadAsync()).Reading;

        router.Set($"{Isis}.6.1.1.2.7.2", IsisAdjacencyInitializing);
        var after = await PollAsync(router, before);

        Assert.Equal(IsisLevels.Both, Assert.Single(before.Routing.Peers).IsisLevels);
        Assert.Equal(IsisLevels.Level2, Assert.Single(after.Peers).IsisLevels);
        Assert.Equal("isis e1 000000000002", after.Peers[0].Key);
        Assert.False(after.HasSamePeerStatesAs(before.Routing));
    }

    [Theory]
    [InlineData(3, 2, "isis 1, isis 2")]
    [InlineData(3, 1, "isis 2")]
    [InlineData(0, 2, "isis unknown")]
    public async Task A_loopback_is_in_the_levels_of_its_circuit_that_are_on(int levels, int level1State, string areas)
    {
        var router = CreateIsisRouter().AddPort("lo0", IfTypes.Loopback).AddAddress("lo0", "10.255.0.1", 32);
        router
            .Set($"{Isis}.3.2.1.2.8", router.GetIfIndex("lo0"))
            .Set($"{Isis}.3.2.1.7.8", levels)
            .Set($"{Isis}.2.1.1.4.1", level1State)
            .Set($"{Isis}.2.1.1.4.2", 2);

        Assert.Equal(areas, Describe((await ReadAsync(router)).OwnAddressAreas));
    }

    [Fact]
    public async Task A_poll_notices_that_the_only_area_has_changed()
    {
        var router = CreateOspfRouter("a", 1, 2, area: 0);
        var before = (await router.ReadAsync()).Reading;
        Assert.Same(before.Routing, await PollAsync(router, before));

        SetArea(router, "10.0.0.1", 1);
        var after = await PollAsync(router, before);

        Assert.Equal(1u, after.Peers[0].OspfArea);
        Assert.False(after.HasSamePeerStatesAs(before.Routing));
    }

    [Fact]
    public async Task Two_values_watch_a_router_in_one_area_and_show_when_it_becomes_a_border_router()
    {
        var router = CreateOspfRouter("a", 1, 2, area: 0).Set($"{Ospf}.1.4.0", No);
        for (var subnet = 2; subnet <= 4; subnet++)
        {
            router.AddPort($"e{subnet}").AddAddress($"e{subnet}", $"10.0.{subnet}.1");
            SetArea(router.AddOspf(1, $"10.0.{subnet}.2", subnet + 1), $"10.0.{subnet}.1", 0);
        }

        var before = (await router.ReadAsync()).Reading;
        SetArea(router, "10.0.4.1", 1).Set($"{Ospf}.1.4.0", Yes);
        var after = await PollAsync(router, before);

        Assert.Equal(2, before.Routing.AreaVarBinds.Count);
        Assert.Equal([0u, 0u, 0u, 1u], after.Peers.Select(peer => peer.OspfArea));
        Assert.Equal(4, after.AreaVarBinds.Count);
    }

    [Theory]
    [InlineData(1, 1, 0, "")] // Some agents report "no summaries" for every ordinary area.
    [InlineData(2, 1, 0, "ospf 1")]
    [InlineData(3, 1, 0, "ospf 1")]
    [InlineData(2, 2, 0, "")]
    [InlineData(2, 1, 1, "")]
    [InlineData(2, 1, 2, "")]
    public async Task Only_a_border_router_gives_a_stub_area_without_summaries_a_default_route(
        int importAsExtern,
        int summary,
        int otherArea,
        string expected
    )
    {
        var router = CreateOspfRouter("a", 1, 2, area: 1)
            .Set($"{Ospf}.2.1.3.0.0.0.1", importAsExtern)
            .Set($"{Ospf}.2.1.9.0.0.0.1", summary);
        SetArea(router, "10.0.1.1", otherArea);

        Assert.Equal(expected, Describe((await ReadAsync(router)).DefaultOnlyAreas));
    }

    [Fact]
    public async Task A_border_router_stays_one_while_its_backbone_interfaces_are_not_listed()
    {
        var router = CreateOspfRouter("a", 1, 2, area: 1)
            .Set($"{Ospf}.2.1.3.0.0.0.0", 1) // importExternal
            .Set($"{Ospf}.2.1.3.0.0.0.1", 2) // importNoExternal
            .Set($"{Ospf}.2.1.9.0.0.0.1", 1); // noAreaSummary

        Assert.Equal("ospf 1", Describe((await ReadAsync(router)).DefaultOnlyAreas));
    }

    [Theory]
    [InlineData("14.1.6.0.0.0.1.3.10.1.0.0.255.255.0.0", Yes, "ospf 1")] // ospfAreaAggregateEffect
    [InlineData("14.1.6.0.0.0.1.3.10.1.0.0.255.255.0.0", No, "")]
    [InlineData("14.1.6.0.0.0.1.7.10.1.0.0.255.255.0.0", Yes, "")] // A range of an NSSA's external routes
    [InlineData("5.1.5.0.0.0.1.7.1.0.0", Yes, "ospf 1")] // ospfAreaRangeEffect
    public async Task An_announced_range_is_read_from_either_table(string oid, int effect, string expected)
    {
        var router = SetArea(CreateOspfRouter("a", 1, 2, area: 1), "10.0.1.1", 0).Set($"{Ospf}.{oid}", effect);

        Assert.Equal(expected, Describe((await ReadAsync(router)).SummarizedAreas));
    }

    [Fact]
    public async Task Recorded_Juniper_routers_give_their_areas_levels_loopbacks_and_AS()
    {
        var folder = Prerequisites.RequireSharedData("walks/routed/juniper-isis-bundles");
        var devices = new List<Device>();
        foreach (var file in Directory.GetFiles(folder, "*.snmprec"))
        {
            var view = SnmpRec.Parse(await File.ReadAllTextAsync(file), line => Assert.Fail($"bad line {line}"));
            var reading = await DeviceReader.ReadAsync(view, CancellationToken.None);
            devices.Add(new Device(Path.GetFileNameWithoutExtension(file), reading));
        }

        var topology = TopologyBuilder.Build(devices, PortRules.Default, known: []);

        Assert.Equal(
            ["isis 1, ospf 3", "isis 1, ospf 3", "isis 1, ospf 0"],
            topology.Links.Select(link => Describe(link.Areas))
        );
        var router = topology.Routers["froh"];
        Assert.Equal("10.255.3.51", $"{router.Address}");
        Assert.Equal("isis unknown, ospf 3", Describe(router.AddressAreas));
        Assert.Equal(69u, router.Asn);
        Assert.True(router.HasInternalBgp);
    }

    private static string Describe(IEnumerable<DiscoveredArea> areas) =>
        string.Join(", ", areas.Select(area => $"{area.ProcessName} {(area.IsKnown ? $"{area.Number}" : "unknown")}"));

    private static FakeDevice SetArea(FakeDevice router, string address, int area) =>
        router.Set($"{Ospf}.7.1.3.{address}.0", new byte[] { 0, 0, 0, (byte)area });

    private static FakeDevice CreateOspfRouter(string name, int id, int peerId, int? area)
    {
        var router = new FakeDevice(name).AddPort("e1").AddAddress("e1", $"10.0.0.{id}");
        router.AddOspf(id, $"10.0.0.{peerId}", peerId);
        return area is null ? router : SetArea(router, $"10.0.0.{id}", area.Value);
    }

    /// <summary>Creates a router that has circuit 7 on port e1.</summary>
    private static FakeDevice CreateIsisRouter()
    {
        var router = new FakeDevice("a").AddPort("e1");
        return router
            .Set($"{Isis}.1.1.3.0", new byte[] { 0, 0, 0, 0, 0, 1 })
            .Set($"{Isis}.3.2.1.2.7", router.GetIfIndex("e1"));
    }

    private static void AddIsisRow(FakeDevice router, int row, int usage, int neighborType) =>
        router
            .Set($"{Isis}.6.1.1.2.7.{row}", IsisAdjacencyUp)
            .Set($"{Isis}.6.1.1.5.7.{row}", neighborType)
            .Set($"{Isis}.6.1.1.6.7.{row}", new byte[] { 0, 0, 0, 0, 0, 2 })
            .Set($"{Isis}.6.1.1.8.7.{row}", usage);

    private static async Task<RoutingReading> ReadAsync(FakeDevice router) =>
        (await router.ReadAsync()).Reading.Routing;

    /// <summary>Polls the first peer's port, and returns the routing tables as they are known afterwards.</summary>
    private static async Task<RoutingReading> PollAsync(FakeDevice router, DeviceReading reading)
    {
        var port = new WatchedPort("e1", NeighborKeys: [], LastLag: null, [reading.Routing.Peers[0].Key]);
        var poller = new DevicePoller(router.View, TimeProvider.System);
        return (await poller.PollAsync(reading, [port], CancellationToken.None)).Reading.Routing;
    }

    private static async Task<Topology> BuildAsync(params FakeDevice[] devices)
    {
        var readDevices = await Task.WhenAll(devices.Select(device => device.ReadAsync()));
        return TopologyBuilder.Build(readDevices, PortRules.Default, known: []);
    }
}
