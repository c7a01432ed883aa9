using Netfloor.Analysis.Views;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>Tests the facts that are drawn from the routes that BGP routers have received.</summary>
public sealed class BgpEvidenceTests : IDisposable
{
    private readonly ScriptedNetwork _network = new();

    public void Dispose() => _network.Dispose();

    [Theory]
    [InlineData(3, 65000)]
    [InlineData(4, 65000)]
    [InlineData(7, 65000)]
    [InlineData(5, 420_000)]
    public void A_ring_without_filters_keeps_both_paths_and_no_cut_changes_a_fact(int size, int firstAsn)
    {
        ConnectRing(size);
        _network.Routers.ForEach(router => router.Asn = firstAsn + router.Number);
        _network.Watch("r1", "r3");
        var facts = _network.Facts;
        Assert.Equal(2 * size, _network.ListFacts<PassesOnRoutes>().Count);
        Assert.DoesNotContain(facts, fact => fact is WithheldRoute or NoTransit or UnknownTransit);
        _network.AssertPaths(View.Design, 2, size - 2);

        _network.ChangeAndSettle(() => _network.Cables[0].IsUp = false);
        _network.AssertPaths(View.Live, size - 2);
        _network.ChangeAndSettle(() => _network.Cables[0].IsUp = true);
        Assert.Same(facts, _network.Facts);
    }

    [Fact]
    public void A_branch_that_announces_only_itself_is_no_path_between_its_hubs()
    {
        ConnectRing(3);
        _network["r3"].Exports = (_, route) => route.From is null;
        _network.Watch("r1", "r2");

        _network.AssertPaths(View.Design, 1);
        Assert.DoesNotContain(_network.ListFacts<PassesOnRoutes>(), fact => fact.Router == "r3");
        Assert.Empty(_network.ListFacts<UnknownTransit>());
    }

    [Fact]
    public void A_customer_that_passes_on_its_own_customer_gives_its_providers_no_transit()
    {
        ConnectRing(3);
        var tail = _network.Connect("r3", "tail", "bgp");
        _network["r3"].Exports = (neighbor, route) => neighbor == "tail" || route.From is null or "tail";
        _network.Watch("r1", "r2");
        Assert.Equal([new("r3", "r1", "r2"), new("r3", "r2", "r1")], _network.ListFacts<NoTransit>());
        Assert.Contains(new PassesOnRoutes("r3", "r1"), _network.Facts);
        _network.AssertPaths(View.Design, 1);

        // While the customer is cut off, nothing is passed on, but that refutes nothing.
        _network.ChangeAndSettle(() => { });
        var facts = _network.Facts;
        _network.ChangeAndSettle(() => tail.IsUp = false);
        Assert.Same(facts, _network.Facts);
    }

    [Fact]
    public void A_new_filter_counts_once_it_has_lasted_and_leaves_the_past_as_it_was()
    {
        ConnectRing(4);
        _network.Watch("r1", "r3");
        var withheld = new WithheldRoute("r2", "r1", "r3");
        void Filter() => _network["r2"].Exports = (neighbor, route) => (neighbor, route.Destination) != ("r1", "r3");

        _network.Change(Filter, discovers: true);
        Assert.DoesNotContain(withheld, _network.Facts);
        _network.ChangeAndSettle(() => { });
        Assert.Contains(withheld, _network.Facts);
        Assert.DoesNotContain(withheld, _network.ReadEarliestFacts());
        _network.AssertPaths(View.Design, 2);

        _network.Change(() => _network["r2"].Exports = (_, _) => true, discovers: true);
        _network.Change(() => { });
        _network.AssertPaths(View.Design, 2, 2);
    }

    [Fact]
    public void Routes_that_have_not_arrived_at_first_discovery_were_there_all_along_once_they_do()
    {
        ConnectRing(5);
        _network["r2"].Exports = (_, route) => route.Destination is "r2" or "r3";
        _network.Watch("r1", "r3");
        _network.AssertPaths(View.Design, 3);

        _network.Change(() => _network["r2"].Exports = (_, _) => true);
        _network.ChangeAndSettle(() => { });
        _network.AssertPaths(View.Design, 2, 3);
        Assert.DoesNotContain(_network.Facts, fact => fact is WithheldRoute or NoTransit);
        Assert.True(_network.Facts.SetEquals(_network.ReadEarliestFacts()));
    }

    [Fact]
    public void What_a_filter_made_doubtful_counts_again_when_the_filter_has_gone()
    {
        ConnectRing(6);
        _network["r2"].Exports = (neighbor, route) => (neighbor, route.Destination) != ("r1", "r4");
        _network.Watch("r1", "r6");
        _network.ChangeAndSettle(() => { });
        Assert.Contains(new WithheldRoute("r2", "r1", "r6"), _network.Facts);

        _network.ChangeAndSettle(() => _network["r2"].Exports = (_, _) => true);
        Assert.Empty(_network.ListFacts<WithheldRoute>());
    }

    [Fact]
    public void A_filter_that_only_a_cut_shows_applies_to_the_past_and_is_remembered()
    {
        ConnectRing(5);
        _network["r2"].Exports = (neighbor, route) => (neighbor, route.Destination) != ("r1", "r5");
        _network.Watch("r1", "r5");

        _network.ChangeAndSettle(() => _network.Cables[^1].IsUp = false);
        _network.ChangeAndSettle(() => _network.Cables[^1].IsUp = true);

        Assert.Contains(new WithheldRoute("r2", "r1", "r5"), _network.ReadEarliestFacts());
        _network.AssertPaths(View.Design, 1);
    }

    [Fact]
    public void A_session_on_which_everything_is_filtered_is_no_path()
    {
        _network.Connect("a", "b", "bgp");
        _network["a"].Exports = (_, _) => false;
        _network.Watch("a", "b");

        Assert.Equal([new("a", "b", "a")], _network.ListFacts<WithheldRoute>());
        _network.AssertPaths(View.Design);
    }

    [Fact]
    public void A_default_route_stands_for_all_routes_and_lets_an_AS_be_entered_twice()
    {
        _network.Connect("a", "hub", "bgp");
        _network.Connect("b", "hub", "bgp");
        _network["b"].Asn = _network["a"].Asn;
        _network["hub"].Exports = (_, _) => false;
        _network["hub"].GivesDefaultTo.AddRange(["a", "b"]);
        _network.Watch("a", "b");

        Assert.Equal([new("hub", "a"), new("hub", "b")], _network.ListFacts<DefaultRouteToNeighbor>());
        _network.AssertPaths(View.Design, 2);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_sites_of_one_AS_reach_each_other_only_if_they_accept_their_own_AS(bool allowsOwnAs)
    {
        _network.Connect("a", "hub", "bgp");
        _network.Connect("b", "hub", "bgp");
        _network.Connect("c", "hub", "bgp");
        _network["b"].Asn = _network["a"].Asn;
        _network["a"].AllowsOwnAs = allowsOwnAs;
        _network["b"].AllowsOwnAs = allowsOwnAs;
        _network.Watch("a", "b");

        Assert.Equal(allowsOwnAs ? 2 : 0, _network.ListFacts<AcceptsOwnAs>().Count);
        Assert.DoesNotContain(_network.Facts, fact => fact is WithheldRoute or NoTransit);
        _network.AssertPaths(View.Design, allowsOwnAs ? [2] : []);
    }

    [Fact]
    public void Without_the_BGP_table_the_forwarding_table_shows_transit()
    {
        ConnectRing(5);
        _network.Routers.ForEach(router => router.ServesBgpPaths = false);
        _network.Watch("r1", "r3");

        _network.AssertPaths(View.Design, 2, 3);
    }

    [Fact]
    public void Without_either_table_transit_is_unknown_and_only_a_direct_link_counts()
    {
        ConnectRing(3);
        _network.Routers.ForEach(router => router.ServesBgpPaths = false);
        _network.Routers.ForEach(router => router.ServesForwardingTable = false);
        _network.Watch("r1", "r2");

        Assert.Equal(3, _network.ListFacts<UnknownTransit>().Count);
        _network.AssertPaths(View.Design, 1);
    }

    [Fact]
    public void Facts_outlast_a_restart_during_a_cut_and_with_a_silent_router()
    {
        ConnectRing(5);
        _network["r2"].Exports = (neighbor, route) => (neighbor, route.Destination) != ("r1", "r3");
        _network.Watch("r1", "r3");
        _network.ChangeAndSettle(() => _network.Cables[1].IsUp = false);
        var facts = _network.Facts.ToHashSet();

        _network.Change(() => _network["r4"].IsSilent = true);
        _network.Restart();
        Assert.Equal(facts, _network.Facts.ToHashSet());
        _network.ChangeAndSettle(() => { });
        Assert.Equal(facts, _network.Facts.ToHashSet());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_filter_that_an_earlier_run_saw_still_applies_to_the_past_once_it_is_removed(bool isWhileStopped)
    {
        ConnectRing(5);
        _network["r2"].Exports = (neighbor, route) => (neighbor, route.Destination) != ("r1", "r3");
        _network.Watch("r1", "r3");
        _network.ChangeAndSettle(() => { });
        var withheld = new WithheldRoute("r2", "r1", "r3");
        Assert.Contains(withheld, _network.Facts);
        void RemoveFilter() => _network["r2"].Exports = (_, _) => true;

        _network.Restart(isWhileStopped ? RemoveFilter : null);
        _network.ChangeAndSettle(RemoveFilter);

        Assert.DoesNotContain(withheld, _network.Facts);
        Assert.Contains(withheld, _network.ReadEarliestFacts());
    }

    [Fact]
    public void A_router_without_BGP_is_reached_only_by_redistribution_in_both_directions()
    {
        _network.Connect("border", "inside", "0");
        _network.Connect("border", "outside", "bgp");
        _network["border"].InteriorRoutes["inside"] = "inside";
        _network.Watch("inside", "outside");
        _network.AssertPaths(View.Design);

        _network.ChangeAndSettle(() => _network["inside"].InteriorRoutes[ScriptedRouter.Default] = "border");
        Assert.Contains(new DefaultRouteIntoArea("border", RoutingArea.Ospf(0)), _network.Facts);
        _network.AssertPaths(View.Design, 2);
    }

    [Fact]
    public void The_branches_of_a_large_star_are_asked_about_a_bounded_number_of_addresses()
    {
        const int Branches = 60;
        for (var branch = 0; branch < Branches; branch++)
        {
            _network.Connect($"b{branch}", "hub", "bgp");
        }

        _network.Watch("b0", "b59");

        Assert.Equal(Branches, _network.ListFacts<PassesOnRoutes>().Count);
        Assert.All(_network.Watcher.Probes.Where(probe => probe.Name != "hub"), probe =>
            Assert.InRange(probe.RouteQueries.BgpAddresses.Count, 1, 20)
        );
    }

    [Fact]
    public void A_session_with_a_filter_is_presumed_to_filter_the_upstreams_that_are_not_asked_about()
    {
        ConnectStarWithFilter(branches: 26);
        var presumed = new NoTransit("hub", "b25", "b00");
        Assert.Contains(presumed, _network.Facts);
        Assert.Contains(new UnknownTransit("hub"), _network.Facts);
        Assert.All(_network.ListFacts<NoTransit>(), fact => Assert.Equal("b00", fact.To));
        _network.AssertPaths(View.Design, 2);

        _network.ChangeAndSettle(() => { });
        _network.ChangeAndSettle(() => _network["hub"].Exports = (_, _) => true);
        _network.ChangeAndSettle(() => { });
        Assert.DoesNotContain(_network.Facts, fact => fact is NoTransit or UnknownTransit);
        Assert.Contains(presumed, _network.ReadEarliestFacts());
    }

    [Fact]
    public void A_session_with_a_filter_and_too_many_unchecked_upstreams_has_all_its_transit_in_doubt()
    {
        ConnectStarWithFilter(branches: 85);
        var passesOn = new PassesOnRoutes("hub", "b00");
        Assert.DoesNotContain(passesOn, _network.Facts);
        Assert.Contains(new UnknownTransit("hub"), _network.Facts);

        _network.ChangeAndSettle(() => _network["hub"].Exports = (_, _) => true);
        Assert.Contains(passesOn, _network.Facts);
    }

    private void ConnectStarWithFilter(int branches)
    {
        for (var branch = 0; branch < branches; branch++)
        {
            _network.Connect($"b{branch:00}", "hub", "bgp");
        }

        _network["hub"].Exports = (neighbor, route) => (neighbor, route.Destination) != ("b00", "b01");
        _network.Watch("b00", "b20");
    }

    private void ConnectRing(int size)
    {
        for (var router = 1; router < size; router++)
        {
            _network.Connect($"r{router}", $"r{router + 1}", "bgp");
        }

        _network.Connect("r1", $"r{size}", "bgp");
    }
}
