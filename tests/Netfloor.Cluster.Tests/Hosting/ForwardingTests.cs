using Netfloor.History.Postgres;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Runs the forwarding check on two instances, with a real PostgreSQL server.</summary>
public class ForwardingTests
{
    [Fact]
    public async Task A_lost_route_shows_on_every_instance_and_is_one_outage_across_a_failover()
    {
        await using var rig = ClusterRig.CreateRing(routers: 5);
        rig.Network.StartRouting();
        rig.Config["pairs"] = "[{name: p, from: r0, to: r2, exclude_endpoints: true}]";
        rig.Config["network"] =
            "{nodes: [{match: '*', availability: 99.9%}], links: [{match: '*', availability: 99%}]}";
        await rig.StartAsync("a", "b");
        await WaitForAsync(isForwarded: true);

        var filtered = rig.Network["r0"].FilteredDestinations;
        rig.Network.Change(() => filtered.Add(rig.Network["r2"]));
        await WaitForAsync(isForwarded: false);

        await (await rig.WaitForLeaderAsync()).StopAsync();
        var successor = await rig.WaitForLeaderAsync();
        await Eventually.Passes(() => Assert.Contains("ends at r0, which has no route", successor.Log));
        await WaitForAsync(isForwarded: false);

        rig.Network.Change(filtered.Clear);
        await WaitForAsync(isForwarded: true);
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(rig.ConnectionString));
        var history = store.ReadTopology().ConditionHistories["forwarding(r0--r2)"];
        Assert.False(Assert.Single(history.Records.Outages).IsOpen);

        Task WaitForAsync(bool isForwarded) =>
            rig.WaitForAllAsync(scrape =>
            {
                Assert.Equal(isForwarded ? 1 : 0, scrape["pair_forwarding", "p"]);
                Assert.Equal(isForwarded, scrape.LowerBound("p", "live") > 0);
            });
    }
}
