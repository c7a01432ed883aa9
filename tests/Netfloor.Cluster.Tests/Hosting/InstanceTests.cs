using Netfloor.Cluster.Messages;
using Netfloor.History;
using Netfloor.History.Postgres;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Runs instances inside the test's own process, on a real PostgreSQL server and a ring of routers.</summary>
public class InstanceTests
{
    private const string LinkDownTrap = "1.3.6.1.6.3.1.1.5.3";

    [Fact]
    public async Task A_group_is_polled_only_by_its_own_instances_and_a_trap_may_go_to_any()
    {
        await using var rig = CreateQuietRing(4);
        var snmptrap = Prerequisites.RequireTool("snmptrap");
        var trapAddress = $"127.0.0.1:{FreePort.Find()}";
        var devices = rig.Network.Routers.Select(router =>
        {
            var group = router.Name == "r3" ? "west" : "east";
            return $"{{address: '{router.Agent.Address}', poller_group: {group}}}";
        });
        rig.Config["auths"] = "{simulated: {community: simulated}}";
        rig.Config["devices"] = $"[{string.Join(", ", devices)}]";
        rig.Config["schedule"] = "{poll: 1h, discovery: 1h}";
        rig.Config["snmp"] = "{timeout: 10s}";

        // The first instance becomes the leader. It receives traps, and polls nothing.
        var office = await rig.AddInstanceAsync("office", groups: "", ("traps", $"{{listen: '{trapAddress}'}}"));
        await office.StartInProcessAsync();
        await StartInstanceAsync(rig, "e", groups: "east");
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(["r0", "r1", "r2"], scrape.FirstLabelValues("device_reachable"));
            Assert.Equal(2, scrape.FirstLabelValues("link_up").Count());
            Assert.Equal(1, scrape["cluster_unserved_groups"]);
        });
        Assert.Contains("poller group 'west'", await GetWarningsAsync(office));

        await StartInstanceAsync(rig, "w", groups: "west");
        await rig.WaitUntilHealthyAsync(4);
        rig.SetCut(rig.Cables[0], true);
        using var trap = new ChildProcess(
            [snmptrap, "-v2c", "-c", "simulated", trapAddress, "", LinkDownTrap],
            new() { ["SNMP_PERSISTENT_DIR"] = rig.Scratch.PathOf("snmp") }
        );
        var scrapes = await rig.WaitForAllAsync(scrape => Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]));
        var officeScrape = scrapes[0];
        Assert.Equal(1, officeScrape["cluster_leader"]);
        Assert.Equal(1, officeScrape["traps_total", "accepted"]);
        Assert.Equal(0, officeScrape["cluster_polls_total"]);
    }

    [Fact]
    public async Task Clocks_that_differ_or_are_set_neither_move_nor_shorten_an_outage()
    {
        await using var rig = CreateQuietRing(4);
        var clockBehind = new SkewedClock();
        var clockAhead = new SkewedClock();
        clockBehind.StepWallClock(TimeSpan.FromHours(-3));
        clockAhead.StepWallClock(TimeSpan.FromMinutes(7));
        await StartInstanceAsync(rig, "a", clock: clockBehind);
        await StartInstanceAsync(rig, "b", clock: clockAhead);
        await rig.WaitUntilHealthyAsync(4);
        await rig.WaitForAllAsync(scrape => Assert.True(scrape["cluster_polls_total"] > 4));

        var cut = await CutFirstCableWhileAsync(rig, async () =>
        {
            clockBehind.StepWallClock(TimeSpan.FromDays(2));
            await rig.WaitForAllAsync(scrape => Assert.Equal(0, scrape["link_up", rig.Cables[0].Cable.Name]));
        });

        await rig.WaitUntilHealthyAsync(4);
        AssertOnlyOutageCovers(rig, cut);
    }

    [Fact]
    public async Task While_the_database_is_away_an_instance_says_so_and_keeps_what_it_sees()
    {
        await using var rig = CreateQuietRing(4);
        var instance = await StartInstanceAsync(rig, "a");
        await rig.WaitUntilHealthyAsync(4);

        // Without the database, an instance goes on polling only the shards that it has been handed before.
        await WaitUntilEveryShardWasHandedOutAsync(rig);
        await rig.Server.StopAsync();
        var scrapeAtFailure = await WaitUntilStaleAndNotLeaderAsync(rig);
        var pairs = await instance.QueryApiAsync("pairs");
        Assert.True((bool)pairs["stale"]);
        var check = await CommandRun.NetfloorAsync("check", instance.Url);
        Assert.Equal(3, check.ExitCode);

        async Task WaitForThreeRoundsAsync()
        {
            var before = await MetricsScrape.FetchAsync(instance.Url);
            var threshold = before["history_unwritten_records"] + (3 * rig.Network.Routers.Count);
            await rig.WaitForAllAsync(scrape => Assert.True(scrape["history_unwritten_records"] > threshold));
        }

        await WaitForThreeRoundsAsync();
        var cut = await CutFirstCableWhileAsync(rig, WaitForThreeRoundsAsync);
        await WaitForThreeRoundsAsync();

        // When the lease expires, the live bound is withdrawn and the design bound stays.
        var expiredScrapes = await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(0, scrape.LowerBound("p", "live"));
            Assert.Equal(1, scrape["pair_provisional", "p"]);
        });
        var designBound = expiredScrapes[0].LowerBound("p", "design");
        Assert.Equal(scrapeAtFailure.LowerBound("p", "design"), designBound);
        Assert.True(designBound > 0);

        await rig.Server.StartAsync();
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(1, scrape["link_outages_total", rig.Cables[0].Cable.Name]);
            Assert.Equal(0, scrape["history_unwritten_records"]);
            Assert.Equal(0, scrape["cluster_stale"]);
        });
        AssertOnlyOutageCovers(rig, cut);

        // A database that a newer version has upgraded is refused, by a running instance and by a new one.
        RunSql(rig, "UPDATE netfloor.store SET format = 99");
        await WaitUntilStaleAndNotLeaderAsync(rig);
        Assert.Contains("newer netfloor", await GetWarningsAsync(instance));
        var newRun = await CommandRun.NetfloorAsync("run", "-c", instance.ConfigFile);
        Assert.Contains("newer netfloor", newRun.Error);
    }

    [Fact]
    public async Task A_leader_with_a_backlog_serves_no_state_as_current_and_ends_no_alert()
    {
        await using var rig = CreateQuietRing(4);
        rig.Config["pairs"] =
            "[{name: p, from: r0, to: r1, exclude_endpoints: true}, "
            + "{name: q, from: r0, to: r3, target: 90%, exclude_endpoints: true}]";
        var instance = await StartInstanceAsync(rig, "a");
        await rig.WaitUntilHealthyAsync(4);

        // These cuts isolate r3, so pair q is disconnected and pair p has lost its redundancy.
        rig.SetCut(rig.Cables[2], true);
        rig.SetCut(rig.Cables[3], true);
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(0, scrape["pair_availability_upper_bound_ratio", "q", "live"]);
            Assert.True(scrape.LowerBound("p", "live") > 0);
        });

        // The rule keeps the leader from deleting these old batches, so it never gets to the newer ones.
        var minuteAgo = DateTimeOffset.UtcNow.AddMinutes(-1).ToUnixTimeMilliseconds();
        var emptyBatch = Convert.ToHexString(MessageSerializer.PollResults.Serialize([]));
        RunSql(
            rig,
            $"""
            CREATE RULE backlog AS ON DELETE TO netfloor.sighting WHERE old.instance = 'slow' DO INSTEAD NOTHING;
            INSERT INTO netfloor.sighting (at, instance, body)
            SELECT {minuteAgo}, 'slow', '\x{emptyBatch}' FROM generate_series(1, 100)
            """
        );
        var scrapes = await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(1, scrape["cluster_leader"]);
            Assert.Equal(1, scrape["cluster_stale"]);
            Assert.Equal(0, scrape.LowerBound("p", "live"));
        });
        var stale = scrapes[0];
        Assert.Equal([0, 0], stale.FirstLabelValues("link_up").Select(link => stale["link_up", link]));
        Assert.Equal(0, stale["pair_availability_upper_bound_ratio", "q", "live"]);
        Assert.Equal(1, stale["pair_redundancy_lost", "p"]);
        Assert.Equal(1, stale["pair_below_target", "q", "live"]);
        Assert.Equal(0, stale["pair_unproven", "q", "live"]);
        var whatIf = await instance.QueryApiAsync("what-if?fail=node:r3&pair=p");
        Assert.Equal(0, (double)whatIf["pairs"][0]["after"]["lower_bound"]);

        RunSql(rig, "DROP RULE backlog ON netfloor.sighting");
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(0, scrape["cluster_stale"]);
            Assert.True(scrape.LowerBound("p", "live") > 0);
        });
    }

    [Fact]
    public async Task Configs_that_differ_are_reported_and_the_leaders_decides_until_both_are_reloaded()
    {
        await using var rig = CreateQuietRing(3);
        var leader = await rig.AddInstanceAsync("a");
        var leaderService = await leader.StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(3);

        // The follower has the leader's pair p with its keys in another order, and a further pair q.
        var pairs = "[{exclude_endpoints: true, target: 90%, to: r1, from: r0, name: p}, {name: q, from: r1, to: r2}]";
        var follower = await rig.AddInstanceAsync("b", own: ("pairs", pairs));
        await follower.StartInProcessAsync();
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(1, scrape["cluster_config_differences"]);
            Assert.Equal(["p"], scrape.FirstLabelValues("pair_provisional"));
        });
        Assert.Contains("Instance a differs from b in pairs.", await GetWarningsAsync(follower));
        string[] locallyComputedQueries = ["what-if?fail=node:r2", "network", "report"];
        foreach (var query in locallyComputedQueries)
        {
            using var refusal = await MetricsScrape.Http.GetAsync($"{follower.Url}/api/v1/{query}");
            Assert.Equal(503, (int)refusal.StatusCode);
            Assert.Contains("in pairs. Ask a,", await refusal.Content.ReadAsStringAsync());
        }

        // Only the leader may export what is computed from its own model.
        await rig.WaitForAllAsync(scrape =>
            Assert.Equal(scrape["cluster_leader"] == 1, scrape["suspected_risk_groups"] is not null)
        );

        ReplaceInFile(
            leader.ConfigFile,
            "exclude_endpoints: true}]",
            "exclude_endpoints: true}, {name: q, from: r1, to: r2}] # the same"
        );
        Assert.Null(await leaderService.Reloader.ReloadAsync());
        Assert.True(leaderService.Results.Report is { IsModelOutdated: true } or { Pairs.Count: 2 });
        await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(0, scrape["cluster_config_differences"]);
            Assert.Equal(["p", "q"], scrape.FirstLabelValues("pair_provisional"));
        });
        foreach (var query in locallyComputedQueries)
        {
            await Eventually.Passes(() => follower.QueryApiAsync(query));
        }

        ReplaceInFile(leader.ConfigFile, "[default]", "[east]");
        Assert.Contains("cannot change 'cluster'", await leaderService.Reloader.ReloadAsync());
    }

    [Fact]
    public async Task A_neighbour_that_one_instance_finds_becomes_a_device_of_all()
    {
        await using var rig = CreateQuietRing(0);
        using var listedAgent = new SnmpAgent(
            new Secret("c"),
            () => new FakeDevice("r0").AddPort("p1").AddLldpNeighbor("p1", "r1", "p1", address: "127.0.0.1").View,
            TimeProvider.System
        );
        using var neighborAgent = new SnmpAgent(
            new Secret("c"),
            () => new FakeDevice("r1").AddPort("p1").AddLldpNeighbor("p1", "r0", "p1").View,
            TimeProvider.System
        );
        rig.Config["auths"] = "{lab: {community: c}}";
        rig.Config["devices"] = $"[{{address: '{listedAgent.Address}'}}]";
        rig.Config["discovery"] = $"{{follow: {{ranges: [127.0.0.0/30], port: {neighborAgent.Address.Port}}}}}";
        await StartInstanceAsync(rig, "leader", groups: "");
        await rig.WaitForLeaderAsync();
        var finder = await StartInstanceAsync(rig, "finder");
        await StartInstanceAsync(rig, "other");
        await rig.WaitUntilHealthyAsync(1);

        await finder.StopAsync();

        var stoppedAt = DateTimeOffset.UtcNow;
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(rig.ConnectionString));
        await Eventually.Passes(() => Assert.True(store.Read(ComponentId.Node("r1")).Observed[^1].End > stoppedAt));
    }

    /// <summary>Creates a ring whose instances log only errors, since they share the test's console.</summary>
    private static ClusterRig CreateQuietRing(int routerCount)
    {
        var rig = ClusterRig.CreateRing(routerCount);
        rig.Config["log"] = "{level: error}";
        return rig;
    }

    private static async Task<ClusterRigInstance> StartInstanceAsync(
        ClusterRig rig,
        string name,
        string groups = "default",
        TimeProvider clock = null
    )
    {
        var instance = await rig.AddInstanceAsync(name, groups);
        await instance.StartInProcessAsync(clock);
        return instance;
    }

    private static async Task<string> GetWarningsAsync(ClusterRigInstance instance)
    {
        var status = await instance.QueryApiAsync("status");
        return string.Join('\n', status["warnings"].AsArray().Select(warning => (string)warning));
    }

    private static Task WaitUntilEveryShardWasHandedOutAsync(ClusterRig rig)
    {
        const string HaveAllPollTriggersFired = """
            SELECT bool_and(coalesce(prev_fire_time, 0) > 0)
            FROM netfloor.qrtz_triggers WHERE trigger_name LIKE 'poll %'
            """;
        return Eventually.Passes(() => Assert.Equal(true, RunSql(rig, HaveAllPollTriggersFired)));
    }

    private static async Task<MetricsScrape> WaitUntilStaleAndNotLeaderAsync(ClusterRig rig)
    {
        var scrapes = await rig.WaitForAllAsync(scrape =>
        {
            Assert.Equal(1, scrape["cluster_stale"]);
            Assert.Equal(0, scrape["cluster_leader"]);
        });
        return scrapes[0];
    }

    /// <returns>A period throughout which the cable was cut.</returns>
    private static async Task<Period> CutFirstCableWhileAsync(ClusterRig rig, Func<Task> action)
    {
        rig.SetCut(rig.Cables[0], true);
        var start = DateTimeOffset.UtcNow;
        await action();
        var end = DateTimeOffset.UtcNow;
        rig.SetCut(rig.Cables[0], false);
        return new Period(start, end);
    }

    private static void AssertOnlyOutageCovers(ClusterRig rig, Period cut)
    {
        // The agents date a change in hundredths of a second.
        const double ToleranceSeconds = 0.03;
        const double MaxExcessSeconds = 30;
        var outage = Assert.Single(rig.ReadLinkHistory(rig.Cables[0]).Outages).Period;
        Assert.InRange((cut.Start - outage.Start).TotalSeconds, -ToleranceSeconds, MaxExcessSeconds);
        Assert.InRange((outage.End - cut.End).TotalSeconds, -ToleranceSeconds, MaxExcessSeconds);
    }

    private static object RunSql(ClusterRig rig, string sql) => PostgresServer.ExecuteScalar(rig.ConnectionString, sql);

    private static void ReplaceInFile(string file, string oldText, string newText) =>
        File.WriteAllText(file, File.ReadAllText(file).Replace(oldText, newText));
}
