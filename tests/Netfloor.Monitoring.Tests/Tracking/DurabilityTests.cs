using Netfloor.History;
using Netfloor.History.Sqlite;

namespace Netfloor.Monitoring.Tests.Tracking;

public class DurabilityTests
{
    /// <summary>An outage is recorded once the counter shows it. NETFLOOR_KILLS sets the number of kills, for a long run.</summary>
    [Fact]
    public async Task Kills_at_random_moments_lose_no_recorded_outage_and_corrupt_nothing()
    {
        await using var rig = new ServiceHarness();
        var (random, url) = (new Random(1), $"127.0.0.1:{FreePort.Find()}");
        (rig.Config["listen"], rig.Config["schedule"]) = (url, "{poll: 100ms, discovery: 500ms}");
        var (config, shown) = (rig.WriteConfig(), 0.0);
        using var flapping = new Timer(
            _ => rig.Network.Change(() => rig.CableAB.IsCut = !rig.CableAB.IsCut),
            null,
            1000,
            170
        );
        for (
            var kill = 0;
            kill < int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_KILLS") ?? "12") || shown == 0;
            kill++
        )
        {
            using (var service = new ChildProcess([.. ChildProcess.NetfloorCommand, "run", "--config", config]))
            {
                // Every fourth is killed while it starts.
                shown =
                    kill % 4 == 0
                        ? shown
                        : await Eventually.Passes(async () =>
                            (await MetricsScrape.FetchAsync("http://" + url))["link_outages_total", ServiceHarness.AB]
                                is { } count
                            && count > shown
                                ? count
                                : throw new IOException(service.Error)
                        );
                await Task.Delay(random.Next(kill % 4 == 0 ? 600 : 300));
            }

            Assert.InRange(rig.ReadHistory(ServiceHarness.AB).Outages.Count, shown, int.MaxValue);
            using var database = new SqliteDatabase(rig.Scratch.PathOf("data/netfloor.db"), TimeSpan.FromSeconds(10));
            Assert.Equal(["ok"], database.Query("PRAGMA integrity_check", row => row.GetString(0)));
        }

        // No poll has seen a flap, so one may lie wholly in the time before the second end was first asked.
        var history = rig.ReadHistory(ServiceHarness.AB);
        Assert.All(history.Outages.Where(outage => outage.Kind != OutageKind.Flap), outage =>
            Assert.NotEmpty(history.Observed.Within(outage.Period))
        );
    }

    [Fact]
    public async Task On_a_full_disk_it_keeps_serving_says_so_and_catches_up()
    {
        Prerequisites.RequireRoot();
        await using var rig = new ServiceHarness();
        var folder = Directory.CreateDirectory(rig.Scratch.PathOf("data")).FullName;
        Prerequisites.Require(
            (await ChildProcess.RunAsync("mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", folder)).ExitCode == 0,
            "the right to mount a tmpfs"
        );
        try
        {
            await rig.StartHealthyAsync();
            Assert.Throws<IOException>(() => FillUp(Path.Combine(folder, "filler")));
            await rig.SetCutAsync(rig.CableAB, true);
            await rig.WaitForMetricsAsync(scrape =>
                Assert.True(scrape["history_unwritten_records"] > 0 && scrape["pair_min_cut_size", "p", "live"] == 1)
            );
            await rig.SetCutAsync(rig.CableAB, false);

            File.Delete(Path.Combine(folder, "filler"));
            await rig.WaitForMetricsAsync(scrape => Assert.Equal(0, scrape["history_unwritten_records"]));
            Assert.False(Assert.Single(rig.ReadHistory(ServiceHarness.AB).Outages).IsOpen);
        }
        finally
        {
            await rig.StopAsync();
            await ChildProcess.RunAsync("umount", folder);
        }

        static void FillUp(string path)
        {
            using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
            Enumerable.Range(0, 1024).ToList().ForEach(_ => file.Write(new byte[4096]));
        }
    }

    [Theory]
    [InlineData(-40)]
    [InlineData(40)]
    public async Task A_clock_that_is_set_invents_no_time_loses_no_outage_and_stops_no_poll(int days)
    {
        await using var rig = new ServiceHarness();
        var clock = new SkewedClock();
        await rig.StartHealthyAsync(time: clock);
        await rig.SetCutAsync(rig.CableAB, true);
        clock.StepWallClock(TimeSpan.FromDays(days));
        await rig.SetCutAsync(rig.CableBC, true);
        await Task.Delay(1500);
        await rig.SetCutAsync(rig.CableBC, false);
        await rig.SetCutAsync(rig.CableAB, false);
        Assert.All([ServiceHarness.AB, ServiceHarness.BC], link =>
        {
            var (observed, outages) = rig.ReadHistory(link);
            Assert.InRange(observed.Seconds(), 1, 300);
            Assert.InRange(outages.Sum(outage => outage.Period.Seconds), 1, 300);
        });
    }

    [Fact]
    public async Task Devices_that_the_schedule_leaves_unpolled_count_as_unknown()
    {
        await using var rig = new ServiceHarness();
        (rig.Config["schedule"], rig.Config["snmp"]) = ("{poll: '* 0 3 29 2 ?'}", "{timeout: 2s, retries: 0}");
        await rig.StartHealthyAsync();
        var late = await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal((0, 0), (scrape.LowerBound("p", "live"), scrape.FirstLabelValues("link_up").Count()))
        );
        Assert.True(late.LowerBound("p", "design") > 0 && late["pair_availability_upper_bound_ratio", "p", "live"] > 0);
    }

    [Fact]
    public async Task A_second_service_is_refused_while_import_backup_and_report_work()
    {
        await using var rig = new ServiceHarness();
        var before = await rig.StartHealthyAsync();
        var second = await CommandRun.NetfloorAsync("run", "-c", rig.ConfigFile);
        Assert.Equal((1, true), (second.ExitCode, second.Error.Contains("already running")));

        var now = DateTimeOffset.UtcNow;
        var rows =
            from link in new[] { ServiceHarness.AB, ServiceHarness.AC }
            from day in Enumerable.Range(1, 4)
            select $"{link},{now.AddDays(-20 * day):O},{now.AddDays(-20 * day).AddHours(1):O}\n";
        (
            await CommandRun.NetfloorAsync(
                "history",
                "import",
                rig.Scratch.Write("o.csv", "component,start,end\n" + string.Concat(rows)),
                "-c",
                rig.ConfigFile,
                "--since",
                "100d",
                "--until",
                "1h"
            )
        ).AssertSucceeded();
        var after = await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                (4, 4, 1, 4),
                (
                    scrape["link_outages_total", ServiceHarness.AB],
                    scrape["link_incidents", ServiceHarness.AB],
                    scrape["suspected_risk_groups"],
                    scrape["pair_observed_incidents", "p"]
                )
            )
        );
        AssertClose(4.0 / 2399, 1 - after["pair_observed_availability_ratio", "p"].Value, 0.001);
        Assert.True(
            after["link_observed_seconds", ServiceHarness.BC]
                > before["link_observed_seconds", ServiceHarness.BC] + (99 * 86_400)
        );
        Assert.Equal(
            4,
            (int)
                (await CommandRun.NetfloorJsonAsync("report", "-c", rig.ConfigFile, "--since", "1y"))["pairs"][0][
                    "incident_count"
                ]
        );
        (
            await CommandRun.NetfloorAsync("history", "backup", rig.Scratch.PathOf("copy.db"), "-c", rig.ConfigFile)
        ).AssertSucceeded();
    }

    [Fact]
    public async Task A_window_is_foretold_and_lowers_the_live_bound_while_it_is_open()
    {
        await using var rig = new ServiceHarness();
        var clock = new SkewedClock();
        rig.Config["pairs"] = "[{name: p, from: a, to: b, exclude_endpoints: true}]";
        rig.Config["maintenance"] =
            $"[{{name: move, components: [a], start: \"{clock.GetUtcNow().AddHours(1):O}\", duration: 1h}}]";
        await rig.StartHealthyAsync(time: clock);
        await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal(
                (0, 0),
                (
                    scrape["maintenance_risk_lower_bound_ratio", "p", "move", "disconnected"],
                    scrape["maintenance_active", "move"]
                )
            )
        );

        clock.StepWallClock(TimeSpan.FromMinutes(90));
        var during = await rig.WaitForMetricsAsync(scrape =>
            Assert.Equal((1, 0), (scrape["maintenance_active", "move"], scrape.LowerBound("p", "live")))
        );
        Assert.True(during["pair_availability_upper_bound_ratio", "p", "live"] > 0.9);
        clock.StepWallClock(TimeSpan.FromHours(1));
        await rig.WaitForMetricsAsync(scrape =>
            Assert.True(
                scrape.LowerBound("p", "live") > 0.9
                    && !scrape.FirstLabelValues("maintenance_risk_lower_bound_ratio").Any()
            )
        );
    }
}
