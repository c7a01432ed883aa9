using Netfloor.Cluster.Messages;
using Netfloor.History;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Hosting;

/// <summary>Instances within this process, on a real PostgreSQL.</summary>
public class InstanceTests
{
    [Fact]
    public async Task A_group_is_polled_only_by_its_own_instances_and_a_trap_may_go_to_any()
    {
        await using var rig = ClusterRig.CreateRing(4);
        var (trapPort, tool) = (FreePort.Find(), Prerequisites.RequireTool("snmptrap"));
        rig.Config["log"] = "{level: error}";
        rig.Config["auths"] = "{simulated: {community: simulated}}";
        rig.Config["devices"] =
            $"[{string.Join(", ", rig.Network.Routers.Select(router => $"{{address: '{router.Agent.Address}', poller_group: {(router.Name == "r3" ? "west" : "east")}}}"))}]";
        rig.Config["schedule"] = "{poll: 1h, discovery: 1h}";
        rig.Config["snmp"] = "{timeout: 10s}";
        var office = await rig.AddInstanceAsync("office", groups: "", ("traps", $"{{listen: '127.0.0.1:{trapPort}'}}"));
        await office.StartInProcessAsync();
        await (await rig.AddInstanceAsync("e", "east")).StartInProcessAsync();
        await rig.WaitForAllAsync(scrape =>
            Assert.Equal(
                ("r0 r1 r2", 2, 1),
                (
                    string.Join(' ', scrape.FirstLabelValues("device_reachable")),
                    scrape.FirstLabelValues("link_up").Count(),
                    scrape["cluster_unserved_groups"]
                )
            )
        );
        Assert.Contains(
            "poller group 'west'",
            $"{(await office.QueryApiAsync("status"))["warnings"]}".Replace("\\u0027", "'")
        );

        await (await rig.AddInstanceAsync("w", "west")).StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(4);
        rig.SetCut(rig.Cables[0], true);
        using var trap = new ChildProcess(
            [tool, "-v2c", "-c", "simulated", $"127.0.0.1:{trapPort}", "", "1.3.6.1.6.3.1.1.5.3"],
            new() { ["SNMP_PERSISTENT_DIR"] = rig.Scratch.PathOf("snmp") }
        );
        var scrapes = await rig.WaitForAllAsync(scrape => Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]));
        Assert.Equal(
            (1, 1, 0),
            (scrapes[0]["cluster_leader"], scrapes[0]["traps_total", "accepted"], scrapes[0]["cluster_polls_total"])
        );
    }

    [Fact]
    public async Task Clocks_that_differ_or_are_set_neither_move_nor_shorten_an_outage()
    {
        await using var rig = ClusterRig.CreateRing(4);
        rig.Config["log"] = "{level: error}";
        SkewedClock behind = new(),
            ahead = new();
        behind.StepWallClock(TimeSpan.FromHours(-3));
        ahead.StepWallClock(TimeSpan.FromMinutes(7));
        await (await rig.AddInstanceAsync("a")).StartInProcessAsync(behind);
        await (await rig.AddInstanceAsync("b")).StartInProcessAsync(ahead);
        await rig.WaitUntilHealthyAsync(4);
        await rig.WaitForAllAsync(scrape => Assert.True(scrape["cluster_polls_total"] > 4));
        var cut = await CutAsync(rig, async () =>
        {
            behind.StepWallClock(TimeSpan.FromDays(2));
            await rig.WaitForAllAsync(scrape => Assert.Equal(0, scrape["link_up", rig.Cables[0].Cable.Name]));
        });
        AssertRecorded(rig, cut);
    }

    [Fact]
    public async Task While_the_database_is_away_an_instance_says_so_and_keeps_what_it_sees()
    {
        await using var rig = ClusterRig.CreateRing(4);
        rig.Config["log"] = "{level: error}";
        var instance = await rig.AddInstanceAsync("a");
        await instance.StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(4);
        await Task.Delay(1000);
        await rig.Server.StopAsync();
        var before = (
            await rig.WaitForAllAsync(scrape =>
                Assert.Equal((1, 0), (scrape["cluster_stale"], scrape["cluster_leader"]))
            )
        )[0];
        Assert.True((bool)(await instance.QueryApiAsync("pairs"))["stale"]);
        Assert.Equal(3, (await CommandRun.NetfloorAsync("check", instance.Url)).ExitCode);

        async Task PollsAsync()
        {
            var waiting = (await MetricsScrape.FetchAsync(instance.Url))["history_unwritten_records"];
            await rig.WaitForAllAsync(scrape => Assert.True(scrape["history_unwritten_records"] > waiting + 12));
        }

        await PollsAsync();
        var cut = await CutAsync(rig, PollsAsync, isShown: false);
        await PollsAsync();
        var lapsed = (
            await rig.WaitForAllAsync(scrape =>
                Assert.Equal((0, 1), (scrape.LowerBound("p", "live"), scrape["pair_provisional", "p"]))
            )
        )[0];
        Assert.Equal(
            (before.LowerBound("p", "design"), true),
            (lapsed.LowerBound("p", "design"), lapsed.LowerBound("p", "design") > 0)
        );
        await rig.Server.StartAsync();
        await rig.WaitForAllAsync(scrape =>
            Assert.Equal(
                (1, 0, 0),
                (
                    scrape["link_outages_total", rig.Cables[0].Cable.Name],
                    scrape["history_unwritten_records"],
                    scrape["cluster_stale"]
                )
            )
        );
        AssertRecorded(rig, cut);

        PostgresServer.ExecuteScalar(rig.ConnectionString, "UPDATE netfloor.store SET format = 99");
        await rig.WaitForAllAsync(scrape => Assert.Equal((1, 0), (scrape["cluster_stale"], scrape["cluster_leader"])));
        Assert.Contains("newer netfloor", $"{(await instance.QueryApiAsync("status"))["warnings"]}");
        Assert.Contains("newer netfloor", (await CommandRun.NetfloorAsync("run", "-c", instance.ConfigFile)).Error);
    }

    [Fact]
    public async Task A_judge_with_a_backlog_vouches_for_no_state_and_ends_no_alert()
    {
        await using var rig = ClusterRig.CreateRing(4);
        rig.Config["log"] = "{level: error}";
        rig.Config["pairs"] =
            "[{name: p, from: r0, to: r1, exclude_endpoints: true}, {name: q, from: r0, to: r3, target: 90%, exclude_endpoints: true}]";
        var instance = await rig.AddInstanceAsync("a");
        await instance.StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(4);
        rig.Cables.Skip(2).ToList().ForEach(cable => rig.SetCut(cable, true));
        await rig.WaitForAllAsync(scrape =>
            Assert.True(
                scrape["pair_availability_upper_bound_ratio", "q", "live"] == 0 && scrape.LowerBound("p", "live") > 0
            )
        );

        // Old batches that it can never clear.
        PostgresServer.ExecuteScalar(
            rig.ConnectionString,
            $"""
            CREATE RULE backlog AS ON DELETE TO netfloor.sighting WHERE old.instance = 'slow' DO INSTEAD NOTHING;
            INSERT INTO netfloor.sighting (at, instance, body)
            SELECT {DateTimeOffset.UtcNow.AddMinutes(-1).ToUnixTimeMilliseconds()}, 'slow', '\x{Convert.ToHexString(
                MessageSerializer.PollResults.Serialize([])
            )}' FROM generate_series(1, 100)
            """
        );
        var behind = (
            await rig.WaitForAllAsync(scrape =>
                Assert.Equal(
                    (1, 1, 0),
                    (scrape["cluster_leader"], scrape["cluster_stale"], scrape.LowerBound("p", "live"))
                )
            )
        )[0];
        Assert.Equal([0, 0], behind.FirstLabelValues("link_up").Select(link => behind["link_up", link]));
        Assert.Equal(
            (0, 1, 1),
            (
                behind["pair_availability_upper_bound_ratio", "q", "live"],
                behind["pair_redundancy_lost", "p"],
                behind["pair_below_target", "q", "live"]
            )
        );
        Assert.Equal(0, behind["pair_unproven", "q", "live"]);
        Assert.Equal(
            0,
            (double)(await instance.QueryApiAsync("what-if?fail=node:r3&pair=p"))["pairs"][0]["after"]["lower_bound"]
        );

        PostgresServer.ExecuteScalar(rig.ConnectionString, "DROP RULE backlog ON netfloor.sighting");
        await rig.WaitForAllAsync(scrape =>
            Assert.True(scrape["cluster_stale"] == 0 && scrape.LowerBound("p", "live") > 0)
        );
    }

    [Fact]
    public async Task Configs_that_differ_are_told_and_the_judges_decides_until_both_are_reloaded()
    {
        await using var rig = ClusterRig.CreateRing(3);
        rig.Config["log"] = "{level: error}";
        var judge = await (await rig.AddInstanceAsync("a")).StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(3);
        var pairs = "[{exclude_endpoints: true, target: 90%, to: r1, from: r0, name: p}, {name: q, from: r1, to: r2}]";
        var other = await rig.AddInstanceAsync("b", own: ("pairs", pairs));
        await other.StartInProcessAsync();
        await rig.WaitForAllAsync(scrape =>
            Assert.Equal(
                (1, "p"),
                (scrape["cluster_config_differences"], string.Concat(scrape.FirstLabelValues("pair_provisional")))
            )
        );
        Assert.Contains("Instance a differs from b in pairs.", $"{(await other.QueryApiAsync("status"))["warnings"]}");
        string[] workedOutHere = ["what-if?fail=node:r2", "network", "report"];
        foreach (var query in workedOutHere)
        {
            using var refusal = await MetricsScrape.Http.GetAsync($"{other.Url}/api/v1/{query}");
            Assert.Equal(
                (503, true),
                ((int)refusal.StatusCode, (await refusal.Content.ReadAsStringAsync()).Contains("in pairs. Ask a,"))
            );
        }

        await rig.WaitForAllAsync(scrape =>
            Assert.Equal(scrape["cluster_leader"] == 1, scrape["suspected_risk_groups"] is not null)
        );

        var file = rig.Instances[0].ConfigFile;
        File.WriteAllText(
            file,
            File.ReadAllText(file)
                .Replace(
                    "exclude_endpoints: true}]",
                    "exclude_endpoints: true}, {name: q, from: r1, to: r2}] # the same"
                )
        );
        Assert.Null(await judge.Reloader.ReloadAsync());
        Assert.True(judge.Results.Report is { IsModelOutdated: true } or { Pairs.Count: 2 });
        await rig.WaitForAllAsync(scrape =>
            Assert.Equal(
                (0, "pq"),
                (scrape["cluster_config_differences"], string.Concat(scrape.FirstLabelValues("pair_provisional")))
            )
        );
        await Task.WhenAll(workedOutHere.Select(query => Eventually.Passes(() => other.QueryApiAsync(query))));
        File.WriteAllText(file, File.ReadAllText(file).Replace("[default]", "[east]"));
        Assert.Contains("cannot change 'cluster'", await judge.Reloader.ReloadAsync());
    }

    [Fact]
    public async Task A_neighbour_that_one_instance_finds_becomes_a_device_of_all()
    {
        await using var rig = ClusterRig.CreateRing(0);
        using var b = new SnmpAgent(
            new Secret("c"),
            () => new FakeDevice("r1").AddPort("p1").AddLldpNeighbor("p1", "r0", "p1").View,
            TimeProvider.System
        );
        using var a = new SnmpAgent(
            new Secret("c"),
            () => new FakeDevice("r0").AddPort("p1").AddLldpNeighbor("p1", "r1", "p1", address: "127.0.0.1").View,
            TimeProvider.System
        );
        (rig.Config["log"], rig.Config["auths"], rig.Config["devices"]) = (
            "{level: error}",
            "{lab: {community: c}}",
            $"[{{address: '{a.Address}'}}]"
        );
        rig.Config["discovery"] = $"{{follow: {{ranges: [127.0.0.0/30], port: {b.Address.Port}}}}}";
        await (await rig.AddInstanceAsync("judge", groups: "")).StartInProcessAsync();
        await rig.WaitForLeaderAsync();
        var finder = await rig.AddInstanceAsync("finder");
        await finder.StartInProcessAsync();
        await (await rig.AddInstanceAsync("other")).StartInProcessAsync();
        await rig.WaitUntilHealthyAsync(1);
        await finder.StopAsync();
        var stopped = DateTimeOffset.UtcNow;
        using var store = History.Postgres.PostgresHistory.Open(PostgresServer.ParseAddress(rig.ConnectionString));
        await Eventually.Passes(() =>
            Assert.True(store.Read(Reliability.ComponentId.Node("r1")).Observed[^1].End > stopped)
        );
    }

    private static async Task<Period> CutAsync(ClusterRig rig, Func<Task> meanwhile, bool isShown = true)
    {
        rig.SetCut(rig.Cables[0], true);
        var start = DateTimeOffset.UtcNow;
        await meanwhile();
        var cut = new Period(start, DateTimeOffset.UtcNow);
        rig.SetCut(rig.Cables[0], false);
        await (isShown ? rig.WaitUntilHealthyAsync(rig.Cables.Count) : Task.CompletedTask);
        return cut;
    }

    // The agents count in hundredths of a second.
    private static void AssertRecorded(ClusterRig rig, Period cut)
    {
        var outage = Assert.Single(rig.ReadLinkHistory(rig.Cables[0]).Outages).Period;
        Assert.InRange((cut.Start - outage.Start).TotalSeconds, -0.03, 30);
        Assert.InRange((outage.End - cut.End).TotalSeconds, -0.03, 30);
    }
}
