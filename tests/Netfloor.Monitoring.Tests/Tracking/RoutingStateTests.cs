using Netfloor.Discovery;
using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Tests.GroundTruth;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Tracking;

public sealed class RoutingStateTests : IDisposable
{
    private const string AToB = "pairs: [{name: p, from: a, to: b, exclude_endpoints: true}]";

    private readonly PhysicalNetwork _network = new();
    private Watcher _watcher;

    public void Dispose() => _watcher?.Dispose();

    [Fact]
    public void Routing_tables_that_leave_the_agent_are_no_outage_and_routing_makes_up_for_LLDP_that_is_off()
    {
        _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        _network.Connect(MediumKind.Cable, _network["b"], _network["c"]);
        Watch();
        _watcher.Change(() => _network["b"].OspfAgentFaults++);
        Assert.All(_watcher.State.Links, link => Assert.Equal(PortStatus.Unknown, link.Status));
        _watcher.Change(() => (_network["b"].OspfAgentFaults, _network["b"].LldpFaults) = (0, 1));
        Assert.Equal([PortStatus.Up, PortStatus.Up], _watcher.State.Links.Select(link => link.Status));
        _watcher.Change(() => _network["b"].LldpFaults--);
        Assert.Empty(_watcher.Store.ReadOutages(null, History.Period.Always, 0, 10).Page);
    }

    [Fact]
    public void A_cable_that_has_never_had_an_adjacency_is_no_path_until_it_has_one()
    {
        var cable = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        cable.RoutingFaults++;
        Watch();
        Assert.Equal(
            (0, cable.LinkName),
            (_watcher.State.Links.Count, Assert.Single(_watcher.State.UnroutedCables).Name)
        );
        _watcher.Change(() => cable.RoutingFaults--);
        _watcher.Wait(Watcher.Poll);
        Assert.Equal(
            (PortStatus.Up, 0),
            (Assert.Single(_watcher.State.Links).Status, _watcher.State.UnroutedCables.Count)
        );
    }

    [Fact]
    public async Task Protocols_and_groups_can_be_turned_off()
    {
        await using var rig = new ServiceHarness();
        rig.Network.Change(() =>
        {
            rig.Network.Routers.ToList().ForEach(router => router.RunsOspf = true);
            rig.Network["a"].Ports.ForEach(port => port.Card = 1);
            rig.CableBC.BlocksLldp = true;
        });
        await rig.StartAsync();
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                (3, 1),
                (scrape.FirstLabelValues("link_up").Count(), scrape["pair_min_cut_size", "p", "design"])
            )
        );
        var group = Assert.Single((await rig.GetApiAsync("status"))["device_risk_groups"].Items());
        Assert.Equal(("card(a:slot 1)", true), ((string)group["name"], (bool)group["cuts_off"]));
        rig.Network.Change(() => rig.CableAB.BlocksRouting = true);
        await rig.WaitForMetricsAsync(scrape => Assert.Equal(0, scrape["link_up", ServiceHarness.AB]));

        await rig.StopAsync();
        rig.Config["discovery"] = "{protocols: [lldp], risk_groups: false}";
        await rig.StartAsync();
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                (2, 1, 1),
                (
                    scrape.FirstLabelValues("link_info").Count(),
                    scrape["link_up", ServiceHarness.AB],
                    scrape["pair_min_cut_size", "p", "live"]
                )
            )
        );
        Assert.Empty((await rig.GetApiAsync("status"))["device_risk_groups"].Items());
    }

    [Theory]
    [InlineData("1.3.6.1.2.1.222.1.2.1", 11, 22)]
    [InlineData("1.3.6.1.4.1.9.10.137.1.2.1", 6, 14)]
    [InlineData("1.3.6.1.4.1.2636.5.3.1.1.2.1", 6, 14)]
    public void A_BFD_session_that_fails_takes_its_link_down_and_one_that_is_taken_away_does_not(
        string entry,
        int state,
        int address
    )
    {
        static FakeDevice Router(string name, int own, int far) =>
            new FakeDevice(name).AddPort("e1").AddAddress("e1", $"10.0.0.{own}").AddOspf(own, $"10.0.0.{far}", far);
        var (a, b) = (
            Router("a", 1, 2).Set($"{entry}.{address}.1", new byte[] { 10, 0, 0, 2 }).Set($"{entry}.{state}.1", 4),
            Router("b", 2, 1)
        );
        _network.Devices.AddRange([new PhysicalDevice("a"), new PhysicalDevice("b")]);
        _watcher = new Watcher(_network, AToB, new Random(1), agentOf: device => new Counting(
            device.Name == "a" ? a : b
        ));
        foreach (
            var (session, link) in new[]
            {
                (4, PortStatus.Up),
                (2, PortStatus.Down),
                (4, PortStatus.Up),
                (1, PortStatus.Up),
            }
        )
        {
            _watcher.Change(() => a.Set($"{entry}.{state}.1", session));
            Assert.Equal(link, Assert.Single(_watcher.State.Links).Status);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task While_all_is_well_a_poll_is_one_GET_and_asks_about_routing_only_where_there_is_any(bool runsOspf)
    {
        var device = new FakeDevice("a").AddPort("e1").AddLldpNeighbor("e1", "b", "e1").AddAddress("e1", "10.0.0.1");
        var client = new Counting(runsOspf ? device.AddOspf(1, "10.0.0.2", 2) : device);
        var reading = await DeviceReader.ReadAsync(client, default);
        client.Requests.Clear();
        WatchedPort watched = new(
            "e1",
            [reading.Neighbors[0].Key],
            null,
            [.. reading.Routing.Peers.Select(peer => peer.Key)]
        );
        await new DevicePoller(client, TimeProvider.System).PollAsync(reading, [watched], default);
        Assert.Equal(runsOspf, Assert.Single(client.Requests).Any(oid => oid.IsUnder(Oid.Parse("1.3.6.1.2.1.14"))));
    }

    private void Watch()
    {
        _network.Devices.ForEach(device => device.RunsOspf = true);
        _watcher = new Watcher(_network, AToB, new Random(1));
    }

    private sealed class Counting(FakeDevice device) : ISnmpClient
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
