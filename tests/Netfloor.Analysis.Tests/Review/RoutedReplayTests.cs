using Netfloor.Formats.Networks;
using Netfloor.History;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Review;

/// <summary>Tests that the replay follows the routing facts and conditions as they were at the time.</summary>
/// <remarks>The expected text is that of <see cref="RecordedNetwork.Describe(Pair)"/>.</remarks>
public class RoutedReplayTests
{
    private const string Forwarding = "forwarding(a--b)";
    private const string Adjacency = "adjacency(a:1--b:1)";

    // In a triangle with these facts, c is no backup for the link between a and b.
    private const string BranchInArea1 = "+link_area ab 0, +link_area ac 1, +link_area cb 1";
    private const string MoveToBackbone = "-link_area ac 1, -link_area cb 1, +link_area ac 0, +link_area cb 0";
    private const string MoveToArea1 = "+link_area ac 1, +link_area cb 1, -link_area ac 0, -link_area cb 0";

    [Fact]
    public void An_outage_is_replayed_with_the_facts_of_its_time_and_is_one_incident_across_a_change()
    {
        // The hubs have other neighbours in the backbone, without which they might still reach each other through c.
        var network = new RecordedNetwork("ab ac cb ax by");
        network.ChangeRouting(50, BranchInArea1);
        network.AddOutage("ab", 100, 110);
        network.AddOutage("ab", 200, 400);
        network.ChangeRouting(250, "-link_area ac 1, -link_area cb 1, +link_area ac 2, +link_area cb 2");
        network.ChangeRouting(300, "-link_area ac 2, -link_area cb 2, +link_area ac 0, +link_area cb 0");
        network.AddOutage("ab", 500, 600);
        Assert.Equal("890 110 0; 100-110 link:ab; 200-300 link:ab", network.Describe("ab"));
    }

    [Fact]
    public void A_retired_link_is_replayed_with_the_area_that_it_had()
    {
        var network = new RecordedNetwork("ab ac cb");
        network.ChangeRouting(0, "+link_area ab 0, +link_area ac 0, +link_area cb 1");
        network.AddOutage("ab", 100, 110);
        network.Retire("cb", 500);
        network.ChangeRouting(500, "-link_area cb 1");
        Assert.Equal("990 10 0; 100-110 link:ab", network.Describe("ab"));
    }

    [Fact]
    public void Facts_that_change_very_often_give_doubt_but_never_false_uptime_or_a_false_outage()
    {
        // The backup is legal for the first 99 of every 100 minutes, and is needed from minute 5,000 to 6,000.
        var network = new RecordedNetwork("ab ac cb", minutes: 10_000);
        network.ChangeRouting(0, "+link_area ab 0, +link_area ac 0, +link_area cb 0");
        for (var minute = 100; minute < 10_000; minute += 100)
        {
            network.ChangeRouting(minute - 1, MoveToArea1);
            network.ChangeRouting(minute, MoveToBackbone);
        }

        network.AddOutage("ab", 5000, 6000);
        var record = network.Replay(RecordedNetwork.CreatePair("ab"));
        Assert.Equal((9990 * 60, 10 * 60), (record.UpSeconds, record.DownSeconds));
        Assert.InRange(record.DoubtfulSeconds, 60, 10 * 60);
    }

    [Fact]
    public void A_path_that_lacks_only_evidence_is_doubtful()
    {
        var network = new RecordedNetwork("ab ac cb");
        network.ChangeRouting(0, "+asn a 1, +asn b 2, +asn c 3, +unknown_transit c");
        network.AddOutage("ab", 100, 110);
        Assert.Equal("990 10 10", network.Describe("ab"));
    }

    [Theory]
    [InlineData("ab af fb", "+non_router f")]
    [InlineData("ab as sf ft tb", "+non_router f, +non_router s, +non_router t")]
    public void A_path_through_a_firewall_is_doubtful(string links, string roles)
    {
        var network = new RecordedNetwork(links);
        network.ChangeRouting(0, $"{roles}, +unknown_transit f");
        network.AddOutage("ab", 100, 110);
        Assert.Equal("990 10 10", network.Describe("ab"));
    }

    [Fact]
    public void Before_the_first_facts_only_the_loss_of_every_plain_path_is_an_incident()
    {
        // The adjacency through the switch is down when the first facts are recorded, so none of them names it.
        var network = new RecordedNetwork("ab as sb");
        network.AddOutage("ab", 100, 120);
        network.AddOutage("ab", 200, 210);
        network.AddOutage("as", 200, 210);
        network.ChangeRouting(900, "+non_router s");
        network.AddOutage("ab", 950, 980);
        var record = network.Replay(RecordedNetwork.CreatePair("ab"));
        Assert.Equal(20 * 60, record.DoubtfulSeconds);
        Assert.Equal([10 * 60, 30 * 60], record.Incidents.Select(incident => incident.Period.Seconds));
    }

    [Fact]
    public void A_border_router_that_may_lose_the_traffic_is_doubtful()
    {
        // The stub router s is homed to the border routers x and y, and x is left with only w in the backbone.
        var network = new RecordedNetwork("sx sy xt yt xw");
        network.ChangeRouting(
            0,
            "+link_area sx 1, +link_area sy 1, +link_area xt 0, +link_area yt 0, +link_area xw 0, "
                + "+default_route_into_area x 1, +default_route_into_area y 1"
        );
        network.AddOutage("xt", 100, 110);
        Assert.Equal("990 10 10", network.Describe("st"));
    }

    [Fact]
    public void A_forwarding_condition_cuts_its_own_pair_while_down_and_is_doubtful_while_unknown()
    {
        var network = new RecordedNetwork("ab ac cb");
        network.SetCondition(Forwarding, ConditionState.Down, 100, 130);
        network.SetCondition(Forwarding, ConditionState.Unknown, 200, 202);
        Assert.Equal($"968 32 2; 100-130 group:{Forwarding}", network.Describe("ba"));
        Assert.Equal("1000 0 0", network.Describe("ac"));
    }

    [Theory]
    [InlineData("forwarding(a+c--b)", "970 30 30")]
    [InlineData("forwarding(a--b+c)", "970 30 30")]
    [InlineData("forwarding(a+b+c)", "970 30 30")]
    [InlineData("forwarding(a+b--c)", "1000 0 0")]
    [InlineData("forwarding(a+c)", "1000 0 0")]
    public void An_outage_from_when_a_pair_had_other_members_is_doubtful(string formerName, string expected)
    {
        var network = new RecordedNetwork("ab ac cb");
        network.SetCondition(formerName, ConditionState.Down, 100, 130);
        Assert.Equal(expected, network.Describe("ab"));
        Assert.Equal(expected, network.Describe(new Pair("p") { Among = ["a", "b"] }));
    }

    [Fact]
    public void A_pair_whose_own_condition_is_up_ignores_the_outage_of_an_overlapping_one()
    {
        var network = new RecordedNetwork("ab ac cb");
        network.SetCondition(Forwarding, ConditionState.Up, 50, 50);
        network.SetCondition("forwarding(a+b+c)", ConditionState.Down, 100, 130);
        Assert.Equal("1000 0 0", network.Describe("ab"));
    }

    [Fact]
    public void An_adjacency_takes_down_only_the_paths_that_need_it()
    {
        var network = new RecordedNetwork("as sb ab");
        network.ChangeRouting(
            0,
            $"+non_router s, +switched_adjacency {Adjacency} a b 0, +link_area ab 0, "
                + $"+adjacency_link {Adjacency} as, +adjacency_link {Adjacency} sb"
        );
        network.SetCondition(Adjacency, ConditionState.Down, 100, 200);
        network.SetCondition(Adjacency, ConditionState.Unknown, 300, 400);
        network.AddOutage("ab", 150, 350);
        Assert.Equal($"900 100 50; 150-200 link:ab+group:{Adjacency}", network.Describe("ab"));
    }

    [Theory]
    [InlineData(99, 112, "987 13 3; 100-110 link:ab")]
    [InlineData(111, 113, "988 12 2; 100-110 link:ab")]
    [InlineData(99, 150, "949 51 1; 100-150 link:ab")]
    public void A_condition_lengthens_a_physical_incident_only_if_it_long_outlasts_it(
        int start,
        int end,
        string expected
    )
    {
        var network = new RecordedNetwork("ab");
        network.AddOutage("ab", 100, 110);
        network.SetCondition(Forwarding, ConditionState.Down, start, end);
        Assert.Equal(expected, network.Describe("ab"));
    }

    [Fact]
    public void A_condition_does_not_bring_back_planned_work_or_the_failure_of_an_excluded_end()
    {
        var network = new RecordedNetwork("ab") { CountsPlanned = false };
        network.AddOutage("ab", 100, 110, kind: OutageKind.Planned);
        network.SetCondition(Forwarding, ConditionState.Down, 100, 111);
        network.AddOutage("ab", 200, 210);
        network.AddOutage("b", 200, 210, OutageCause.Restart);
        network.SetCondition(Forwarding, ConditionState.Down, 200, 211);
        var pair = RecordedNetwork.CreatePair("ab") with { ExcludeEndpoints = true };
        Assert.Equal("978 0 0", network.Describe(pair));
    }

    [Fact]
    public void A_condition_in_the_model_has_no_estimate_and_costs_its_pair_nothing()
    {
        var pair = RecordedNetwork.CreatePair("ab");
        var network = new RecordedNetwork("ab ac cb");
        network.AddOutage("ab", 100, 110);
        network.AddOutage("ac", 100, 110);
        var without = network.CreateSolver(pair).SolvePair(pair);

        network.Spec = network.Spec with { RiskGroups = [new GroupSpec(Forwarding)] };
        network.SetCondition(Forwarding, ConditionState.Down, 100, 500);
        var solver = network.CreateSolver(pair);
        Assert.DoesNotContain(ComponentId.Group(Forwarding), solver.Model.Estimates.Keys);
        Assert.Equal(without.Unavailability.Max, solver.SolvePair(pair).Unavailability.Max, precision: 9);
    }
}
