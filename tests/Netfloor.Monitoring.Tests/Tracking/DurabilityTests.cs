using Netfloor.History;
using Netfloor.History.Sqlite;

namespace Netfloor.Monitoring.Tests.Tracking;

/// <summary>Tests that the service and its history survive kills, a full disk, clock steps and other writers.</summary>
public class DurabilityTests
{
    private const int SecondsPerDay = 86_400;

    /// <summary>An outage counts as recorded once the counter in the metrics shows it.</summary>
    /// <remarks>NETFLOOR_KILLS sets the number of kills, for a long run.</remarks>
    [Fact]
    public async Task Kills_at_random_moments_lose_no_recorded_outage_and_corrupt_nothing()
    {
        await using var harness = new ServiceHarness();
        var random = new Random(1);
        var address = $"127.0.0.1:{FreePort.Find()}";
        harness.Config["listen"] = address;
        harness.Config["schedule"] = "{poll: 100ms, discovery: 500ms}";
        var config = harness.WriteConfig();
        using var flapping = new Timer(
            _ => harness.Network.Change(() => harness.CableAB.IsCut = !harness.CableAB.IsCut),
            state: null,
            dueTime: 1000,
            period: 170
        );

        var minKills = int.Parse(Environment.GetEnvironmentVariable("NETFLOOR_KILLS") ?? "12");
        var exportedOutages = 0.0;
        for (var kill = 0; kill < minKills || exportedOutages == 0; kill++)
        {
            // Disposing of the process kills it.
            using (var service = new ChildProcess([.. ChildProcess.NetfloorCommand, "run", "--config", config]))
            {
                var isKilledWhileStarting = kill % 4 == 0;
                if (!isKilledWhileStarting)
                {
                    exportedOutages = await WaitForMoreOutagesAsync(service, address, exportedOutages);
                }

                await Task.Delay(random.Next(isKilledWhileStarting ? 600 : 300));
            }

            Assert.InRange(harness.ReadHistory(ServiceHarness.AB).Outages.Count, exportedOutages, int.MaxValue);
            using var database = new SqliteDatabase(
                harness.Scratch.PathOf("data/netfloor.db"),
                TimeSpan.FromSeconds(10)
            );
            Assert.Equal(["ok"], database.Query("PRAGMA integrity_check", row => row.GetString(0)));
        }

        // No poll has seen a flap, so one may lie wholly in the time before the second end was first asked.
        var history = harness.ReadHistory(ServiceHarness.AB);
        Assert.All(history.Outages.Where(outage => outage.Kind != OutageKind.Flap), outage =>
            Assert.NotEmpty(history.Observed.Within(outage.Period))
        );
    }

    [Fact]
    public async Task On_a_full_disk_it_keeps_serving_says_so_and_catches_up()
    {
        Prerequisites.RequireRoot();
        await using var harness = new ServiceHarness();
        var folder = Directory.CreateDirectory(harness.Scratch.PathOf("data")).FullName;
        var mount = await ChildProcess.RunAsync("mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", folder);
        Prerequisites.Require(mount.ExitCode == 0, "the right to mount a tmpfs");
        try
        {
            await harness.StartHealthyAsync();
            Assert.Throws<IOException>(() => FillUp(Path.Combine(folder, "filler")));
            await harness.SetCutAsync(harness.CableAB, isCut: true);
            await harness.WaitForMetricsAsync(scrape =>
            {
                Assert.True(scrape["history_unwritten_records"] > 0);
                Assert.Equal(1, scrape["pair_min_cut_size", "p", "live"]);
            });
            await harness.SetCutAsync(harness.CableAB, isCut: false);

            File.Delete(Path.Combine(folder, "filler"));
            await harness.WaitForMetricsAsync(scrape => Assert.Equal(0, scrape["history_unwritten_records"]));
            Assert.False(Assert.Single(harness.ReadHistory(ServiceHarness.AB).Outages).IsOpen);
        }
        finally
        {
            await harness.StopAsync();
            await ChildProcess.RunAsync("umount", folder);
        }

        static void FillUp(string path)
        {
            using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
            for (var block = 0; block < 1024; block++)
            {
                file.Write(new byte[4096]);
            }
        }
    }

    [Theory]
    [InlineData(-40)]
    [InlineData(40)]
    public async Task A_clock_that_is_set_invents_no_time_loses_no_outage_and_stops_no_poll(int days)
    {
        await using var harness = new ServiceHarness();
        var clock = new SkewedClock();
        await harness.StartHealthyAsync(time: clock);
        await harness.SetCutAsync(harness.CableAB, isCut: true);
        clock.StepWallClock(TimeSpan.FromDays(days));
        await harness.SetCutAsync(harness.CableBC, isCut: true);

        // Polls must go on after the step, until each link has been seen to be down for over a second.
        await Eventually.Passes(() =>
            Assert.All([ServiceHarness.AB, ServiceHarness.BC], link =>
                Assert.True(GetObservedDownSeconds(harness.ReadHistory(link)) > 1)
            )
        );
        await harness.SetCutAsync(harness.CableBC, isCut: false);
        await harness.SetCutAsync(harness.CableAB, isCut: false);
        Assert.All([ServiceHarness.AB, ServiceHarness.BC], link =>
        {
            var (observed, outages) = harness.ReadHistory(link);
            Assert.InRange(observed.Seconds(), 1, 300);
            Assert.InRange(outages.Sum(outage => outage.Period.Seconds), 1, 300);
        });
    }

    [Fact]
    public async Task Devices_that_the_schedule_leaves_unpolled_count_as_unknown()
    {
        await using var harness = new ServiceHarness();

        // This cron schedule is due only on the 29th of February.
        harness.Config["schedule"] = "{poll: '* 0 3 29 2 ?'}";
        harness.Config["snmp"] = "{timeout: 2s, retries: 0}";
        await harness.StartHealthyAsync();
        var overdue = await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape.LowerBound("p", "live"));
            Assert.Empty(scrape.FirstLabelValues("link_up"));
        });
        Assert.True(overdue.LowerBound("p", "design") > 0);
        Assert.True(overdue["pair_availability_upper_bound_ratio", "p", "live"] > 0);
    }

    [Fact]
    public async Task A_second_service_is_refused_while_import_backup_and_report_work()
    {
        await using var harness = new ServiceHarness();
        var before = await harness.StartHealthyAsync();
        var second = await CommandRun.NetfloorAsync("run", "-c", harness.ConfigFile);
        Assert.Equal(1, second.ExitCode);
        Assert.Contains("already running", second.Error);

        var now = DateTimeOffset.UtcNow;
        var rows =
            from link in new[] { ServiceHarness.AB, ServiceHarness.AC }
            from day in Enumerable.Range(1, 4)
            select $"{link},{now.AddDays(-20 * day):O},{now.AddDays(-20 * day).AddHours(1):O}\n";
        var outageLog = harness.Scratch.Write("o.csv", "component,start,end\n" + string.Concat(rows));
        string[] importCommand = ["history", "import", outageLog, "-c", harness.ConfigFile];
        var import = await CommandRun.NetfloorAsync([.. importCommand, "--since", "100d", "--until", "1h"]);
        import.AssertSucceeded();
        var after = await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(4, scrape["link_outages_total", ServiceHarness.AB]);
            Assert.Equal(4, scrape["link_incidents", ServiceHarness.AB]);
            Assert.Equal(1, scrape["suspected_risk_groups"]);
            Assert.Equal(4, scrape["pair_observed_incidents", "p"]);
        });

        // The pair was down for 4 hours of the 2,399 that the import covers.
        AssertClose(4.0 / 2399, 1 - after["pair_observed_availability_ratio", "p"].Value, 0.001);
        Assert.True(
            after["link_observed_seconds", ServiceHarness.BC]
                > before["link_observed_seconds", ServiceHarness.BC] + (99 * SecondsPerDay)
        );

        var report = await CommandRun.NetfloorJsonAsync("report", "-c", harness.ConfigFile, "--since", "1y");
        Assert.Equal(4, (int)report["pairs"][0]["incident_count"]);

        var backup = await CommandRun.NetfloorAsync(
            "history",
            "backup",
            harness.Scratch.PathOf("copy.db"),
            "-c",
            harness.ConfigFile
        );
        backup.AssertSucceeded();
    }

    [Fact]
    public async Task A_maintenance_window_is_forecast_and_lowers_the_live_bound_while_it_is_open()
    {
        await using var harness = new ServiceHarness();
        var clock = new SkewedClock();
        harness.Config["pairs"] = "[{name: p, from: a, to: b, exclude_endpoints: true}]";
        harness.Config["maintenance"] =
            $"[{{name: move, components: [a], start: \"{clock.GetUtcNow().AddHours(1):O}\", duration: 1h}}]";
        await harness.StartHealthyAsync(time: clock);
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(0, scrape["maintenance_risk_lower_bound_ratio", "p", "move", "disconnected"]);
            Assert.Equal(0, scrape["maintenance_active", "move"]);
        });

        clock.StepWallClock(TimeSpan.FromMinutes(90));
        var during = await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.Equal(1, scrape["maintenance_active", "move"]);
            Assert.Equal(0, scrape.LowerBound("p", "live"));
        });
        Assert.True(during["pair_availability_upper_bound_ratio", "p", "live"] > 0.9);
        clock.StepWallClock(TimeSpan.FromHours(1));
        await harness.WaitForMetricsAsync(scrape =>
        {
            Assert.True(scrape.LowerBound("p", "live") > 0.9);
            Assert.Empty(scrape.FirstLabelValues("maintenance_risk_lower_bound_ratio"));
        });
    }

    /// <summary>Waits until the service exports more outages of the link from a to b, and returns the count.</summary>
    private static Task<double> WaitForMoreOutagesAsync(ChildProcess service, string address, double previousCount) =>
        Eventually.Passes(async () =>
        {
            var scrape = await MetricsScrape.FetchAsync("http://" + address);
            var count = scrape["link_outages_total", ServiceHarness.AB];
            Assert.True(count > previousCount, service.Error);
            return count.Value;
        });

    private static double GetObservedDownSeconds(ComponentHistory history) =>
        history.Outages.SelectMany(outage => history.Observed.Within(outage.Period)).Sum(period => period.Seconds);
}
