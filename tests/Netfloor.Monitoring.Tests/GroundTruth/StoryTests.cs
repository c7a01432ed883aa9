using Netfloor.Analysis.Views;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.History.Sqlite;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Ordinary events, each with the availability that its pair truly has. The bound may be under that, but not far under.</summary>
public sealed class StoryTests : IDisposable
{
    private const double ADayAMonth = 29.0 / 30;
    private const string AToB = "pairs: [{name: p, from: a, to: b, exclude_endpoints: true}]";

    private readonly Plant _plant = new();
    private Watcher _watcher;

    public void Dispose() => _watcher?.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_circuit_that_fails_behind_ports_that_stay_up_is_down(bool oneWay)
    {
        var circuit = _plant.Lay(MediumKind.Carrier, _plant["a"], _plant["b"]);
        Watch(AToB);
        EveryMonth(by => _ = oneWay ? circuit.Ports[0].Deafness += by : circuit.Faults += by);
        AssertYear(ADayAMonth);
        Assert.Equal(
            12,
            _watcher
                .Store.Read(ComponentId.Link(circuit.LinkName))
                .Outages.Count(outage => outage.Cause == OutageCause.Neighbor)
        );
    }

    [Fact]
    public void A_lost_neighbour_is_noticed_by_the_polls_with_no_discovery()
    {
        var circuit = _plant.Lay(MediumKind.Carrier, _plant["a"], _plant["b"]);
        Watch(Stated(circuit) + AToB);
        AssertBound(0.999, View.Live);
        _watcher.Change(() => circuit.Faults++);
        AssertBound(0, View.Live);
        _watcher.Change(() => circuit.Faults--);
        AssertBound(0.999, View.Live);
    }

    [Fact]
    public void A_circuit_that_is_given_up_retires_although_its_ports_stay_up()
    {
        var (kept, spare) = (
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]),
            _plant.Lay(MediumKind.Carrier, _plant["a"], _plant["b"])
        );
        Watch(Stated(kept, spare) + AToB);
        _watcher.Change(() => spare.Faults++);
        _watcher.Wait(Watcher.RetireAfter * 1.1);
        AssertBound(0.999, View.Design);
        Assert.Contains(spare.LinkName, Assert.Single(_watcher.Model().UnappliedEntries).Description);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void A_LAG_that_is_down_takes_its_members_along(bool servesLacp, bool unlistsDeadMembers)
    {
        var lag = _plant.Bundle(
            new Lag { ServesLacp = servesLacp, UnlistsDeadMembers = unlistsDeadMembers },
            MediumKind.Cable,
            _plant["a"],
            _plant["b"]
        );
        Watch(Stated([.. lag.Members]) + AToB);
        AssertBound(0.999999, View.Live);
        _watcher.Change(() => lag.Faults++);
        _watcher.Wait(TimeSpan.FromHours(1));
        AssertBound(0, View.Live);
        _watcher.Change(() => lag.Faults--);
        _watcher.Wait(TimeSpan.FromHours(1));
        AssertBound(0.999999, View.Live);
    }

    [Theory]
    [InlineData("name: 'a:Eth1--b:eth1'", 0.999, 0)]
    [InlineData("name: 'B:ethernet1--a:eth1.0'", 0.999, 0)]
    [InlineData("name: 'a:eth1--b:eth7'", null, 1)]
    [InlineData("name: 'a:eth2--b:eth2'", null, 1)]
    [InlineData("mttr: 1h", null, 1)]
    public void An_entry_that_looks_like_a_discovered_link_is_never_a_spare(
        string entry,
        double? healthy,
        int questions
    )
    {
        var (cable, dead) = (
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]),
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"])
        );
        dead.Faults++;
        Watch($"network: {{links: [{{{entry}, from: a, to: b, availability: 99.9%}}]}}\n{AToB}");
        Assert.Equal(
            (1, questions),
            (_watcher.Model().Model.Network.Links.Count, _watcher.Model().UnappliedEntries.Count)
        );
        Assert.InRange(Bound(View.Live), healthy - 1e-9 ?? 0.1, 0.999);
        _watcher.Change(() => cable.Faults++);
        AssertBound(0, View.Live);
    }

    [Fact]
    public void The_spokes_of_a_hub_are_joined_only_through_the_hub()
    {
        _plant.Lay(MediumKind.Hub, _plant["hub"], _plant["a"], _plant["b"]);
        Watch(
            $"network: {{nodes: [{{name: hub, availability: 0.9}}], links: [{{name: 'hub:eth1', availability: 1}}], risk_groups: [{{name: 'port(hub:eth1)', availability: 1}}]}}\n{AToB}"
        );
        AssertBound(0.9, View.Design);
        Assert.All(_watcher.Model().Model.Network.Links, link => Assert.Equal(["port(hub:eth1)"], link.RiskGroups));
    }

    [Theory]
    [InlineData(true, "", 0.999)]
    [InlineData(true, ", transit: true", 1 - (0.001 * 0.001999))]
    [InlineData(false, ", transit: false", 0.999)]
    public void A_server_on_two_routers_is_no_path_between_them(bool isHost, string setting, double truth)
    {
        var server = _plant.Add(new Box("s") { IsHost = isHost });
        Medium[] cables =
        [
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]),
            _plant.Lay(MediumKind.Cable, _plant["a"], server),
            _plant.Lay(MediumKind.Cable, server, _plant["b"]),
        ];
        Watch($"{Stated(cables)}  nodes: [{{name: s, availability: 1{setting}}}]\n{AToB}");
        AssertBound(truth, View.Design);
    }

    [Theory]
    [InlineData("")]
    [InlineData("network: {nodes: [{name: m, availability: 99.999%}]}\n")]
    public void A_router_that_loses_power_behind_carriers_boxes_is_down(string network)
    {
        _plant.Lay(MediumKind.Carrier, _plant["a"], _plant["m"]);
        _plant.Lay(MediumKind.Carrier, _plant["m"], _plant["b"]);
        Watch(network + AToB);
        EveryMonth(by => _plant["m"].Faults += by);
        AssertYear(ADayAMonth);
        Assert.Equal([(ComponentId.Node("m"), OutageCause.Restart, 12)], Outages());
        Assert.All(_watcher.State.Links, link => Assert.InRange(link.Outages, 0, 12));
    }

    [Theory]
    [InlineData("", "false")]
    [InlineData("", "true")]
    [InlineData("network: {nodes: [{name: b, availability: 99.999%}]}\n", "false")]
    public void A_site_whose_uplinks_are_cut_together_is_down_although_its_router_is_not(
        string network,
        string excludesEnds
    )
    {
        _plant.Lay(MediumKind.Cable, _plant["a"], _plant["m"]);
        var site = _plant.Add(new Box("b") { IsManagedInBand = true });
        var (one, other) = (
            _plant.Lay(MediumKind.Cable, _plant["a"], site),
            _plant.Lay(MediumKind.Cable, _plant["m"], site)
        );
        one.Duct = other.Duct = new SharedRisk("undeclared");
        Watch($"{network}pairs: [{{from: a, to: b, exclude_endpoints: {excludesEnds}}}]");
        EveryMonth(by => one.Duct.Faults += by);
        AssertYear(ADayAMonth);
        Assert.Equal(
            [
                (ComponentId.Link(one.LinkName), OutageCause.Port, 12),
                (ComponentId.Link(other.LinkName), OutageCause.Port, 12),
            ],
            Outages()
        );
    }

    [Fact]
    public void A_router_that_is_proven_to_have_failed_is_left_out_by_a_pair_that_excludes_it()
    {
        _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]);
        _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]);
        Watch(AToB);
        EveryMonth(by => _plant["b"].Faults += by);
        Assert.InRange(Bound(View.Design), 0.99, 1);
        Assert.Equal(0, Year().DownSeconds);
        Assert.All(_watcher.State.Links, link => Assert.Equal(0, link.Outages));
    }

    [Theory]
    [InlineData("agent")]
    [InlineData("lldp")]
    public void An_agent_that_restarts_or_LLDP_that_is_off_is_no_outage(string what)
    {
        _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]);
        _plant.Lay(MediumKind.Carrier, _plant["b"], _plant["c"]);
        Watch(AToB);
        EveryMonth(by => _ = what == "agent" ? _plant["b"].AgentFaults += by : _plant["b"].LldpStops += by);
        Assert.Empty(Outages());
        AssertClose(12 * 29 * 86_400, Year().UpSeconds, 0.001);
    }

    [Theory]
    [InlineData("one end", 0)]
    [InlineData("rename", 0)]
    [InlineData("both ends", 1)]
    public void A_circuit_that_is_moved_stays_in_its_duct(string move, int questions)
    {
        var (one, other) = (
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]),
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"])
        );
        var links = string.Join(
            ", ",
            new[] { one, other }.Select(cable =>
                $"{{name: '{cable.LinkName}', availability: 99.99%, risk_groups: [duct]}}"
            )
        );
        Watch(
            $"network: {{risk_groups: [{{name: duct, availability: 99.9%}}], links: [{links}]}}\nanalysis: {{shared_causes: declared}}\n{AToB}"
        );
        _watcher.Change(() => other.Faults++);
        _watcher.Change(() => other.Faults--);
        _watcher.Wait(TimeSpan.FromDays(1));
        _watcher.Change(() =>
        {
            _plant["b"].Name = move == "rename" ? "z" : "b";
            Enumerable
                .Range(
                    0,
                    move == "rename" ? 0
                        : move == "one end" ? 1
                        : 2
                )
                .ToList()
                .ForEach(end => other.Plug(end, other.Ports[end].Box.AddPort()));
        });
        _watcher.Wait(TimeSpan.FromHours(1));
        _watcher.Wait(TimeSpan.FromHours(1));
        Assert.Equal(
            [one.LinkName, other.LinkName],
            _watcher.State.Links.Where(link => link.Status == PortStatus.Up).Select(link => link.Name).Order()
        );
        Assert.InRange(Bound(View.Design), 0.9988, 0.999);
        Assert.Equal(questions, _watcher.Model().UnappliedEntries.Count);
        Assert.Equal(questions == 0, _watcher.Store.Read(ComponentId.Link(other.LinkName)).Observed.Seconds() > 86_400);
    }

    [Fact]
    public void A_link_is_retired_by_hand_and_comes_back_when_the_entry_goes()
    {
        var (one, other) = (
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"]),
            _plant.Lay(MediumKind.Cable, _plant["a"], _plant["b"])
        );
        Watch($"network: {{links: [{{name: 'b:eth2', retired: true}}]}}\n{AToB}");
        Assert.Equal([one.LinkName], _watcher.State.Links.Select(link => link.Name));
        _watcher.Declare(AToB);
        _watcher.Wait(Watcher.Poll);
        Assert.Equal([one.LinkName, other.LinkName], _watcher.State.Links.Select(link => link.Name));
        _watcher.Declare($"network: {{links: [{{name: '{one.LinkName}', retired: true}}]}}\n{AToB}");
        _watcher.Wait(Watcher.Poll);
        Assert.Equal([other.LinkName], _watcher.State.Links.Select(link => link.Name));
        Assert.Empty(_watcher.Model().Warnings);
    }

    [Fact]
    public void Time_in_which_netfloor_was_suspended_is_not_recorded_as_uptime()
    {
        _plant.Lay(MediumKind.Carrier, _plant["a"], _plant["b"]);
        Watch(AToB);
        _watcher.Wait(TimeSpan.FromHours(1));
        _watcher.Freeze();
        _watcher.Wait(TimeSpan.FromHours(5));
        _watcher.Resume();
        _watcher.Wait(TimeSpan.FromHours(1));
        AssertClose(2 * 3600, Year().UpSeconds, 0.001);
        Assert.Empty(Outages());
    }

    [Fact]
    public void The_database_grows_with_events_and_not_with_polls()
    {
        var cable = _plant.Lay(MediumKind.Carrier, _plant["a"], _plant["b"]);
        Watch(AToB);
        _watcher.Change(() => cable.Faults++);
        var before = Rows();
        Enumerable.Range(0, 200).ToList().ForEach(_ => _watcher.Wait(Watcher.Poll));
        Assert.Equal(before, Rows());

        long Rows()
        {
            using var database = new SqliteDatabase(
                Path.Combine(_watcher.Config.DataFolder, SqliteHistoryStore.FileName),
                TimeSpan.Zero
            );
            return database.Query("SELECT count(*) FROM event", row => row.GetInt64(0))[0];
        }
    }

    private static string Stated(params Medium[] media) =>
        $"network:\n  links: [{string.Join(", ", media.Select(medium => $"{{name: '{medium.LinkName}', availability: 99.9%}}"))}]\n";

    private void Watch(string declared) => _watcher = new Watcher(_plant, declared, new Random(1));

    private void EveryMonth(Action<int> fail)
    {
        for (var month = 1; month <= 12; month++)
        {
            _watcher.SkipTo(Watcher.Zero.AddDays((30 * month) - 2));
            _watcher.Change(() => fail(1));
            _watcher.SkipTo(Watcher.Zero.AddDays((30 * month) - 1));
            _watcher.Change(() => fail(-1));
        }

        _watcher.Wait(Watcher.Zero.AddDays(360) - _watcher.Now);
    }

    private double Bound(View view) =>
        _watcher.Solve(_watcher.Model().Model, view).Result.Unavailability.LowerAvailability;

    private PairRecord Year() => _watcher.Records(_watcher.Model().Model, pair: 0)(Period.Always);

    private List<(ComponentId, OutageCause, int)> Outages() =>
        [
            .. _watcher
                .Store.ReadOutages(null, Period.Always, 0, 1000)
                .Page.CountBy(row => (row.Component, row.Outage.Cause))
                .Select(count => (count.Key.Component, count.Key.Cause, count.Value))
                .OrderBy(count => count.Component.Name),
        ];

    private void AssertBound(double truth, View view) =>
        Assert.InRange(Bound(view), truth - (0.011 * (1 - truth)), truth + 1e-15);

    // The margin for a year's history may make the promised downtime a few times the true one.
    private void AssertYear(double truth)
    {
        Assert.InRange(1 - Year().Unavailability.Value, truth - 0.0002, truth);
        Assert.InRange(Bound(View.Design), 1 - (5 * (1 - truth)), truth);
    }
}
