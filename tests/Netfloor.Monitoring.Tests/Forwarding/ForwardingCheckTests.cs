using Netfloor.Demo;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Tracking.Forwarding;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Forwarding;

/// <summary>Tests the forwarding check on simulated routers, which are polled every 10 seconds.</summary>
public class ForwardingCheckTests
{
    private const string Chain = "a-b b-c c-d";
    private const string Diamond = "a-b b-d a-c c-d";
    private const string PairAD = "pairs: [{name: p, from: a, to: d}]";

    // This many polls outlast the agents' caches, the routers' convergence and a poll.
    private const int SettlingRounds = 10;

    [Fact]
    public void A_working_pair_costs_no_more_requests_than_without_the_check()
    {
        using var rig = Start(Diamond);
        AssertWorking(rig);
        var withCheck = CountRequestsOfRound(rig);

        rig.Reload($"{PairAD}\ndiscovery: {{forwarding_check: false}}");
        rig.Poll();

        Assert.Empty(rig.State.Forwarding);
        Assert.Equal(ConditionState.Removed, rig.ReadCondition().State);
        Assert.All(rig.Probes, probe => Assert.Empty(probe.RouteQueries.Destinations));
        Assert.Equal(withCheck, CountRequestsOfRound(rig));
    }

    [Fact]
    public void A_long_route_is_traced_without_waiting_for_a_round_of_polls_at_each_hop()
    {
        using var rig = new ForwardingRig("a-b b-c c-e e-f f-g g-h h-d");
        rig.Start(PairAD, rounds: 2);
        AssertWorking(rig);
    }

    [Fact]
    public void A_filter_on_the_way_withdraws_the_bound_in_two_polls_and_is_an_outage_after_the_cache_time()
    {
        using var rig = Start(Chain);
        rig.SetFilter("c", "a", isOn: true);
        rig.Poll();
        var firstSeenAt = rig.Time.GetUtcNow();
        AssertWorking(rig);

        rig.Poll();
        AssertBroken(rig, "c", ConditionState.Unknown);
        Assert.Equal(
            "the route from d to a (172.16.0.1) ends at c, which has no route",
            rig.State.Forwarding["p"].Problem
        );
        Assert.Contains(ComponentId.Group("forwarding(a--d)"), rig.State.ToLiveFaults([]).Unknown);

        rig.Poll(5);
        AssertBroken(rig, "c", ConditionState.Unknown);
        rig.Poll();
        AssertBroken(rig, "c", ConditionState.Down);

        rig.SetFilter("c", "a", isOn: false);
        rig.Poll();
        AssertWorking(rig);
        var outage = Assert.Single(rig.ReadOutages()).Period;
        Assert.InRange(outage.Start, firstSeenAt.AddSeconds(-1), firstSeenAt);
        Assert.Equal(rig.Time.GetUtcNow(), outage.End);
    }

    [Fact]
    public void A_source_without_a_route_is_an_outage_at_the_second_poll()
    {
        using var rig = Start(Chain);
        rig.SetFilter("a", "d", isOn: true);
        rig.Poll(2);
        AssertBroken(rig, "a", ConditionState.Down);
    }

    [Fact]
    public void A_break_that_one_poll_alone_shows_leaves_no_record()
    {
        using var rig = Start(Chain);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll();
        rig.SetFilter("b", "d", isOn: false);
        rig.Poll();

        AssertWorking(rig);
        AssertNoOutageOrDoubt(rig);
    }

    [Theory]
    [InlineData("loop", "loops at c, which sends it back to b")]
    [InlineData("blackhole", "ends at c, whose route discards the packets")]
    [InlineData("management", "ends at c, which sends it out of its management port mgmt0")]
    public void A_static_route_that_leads_nowhere_is_named(string kind, string expected)
    {
        using var rig = new ForwardingRig(Chain);
        var managementPort = rig.Network.AddPort("c", "mgmt0");
        rig.Start(PairAD);
        SimulatedPort[] ports = kind switch
        {
            "loop" => [rig.Cables["b-c"].Peer],
            "management" => [managementPort],
            _ => [],
        };
        rig.Network.Change(() => rig.Network["c"].StaticRoutes.Add(new SimulatedRoute(rig.Network["d"], ports)));
        rig.Poll(2);

        AssertBroken(rig, "c", ConditionState.Unknown);
        Assert.EndsWith(expected, rig.State.Forwarding["p"].Problem);
    }

    [Fact]
    public void A_route_that_has_never_worked_is_only_a_warning()
    {
        using var rig = new ForwardingRig(Chain);
        rig.SetFilter("b", "d", isOn: true);
        rig.Start(PairAD);
        rig.Poll(SettlingRounds);

        Assert.Equal((ForwardingStatus.NeverWorked, "b"), GetStatusAndRouter(rig));
        Assert.Empty(rig.State.Conditions);

        rig.SetFilter("b", "d", isOn: false);
        rig.Poll(2);
        AssertWorking(rig);
    }

    [Fact]
    public void A_newly_stated_address_has_never_worked()
    {
        using var rig = Start(Chain);
        rig.Reload($"{PairAD}\nnetwork: {{nodes: [{{name: d, address: 203.0.113.9}}]}}");
        rig.Poll(SettlingRounds);

        Assert.Equal((ForwardingStatus.NeverWorked, "a"), GetStatusAndRouter(rig));
        AssertNoOutageOrDoubt(rig);
    }

    [Fact]
    public void One_broken_branch_of_two_withdraws_the_bound_but_is_never_an_outage()
    {
        using var rig = Start(Diamond);
        rig.SetFilter("c", "d", isOn: true);
        rig.Poll(2 * SettlingRounds);
        AssertBroken(rig, "c", ConditionState.Unknown);

        rig.Start(PairAD, rounds: 1);
        Assert.Contains(ComponentId.Group("forwarding(a--d)"), rig.State.ToLiveFaults([]).Unknown);

        rig.SetFilter("c", "d", isOn: false);
        rig.Poll(SettlingRounds);
        rig.SetFilter("c", "d", isOn: true);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(SettlingRounds);
        AssertBroken(rig, "b", ConditionState.Down);
    }

    [Theory]
    [InlineData("serves no table", "b")]
    [InlineData("is silent", "b")]
    [InlineData("is silent", "d")]
    public void A_pair_is_unknown_to_the_check_if_a_router(string fault, string name)
    {
        using var rig = Start(Chain);
        var router = rig.Network[name];
        rig.Network.Change(() =>
        {
            router.IsSilent = fault == "is silent";
            router.ServesRoutes = router.IsSilent;
        });
        rig.SetFilter("c", "d", isOn: true);
        rig.Poll(2 * SettlingRounds);

        Assert.Empty(rig.State.Forwarding);
        AssertNoOutageOrDoubt(rig);
    }

    [Fact]
    public void One_lost_poll_does_not_give_a_broken_pair_its_bound_back()
    {
        using var rig = Start(Chain);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(SettlingRounds);
        rig.Network.Change(() => rig.Network["b"].IsSilent = true);
        rig.Poll();
        AssertBroken(rig, "b", ConditionState.Unknown);
    }

    [Fact]
    public void A_route_over_a_link_that_has_only_lost_its_neighbours_is_no_outage()
    {
        using var rig = Start(Chain);
        var cable = rig.Cables["b-c"];
        rig.Network.Change(() =>
        {
            cable.BlocksLldp = true;
            cable.BlocksRouting = true;
            cable.Peer.BlocksLldp = true;
            cable.Peer.BlocksRouting = true;
            rig.Network["a"].StaticRoutes.Add(new SimulatedRoute(rig.Network["d"], [rig.Cables["a-b"]]));
            rig.Network["b"].StaticRoutes.Add(new SimulatedRoute(rig.Network["d"], [cable]));
            rig.Network["c"].StaticRoutes.Add(new SimulatedRoute(rig.Network["a"], [cable.Peer]));
            rig.Network["d"].StaticRoutes.Add(new SimulatedRoute(rig.Network["a"], [rig.Cables["c-d"].Peer]));
        });
        rig.Poll(3 * SettlingRounds);

        AssertBroken(rig, "b", ConditionState.Unknown);
        Assert.EndsWith("whose link seems to be down", rig.State.Forwarding["p"].Problem);
        Assert.Empty(rig.ReadOutages());
    }

    [Fact]
    public void Stale_tables_after_a_cut_that_traffic_goes_round_give_no_alarm()
    {
        using var rig = Start("a-d a-b b-c c-d");
        SetStale(rig, isStale: true);
        rig.Network.Change(() => rig.Cables["a-d"].IsCut = true);
        rig.Poll(7);
        SetStale(rig, isStale: false);
        rig.Poll();

        AssertWorking(rig);
        AssertNoOutageOrDoubt(rig);
    }

    [Fact]
    public void Stale_tables_do_not_lengthen_an_outage_that_a_repair_has_ended()
    {
        using var rig = Start(Chain);
        rig.Network.Change(() => rig.Cables["b-c"].IsCut = true);
        rig.Poll(SettlingRounds + 1);
        AssertBroken(rig, "a", ConditionState.Down);

        SetStale(rig, isStale: true);
        rig.Network.Change(() => rig.Cables["b-c"].IsCut = false);
        var repairedAt = rig.Time.GetUtcNow();
        rig.Poll(7);
        Assert.Equal(ConditionState.Up, rig.ReadCondition().State);
        SetStale(rig, isStale: false);
        rig.Poll();

        AssertWorking(rig);
        Assert.InRange(Assert.Single(rig.ReadOutages()).Period.End, repairedAt, repairedAt.AddSeconds(11));
    }

    [Fact]
    public void A_link_that_keeps_flapping_neither_hides_a_filter_nor_gives_the_bound_back()
    {
        using var rig = Start($"{Chain} b-spur");
        rig.SetFilter("b", "d", isOn: true);
        for (var change = 0; change < 30; change++)
        {
            rig.Network.Change(() => rig.Cables["b-spur"].IsCut ^= true);
            rig.Poll(3);
            AssertBroken(rig, "b", ConditionState.Unknown);
        }
    }

    [Fact]
    public void The_repair_of_a_link_beside_the_route_leaves_a_broken_pair_in_doubt()
    {
        using var rig = Start($"{Chain} b-spur");
        rig.Network.Change(() => rig.Cables["b-spur"].IsCut = true);
        rig.Poll(SettlingRounds);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(SettlingRounds);
        AssertBroken(rig, "b", ConditionState.Down);

        rig.Network.Change(() => rig.Cables["b-spur"].IsCut = false);
        rig.Poll(2);
        AssertBroken(rig, "b", ConditionState.Unknown);
        rig.Poll(SettlingRounds);
        AssertBroken(rig, "b", ConditionState.Down);
    }

    [Theory]
    [InlineData("a")]
    [InlineData("c")]
    public void The_cache_time_before_the_last_working_answer_is_doubtful(string filteringRouter)
    {
        using var rig = Start(Chain);
        rig.Poll(SettlingRounds);
        var earliestLoss = rig.Time.GetUtcNow() - ForwardingCondition.AgentCacheTime;
        rig.SetFilter(filteringRouter, "d", isOn: true);
        rig.Poll(SettlingRounds);

        var doubt = Assert.Single(rig.ReadCondition().BuildHistory(rig.Time.GetUtcNow()).Doubtful);
        Assert.InRange(doubt.Start, earliestLoss.AddSeconds(-1), earliestLoss);
        Assert.Equal(Assert.Single(rig.ReadOutages()).Period.Start, doubt.End);
    }

    [Fact]
    public void A_member_whose_address_has_never_been_reached_does_not_prove_an_outage()
    {
        using var rig = new ForwardingRig(Diamond);
        rig.SetFilter("d", "c", isOn: true);
        rig.Start("pairs: [{name: p, from: [b, c], to: d}]");
        AssertWorking(rig);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(2 * SettlingRounds);

        Assert.Equal(ConditionState.Unknown, rig.ReadCondition().State);
        Assert.Empty(rig.ReadOutages());
    }

    [Fact]
    public void An_unrouted_address_that_is_stated_across_a_restart_is_no_outage()
    {
        using var rig = Start(Chain);
        rig.Start($"{PairAD}\nnetwork: {{nodes: [{{name: d, address: 203.0.113.9}}]}}");
        rig.Poll(2 * SettlingRounds);

        AssertBroken(rig, "a", ConditionState.Unknown);
        Assert.Empty(rig.ReadOutages());
    }

    [Fact]
    public void That_a_route_has_worked_and_its_open_outage_outlast_restarts()
    {
        using var rig = Start(Chain);
        rig.SetFilter("b", "d", isOn: true);
        rig.Start(PairAD);
        rig.Poll(SettlingRounds);
        AssertBroken(rig, "b", ConditionState.Unknown);

        rig.SetFilter("b", "d", isOn: false);
        rig.Poll(SettlingRounds);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(SettlingRounds);
        AssertBroken(rig, "b", ConditionState.Down);

        rig.Start(PairAD, rounds: 1);
        var faults = rig.State.ToLiveFaults([]);
        Assert.Contains(ComponentId.Group("forwarding(a--d)"), faults.Unknown.Concat(faults.Down));
        rig.Poll(2);
        AssertBroken(rig, "b", ConditionState.Down);
        Assert.Single(rig.ReadOutages());
    }

    [Fact]
    public void A_pair_of_sites_works_while_any_two_members_do()
    {
        using var rig = Start(Diamond, "pairs: [{name: p, from: [b, c], to: d}]");
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(SettlingRounds);
        AssertWorking(rig);

        rig.SetFilter("d", "c", isOn: true);
        rig.Poll(2);
        AssertBroken(rig, "b", ConditionState.Down);
    }

    [Fact]
    public void A_pair_among_all_needs_every_member()
    {
        using var rig = Start(Chain, "pairs: [{name: p, among: all}]");
        rig.SetFilter("a", "c", isOn: true);
        rig.Poll(2);

        AssertBroken(rig, "a", ConditionState.Down);
        Assert.Equal("forwarding(a+b+c+d)", Assert.Single(rig.State.Conditions).Name);
    }

    [Fact]
    public void The_pairs_of_from_each_share_their_look_ups()
    {
        using var rig = Start(Chain, "pairs: [{name: p, from_each: ['*'], to: d}]");
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(2);

        var broken = rig.State.Forwarding.Where(pair => pair.Value.Status == ForwardingStatus.Broken);
        Assert.Equal(["p/a", "p/b"], broken.Select(pair => pair.Key).Order());
        Assert.Equal(PairForwarding.Working, rig.State.Forwarding["p/c"]);
        Assert.Equal(3, rig.Probes.Single(probe => probe.Name == "c").RouteQueries.Destinations.Count);
    }

    [Fact]
    public void A_renamed_end_keeps_its_pairs_outage()
    {
        using var rig = Start(Chain);
        rig.SetFilter("b", "d", isOn: true);
        rig.Poll(SettlingRounds);
        rig.Network.Change(() => rig.Network["d"].SysName = "e");
        rig.Discover();
        rig.Poll(SettlingRounds);

        AssertBroken(rig, "b", ConditionState.Down);
        Assert.Equal("forwarding(a--e)", Assert.Single(rig.State.Conditions).Name);
    }

    private static ForwardingRig Start(string cables, string declared = PairAD)
    {
        var rig = new ForwardingRig(cables);
        rig.Start(declared);
        return rig;
    }

    private static int CountRequestsOfRound(ForwardingRig rig)
    {
        rig.RequestCount = 0;
        rig.Poll();
        return rig.RequestCount;
    }

    private static void SetStale(ForwardingRig rig, bool isStale) =>
        rig.Network.Change(() =>
        {
            foreach (var router in rig.Network.Routers)
            {
                router.HasStaleRoutes = isStale;
            }
        });

    private static (ForwardingStatus, string) GetStatusAndRouter(ForwardingRig rig) =>
        (rig.State.Forwarding["p"].Status, rig.State.Forwarding["p"].Router);

    private static void AssertWorking(ForwardingRig rig)
    {
        Assert.Equal(PairForwarding.Working, rig.State.Forwarding["p"]);
        Assert.Equal(ConditionState.Up, rig.ReadCondition().State);
    }

    private static void AssertBroken(ForwardingRig rig, string router, ConditionState state)
    {
        Assert.Equal((ForwardingStatus.Broken, router), GetStatusAndRouter(rig));
        Assert.Equal(state, rig.ReadCondition().State);
    }

    private static void AssertNoOutageOrDoubt(ForwardingRig rig)
    {
        Assert.Empty(rig.ReadOutages());
        Assert.Empty(rig.ReadCondition().BuildHistory(rig.Time.GetUtcNow()).Doubtful);
    }
}
