using Netfloor.Analysis.Views;
using Netfloor.Discovery;
using Netfloor.History;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Tests.GroundTruth;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>Tests the facts and conditions that come from the topology, and how long they are kept.</summary>
public sealed class TopologyEvidenceTests : IDisposable
{
    private readonly ScriptedNetwork _network = new();

    public void Dispose() => _network.Dispose();

    [Fact]
    public void A_network_in_which_no_device_routes_has_no_facts()
    {
        _network.Connect("a", "b");
        _network.Connect("b", "c");
        _network.Watch("a", "c");

        Assert.Empty(_network.Facts);
        _network.AssertPaths(View.Design, 2);
    }

    [Fact]
    public void A_link_keeps_its_area_while_it_is_down_and_loses_it_when_it_is_retired()
    {
        var spur = ConnectBranchInOtherArea();
        _network.Watch("hub1", "hub2");
        _network.AssertPaths(View.Design, 1);
        var facts = _network.Facts;

        _network.ChangeAndSettle(() => spur.IsUp = false);
        Assert.Same(facts, _network.Facts);

        _network.Watcher.Wait(Watcher.RetireAfter);
        Assert.DoesNotContain(_network.ListFacts<LinkArea>(), fact => fact.Link == spur.Name);
        Assert.Contains(new LinkArea(spur.Name, RoutingArea.Ospf(1)), _network.ReadEarliestFacts());
    }

    [Fact]
    public void A_link_loses_the_area_of_a_protocol_that_is_taken_off_it()
    {
        var link = _network.Connect("a", "b", "0", "level-2");
        _network.Watch("a", "b");
        Assert.Equal(2, _network.ListFacts<LinkArea>().Count);

        _network.Routers.ForEach(router => router.AddressAreas.AddRange(["0", "level-2"]));
        _network.Change(() => _network.Adjacencies[0].Areas.Remove("0"));
        Assert.Equal([new(link.Name, RoutingArea.Level2)], _network.ListFacts<LinkArea>());
    }

    [Fact]
    public void Routing_tables_that_leave_an_agent_for_a_while_change_no_fact()
    {
        ConnectBranchInOtherArea();
        _network.Connect("hub1", "peer", "bgp");
        _network.Watch("hub1", "hub2");
        var facts = _network.Facts;

        _network.Change(() => _network["hub1"].HidesRoutingTables = true, discovers: true);
        _network.ChangeAndSettle(() => _network["hub1"].HidesRoutingTables = false);
        Assert.Same(facts, _network.Facts);
    }

    [Fact]
    public void On_a_history_without_facts_no_path_runs_through_a_router_that_has_not_been_read()
    {
        ConnectBranchInOtherArea();
        _network.Connect("hub2", "other", "2");
        _network.Watch("hub1", "hub2");
        var watcher = _network.Watcher;
        var removal = RoutingChanged.Create([], _network.Facts, isRetroactive: true, watcher.Now);
        watcher.Store.Apply([new ObservationAppended(removal)]);

        _network["branch"].IsSilent = true;
        _network.Restart();
        _network.AssertPaths(View.Design, 1);
        Assert.Contains(new UnknownTransit("branch"), _network.Facts);

        _network.ChangeAndSettle(() => _network["branch"].IsSilent = false);
        _network.AssertPaths(View.Design, 1);
        Assert.DoesNotContain(_network.ReadEarliestFacts(), fact => fact is UnknownTransit or NonRouter);
    }

    [Fact]
    public void A_switch_that_no_adjacency_crosses_joins_no_routers()
    {
        _network.Connect("a", "b", "0");
        _network.Connect("a", "switch");
        _network.Connect("b", "switch");
        _network.Watch("a", "b");

        Assert.Equal([new("switch")], _network.ListFacts<NonRouter>());
        _network.AssertPaths(View.Design, 1);
    }

    [Fact]
    public void An_adjacency_through_switches_is_watched_across_a_restart_until_it_is_retired()
    {
        var adjacency = ConnectThroughSwitches();
        _network.Watch("a", "b");
        AssertCondition(PortStatus.Up);
        _network.AssertPaths(View.Live, 3);

        _network.Change(() => adjacency.IsUp = () => false);
        AssertCondition(PortStatus.Down);
        _network.Restart();
        AssertCondition(PortStatus.Down);
        _network.AssertPaths(View.Design, 3);
        _network.AssertPaths(View.Live);

        _network.Change(() => adjacency.IsUp = () => true);
        AssertCondition(PortStatus.Up);
        _network.Change(() => _network["a"].IsSilent = true);
        AssertCondition(PortStatus.Up);
        _network.Change(() => _network["b"].IsSilent = true);
        AssertCondition(PortStatus.Unknown);

        _network.Routers.ForEach(router => router.IsSilent = false);
        _network.Change(() => adjacency.IsUp = () => false);
        _network.Watcher.Wait(Watcher.RetireAfter + Watcher.Poll);
        Assert.Empty(ListAdjacencyConditions());
        Assert.DoesNotContain(_network.Facts, fact => fact is SwitchedAdjacency or AdjacencyLink);
    }

    [Fact]
    public void An_adjacency_that_outlives_its_way_by_the_hold_time_has_proven_another()
    {
        ConnectThroughSwitches();
        _network.Connect("s1", "s3");
        _network.Connect("s2", "s3");
        _network.Watch("a", "b");
        var recorded = _network.ListFacts<AdjacencyLink>().ConvertAll(fact => fact.Link);
        var trunk = _network.Cables.Find(cable => cable.Name.StartsWith('s') && recorded.Contains(cable.Name));

        _network.ChangeAndSettle(() => { });
        _network.Change(() => trunk.IsUp = false, discovers: true);
        Assert.Equal(recorded.Count, _network.ListFacts<AdjacencyLink>().Count);

        _network.ChangeAndSettle(() => { });
        Assert.Equal(_network.Cables.Count, _network.ListFacts<AdjacencyLink>().Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_adjacency_that_is_set_up_later_does_not_apply_to_the_past(bool restarts)
    {
        var adjacency = ConnectThroughSwitches();
        adjacency.IsUp = () => false;
        _network.Connect("a", "b", "0");
        _network.Watch("a", "b");
        _network.ChangeAndSettle(() => { });

        _network.Change(() => adjacency.IsUp = () => true);
        if (restarts)
        {
            _network.Restart();
        }

        _network.ChangeAndSettle(() => { });
        Assert.Single(_network.ListFacts<SwitchedAdjacency>());
        Assert.DoesNotContain(_network.ReadEarliestFacts(), fact => fact is SwitchedAdjacency or AdjacencyLink);
    }

    [Fact]
    public void An_adjacency_that_a_first_reading_shows_applies_to_the_past()
    {
        ConnectThroughSwitches();
        _network.Connect("a", "c", "0");
        _network["b"].IsSilent = true;
        _network.Watch("a", "c");
        _network.ChangeAndSettle(() => { });

        _network.ChangeAndSettle(() => _network["b"].IsSilent = false);
        Assert.Contains(_network.ReadEarliestFacts(), fact => fact is SwitchedAdjacency);
    }

    [Theory]
    [InlineData("10.9.2.1", true)]
    [InlineData("10.9.1.2", false)]
    public void A_non_router_with_different_subnets_on_two_links_has_unknown_transit(string address, bool isInDoubt)
    {
        _network.Connect("a", "b", "0");
        _network.Connect("a", "firewall");
        _network.Connect("b", "firewall");
        _network["firewall"].PortAddresses["to-a"] = "10.9.1.1";
        _network["firewall"].PortAddresses["to-b"] = address;
        _network.Watch("a", "b");
        _network.Restart();
        _network.ChangeAndSettle(() => { });

        var doubt = new UnknownTransit("firewall");
        Assert.Equal(isInDoubt, _network.Facts.Contains(doubt));
        Assert.Equal(isInDoubt, _network.ReadEarliestFacts().Contains(doubt));
        _network.AssertPaths(View.Design, 1);
    }

    [Fact]
    public void An_adjacency_that_returns_on_another_way_after_an_outage_has_been_moved_there()
    {
        var adjacency = ConnectThroughSwitches();
        _network.Connect("s1", "s3");
        _network.Connect("s2", "s3");
        _network.Watch("a", "b");
        var oldWay = _network.ListFacts<AdjacencyLink>();
        var trunk = _network.Cables.Find(cable =>
            cable.Name.StartsWith('s') && oldWay.Exists(fact => fact.Link == cable.Name)
        );
        adjacency.IsUp = () => trunk.IsUp;
        _network.ChangeAndSettle(() => { });

        _network.ChangeAndSettle(() => trunk.IsUp = false);
        _network.ChangeAndSettle(() => adjacency.IsUp = () => true);

        _network.AssertPaths(View.Design, 3);
        Assert.DoesNotContain(_network.ListFacts<AdjacencyLink>(), fact => fact.Link == trunk.Name);
        Assert.Equal(oldWay.ToHashSet(), _network.ReadEarliestFacts().OfType<AdjacencyLink>().ToHashSet());
    }

    [Fact]
    public void A_change_of_facts_withdraws_all_bounds_unless_the_network_has_one_area()
    {
        var hubs = new LinkArea("hubs", RoutingArea.Ospf(0));
        HashSet<RoutingFact> before = [hubs];
        bool MayLosePaths(RoutingFact added) => ModelChange.MayLoseLegalPaths(before, before.Append(added).ToHashSet());

        Assert.False(MayLosePaths(hubs with { Link = "other" }));
        Assert.False(MayLosePaths(new RouterAddress("hub", "192.0.2.1")));
        Assert.True(MayLosePaths(new LinkArea("spur", RoutingArea.Ospf(1))));
        Assert.True(MayLosePaths(new NonRouter("hub")));
    }

    private ScriptedCable ConnectBranchInOtherArea()
    {
        _network.Connect("hub1", "hub2", "0");
        _network.Connect("branch", "hub1", "1");
        _network["hub1"].AddressAreas.Add("0");
        _network["hub2"].AddressAreas.Add("0");
        return _network.Connect("branch", "hub2", "1");
    }

    private ScriptedAdjacency ConnectThroughSwitches()
    {
        _network.Connect("a", "s1");
        _network.Connect("s1", "s2");
        _network.Connect("b", "s2");
        var adjacency = _network.AddAdjacency(("a", "s1"), ("b", "s2"), "0");
        _network.Routers.ForEach(router => router.ServesForwardingTable = false);
        return adjacency;
    }

    private IEnumerable<PortStatus> ListAdjacencyConditions() =>
        _network
            .Watcher.State.Conditions.Where(condition => condition.Name == "adjacency(a:to-s1--b:to-s2)")
            .Select(condition => condition.Status);

    private void AssertCondition(PortStatus expected) => Assert.Equal([expected], ListAdjacencyConditions());
}
