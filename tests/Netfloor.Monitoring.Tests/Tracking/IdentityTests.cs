using Netfloor.History;
using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.Tracking;

public class IdentityTests
{
    [Fact]
    public async Task Renumbered_ports_keep_their_links_and_blame_no_other()
    {
        await using var rig = new ServiceHarness();
        rig.Config["schedule"] = "{poll: 200ms, discovery: 1h, analysis: 1h}";
        await rig.StartHealthyAsync();
        rig.Network.Change(() =>
        {
            (rig.CableAB.IfIndex, rig.CableAC.IfIndex, rig.CableAB.IsCut) = (
                rig.CableAC.IfIndex,
                rig.CableAB.IfIndex,
                true
            );
            rig.Network["a"].Restart();
        });
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                (0, 1),
                (scrape["link_up", ServiceHarness.AB], scrape["link_outages_total", ServiceHarness.AB])
            )
        );
        await rig.SetCutAsync(rig.CableAB, false);
        await rig.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["link_up", ServiceHarness.AC]));
        Assert.Empty(rig.ReadHistory(ServiceHarness.AC).Outages);
    }

    [Fact]
    public async Task Recabling_retires_the_old_link_and_keeps_its_history()
    {
        await using var rig = new ServiceHarness();
        var spare = rig.Network.AddPort("c");
        await rig.StartHealthyAsync();
        await rig.SetCutAsync(rig.CableAB, true);
        rig.Network.Change(() =>
            (rig.CableAB.Peer.Peer, rig.CableAB.Peer, spare.Peer, rig.CableAB.IsCut) = (null, spare, rig.CableAB, false)
        );
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                ["a:eth1--c:eth3", ServiceHarness.AC, ServiceHarness.BC],
                scrape.FirstLabelValues("link_availability_ratio")
            )
        );
        Assert.False(Assert.Single(rig.ReadHistory(ServiceHarness.AB).Outages).IsOpen);
    }

    [Fact]
    public async Task A_link_that_stays_down_is_retired_and_comes_back_with_its_history()
    {
        await using var rig = new ServiceHarness();
        rig.Config["discovery"] = "{retire_after: 1s}";
        await rig.StartHealthyAsync();
        rig.Network.Change(() => rig.CableAB.IsCut = true);
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal([ServiceHarness.AC, ServiceHarness.BC], scrape.FirstLabelValues("link_info"))
        );
        Assert.Equal(1, (await rig.SetCutAsync(rig.CableAB, false))["link_outages_total", ServiceHarness.AB]);
    }

    [Fact]
    public async Task A_flap_between_two_polls_is_one_outage()
    {
        await using var rig = new ServiceHarness();
        await rig.StartHealthyAsync();
        rig.Network.Change(() =>
        {
            rig.Network.Change(() => rig.CableAB.IsCut = true);
            rig.CableAB.IsCut = false;
        });
        await rig.WaitForMetricsAsync(scrape => Assert.Equal(1, scrape["link_outages_total", ServiceHarness.AB]));
        await rig.SetCutAsync(rig.CableBC, true);
        Assert.Equal(OutageKind.Flap, Assert.Single(rig.ReadHistory(ServiceHarness.AB).Outages).Kind);
    }

    [Fact]
    public async Task A_poll_asks_only_about_ports_that_carry_links()
    {
        await using var rig = new ServiceHarness();
        rig.Config["schedule"] = "{poll: 200ms, discovery: 1h, analysis: 1h}";
        var idle = rig.Network.AddPort("a");
        await rig.StartHealthyAsync();
        var asked = new System.Collections.Concurrent.ConcurrentQueue<uint[]>();
        rig.Network["a"].Agent.EncodeReplies = (request, reply) =>
        {
            asked.Enqueue([
                .. request
                    .Pdu.VarBinds.Where(binding => binding.Oid.IsUnder(Oid.Parse("1.3.6.1")))
                    .Select(binding => binding.Oid.Arcs[^1])
                    .Distinct(),
            ]);
            return [reply.Encode()];
        };
        await Eventually.Passes(() => Assert.InRange(asked.Count, 3, int.MaxValue));
        Assert.Equal([0u, rig.CableAB.IfIndex, rig.CableAC.IfIndex], asked.Last().Order());
        Assert.DoesNotContain(idle.IfIndex, asked.Last());
    }
}
