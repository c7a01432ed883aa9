using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Netfloor.Benchmarks;

/// <summary>Three processes and a PostgreSQL on a routed mesh, with five links to a device and one pair to twenty, and a year of history.</summary>
internal static class ClusterLoad
{
    /// <summary>How the polls are shared, and how long a new cut takes to show after each kind of failure.</summary>
    /// <param name="args">The devices, 2,000 by default, and the seconds between polls, 10 by default. "new" leaves out the history.</param>
    public static async Task FailoverAsync(string[] args)
    {
        var numbers = args.Where(arg => arg != "new").Select(int.Parse).ToList();
        var (devices, poll) = (numbers is [var first, ..] ? first : 2000, numbers is [_, var second] ? second : 10);
        await using var rig = Lay(devices, poll);
        var one = await rig.AddInstanceAsync("a");
        await (args.Contains("new") ? Task.CompletedTask : MigrateAsync(rig, one));
        await rig.StartAsync("b", "c");
        await SettleAsync(rig, devices);
        await MeasureAsync(rig, devices, poll, rounds: 6);
        var cuts = 0;
        foreach (
            var fault in (string[])["nothing", "kill -9 of a poller", "kill -9 of the judge", "SIGSTOP of the judge"]
        )
        {
            List<string> times = [];
            for (var turn = 0; turn < 3; turn++)
            {
                var judge = await rig.WaitForLeaderAsync();
                var victim = fault.Contains("judge")
                    ? judge
                    : rig.Instances.Where(other => other != judge).ElementAt(turn % 2);
                await (
                    fault.StartsWith("kill", StringComparison.Ordinal) ? victim.StopAsync()
                    : fault == "nothing" ? Task.CompletedTask
                    : victim.SetFrozenAsync(true)
                );
                times.Add(await CutAsync(rig, ++cuts));
                if (fault.StartsWith("kill", StringComparison.Ordinal))
                {
                    victim.StartProcess();
                }
                else if (fault != "nothing")
                {
                    await victim.SetFrozenAsync(false);
                }

                await UntilAsync(rig, "status", status => !(bool)status["stale"]! && !(bool)status["provisional"]!);
                await Task.Delay(TimeSpan.FromSeconds(poll + 5 + (3.3 * turn)));
            }

            Console.WriteLine(
                $"After {fault}, a cut is in the report on all the others (and its pair is solved) in {string.Join(", ", times)} s"
            );
        }

        Console.WriteLine(
            $"{cuts} cuts, and {(await rig.Instances[0].QueryApiAsync("outages?limit=1"))["total"]} outages on record"
        );
    }

    /// <summary>What a poller, a judge that polls nothing, and the database each use.</summary>
    /// <param name="args">The devices, 10,000 by default.</param>
    public static async Task CostAsync(string[] args)
    {
        const int Poll = 30;
        var devices = args is [var first] ? int.Parse(first) : 10_000;
        await using var rig = Lay(devices, Poll);
        var judge = await rig.AddInstanceAsync("judge", groups: "");
        await MigrateAsync(rig, judge);
        judge.StartProcess();
        await rig.WaitForLeaderAsync();
        (await rig.AddInstanceAsync("poller-1")).StartProcess();
        (await rig.AddInstanceAsync("poller-2")).StartProcess();
        await SettleAsync(rig, devices);
        await Task.Delay(TimeSpan.FromSeconds(Poll));
        using var flapping = new Timer(_ => Flap(), null, 0, 10_000);
        await MeasureAsync(rig, devices, Poll, rounds: 4);

        void Flap()
        {
            var port = rig.Network[$"r{Random.Shared.Next(10) * 50}"].Ports[0];
            rig.SetCut(port, !port.IsCut);
        }
    }

    private static ClusterRig Lay(int devices, int poll)
    {
        var rig = new ClusterRig(FleetLoad.Lay(devices, cabled: 10, someAreSilent: false, runOspf: true))
        {
            Server = new() { SyncsDisk = true },
            ProgramCommand = [RunningService.Program],
        };
        var pairs = Enumerable
            .Range(0, devices / 20)
            .Select(i => $"{{name: p{i}, from: r{20 * i}, to: r{((20 * i) + 666) % devices}}}");
        (rig.Config["pairs"], rig.Config["schedule"]) = (
            $"[{string.Join(", ", pairs)}]",
            $"{{poll: {poll}s, discovery: 1h}}"
        );
        rig.Config.Remove("snmp");
        return rig;
    }

    private static async Task MigrateAsync(ClusterRig rig, ClusterRigInstance any)
    {
        Demo.SyntheticHistory.Write(rig.Scratch.PathOf("data"), rig.Network, DateTimeOffset.UtcNow);
        var watch = Stopwatch.StartNew();
        (
            await ChildProcess.RunAsync(RunningService.Program, "history", "migrate", "--config", any.ConfigFile)
        ).AssertSucceeded();
        Console.WriteLine(
            $"A year with {PostgresServer.ExecuteScalar(rig.ConnectionString, "SELECT count(*) FROM netfloor.outage")} outages is migrated in {watch.Elapsed.TotalSeconds:0.0} s"
        );
    }

    private static async Task SettleAsync(ClusterRig rig, int devices)
    {
        var watch = Stopwatch.StartNew();
        await UntilAsync(rig, "topology?limit=1", topology => (int)topology["total"]! == 6 * devices);
        await UntilAsync(rig, "status", status => !(bool)status["stale"]! && !(bool)status["provisional"]!);
        await rig.WaitForAllAsync(
            scrape => Assert.Equal(5 * devices, scrape.FirstLabelValues("link_up").Count()),
            seconds: 600
        );
        Console.WriteLine(
            $"{devices} devices: every instance has every link and bound {watch.Elapsed.TotalSeconds:0} s after the start"
        );
    }

    private static async Task MeasureAsync(ClusterRig rig, int devices, int poll, int rounds)
    {
        double Ask(string sql) =>
            Convert.ToDouble(
                PostgresServer.ExecuteScalar(rig.ConnectionString, $"SELECT {sql}"),
                System.Globalization.CultureInfo.InvariantCulture
            );
        async Task<(MetricsScrape[] Scrapes, double Server, double Log)> ReadAsync() =>
            (
                await Task.WhenAll(rig.Instances.Select(instance => MetricsScrape.FetchAsync(instance.Url))),
                CpuSeconds(rig.Server.ProcessId),
                Ask("pg_current_wal_lsn() - '0/0'")
            );
        var watch = Stopwatch.StartNew();
        var before = await ReadAsync();
        await Task.Delay(TimeSpan.FromSeconds(rounds * poll) - watch.Elapsed);
        var seconds = watch.Elapsed.TotalSeconds;
        var after = await ReadAsync();
        double Rise(int instance, string metric) =>
            (after.Scrapes[instance][metric] - before.Scrapes[instance][metric])!.Value;
        var polls = rig.Instances.Select((_, i) => Rise(i, "cluster_polls_total")).Sum();
        Console.WriteLine($"{polls / devices / (seconds / poll):0.00} polls of a device in a round");
        foreach (var (i, instance) in rig.Instances.Index())
        {
            Console.WriteLine(
                $"{instance.Name}{(after.Scrapes[i]["cluster_leader"] == 1 ? ", the judge" : "")}: {Rise(i, "cluster_polls_total") / polls:P0} of the polls, "
                    + $"{Rise(i, "cpu_seconds_total") / seconds:0.00} cores, {after.Scrapes[i]["resident_memory_bytes"] / 1e6:0} MB"
            );
        }

        Console.WriteLine(
            $"PostgreSQL: {(after.Server - before.Server) / seconds:0.00} cores, {(after.Log - before.Log) / seconds / 1e3:0} kB/s of log, "
                + $"{Ask("pg_database_size(current_database())") / 1e6:0} MB, {Ask("count(*) - 1 FROM pg_stat_activity WHERE datname = current_database()")} connections"
        );
        var bounds = await Eventually.Passes(async () =>
            Assert.Single(
                (
                    await Task.WhenAll(
                        rig.Instances.Select(async instance =>
                            (await instance.QueryApiAsync("pairs?limit=1000"))["pairs"]!
                                .Items()
                                .Select(pair => $"{pair["design"]}{pair["live"]}")
                        )
                    )
                ).DistinctBy(string.Concat)
            )
        );
        Console.WriteLine($"All serve the same bounds and cuts for {bounds.Count()} pairs");
    }

    // Until the report that is served has that link out, and a bound for the pair at its router.
    private static async Task<string> CutAsync(ClusterRig rig, int pair)
    {
        var (port, watch) = (rig.Network[$"r{20 * pair}"].Ports[0], Stopwatch.StartNew());
        rig.SetCut(port, true);
        await UntilAsync(rig, "topology?offset=" + await PlaceAsync() + "&limit=1", topology =>
            topology["links"]![0] is { } link
            && (string?)link["name"] == port.Cable.Name
            && (string?)link["state"] == "down"
        );
        var isShown = watch.Elapsed.TotalSeconds;
        await UntilAsync(rig, $"pairs?name=p{pair}", pairs => !(bool)pairs["pairs"]![0]!["provisional"]!);
        return $"{isShown:0.0} ({watch.Elapsed.TotalSeconds:0.0})";

        async Task<int> PlaceAsync()
        {
            var devices = rig.Network.Routers.Count;
            var links = (
                await rig
                    .Instances.First(instance => instance.IsResponsive)
                    .QueryApiAsync($"topology?offset={devices}&limit=10000")
            )["links"]!;
            return devices + links.Items().Index().Single(link => (string?)link.Item["name"] == port.Cable.Name).Index;
        }
    }

    private static async Task UntilAsync(ClusterRig rig, string query, Func<JsonNode, bool> holds)
    {
        foreach (var instance in rig.Instances.Where(instance => instance.IsResponsive))
        {
            while (!holds(await Eventually.Passes(() => instance.QueryApiAsync(query), seconds: 900)))
            {
                await Task.Delay(250);
            }
        }
    }

    // Of a process, its living children, and those that have ended.
    private static double CpuSeconds(int process) =>
        File.ReadAllText($"/proc/{process}/task/{process}/children")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Append($"{process}")
            .Sum(id => File.ReadAllText($"/proc/{id}/stat").Split(") ")[1].Split(' ')[11..15].Sum(long.Parse)) / 100.0;
}
