using System.Collections.Concurrent;
using Netfloor.History;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Tests that a link keeps its identity and history through renumbering, recabling and retirement.</summary>
public class IdentityTests
{
    [Fact]
    public async Task Renumbered_ports_keep_their_links_and_blame_no_other()
    {
        await using var harness = new ServiceHarness();
        harness.Config["schedule"] = "{poll: 200ms, discovery: 1h, analysis: 1h}";
        await harness.StartHealthyAsync();
        harness.Network.Change(() =>
        {
            (harness.CableAB.IfIndex, harness.CableAC.IfIndex) = (harness.CableAC.IfIndex, harness.CableAB.IfIndex);
            harness.CableAB.IsCut = true;
            harness.Network["a"].Restart();
        });
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["link_up", ServiceHarness.AB]);
            Assert.Equal(1, scrape["link_outages_total", ServiceHarness.AB]);
        });
        await harness.SetCutAsync(harness.CableAB, isCut: false);
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["link_up", ServiceHarness.AC]));
        Assert.Empty(harness.ReadHistory(ServiceHarness.AC).Outages);
    }

    [Fact]
    public async Task Recabling_retires_the_old_link_and_keeps_its_history()
    {
        await using var harness = new ServiceHarness();
        var spare = harness.Network.AddPort("c");
        await harness.StartHealthyAsync();
        await harness.SetCutAsync(harness.CableAB, isCut: true);
        harness.Network.Change(() =>
        {
            harness.CableAB.Peer.Peer = null;
            harness.CableAB.Peer = spare;
            spare.Peer = harness.CableAB;
            harness.CableAB.IsCut = false;
        });
        await harness.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                ["a:eth1--c:eth3", ServiceHarness.AC, ServiceHarness.BC],
                scrape.FirstLabelValues("link_availability_ratio")
            )
        );
        Assert.False(Assert.Single(harness.ReadHistory(ServiceHarness.AB).Outages).IsOpen);
    }

    [Fact]
    public async Task A_link_that_stays_down_is_retired_and_comes_back_with_its_history()
    {
        await using var harness = new ServiceHarness();
        harness.Config["discovery"] = "{retire_after: 1s}";
        await harness.StartHealthyAsync();
        harness.Network.Change(() => harness.CableAB.IsCut = true);
        await harness.WaitForMetricsAsync(scrape =>
            Assert.Equal([ServiceHarness.AC, ServiceHarness.BC], scrape.FirstLabelValues("link_info"))
        );
        var repaired = await harness.SetCutAsync(harness.CableAB, isCut: false);
        Assert.Equal(1, repaired["link_outages_total", ServiceHarness.AB]);
    }

    [Fact]
    public async Task A_flap_between_two_polls_is_one_outage()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();

        // The cut and the repair are nested in one change, so that no poll can fall between them.
        harness.Network.Change(() =>
        {
            harness.Network.Change(() => harness.CableAB.IsCut = true);
            harness.CableAB.IsCut = false;
        });
        await harness.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["link_outages_total", ServiceHarness.AB]));
        await harness.SetCutAsync(harness.CableBC, isCut: true);
        Assert.Equal(OutageKind.Flap, Assert.Single(harness.ReadHistory(ServiceHarness.AB).Outages).Kind);
    }

    [Fact]
    public async Task A_poll_asks_only_about_ports_that_carry_links()
    {
        await using var harness = new ServiceHarness();
        harness.Config["schedule"] = "{poll: 200ms, discovery: 1h, analysis: 1h}";
        var unusedPort = harness.Network.AddPort("a");
        await harness.StartHealthyAsync();
        var requestedIndexes = new ConcurrentQueue<uint[]>();
        harness.Network["a"].Agent.EncodeReplies = (request, reply) =>
        {
            // The last arc of an OID is the ifIndex of a port, or 0 for a scalar. LLDP's MIB is not under 1.3.6.1.
            var oids = request
                .Pdu.VarBinds.Select(binding => binding.Oid)
                .Where(oid => oid.IsUnder(Oid.Parse("1.3.6.1")));
            requestedIndexes.Enqueue([.. oids.Select(oid => oid.Arcs[^1]).Distinct()]);
            return [reply.Encode()];
        };
        await Eventually.Passes(() => Assert.InRange(requestedIndexes.Count, 3, int.MaxValue));
        Assert.Equal([0u, harness.CableAB.IfIndex, harness.CableAC.IfIndex], requestedIndexes.Last().Order());
        Assert.DoesNotContain(unusedPort.IfIndex, requestedIndexes.Last());
    }
}
