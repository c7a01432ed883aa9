namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>Runs chosen faults on small routed networks, with the checks of the random scenarios.</summary>
/// <remarks>The agents serve no forwarding table, so the forwarding check cannot make up for a wrong rule.</remarks>
public class RoutedStoryTests
{
    private readonly RoutingDesign _design = new(new PhysicalNetwork());

    [Theory]
    [InlineData(nameof(Protocol.Ospf), false)]
    [InlineData(nameof(Protocol.Ospf), true)]
    [InlineData(nameof(Protocol.Isis), true)]
    [InlineData(nameof(Protocol.Bgp), true)]
    public void The_loss_of_an_adjacency_through_switches_shows_at_the_next_poll(string protocol, bool onVlanInterfaces)
    {
        Router[] routers = [_design.AddRouter(), _design.AddRouter()];
        var subnet = AddSubnet(Enum.Parse<Protocol>(protocol));
        subnet.HasVlanInterfaces = onVlanInterfaces;
        _design.ConnectBySwitches(subnet, hasTrunk: true, routers);
        foreach (var router in routers.Where(_ => subnet.Runs(Protocol.Bgp)))
        {
            router.Asn = 65001 + router.Number;
        }

        using var scenario = Start(routers[0], routers[1]);

        scenario.Change("VLAN off the trunk", () => subnet.VlanFaults++);
        var whileLost = scenario.PollAfter(TimeSpan.FromSeconds(SimulatedRouting.HoldSeconds));
        scenario.Change("VLAN back on the trunk", () => subnet.VlanFaults--);
        var afterRepair = scenario.PollAfter(TimeSpan.FromSeconds(SimulatedRouting.HelloSeconds));

        Assert.Equal(1, whileLost.Min);
        Assert.True(afterRepair.Max < 1);
        scenario.CheckHistory();
    }

    [Theory]
    [InlineData(nameof(Protocol.Ospf))]
    [InlineData(nameof(Protocol.Isis))]
    public void A_link_that_loses_one_of_two_protocols_still_joins_its_routers(string lost)
    {
        var routers = AddChain(length: 3, Protocol.Ospf, Protocol.Isis);
        using var scenario = Start(routers[0], routers[2]);

        Apply(scenario, $"{lost} off", () => _design.Subnets[0].ProtocolFaults[Enum.Parse<Protocol>(lost)]++);

        Assert.Equal(0, scenario.WhileUp.ZeroBounds);
        scenario.CheckHistory();
    }

    [Fact]
    public void Overload_cuts_a_pair_in_its_middle_but_not_at_its_end()
    {
        var routers = AddChain(length: 3, Protocol.Isis);
        using var scenario = Start(routers[0], routers[2]);

        Apply(scenario, "overload at the end", () => routers[0].Overloads++);
        Apply(scenario, "overload in the middle", () => routers[1].Overloads++);

        Assert.Equal(0, scenario.WhileUp.ZeroBounds);
        Assert.Equal(1, scenario.PollAfter(Watcher.Poll).Min);
        scenario.CheckHistory();
    }

    [Fact]
    public void Overload_is_no_certain_outage_where_OSPF_carries_the_traffic()
    {
        var routers = AddChain(length: 3, Protocol.Ospf, Protocol.Isis);
        using var scenario = Start(routers[0], routers[2]);

        Apply(scenario, "overload in the middle", () => routers[1].Overloads++);

        scenario.CheckHistory();
    }

    [Fact]
    public void An_overloaded_border_router_cannot_be_reached_from_level_1_at_a_level_2_address()
    {
        var borders = AddChain(length: 2, Protocol.Isis);
        using var scenario = Start(borders[0], AddAccessRouter(Protocol.Isis, borders[0]));

        Apply(scenario, "overload at the end", () => borders[0].Overloads++);

        Assert.Equal(1, scenario.PollAfter(Watcher.Poll).Max);
        scenario.CheckHistory();
    }

    [Theory]
    [InlineData(0)] // The default route still leads to this border router's own address.
    [InlineData(2)] // The default route draws the traffic for this router away from its working link.
    public void A_border_router_whose_only_level_2_neighbour_is_overloaded_still_gives_a_default_route(int end)
    {
        var core = AddChain(length: 4, Protocol.Isis);
        using var scenario = Start(core[end], AddAccessRouter(Protocol.Isis, core[0], core[3]));

        Apply(scenario, "overload next to the border", () => core[1].Overloads++);

        scenario.CheckHistory();
    }

    [Fact]
    public void The_loss_of_the_last_neighbour_on_a_LAN_is_not_dated_back_to_the_loss_of_the_first()
    {
        Router[] routers = [_design.AddRouter(), _design.AddRouter(), _design.AddRouter()];
        var lan = AddSubnet(Protocol.Ospf);
        _design.ConnectBySwitches(lan, hasTrunk: false, routers);
        using var scenario = Start(routers[0], routers[1]);

        Apply(scenario, "cut to the third router", () => lan.Ports[2].Medium.Faults++);
        Apply(scenario, "cut to the second router", () => lan.Ports[1].Medium.Faults++);

        scenario.CheckHistory();
    }

    [Fact]
    public void A_black_hole_that_a_repair_begins_and_a_failure_ends_is_not_shortened_by_their_dates()
    {
        _design.OspfAreas = AreaDesign.TotallyStubby;
        var borders = AddChain(length: 2, Protocol.Ospf);
        var access = AddAccessRouter(Protocol.Ospf, borders);
        var backbone = _design.Subnets[0].Ports[0].Medium;
        var preferredUplink = _design.Subnets[1].Ports[0].Medium;
        using var scenario = Start(access, borders[1]);

        Apply(scenario, "cut of the preferred uplink", () => preferredUplink.Faults++);
        Apply(scenario, "cut of the backbone", () => backbone.Faults++);
        Apply(scenario, "repair of the uplink", () => preferredUplink.Faults--);
        Apply(scenario, "second cut of the uplink", () => preferredUplink.Faults++);

        scenario.CheckHistory();
    }

    [Fact]
    public void A_restart_does_not_blame_a_link_for_one_lost_neighbour_on_its_LAN()
    {
        Router[] routers = [_design.AddRouter(), _design.AddRouter(), _design.AddRouter()];
        var lan = AddSubnet(Protocol.Ospf);
        _design.ConnectBySwitches(lan, hasTrunk: false, routers);
        using var scenario = Start(routers[0], routers[1]);
        Apply(scenario, "cut to the third router", () => lan.Ports[2].Medium.Faults++);

        // Each restart polls the routers in another order.
        for (var restart = 0; restart < 6; restart++)
        {
            scenario.RestartNetfloor();
            scenario.PollAndCheck();
        }

        Assert.Equal(0, scenario.WhileUp.ZeroBounds);
        scenario.CheckHistory();
    }

    [Fact]
    public void Two_hubs_that_still_meet_through_an_area_are_not_called_disconnected()
    {
        var hubs = AddChain(length: 2, Protocol.Ospf);
        AddAccessRouter(Protocol.Ospf, hubs);
        using var scenario = Start(hubs[0], hubs[1]);

        Apply(scenario, "cut of the backbone", () => _design.Subnets[0].Ports[0].Medium.Faults++);

        var unavailability = scenario.PollAfter(Watcher.Poll);
        Assert.Equal(0, unavailability.Min);
        Assert.Equal(1, unavailability.Max);
        scenario.CheckHistory();
    }

    private static void Apply(RoutedScenario scenario, string description, Action change)
    {
        scenario.Change(description, change);
        scenario.PollAndCheck();
        scenario.WaitAndCheck();
    }

    private Subnet AddSubnet(params Protocol[] protocols) =>
        _design.AddSubnet(RoutingDesign.Backbone, cost: 1, protocols);

    private Router[] AddChain(int length, params Protocol[] protocols)
    {
        Router[] routers = [.. Enumerable.Range(0, length).Select(_ => _design.AddRouter())];
        foreach (var (one, other) in routers.Zip(routers.Skip(1)))
        {
            _design.Connect(AddSubnet(protocols), MediumKind.Cable, one, other);
        }

        return routers;
    }

    /// <summary>Adds a router in area 1 or level 1 with a circuit to each border, the first preferred.</summary>
    private Router AddAccessRouter(Protocol protocol, params Router[] borders)
    {
        var access = _design.AddRouter();
        access.HomeArea = 1;
        foreach (var (index, border) in borders.Index())
        {
            _design.Connect(_design.AddSubnet(area: 1, cost: index + 1, protocol), MediumKind.Carrier, access, border);
        }

        return access;
    }

    private RoutedScenario Start(Router from, Router to)
    {
        var scenario = new RoutedScenario(_design, [new RouterPair(from, to)], new Random(1));
        scenario.PollAndCheck();
        scenario.WaitAndCheck();
        return scenario;
    }
}
