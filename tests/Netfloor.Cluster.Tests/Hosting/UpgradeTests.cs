using Netfloor.Cluster.Messages;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Runs an instance on a database that holds messages from other versions of netfloor.</summary>
public class UpgradeTests
{
    private const string OtherVersion = "it was written by another version of netfloor";

    [Fact]
    public async Task Messages_that_the_last_release_left_are_passed_over_and_block_nothing()
    {
        await using var rig = ClusterRig.CreateRing(3);
        var instance = await rig.AddInstanceAsync("a");
        var dump = Path.Combine(
            Prerequisites.RepositoryRoot,
            "tests/Netfloor.Tests/Contract/Released/postgres-format-1.sql"
        );
        PostgresServer.ExecuteScalar(rig.ConnectionString, File.ReadAllText(dump));

        // The dump's routers had other ports. This makes one router's old entries refer to a router of this test.
        var address = rig.Network["r0"].Agent.Address;
        PostgresServer.ExecuteScalar(
            rig.ConnectionString,
            $"UPDATE netfloor.notice SET name = replace(name, '127.0.0.1:53472', '{address}')"
        );

        instance.StartProcess();
        await rig.WaitUntilHealthyAsync(3);

        await Eventually.Passes(() =>
        {
            Assert.Contains($"a message from instance nms-a is skipped: {OtherVersion}", instance.Log);
            Assert.Contains($"what is stored about a device is passed over: {OtherVersion}", instance.Log);
            Assert.Contains($"results are stale until it is replaced: {OtherVersion}", instance.Log);
        });
        Assert.DoesNotContain("unexpectedly", instance.Log);
        Assert.Equal(0L, Count(rig, "sighting WHERE instance = 'nms-a'"));
        Assert.Equal(0L, Count(rig, "notice WHERE position('NFM'::bytea IN body) NOT IN (1, 9)"));
    }

    [Fact]
    public async Task Results_in_a_later_format_make_an_instance_stale_until_they_are_replaced()
    {
        await using var rig = ClusterRig.CreateRing(3);
        rig.Config["log"] = "{level: error}";
        var instance = await rig.AddInstanceAsync("a");
        await instance.StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(3);

        var message = MessageSerializer.PollResults.Serialize([]);
        message[3] = 99;
        var body = $"'\\x{Convert.ToHexString(message)}'";

        // The entry's version is ahead of the leader's, so that the instance cannot miss it.
        PostgresServer.ExecuteScalar(
            rig.ConnectionString,
            $"""
            INSERT INTO netfloor.sighting (at, instance, body) VALUES (0, 'later', {body});
            INSERT INTO netfloor.notice VALUES ('', 'Pair later', 1000000000, {body})
            """
        );

        // The leader goes on renewing its heartbeat, but the instance must let its lease run out.
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(1, scrape["cluster_leader"]);
            Assert.Equal(1, scrape["cluster_stale"]);
            Assert.Equal(0, scrape.LowerBound("p", "live"));
        });
        var status = await instance.QueryApiAsync("status");
        Assert.Contains($"{OtherVersion}, in message format 99", $"{status["warnings"]}");
        Assert.Equal(0L, Count(rig, "sighting WHERE instance = 'later'"));

        PostgresServer.ExecuteScalar(rig.ConnectionString, "DELETE FROM netfloor.notice WHERE name = 'Pair later'");
        await rig.WaitUntilHealthyAsync(3);
    }

    private static object Count(ClusterRig rig, string rows) =>
        PostgresServer.ExecuteScalar(rig.ConnectionString, $"SELECT count(*) FROM netfloor.{rows}");
}
