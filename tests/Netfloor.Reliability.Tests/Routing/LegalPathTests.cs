namespace Netfloor.Reliability.Tests.Routing;

/// <summary>Checks the bounds of ordinary routed designs against values worked out by hand.</summary>
public class LegalPathTests
{
    private const double Q = RoutedNetworkBuilder.LinkUnavailability;
    private const double TwoLinksInSeries = 1 - ((1 - Q) * (1 - Q));

    private static readonly Pair AToB = new("p") { From = ["a"], To = ["b"] };

    [Fact]
    public void A_BGP_branch_is_no_path_between_its_hubs()
    {
        var figures = BuildBgpTriangle().Build();

        AssertUnavailability(Q, figures, AToB);
        var leftOut = Assert.Single(RoutedPaths.FindLeftOut(figures.Network, AToB));
        Assert.Equal(["a", "branch", "b"], leftOut.Nodes);
        Assert.Contains("give branch 'transit: true'", leftOut.Remedy);
    }

    [Theory]
    [InlineData("vouched_transit branch")]
    [InlineData("passes_on_routes branch a", "passes_on_routes branch b")]
    public void An_AS_that_passes_routes_on_both_ways_is_a_path(params string[] facts)
    {
        var figures = BuildBgpTriangle().WithFacts(facts).Build();

        AssertUnavailability(Q * TwoLinksInSeries, figures, AToB);
        Assert.Empty(RoutedPaths.FindLeftOut(figures.Network, AToB));
    }

    [Theory]
    [InlineData("passes_on_routes branch a")]
    [InlineData("passes_on_routes branch a", "passes_on_routes branch b", "no_transit branch a b")]
    [InlineData("passes_on_routes branch a", "passes_on_routes branch b", "withheld_route branch a b")]
    public void A_path_needs_routes_in_both_directions(params string[] facts) =>
        AssertUnavailability(Q, BuildBgpTriangle().WithFacts(facts).Build(), AToB);

    [Fact]
    public void A_path_in_doubt_counts_for_the_upper_bound_only()
    {
        var figures = BuildBgpTriangle().WithFacts("unknown_transit branch").Build();

        var result = Solve(figures, AToB, Method.Auto);
        var connectivity = CreateConnectivity(figures, AToB, ComponentId.Link("a-b"));

        Assert.Equal(Q, result.Unavailability.Max, 1e-12);
        Assert.Equal(Q * TwoLinksInSeries, result.Unavailability.Min, 1e-12);
        Assert.False(connectivity.IsUp);
        Assert.True(connectivity.MayBeUpWithoutEvidence);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, TwoLinksInSeries)]
    public void A_leaf_joins_two_spines_of_one_AS_only_if_they_accept_their_own_AS(bool accepts, double expected)
    {
        var builder = new RoutedNetworkBuilder()
            .WithLinks("a-leaf leaf-b")
            .WithFacts("asn a 1", "asn b 1", "asn leaf 2", "vouched_transit leaf")
            .WithFacts(accepts ? ["accepts_own_as a", "accepts_own_as b"] : []);

        AssertUnavailability(expected, builder.Build(), AToB);
    }

    [Theory]
    [InlineData("0", "1")]
    [InlineData("level-2", "level-1")]
    public void Another_area_does_not_mend_the_backbone(string backbone, string other)
    {
        var figures = new RoutedNetworkBuilder().WithLinks("a-b", backbone).WithLinks("a-x x-b", other).Build();

        AssertUnavailability(Q, figures, AToB);
        var leftOut = Assert.Single(RoutedPaths.FindLeftOut(figures.Network, AToB));
        Assert.Equal(["a", "x", "b"], leftOut.Nodes);
        Assert.Equal(
            [ComponentId.Link("a-b")],
            new PairExplainer(figures.Network, AToB).SinglePointsOfFailure(figures)
        );
    }

    [Fact]
    public void A_border_router_does_not_reach_the_backbone_through_its_ring()
    {
        var figures = BuildRingOnBackbone().Build();
        var pair = new Pair("p") { From = ["abr1"], To = ["b"] };

        Assert.True(CreateConnectivity(figures, pair, ComponentId.Link("abr1-b")).IsUp);
        Assert.False(CreateConnectivity(figures, pair, ComponentId.Link("abr1-b"), ComponentId.Link("abr1-abr2")).IsUp);
    }

    [Fact]
    public void A_router_in_a_ring_leaves_by_either_border_router()
    {
        var figures = BuildRingOnBackbone().Build();

        var connectivity = CreateConnectivity(figures, AToB, ComponentId.Link("abr1-b"), ComponentId.Link("abr1-abr2"));

        Assert.True(connectivity.IsUp);
        Assert.False(connectivity.MayBeBlackHoled);
    }

    [Fact]
    public void A_default_route_from_a_border_router_without_backbone_links_is_a_black_hole()
    {
        var figures = BuildRingOnBackbone()
            .WithFacts("default_route_into_area abr1 1", "default_route_into_area abr2 1")
            .Build();

        var connectivity = CreateConnectivity(figures, AToB, ComponentId.Link("abr1-b"), ComponentId.Link("abr1-abr2"));
        var plain = Solve(BuildRingOnBackbone().Build(), AToB, Method.Auto);
        var result = Solve(figures, AToB, Method.Auto);

        // Either border router may be the one that loses its two links in the backbone.
        Assert.True(connectivity.MayBeBlackHoled);
        Assert.InRange(result.Unavailability.Max - plain.Unavailability.Max, 1.9 * Q * Q, 2.1 * Q * Q);
        Assert.Equal(plain.Unavailability.Min, result.Unavailability.Min, 1e-12);
    }

    [Fact]
    public void A_border_router_sends_its_own_traffic_past_another_that_does_not_cross_levels()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("a-b b-other", "level-2")
            .WithLinks("a-access access-other", "level-1")
            .WithFacts("address_area a level-1", "address_area a level-2")
            .WithFacts("no_area_crossing a isis", "no_area_crossing other isis")
            .Build();

        Assert.False(CreateConnectivity(figures, AToB).MayBeBlackHoled);
        AssertUnavailability(Q, figures, AToB);
    }

    [Theory]
    [InlineData("pe1-a", false)]
    [InlineData("pe1-pe2", false)]
    [InlineData("pe1-pe2 pe1-a", true)]
    [InlineData("pe1-pe2 pe1-b", true)]
    [InlineData("pe1-pe2 pe1-a p-pe2", false)]
    public void Internal_BGP_through_a_router_without_BGP_is_a_black_hole(string down, bool mayBeBlackHoled)
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("pe1-pe2 p-pe1 p-pe2", "0")
            .WithLinks("pe1-a pe2-a pe1-b pe2-b", "bgp")
            .WithFacts("asn pe1 65000", "asn pe2 65000", "asn a 65001", "asn b 65002")
            .WithFacts("passes_on_routes pe1 a", "passes_on_routes pe1 b")
            .WithFacts("passes_on_routes pe2 a", "passes_on_routes pe2 b")
            .Build();

        var connectivity = CreateConnectivity(figures, AToB, [.. down.Split(' ').Select(ComponentId.Link)]);

        Assert.True(connectivity.IsUp);
        Assert.Equal(mayBeBlackHoled, connectivity.MayBeBlackHoled);
    }

    [Fact]
    public void A_default_route_draws_no_traffic_from_a_router_that_has_a_specific_one()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("a-hub1 a-hub2 hub1-b hub2-b hub2-stray", "bgp")
            .WithFacts("asn a 1", "asn b 2", "asn hub1 3", "asn hub2 4", "asn stray 5")
            .WithFacts("vouched_transit hub1", "vouched_transit hub2")
            .WithFacts("default_route_to_neighbor hub1 a", "default_route_to_neighbor hub2 a")
            .WithFacts("default_route_to_neighbor stray hub2")
            .Build();

        Assert.False(CreateConnectivity(figures, AToB).MayBeBlackHoled);
        Assert.True(CreateConnectivity(figures, AToB, ComponentId.Link("hub2-b")).MayBeBlackHoled);
    }

    [Fact]
    public void A_range_loses_replies_while_its_area_is_split()
    {
        var figures = BuildRingOnBackbone().WithFacts("summarized_area abr1 1", "summarized_area abr2 1").Build();
        var toBorder = new Pair("p") { From = ["a"], To = ["abr1"] };

        Assert.False(CreateConnectivity(figures, AToB, ComponentId.Link("abr1-b")).MayBeBlackHoled);
        Assert.True(CreateConnectivity(figures, AToB, ComponentId.Link("a-abr2")).MayBeBlackHoled);
        Assert.False(CreateConnectivity(figures, toBorder, ComponentId.Link("a-abr2")).MayBeBlackHoled);
    }

    [Theory]
    [InlineData("a-b", true)]
    [InlineData("a-b a-c b-d", false)]
    public void Two_hubs_are_not_known_to_be_cut_off_while_neither_has_a_backbone_link(string backbone, bool mayBeUp)
    {
        var figures = new RoutedNetworkBuilder().WithLinks(backbone, "0").WithLinks("a-x x-b", "1").Build();

        var connectivity = CreateConnectivity(figures, AToB, ComponentId.Link("a-b"));

        Assert.False(connectivity.IsUp);
        Assert.Equal(mayBeUp, connectivity.MayBeUpWithoutEvidence);
    }

    [Fact]
    public void A_path_changes_protocol_where_routes_cross()
    {
        var builder = new RoutedNetworkBuilder().WithLinks("a-x", "0").WithLinks("x-b", "level-2");

        AssertUnavailability(TwoLinksInSeries, builder.WithFacts("redistribution x ospf isis").Build(), AToB);
    }

    [Theory]
    [InlineData("level-2", "redistribution x ospf isis")]
    [InlineData("bgp", "redistribution x ospf bgp", "vouched_transit spur", "asn x 1", "asn spur 2")]
    public void A_turn_in_another_protocol_does_not_lift_the_area_rule(string spurArea, params string[] facts)
    {
        var builder = new RoutedNetworkBuilder().WithLinks("a-b", "0").WithLinks("a-x x-b", "1");

        AssertUnavailability(Q, builder.WithLinks("x-spur", spurArea).WithFacts(facts).Build(), AToB);
    }

    [Fact]
    public void Internal_BGP_needs_a_legal_path_between_its_routers()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("pe1-pe2", "0")
            .WithLinks("pe1-x x-pe2", "1")
            .WithLinks("a-pe1 pe2-b")
            .WithFacts("asn a 1", "asn b 2", "asn pe1 9", "asn pe2 9", "asn x 9")
            .WithFacts("passes_on_routes pe1 a", "passes_on_routes pe2 b")
            .Build();

        AssertUnavailability(1 - Math.Pow(1 - Q, 3), figures, AToB);
    }

    [Fact]
    public void A_neighbour_whose_best_route_runs_through_the_own_AS_hides_a_legal_path()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("a-b a-up up-other other-b up-twin twin-b")
            .WithFacts("asn a 1", "asn twin 1", "asn b 2", "asn up 3", "asn other 4")
            .WithFacts("vouched_transit up", "vouched_transit other", "vouched_transit twin")
            .Build();
        var direct = ComponentId.Link("a-b");
        var reversed = new Pair("p") { From = ["b"], To = ["a"] };

        Assert.False(CreateConnectivity(figures, AToB).MayBeBlackHoled);
        Assert.True(CreateConnectivity(figures, AToB, direct).MayBeBlackHoled);
        Assert.True(CreateConnectivity(figures, reversed, direct).MayBeBlackHoled);
        Assert.False(CreateConnectivity(figures, AToB, direct, ComponentId.Link("up-twin")).MayBeBlackHoled);
    }

    [Fact]
    public void Spines_that_share_an_AS_hide_no_path_between_leaves()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("a-s1 a-s2 b-s1 b-s2 c-s1 c-s2")
            .WithFacts("asn s1 9", "asn s2 9", "asn a 1", "asn b 2", "asn c 3")
            .WithFacts("vouched_transit s1", "vouched_transit s2", "vouched_transit a", "vouched_transit c")
            .Build();

        AssertUnavailability(TwoLinksInSeries * TwoLinksInSeries, figures, AToB);
    }

    [Fact]
    public void A_hop_limit_holds_between_any_two_members()
    {
        var figures = new RoutedNetworkBuilder().WithLinks("r-c r-d", "0").WithLinks("c-a", "1").Build();

        AssertUnavailability(1, figures, new Pair("p") { Among = ["r", "a", "d"], MaxHops = 2 });
    }

    [Fact]
    public void Many_members_of_one_area_keep_their_bound_beside_a_BGP_neighbour()
    {
        string[] members = [.. Enumerable.Range(0, 45).Select(member => $"r{member}")];
        var chain = string.Join(' ', members.Zip(members[1..], (near, far) => $"{near}-{far}"));
        var figures = new RoutedNetworkBuilder().WithLinks(chain, "0").WithLinks("r0-isp", "bgp").Build();

        AssertUnavailability(1 - Math.Pow(1 - Q, 44), figures, new Pair("p") { Among = members });
    }

    [Fact]
    public void An_address_in_the_backbone_stays_there_without_a_link_in_it()
    {
        var builder = new RoutedNetworkBuilder().WithLinks("a-z", "0").WithLinks("a-m m-b", "1");

        AssertUnavailability(1, builder.WithFacts("address_area a 0", "address_area b 0").Build(), AToB);
    }

    [Fact]
    public void The_only_router_with_an_AS_number_carries_no_transit()
    {
        var figures = new RoutedNetworkBuilder().WithLinks("a-b a-branch branch-b").WithFacts("asn branch 3").Build();

        AssertUnavailability(Q, figures, AToB);
        AssertUnavailability(Q * TwoLinksInSeries, figures, new Pair("p") { From = ["a"], To = ["branch"] });
    }

    [Fact]
    public void Servers_reach_each_other_over_a_BGP_fabric()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("host1-a a-spine spine-b b-host2")
            .WithFacts("asn a 1", "asn b 2", "asn spine 9", "vouched_transit spine")
            .Build();

        AssertUnavailability(1 - Math.Pow(1 - Q, 4), figures, new Pair("p") { From = ["host1"], To = ["host2"] });
    }

    [Fact]
    public void A_pair_without_evidence_of_any_path_is_not_known_to_be_cut_off()
    {
        var figures = new RoutedNetworkBuilder().WithLinks("a-x", "0").WithLinks("x-b", "level-2").Build();

        var bounds = Solve(figures, AToB, Method.Auto).Unavailability;

        Assert.Equal(1, bounds.Max);
        Assert.Equal(TwoLinksInSeries, bounds.Min, 1e-12);
    }

    [Fact]
    public void A_new_link_does_not_draw_a_router_into_the_backbone()
    {
        var network = BuildRingOnBackbone().Build().Network;

        Assert.Equal([RoutingArea.Ospf(1)], RoutedPaths.ChooseAreasOfNewLink(network, "b", "a"));
        Assert.Empty(RoutedPaths.ChooseAreasOfNewLink(network, "b", "abr1"));
    }

    [Fact]
    public void A_switch_without_an_adjacency_joins_no_routers()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("a-b", "0")
            .WithLinks("a-switch b-switch")
            .WithFacts("non_router switch")
            .Build();

        AssertUnavailability(Q, figures, AToB);
        AssertUnavailability(Q * TwoLinksInSeries, figures, new Pair("p") { From = ["a"], To = ["switch"] });
    }

    [Fact]
    public void Routers_behind_switches_are_joined_only_while_their_own_adjacency_works()
    {
        var figures = new RoutedNetworkBuilder()
            .WithLinks("a-s1 c-s1 s1-s2 b-s2")
            .WithFacts("non_router s1", "non_router s2")
            .WithSwitchedAdjacency("a", "c", "a-s1 c-s1")
            .WithSwitchedAdjacency("a", "b", "a-s1 s1-s2 b-s2")
            .WithSwitchedAdjacency("c", "b", "c-s1 s1-s2 b-s2")
            .Build();
        ComponentId[] acrossTrunk = [ComponentId.Group("adjacency(a+b)"), ComponentId.Group("adjacency(c+b)")];

        AssertUnavailability(1 - Math.Pow(1 - Q, 3), figures, AToB);
        AssertUnavailability(1 - Math.Pow(1 - Q, 4), figures.WithDown(acrossTrunk[..1]), AToB);
        AssertUnavailability(1, figures.WithDown(acrossTrunk), AToB);
    }

    [Fact]
    public void A_pair_is_down_while_its_forwarding_check_fails()
    {
        var check = ComponentId.Group(RoutingConditions.GetForwardingName(AToB));
        var figures = new RoutedNetworkBuilder().WithLinks("a-b b-c", "0").WithCondition(check.Name).Build();

        var connectivity = CreateConnectivity(figures, AToB, check);

        AssertUnavailability(Q, figures, AToB);
        AssertUnavailability(1, figures.WithDown([check]), AToB);
        AssertUnavailability(Q, figures.WithDown([check]), new Pair("other") { From = ["b"], To = ["c"] });
        Assert.False(connectivity.IsUp);
        Assert.Equal([figures.Network.IndexOf(check)], connectivity.Cut());
    }

    private static RoutedNetworkBuilder BuildBgpTriangle() =>
        new RoutedNetworkBuilder().WithLinks("a-b a-branch branch-b").WithFacts("asn a 1", "asn b 2", "asn branch 3");

    private static RoutedNetworkBuilder BuildRingOnBackbone() =>
        new RoutedNetworkBuilder().WithLinks("abr1-b abr2-b abr1-abr2", "0").WithLinks("a-abr1 a-abr2", "1");

    private static PairResult Solve(Figures figures, Pair pair, Method method) =>
        new PairSolver(figures.Network, pair).Solve(
            figures,
            new SolveOptions { Method = method, Tolerance = 0 },
            default
        );

    private static Connectivity CreateConnectivity(Figures figures, Pair pair, params ComponentId[] down)
    {
        var connectivity = new Connectivity(figures.Network, pair);
        foreach (var component in down)
        {
            connectivity.Set(figures.Network.IndexOf(component), isDown: true);
        }

        return connectivity;
    }

    private static void AssertUnavailability(double expected, Figures figures, Pair pair)
    {
        foreach (var method in new[] { Method.Auto, Method.Factoring })
        {
            var bounds = Solve(figures, pair, method).Unavailability;
            Assert.Equal(expected, bounds.Min, 1e-12);
            Assert.Equal(expected, bounds.Max, 1e-12);
        }
    }
}
