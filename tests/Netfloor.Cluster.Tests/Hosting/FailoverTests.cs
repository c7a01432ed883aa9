using Netfloor.Demo;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Runs instances as separate processes on a real PostgreSQL server, and kills and freezes them.</summary>
public class FailoverTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Three_instances_share_the_polls_show_the_same_and_outlast_each_other()
    {
        const int RouterCount = 12;
        await using var rig = ClusterRig.CreateRing(RouterCount);
        await rig.StartAsync("a", "b", "c");
        await rig.WaitUntilHealthyAsync(RouterCount);
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(3, scrape["cluster_instances"]);
            Assert.True(scrape["cluster_polls_total"] > 3 * RouterCount);
        });
        await WaitForSameAnswersAsync(rig, "pairs");
        await WaitForSameAnswersAsync(rig, "network");
        await WaitForSameAnswersAsync(rig, "what-if?fail=r5");

        var frozenLeader = await rig.WaitForLeaderAsync();
        await frozenLeader.SetFrozenAsync(true);
        await CutAndWaitAsync(rig, rig.Cables[0], expectedMinCutSize: 1);
        await frozenLeader.SetFrozenAsync(false);
        await Eventually.Passes(() => Assert.Contains("no longer the judge", frozenLeader.Log));

        var killedLeader = await rig.WaitForLeaderAsync();
        await killedLeader.StopAsync();
        await CutAndWaitAsync(rig, rig.Cables[4], expectedMinCutSize: 0);

        await AssertStopsCleanlyAsync(await rig.WaitForLeaderAsync());
        rig.SetCut(rig.Cables[0], false);
        rig.SetCut(rig.Cables[4], false);
        await rig.WaitUntilHealthyAsync(RouterCount);
        Assert.Equal([1, 0, 0, 0, 1], rig.Cables.Take(5).Select(port => rig.ReadLinkHistory(port).Outages.Count));

        await rig.Server.StopAsync(isCrash: true);
        await rig.WaitForAllAsync(scrape => Assert.Equal(1, scrape["cluster_stale"]));
        await AssertStopsCleanlyAsync(rig.Instances.Single(instance => instance.IsResponsive));

        // The database's password ends in this text, and must not be logged.
        Assert.All(rig.Instances, instance => Assert.DoesNotContain("'word", instance.Log));
    }

    /// <summary>For a long run, set NETFLOOR_KILLS to the number of faults. That number is also the seed.</summary>
    [Fact]
    public async Task Random_faults_lose_no_outage_double_none_and_invent_no_uptime()
    {
        const int RouterCount = 8;
        var faultCount = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_KILLS") ?? "6");
        await using var rig = ClusterRig.CreateRing(RouterCount);
        await rig.StartAsync("a", "b", "c");
        await rig.WaitUntilHealthyAsync(RouterCount);

        var summary = await new RandomFaults(rig, seed: faultCount).RunAsync(faultCount);

        output.WriteLine(summary);
    }

    private static Task WaitForSameAnswersAsync(ClusterRig rig, string query) =>
        Eventually.Passes(async () =>
        {
            var answers = await Task.WhenAll(rig.Instances.Select(instance => instance.QueryApiAsync(query)));
            Assert.Single(answers.Select(answer => answer.ToString()).Distinct());
        });

    private static async Task CutAndWaitAsync(ClusterRig rig, SimulatedPort port, int expectedMinCutSize)
    {
        rig.SetCut(port, true);
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(0, scrape["link_up", port.Cable.Name]);
            Assert.Equal(expectedMinCutSize, scrape["pair_min_cut_size", "p", "live"]);
            Assert.Equal(0, scrape["cluster_stale"]);
        });
    }

    private static async Task AssertStopsCleanlyAsync(ClusterRigInstance instance)
    {
        var run = await instance.TerminateAsync();
        Assert.Equal(0, run.ExitCode);
    }
}
