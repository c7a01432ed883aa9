using Netfloor.Analysis.Views;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>Tests the facts about OSPF and IS-IS that are drawn from forwarding tables.</summary>
public sealed class InteriorEvidenceTests : IDisposable
{
    private readonly ScriptedNetwork _network = new();

    public void Dispose() => _network.Dispose();

    [Theory]
    [InlineData("level-1", "level-2")]
    [InlineData("1", "0")]
    public void Areas_are_not_crossed_while_the_backbone_has_no_route_into_the_area(string area, string backbone)
    {
        ConnectThroughBorder(area, backbone);
        _network.Watch("access", "core");
        _network.AssertPaths(View.Design);

        _network.Change(() => _network["core"].InteriorRoutes["access"] = "border");
        _network.AssertPaths(View.Design, 2);
        Assert.DoesNotContain(_network.ReadEarliestFacts(), fact => fact is NoAreaCrossing);
    }

    [Fact]
    public void A_route_that_a_cut_takes_away_says_nothing_of_the_border()
    {
        ConnectThroughBorder("level-1", "level-2");
        _network["core"].InteriorRoutes["access"] = "border";
        _network.Watch("access", "core");
        var facts = _network.Facts;

        _network.ChangeAndSettle(() =>
        {
            _network.Cables[0].IsUp = false;
            _network["core"].InteriorRoutes.Clear();
        });

        // The agent's cache shows the route a minute after the repair.
        _network.Change(() => _network.Cables[0].IsUp = true);
        _network.Change(() => { });
        _network.ChangeAndSettle(() => _network["core"].InteriorRoutes["access"] = "border");
        Assert.Same(facts, _network.Facts);
    }

    [Fact]
    public void Routers_that_serve_no_forwarding_table_are_taken_to_follow_the_standard()
    {
        ConnectThroughBorder("level-1", "level-2");
        _network.Routers.ForEach(router => router.ServesForwardingTable = false);
        _network.Watch("access", "core");

        _network.AssertPaths(View.Design, 2);
    }

    [Fact]
    public void Where_the_whole_backbone_is_in_level_1_only_a_cut_can_prove_the_crossing()
    {
        var direct = _network.Connect("access", "hub1", "level-1");
        _network.Connect("access", "hub2", "level-1");
        _network.Connect("hub1", "hub2", "level-2");
        _network.Routers.ForEach(router => router.AddressAreas.Add("level-1"));
        _network["hub1"].InteriorRoutes["access"] = "access";
        _network["hub2"].InteriorRoutes["access"] = "access";
        _network.Watch("access", "hub1");
        _network.AssertPaths(View.Design, 1);

        _network.Change(() =>
        {
            direct.IsUp = false;
            _network["hub1"].InteriorRoutes["access"] = "hub2";
        });
        Assert.Equal([new("hub1", RoutingProtocol.Isis)], _network.ListFacts<NoAreaCrossing>());
    }

    [Fact]
    public void A_route_to_a_router_of_both_levels_does_not_prove_the_crossing()
    {
        var backboneLink = _network.Connect("far", "border", "level-2");
        _network.Connect("far", "access", "level-1");
        ConnectThroughBorder("level-1", "level-2");
        _network["far"].AddressAreas.Add("level-1");
        _network["far"].AddressAreas.Add("level-2");
        _network["core"].InteriorRoutes["far"] = "border";
        _network.Watch("far", "core");
        _network.AssertPaths(View.Design, 2);

        // The agent's cache still has the route from level 2.
        _network.Change(() => backboneLink.IsUp = false);

        Assert.Contains(new NoAreaCrossing("border", RoutingProtocol.Isis), _network.ListFacts<NoAreaCrossing>());
    }

    [Fact]
    public void Two_protocols_are_joined_while_routes_cross_in_both_directions()
    {
        _network.Connect("a", "border", "0");
        _network.Connect("border", "c", "level-2");
        _network["a"].InteriorRoutes["c"] = "border";
        _network.Watch("a", "c");
        _network.AssertPaths(View.Design);

        _network.Change(() => _network["c"].InteriorRoutes["a"] = "border");
        _network.AssertPaths(View.Design, 2);

        _network.ChangeAndSettle(() => _network["a"].InteriorRoutes.Clear());
        _network.AssertPaths(View.Design);
    }

    [Fact]
    public void An_address_is_in_a_protocol_that_it_is_seen_to_be_redistributed_into()
    {
        _network.Connect("a", "border", "0");
        _network.Connect("border", "c", "level-2");
        _network["border"].AddressAreas.Add("0");
        _network.Watch("border", "c");
        _network.AssertPaths(View.Design);

        _network.ChangeAndSettle(() => _network["c"].InteriorRoutes["border"] = "border");
        _network.ChangeAndSettle(() => { });
        _network.ChangeAndSettle(() => { });
        _network.AssertPaths(View.Design, 1);
    }

    private void ConnectThroughBorder(string area, string backbone)
    {
        _network.Connect("access", "border", area);
        _network.Connect("border", "core", backbone);
        _network["access"].AddressAreas.Add(area);
        _network["border"].InteriorRoutes["access"] = "access";
    }
}
