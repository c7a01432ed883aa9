namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Real processes on a real PostgreSQL.</summary>
public class FailoverTests(ITestOutputHelper output)
{
    private const int Routers = 12;

    [Fact]
    public async Task Three_instances_share_the_polls_show_the_same_and_outlast_each_other()
    {
        await using var rig = ClusterRig.CreateRing(Routers);
        await rig.StartAsync("a", "b", "c");
        await rig.WaitUntilHealthyAsync(Routers);
        await rig.WaitForAllAsync(scrape =>
            Assert.True(scrape["cluster_instances"] == 3 && scrape["cluster_polls_total"] > 3 * Routers)
        );
        foreach (var query in new[] { "pairs", "network", "what-if?fail=r5" })
        {
            await Eventually.Passes(async () =>
                Assert.Single(
                    (
                        await Task.WhenAll(rig.Instances.Select(async one => $"{await one.QueryApiAsync(query)}"))
                    ).Distinct()
                )
            );
        }

        var first = await rig.WaitForLeaderAsync();
        await first.SetFrozenAsync(true);
        await CutAsync(rig.Cables[0], smallestCut: 1);
        await first.SetFrozenAsync(false);
        await Eventually.Passes(() => Assert.Contains("no longer the judge", first.Log));

        var second = await rig.WaitForLeaderAsync();
        await second.StopAsync();
        await CutAsync(rig.Cables[4], smallestCut: 0);

        Assert.Equal(0, (await (await rig.WaitForLeaderAsync()).TerminateAsync()).ExitCode);
        rig.SetCut(rig.Cables[0], false);
        rig.SetCut(rig.Cables[4], false);
        await rig.WaitUntilHealthyAsync(Routers);
        Assert.Equal([1, 0, 0, 0, 1], rig.Cables.Take(5).Select(port => rig.ReadLinkHistory(port).Outages.Count));

        await rig.Server.StopAsync(isCrash: true);
        await rig.WaitForAllAsync(scrape => Assert.Equal(1, scrape["cluster_stale"]));
        Assert.Equal(0, (await rig.Instances.Single(instance => instance.IsResponsive).TerminateAsync()).ExitCode);
        Assert.All(rig.Instances, instance => Assert.DoesNotContain("'word", instance.Log));

        Task CutAsync(Demo.SimulatedPort port, int smallestCut)
        {
            rig.SetCut(port, true);
            return rig.WaitForAllAsync(scrape =>
                Assert.Equal(
                    (0, smallestCut, 0),
                    (
                        scrape["link_up", port.Cable.Name],
                        scrape["pair_min_cut_size", "p", "live"],
                        scrape["cluster_stale"]
                    )
                )
            );
        }
    }

    /// <summary>NETFLOOR_KILLS sets the number of faults and their seed, for a long run.</summary>
    [Fact]
    public async Task Random_faults_lose_no_outage_double_none_and_invent_no_uptime()
    {
        var faults = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_KILLS") ?? "6");
        await using var rig = ClusterRig.CreateRing(8);
        await rig.StartAsync("a", "b", "c");
        await rig.WaitUntilHealthyAsync(8);
        output.WriteLine(await new RandomFaults(rig, seed: faults).RunAsync(faults));
    }
}
