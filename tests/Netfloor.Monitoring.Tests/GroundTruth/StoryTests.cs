using Netfloor.Analysis.Views;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.History.Sqlite;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Plays scripted, everyday events on a simulated network whose true availability is known.</summary>
/// <remarks>netfloor's lower bound may be under the true availability, but not far under.</remarks>
public sealed class StoryTests : IDisposable
{
    private const double AvailabilityWithADayDownAMonth = 29.0 / 30;
    private const int SecondsPerDay = 86_400;
    private const string AToB = "pairs: [{name: p, from: a, to: b, exclude_endpoints: true}]";

    private readonly PhysicalNetwork _network = new();
    private Watcher _watcher;

    public void Dispose() => _watcher?.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_circuit_that_fails_behind_ports_that_stay_up_is_down(bool isOneWay)
    {
        var circuit = _network.Connect(MediumKind.Carrier, _network["a"], _network["b"]);
        StartWatching(AToB);
        FailOneDayAMonth(delta =>
        {
            if (isOneWay)
            {
                circuit.Ports[0].ReceiveFaults += delta;
            }
            else
            {
                circuit.Faults += delta;
            }
        });
        AssertRecordAndBound(AvailabilityWithADayDownAMonth);
        var outages = _watcher.Store.Read(ComponentId.Link(circuit.LinkName)).Outages;
        Assert.Equal(12, outages.Count(outage => outage.Cause == OutageCause.Neighbor));
    }

    [Fact]
    public void A_lost_neighbour_is_noticed_by_the_polls_with_no_discovery()
    {
        var circuit = _network.Connect(MediumKind.Carrier, _network["a"], _network["b"]);
        StartWatching(DeclareLinks(circuit) + AToB);
        AssertLowerBound(0.999, View.Live);
        _watcher.Change(() => circuit.Faults++);
        AssertLowerBound(0, View.Live);
        _watcher.Change(() => circuit.Faults--);
        AssertLowerBound(0.999, View.Live);
    }

    [Fact]
    public void A_circuit_that_is_given_up_retires_although_its_ports_stay_up()
    {
        var kept = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        var spare = _network.Connect(MediumKind.Carrier, _network["a"], _network["b"]);
        StartWatching(DeclareLinks(kept, spare) + AToB);
        _watcher.Change(() => spare.Faults++);
        _watcher.Wait(Watcher.RetireAfter * 1.1);
        AssertLowerBound(0.999, View.Design);
        Assert.Contains(spare.LinkName, Assert.Single(_watcher.Model().UnappliedEntries).Description);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void A_LAG_that_is_down_takes_its_members_along(bool servesLacp, bool unlistsDeadMembers)
    {
        var lag = new Lag { ServesLacp = servesLacp, UnlistsDeadMembers = unlistsDeadMembers };
        _network.ConnectByLag(lag, MediumKind.Cable, _network["a"], _network["b"]);
        StartWatching(DeclareLinks([.. lag.Members]) + AToB);
        AssertLowerBound(0.999999, View.Live);
        _watcher.Change(() => lag.Faults++);
        _watcher.Wait(TimeSpan.FromHours(1));
        AssertLowerBound(0, View.Live);
        _watcher.Change(() => lag.Faults--);
        _watcher.Wait(TimeSpan.FromHours(1));
        AssertLowerBound(0.999999, View.Live);
    }

    [Theory]
    [InlineData("name: 'a:Eth1--b:eth1'", 0.999, 0)]
    [InlineData("name: 'B:ethernet1--a:eth1.0'", 0.999, 0)]
    [InlineData("name: 'a:eth1--b:eth7'", null, 1)]
    [InlineData("name: 'a:eth2--b:eth2'", null, 1)]
    [InlineData("mttr: 1h", null, 1)]
    public void An_entry_that_looks_like_a_discovered_link_is_never_a_spare(
        string entry,
        double? appliedAvailability,
        int unappliedEntries
    )
    {
        var cable = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        var dead = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        dead.Faults++;
        StartWatching($"network: {{links: [{{{entry}, from: a, to: b, availability: 99.9%}}]}}\n{AToB}");
        Assert.Single(_watcher.Model().Model.Network.Links);
        Assert.Equal(unappliedEntries, _watcher.Model().UnappliedEntries.Count);

        // An entry that is not applied leaves the link with an estimate, which may be far lower.
        var minBound = appliedAvailability is { } availability ? availability - 1e-9 : 0.1;
        Assert.InRange(GetLowerBound(View.Live), minBound, 0.999);
        _watcher.Change(() => cable.Faults++);
        AssertLowerBound(0, View.Live);
    }

    [Fact]
    public void The_spokes_of_a_hub_are_joined_only_through_the_hub()
    {
        _network.Connect(MediumKind.Hub, _network["hub"], _network["a"], _network["b"]);
        StartWatching(
            $$"""
            network:
              nodes: [{name: hub, availability: 0.9}]
              links: [{name: 'hub:eth1', availability: 1}]
              risk_groups: [{name: 'port(hub:eth1)', availability: 1}]
            {{AToB}}
            """
        );
        AssertLowerBound(0.9, View.Design);
        Assert.All(_watcher.Model().Model.Network.Links, link => Assert.Equal(["port(hub:eth1)"], link.RiskGroups));
    }

    [Theory]
    [InlineData(true, "", 0.999)]
    [InlineData(true, ", transit: true", 1 - (0.001 * 0.001999))]
    [InlineData(false, ", transit: false", 0.999)]
    public void A_server_on_two_routers_is_no_path_between_them(bool isHost, string setting, double trueAvailability)
    {
        var server = _network.Add(new PhysicalDevice("s") { IsHost = isHost });
        Medium[] cables =
        [
            _network.Connect(MediumKind.Cable, _network["a"], _network["b"]),
            _network.Connect(MediumKind.Cable, _network["a"], server),
            _network.Connect(MediumKind.Cable, server, _network["b"]),
        ];
        StartWatching($"{DeclareLinks(cables)}  nodes: [{{name: s, availability: 1{setting}}}]\n{AToB}");
        AssertLowerBound(trueAvailability, View.Design);
    }

    [Theory]
    [InlineData("")]
    [InlineData("network: {nodes: [{name: m, availability: 99.999%}]}\n")]
    public void A_router_that_loses_power_behind_carriers_boxes_is_down(string networkSection)
    {
        _network.Connect(MediumKind.Carrier, _network["a"], _network["m"]);
        _network.Connect(MediumKind.Carrier, _network["m"], _network["b"]);
        StartWatching(networkSection + AToB);
        FailOneDayAMonth(delta => _network["m"].PowerFaults += delta);
        AssertRecordAndBound(AvailabilityWithADayDownAMonth);
        Assert.Equal([(ComponentId.Node("m"), OutageCause.Restart, 12)], CountOutages());
        Assert.All(_watcher.State.Links, link => Assert.InRange(link.Outages, 0, 12));
    }

    [Theory]
    [InlineData("", "false")]
    [InlineData("", "true")]
    [InlineData("network: {nodes: [{name: b, availability: 99.999%}]}\n", "false")]
    public void A_site_whose_uplinks_are_cut_together_is_down_although_its_router_is_not(
        string networkSection,
        string excludesEnds
    )
    {
        _network.Connect(MediumKind.Cable, _network["a"], _network["m"]);
        var site = _network.Add(new PhysicalDevice("b") { IsManagedInBand = true });
        var one = _network.Connect(MediumKind.Cable, _network["a"], site);
        var other = _network.Connect(MediumKind.Cable, _network["m"], site);
        var duct = new SharedRisk("undeclared");
        one.Duct = duct;
        other.Duct = duct;
        StartWatching($"{networkSection}pairs: [{{from: a, to: b, exclude_endpoints: {excludesEnds}}}]");
        FailOneDayAMonth(delta => duct.Faults += delta);
        AssertRecordAndBound(AvailabilityWithADayDownAMonth);
        Assert.Equal(
            [
                (ComponentId.Link(one.LinkName), OutageCause.Port, 12),
                (ComponentId.Link(other.LinkName), OutageCause.Port, 12),
            ],
            CountOutages()
        );
    }

    [Fact]
    public void A_router_that_is_proven_to_have_failed_is_left_out_by_a_pair_that_excludes_it()
    {
        _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        StartWatching(AToB);
        FailOneDayAMonth(delta => _network["b"].PowerFaults += delta);
        Assert.InRange(GetLowerBound(View.Design), 0.99, 1);
        Assert.Equal(0, GetPairRecord().DownSeconds);
        Assert.All(_watcher.State.Links, link => Assert.Equal(0, link.Outages));
    }

    [Theory]
    [InlineData("agent")]
    [InlineData("lldp")]
    public void An_agent_that_restarts_or_LLDP_that_is_off_is_no_outage(string stoppedService)
    {
        _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        _network.Connect(MediumKind.Carrier, _network["b"], _network["c"]);
        StartWatching(AToB);
        FailOneDayAMonth(delta =>
        {
            if (stoppedService == "agent")
            {
                _network["b"].AgentFaults += delta;
            }
            else
            {
                _network["b"].LldpFaults += delta;
            }
        });
        Assert.Empty(CountOutages());
        AssertClose(12 * 29 * SecondsPerDay, GetPairRecord().UpSeconds, 0.001);
    }

    [Theory]
    [InlineData(1, "b", 0)]
    [InlineData(0, "z", 0)]
    [InlineData(2, "b", 1)]
    public void A_circuit_that_is_moved_or_renamed_stays_in_its_duct(
        int movedEnds,
        string newNameOfB,
        int unappliedEntries
    )
    {
        var one = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        var other = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        var links = string.Join(
            ", ",
            new[] { one, other }.Select(cable =>
                $"{{name: '{cable.LinkName}', availability: 99.99%, risk_groups: [duct]}}"
            )
        );
        StartWatching(
            $$"""
            network: {risk_groups: [{name: duct, availability: 99.9%}], links: [{{links}}]}
            analysis: {shared_causes: declared}
            {{AToB}}
            """
        );
        _watcher.Change(() => other.Faults++);
        _watcher.Change(() => other.Faults--);
        _watcher.Wait(TimeSpan.FromDays(1));
        _watcher.Change(() =>
        {
            _network["b"].Name = newNameOfB;
            for (var end = 0; end < movedEnds; end++)
            {
                other.MoveEnd(end, other.Ports[end].Device.AddPort());
            }
        });
        _watcher.Wait(TimeSpan.FromHours(1));
        _watcher.Wait(TimeSpan.FromHours(1));
        Assert.Equal(
            [one.LinkName, other.LinkName],
            _watcher.State.Links.Where(link => link.Status == PortStatus.Up).Select(link => link.Name).Order()
        );
        Assert.InRange(GetLowerBound(View.Design), 0.9988, 0.999);
        Assert.Equal(unappliedEntries, _watcher.Model().UnappliedEntries.Count);
        var observedSeconds = _watcher.Store.Read(ComponentId.Link(other.LinkName)).Observed.Seconds();
        var hasKeptItsHistory = observedSeconds > SecondsPerDay;
        Assert.Equal(unappliedEntries == 0, hasKeptItsHistory);
    }

    [Fact]
    public void A_link_is_retired_by_hand_and_comes_back_when_the_entry_goes()
    {
        var one = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        var other = _network.Connect(MediumKind.Cable, _network["a"], _network["b"]);
        StartWatching($"network: {{links: [{{name: 'b:eth2', retired: true}}]}}\n{AToB}");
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
        _network.Connect(MediumKind.Carrier, _network["a"], _network["b"]);
        StartWatching(AToB);
        _watcher.Wait(TimeSpan.FromHours(1));
        _watcher.Freeze();
        _watcher.Wait(TimeSpan.FromHours(5));
        _watcher.Resume();
        _watcher.Wait(TimeSpan.FromHours(1));
        AssertClose(2 * 3600, GetPairRecord().UpSeconds, 0.001);
        Assert.Empty(CountOutages());
    }

    [Fact]
    public void The_database_grows_with_events_and_not_with_polls()
    {
        var cable = _network.Connect(MediumKind.Carrier, _network["a"], _network["b"]);
        StartWatching(AToB);
        _watcher.Change(() => cable.Faults++);
        var before = CountEventRows();
        for (var poll = 0; poll < 200; poll++)
        {
            _watcher.Wait(Watcher.Poll);
        }

        Assert.Equal(before, CountEventRows());

        long CountEventRows()
        {
            using var database = new SqliteDatabase(
                Path.Combine(_watcher.Config.DataFolder, SqliteHistoryStore.FileName),
                TimeSpan.Zero
            );
            return database.Query("SELECT count(*) FROM event", row => row.GetInt64(0))[0];
        }
    }

    /// <summary>Writes a <c>network</c> section that gives each of these links an availability of 99.9%.</summary>
    private static string DeclareLinks(params Medium[] media)
    {
        var links = media.Select(medium => $"{{name: '{medium.LinkName}', availability: 99.9%}}");
        return $"network:\n  links: [{string.Join(", ", links)}]\n";
    }

    private void StartWatching(string configSections) =>
        _watcher = new Watcher(_network, configSections, new Random(1));

    /// <summary>Runs for twelve months of 30 days, with a fault that lasts for one day of each.</summary>
    private void FailOneDayAMonth(Action<int> addFaults)
    {
        for (var month = 1; month <= 12; month++)
        {
            _watcher.SkipTo(Watcher.Zero.AddDays((30 * month) - 2));
            _watcher.Change(() => addFaults(1));
            _watcher.SkipTo(Watcher.Zero.AddDays((30 * month) - 1));
            _watcher.Change(() => addFaults(-1));
        }

        _watcher.Wait(Watcher.Zero.AddDays(360) - _watcher.Now);
    }

    private double GetLowerBound(View view) =>
        _watcher.Solve(_watcher.Model().Model, view).Result.Unavailability.LowerAvailability;

    private PairRecord GetPairRecord() => _watcher.Records(_watcher.Model().Model, pair: 0)(Period.Always);

    private List<(ComponentId Component, OutageCause Cause, int Count)> CountOutages() =>
        [
            .. _watcher
                .Store.ReadOutages(null, Period.Always, 0, 1000)
                .Page.CountBy(row => (row.Component, row.Outage.Cause))
                .Select(count => (count.Key.Component, count.Key.Cause, count.Value))
                .OrderBy(count => count.Component.Name),
        ];

    // The solver stops once its bounds on the unavailability are within 1% of each other.
    private void AssertLowerBound(double trueAvailability, View view) =>
        Assert.InRange(
            GetLowerBound(view),
            trueAvailability - (0.011 * (1 - trueAvailability)),
            trueAvailability + 1e-15
        );

    // The margin for a year's history may make the promised downtime a few times the true one.
    private void AssertRecordAndBound(double trueAvailability)
    {
        Assert.InRange(1 - GetPairRecord().Unavailability.Value, trueAvailability - 0.0002, trueAvailability);
        Assert.InRange(GetLowerBound(View.Design), 1 - (5 * (1 - trueAvailability)), trueAvailability);
    }
}
