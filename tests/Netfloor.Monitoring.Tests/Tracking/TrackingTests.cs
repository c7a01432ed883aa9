using Netfloor.Discovery;
using Netfloor.History;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Tests how the running service follows link states, and what its metrics then say.</summary>
public class TrackingTests
{
    [Fact]
    public async Task A_failed_link_stays_in_the_topology_across_a_restart_and_counts_once()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        await harness.SetCutAsync(harness.CableAB, isCut: true);
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]);
            Assert.Equal(2, scrape["pair_min_cut_size", "p", "design"]);
        });
        await harness.StopAsync();
        var stoppedAt = DateTimeOffset.UtcNow;

        await harness.StartAsync();
        var restarted = await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["link_up", ServiceHarness.AB]);
            Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]);
        });
        Assert.True(restarted.LowerBound("p", "live") < restarted.LowerBound("p", "design"));
        var repaired = await harness.SetCutAsync(harness.CableAB, isCut: false);
        Assert.Equal(1, repaired["link_outages_total", ServiceHarness.AB]);
        var history = harness.ReadHistory(ServiceHarness.AB);
        Assert.False(Assert.Single(history.Outages).IsOpen);
        Assert.DoesNotContain(history.Observed, period => period.Contains(stoppedAt));
    }

    [Fact]
    public async Task A_silent_router_is_unknown_which_lowers_the_lower_bound_but_not_the_upper_and_is_no_outage()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        harness.Network.Change(() => harness.Network["c"].IsSilent = true);
        var whileSilent = await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["device_reachable", "c"]);
            Assert.True(scrape.LowerBound("p", "live") < scrape.LowerBound("p", "design"));
        });
        var timeWhileSilent = DateTimeOffset.UtcNow;
        Assert.Equal([ServiceHarness.AB], whileSilent.FirstLabelValues("link_up"));
        Assert.Equal(1, whileSilent["pair_min_cut_size", "p", "live"]);
        AssertClose(
            whileSilent["pair_unavailability_min_ratio", "p", "design"].Value,
            whileSilent["pair_unavailability_min_ratio", "p", "live"].Value,
            0.02
        );

        harness.Network.Change(() => harness.Network["c"].IsSilent = false);
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["link_up", ServiceHarness.BC]));
        Assert.Empty(harness.ReadHistory(ServiceHarness.BC).Outages);
        Assert.DoesNotContain(harness.ReadHistory(ServiceHarness.BC).Observed, period =>
            period.Contains(timeWhileSilent)
        );
    }

    [Fact]
    public async Task A_router_that_never_answers_holds_up_no_other()
    {
        await using var harness = new ServiceHarness();
        harness.Network["d"].IsSilent = true;
        harness.Config["snmp"] = "{timeout: 30m, walk_deadline: 1h}";
        await harness.StartAsync();
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(2, scrape["pair_min_cut_size", "p", "live"]));
        await harness.SetCutAsync(harness.CableAB, isCut: true);
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]));
    }

    [Fact]
    public async Task A_change_of_state_is_analysed_at_once_on_a_cron_schedule_that_is_not_due()
    {
        await using var harness = new ServiceHarness();
        harness.Network.Connect("a", "b");
        harness.Config["schedule"] = "{poll: '* * * * * ?', discovery: '0 0 1 1 *', analysis: '0 0 1 1 *'}";
        var healthy = await harness.StartHealthyAsync(links: 4);
        Assert.Equal(2, healthy.FirstLabelValues("link_up").Count(link => link.Contains("--b:")));
        await harness.SetCutAsync(harness.CableAB, isCut: true);
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(2, scrape["pair_min_cut_size", "p", "live"]);
            Assert.Equal(3, scrape["pair_min_cut_size", "p", "design"]);
        });
    }

    [Fact]
    public async Task Ports_that_stay_up_without_LLDP_make_the_link_unknown()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        harness.Network.Change(() => harness.Network["c"].RunsLldp = false);
        var scrape = await harness.WaitForMetricsAsync(scrape =>
            Assert.Equal([ServiceHarness.AB], scrape.FirstLabelValues("link_up"))
        );
        Assert.Equal([ServiceHarness.AB, ServiceHarness.AC, ServiceHarness.BC], scrape.FirstLabelValues("link_info"));
    }

    [Fact]
    public async Task A_port_that_is_shut_at_one_end_is_one_planned_outage()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        harness.Network.Change(() => harness.CableAB.Peer.IsShut = true);
        await Eventually.Passes(() =>
            Assert.Equal(OutageKind.Planned, Assert.Single(harness.ReadHistory(ServiceHarness.AB).Outages).Kind)
        );

        // When the port is enabled again, it is down for a moment before it comes up.
        harness.Network.Change(() =>
        {
            harness.CableAB.Peer.IsShut = false;
            harness.CableAB.IsCut = true;
        });
        await Eventually.Passes(() =>
            Assert.Contains(harness.Service.Results.State.Links, link => link.Status == PortStatus.Down)
        );
        var repaired = await harness.SetCutAsync(harness.CableAB, isCut: false);
        Assert.Equal(1, repaired["link_outages_total", ServiceHarness.AB]);
    }

    [Fact]
    public async Task The_config_adds_to_discovered_links_and_adds_others()
    {
        await using var harness = new ServiceHarness();
        harness.Config["network"] = """
            {nodes: [{name: c, availability: 1}], risk_groups: [{name: duct, unavailability: 0.5}], links: [
              {name: "b:eth1--a:eth1", from: b, to: a, unavailability: 0.1},
              {name: "b:eth2--c:eth1", availability: 1, risk_groups: [duct]},
              {name: "a:eth2--c:eth2", availability: 1},
              {name: leased, from: a, to: b, unavailability: 0.2},
              {name: "a:eth9--b:eth9", availability: 1}]}
            """;
        harness.Config["pairs"] = "[{name: p, from: a, to: b, exclude_endpoints: true}, {name: typo, from: a, to: z}]";
        await harness.StartAsync();
        var scrape = await harness.WaitForMetricsAsync(scrape =>
            AssertClose(0.01, scrape["pair_unavailability_max_ratio", "p", "live"].Value)
        );
        Assert.Equal(0, scrape.LowerBound("typo", "design"));
        Assert.Equal(2, scrape["model_warnings"]);
    }

    [Fact]
    public async Task The_metrics_say_what_a_degraded_pair_depends_on()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        await harness.SetCutAsync(harness.CableAC, isCut: true);
        var scrape = await harness.WaitForMetricsAsync(scrape =>
        {
            AssertClose(1, scrape["pair_component_criticality_ratio", "p", "live", "link:" + ServiceHarness.AB].Value);
            Assert.Equal(1, scrape["pair_single_points_of_failure", "p", "live"]);
            Assert.Equal(1, scrape["pair_within_tolerance", "p", "live"]);
        });
        Assert.InRange(scrape["pair_gap_ratio", "p", "design"].Value, 0, 0.01);
        AssertClose(
            1 - scrape["link_availability_ratio", ServiceHarness.AB].Value,
            scrape["pair_cut_probability_ratio", "p", "live", "1", "link:" + ServiceHarness.AB].Value,
            1e-6
        );
        Assert.True(scrape["pair_mtbf_seconds", "p", "live"] < scrape["pair_mtbf_seconds", "p", "design"]);
    }

    [Fact]
    public async Task A_link_that_has_never_failed_is_not_taken_for_perfect()
    {
        await using var harness = new ServiceHarness();
        var scrape = await harness.StartHealthyAsync();
        Assert.InRange(scrape["link_availability_ratio", ServiceHarness.AB].Value, 0.9, 0.9999);
        Assert.True(scrape.LowerBound("p", "design") < scrape["pair_availability_estimate_ratio", "p", "design"]);
    }
}
