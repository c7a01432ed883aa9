using Netfloor.Discovery;
using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Tests.GroundTruth;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Tests how OSPF adjacencies and BFD sessions decide a link's state.</summary>
public sealed class RoutingStateTests : IDisposable
{
    private const string AToB = "pairs: [{name: p, from: a, to: b, exclude_endpoints: true}]";

    // These are values of a BFD session's state.
    private const int BfdAdminDown = 1;
    private const int BfdDown = 2;
    private const int BfdUp = 4;

    private readonly PhysicalNetwork _network = new();
    private Watcher _watcher;

    public void Dispose() => _watcher?.Dispose();

    [Fact]
    public void Routing_tables_that_leave_the_agent_are_no_outage_and_routing_makes_up_for_LLDP_that_is_off()
    {
        _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        _network.Connect(MediumKind.Cable, _network["b"], _network["c"]);
        StartWatchingWithOspf();
        _watcher.Change(() => _network["b"].OspfAgentFaults++);
        Assert.All(_watcher.State.Links, link => Assert.Equal(PortStatus.Unknown, link.Status));
        _watcher.Change(() =>
        {
            _network["b"].OspfAgentFaults--;
            _network["b"].LldpFaults++;
        });
        Assert.Equal([PortStatus.Up, PortStatus.Up], _watcher.State.Links.Select(link => link.Status));
        _watcher.Change(() => _network["b"].LldpFaults--);
        Assert.Empty(_watcher.Store.ReadOutages(null, History.Period.Always, 0, 10).Page);
    }

    [Fact]
    public void A_cable_that_has_never_had_an_adjacency_is_no_path_until_it_has_one()
    {
        var cable = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        cable.RoutingFaults++;
        StartWatchingWithOspf();
        Assert.Empty(_watcher.State.Links);
        Assert.Equal(cable.LinkName, Assert.Single(_watcher.State.UnroutedCables).Name);
        _watcher.Change(() => cable.RoutingFaults--);
        _watcher.Wait(Watcher.Poll);
        Assert.Equal(PortStatus.Up, Assert.Single(_watcher.State.Links).Status);
        Assert.Empty(_watcher.State.UnroutedCables);
    }

    [Fact]
    public async Task Protocols_and_groups_can_be_turned_off()
    {
        await using var harness = new ServiceHarness();
        harness.Network.Change(() =>
        {
            foreach (var router in harness.Network.Routers)
            {
                router.RunsOspf = true;
            }

            harness.Network["a"].Ports.ForEach(port => port.Card = 1);
            harness.CableBC.BlocksLldp = true;
        });
        await harness.StartAsync();
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(3, scrape.FirstLabelValues("link_up").Count());
            Assert.Equal(1, scrape["pair_min_cut_size", "p", "design"]);
        });
        var group = Assert.Single((await harness.GetApiAsync("status"))["device_risk_groups"].Items());
        Assert.Equal("card(a:slot 1)", (string)group["name"]);
        Assert.True((bool)group["cuts_off"]);
        harness.Network.Change(() => harness.CableAB.BlocksRouting = true);
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(0, scrape["link_up", ServiceHarness.AB]));

        await harness.StopAsync();
        harness.Config["discovery"] = "{protocols: [lldp], risk_groups: false}";
        await harness.StartAsync();
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(2, scrape.FirstLabelValues("link_info").Count());
            Assert.Equal(1, scrape["link_up", ServiceHarness.AB]);
            Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]);
        });
        Assert.Empty((await harness.GetApiAsync("status"))["device_risk_groups"].Items());
    }

    [Theory]
    [InlineData("1.3.6.1.2.1.222.1.2.1", 11, 22)]
    [InlineData("1.3.6.1.4.1.9.10.137.1.2.1", 6, 14)]
    [InlineData("1.3.6.1.4.1.2636.5.3.1.1.2.1", 6, 14)]
    public void A_BFD_session_that_fails_takes_its_link_down_and_one_that_is_taken_away_does_not(
        string sessionEntryOid,
        int stateColumn,
        int addressColumn
    )
    {
        var stateOid = $"{sessionEntryOid}.{stateColumn}.1";
        var addressOid = $"{sessionEntryOid}.{addressColumn}.1";
        var routerA = CreateRouter("a", ownId: 1, neighborId: 2)
            .Set(addressOid, new byte[] { 10, 0, 0, 2 })
            .Set(stateOid, BfdUp);
        var routerB = CreateRouter("b", ownId: 2, neighborId: 1);
        _network.Devices.AddRange([new PhysicalDevice("a"), new PhysicalDevice("b")]);
        _watcher = new Watcher(_network, AToB, new Random(1), agentOf: device => new RecordingClient(
            device.Name == "a" ? routerA : routerB
        ));

        Assert.Equal(PortStatus.Up, GetLinkStatusAfter(BfdUp));
        Assert.Equal(PortStatus.Down, GetLinkStatusAfter(BfdDown));
        Assert.Equal(PortStatus.Up, GetLinkStatusAfter(BfdUp));
        Assert.Equal(PortStatus.Up, GetLinkStatusAfter(BfdAdminDown));

        static FakeDevice CreateRouter(string name, int ownId, int neighborId) =>
            new FakeDevice(name)
                .AddPort("e1")
                .AddAddress("e1", $"10.0.0.{ownId}")
                .AddOspf(ownId, $"10.0.0.{neighborId}", neighborId);

        PortStatus GetLinkStatusAfter(int sessionState)
        {
            _watcher.Change(() => routerA.Set(stateOid, sessionState));
            return Assert.Single(_watcher.State.Links).Status;
        }
    }

    [Fact]
    public void A_link_that_loses_BGP_is_up_again_after_the_hold_time_of_OSPF_though_no_poll_shows_a_change()
    {
        const string BgpIdentifier = "1.3.6.1.2.1.15.4.0";
        const string BgpPeerState = "1.3.6.1.2.1.15.3.1.2";
        const int Idle = 1;
        const int Established = 6;
        var routerA = CreateRouter("a", ownId: 1, neighborId: 2);
        var routerB = CreateRouter("b", ownId: 2, neighborId: 1);
        _network.Devices.AddRange([new PhysicalDevice("a"), new PhysicalDevice("b")]);
        _watcher = new Watcher(_network, AToB, new Random(1), agentOf: device => new RecordingClient(
            device.Name == "a" ? routerA : routerB
        ));
        _watcher.Wait(Watcher.Poll);
        Assert.Equal(PortStatus.Up, Assert.Single(_watcher.State.Links).Status);

        routerA.Set($"{BgpPeerState}.10.0.0.2", Idle);
        routerB.Set($"{BgpPeerState}.10.0.0.1", Idle);
        _watcher.Wait(Watcher.Poll);
        Assert.Equal(PortStatus.Unknown, Assert.Single(_watcher.State.Links).Status);

        // Two polls are longer than OSPF's dead interval, and much shorter than BGP's hold time.
        _watcher.Wait(2 * Watcher.Poll);
        Assert.Equal(PortStatus.Up, Assert.Single(_watcher.State.Links).Status);
        Assert.Empty(_watcher.Store.ReadOutages(null, History.Period.Always, 0, 10).Page);

        static FakeDevice CreateRouter(string name, byte ownId, int neighborId) =>
            new FakeDevice(name)
                .AddPort("e1")
                .AddAddress("e1", $"10.0.0.{ownId}")
                .AddOspf(ownId, $"10.0.0.{neighborId}", neighborId)
                .Set(BgpIdentifier, new byte[] { 10, 0, 0, ownId })
                .Set($"{BgpPeerState}.10.0.0.{neighborId}", Established);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task While_all_is_well_a_poll_is_one_GET_and_asks_about_routing_only_where_there_is_any(bool runsOspf)
    {
        var device = new FakeDevice("a").AddPort("e1").AddLldpNeighbor("e1", "b", "e1").AddAddress("e1", "10.0.0.1");
        var client = new RecordingClient(runsOspf ? device.AddOspf(1, "10.0.0.2", 2) : device);
        var reading = await DeviceReader.ReadAsync(client, default);
        client.Requests.Clear();
        WatchedPort watched = new(
            "e1",
            [reading.Neighbors[0].Key],
            null,
            [.. reading.Routing.Peers.Select(peer => peer.Key)]
        );
        await new DevicePoller(client, TimeProvider.System).PollAsync(reading, [watched], default);
        var ospfMib = Oid.Parse("1.3.6.1.2.1.14");
        Assert.Equal(runsOspf, Assert.Single(client.Requests).Any(oid => oid.IsUnder(ospfMib)));
    }

    private void StartWatchingWithOspf()
    {
        _network.Devices.ForEach(device => device.RunsOspf = true);
        _watcher = new Watcher(_network, AToB, new Random(1));
    }

    /// <summary>Answers from a fake device's MIB, and records the OIDs of each request.</summary>
    private sealed class RecordingClient(FakeDevice device) : ISnmpClient
    {
        public List<IReadOnlyList<Oid>> Requests { get; } = [];

        public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
        {
            Requests.Add(oids);
            return device.View.GetAsync(oids, cancel);
        }

        public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        )
        {
            Requests.Add(columns);
            return device.View.WalkAsync(columns, cancel);
        }
    }
}
