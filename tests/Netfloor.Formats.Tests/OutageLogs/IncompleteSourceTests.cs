using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Formats.Tests.OutageLogs;

/// <summary>A source that may be incomplete gives no clean time.</summary>
public sealed class IncompleteSourceTests : IDisposable
{
    private static readonly string[] January = ["--since", "2025-01-01", "--until", "2025-02-01", "--timezone", "UTC"];
    private readonly ImportWorkspace _office = new();

    public void Dispose() => _office.Dispose();

    [Theory]
    [InlineData("Interface [Gi0/1][to r2 (duct 7)]: Link down", 1, 0)]
    [InlineData("Vendor: Interface [Gi0/1]: Link down", 1, 0)]
    [InlineData("Interface [Gi0/1(a (b))]: Link down", 1, 0)]
    [InlineData("Uplink port one is down", 0, 2)]
    public async Task A_link_that_Zabbix_found_down_is_never_about_other_things(
        string problem,
        int outages,
        int inDoubt
    )
    {
        const string Times = "2025-01-02 10:00:00,2025-01-02 11:00:00";
        var text = $"Time,Recovery time,Host,Problem\n{Times},r1,{problem}\n{Times},r2,Unavailable by ICMP ping";
        var result = await _office.Import(text, January);
        Assert.Equal((outages + 1, inDoubt), ((int)result["outages"], result["no_clean_time"].AsArray().Count));
        Assert.Contains("Show suppressed problems", (await _office.TryImport(text, January)).Error);
    }

    [Fact]
    public async Task Before_any_discovery_a_port_is_matched_to_a_link_that_the_config_names()
    {
        using var office = new ImportWorkspace(
            "network: {links: [{name: 'r2:ge-0/0/1--r1:Gi0/1'}]}",
            isDiscovered: false
        );
        await office.Import(JsonSerializer.Serialize(Flaps(2)), January);
        Assert.Equal(["one,01-02T00:00,01-02T01:00,false"], await office.ExportShortRows());
    }

    [Fact]
    public async Task One_page_of_a_LibreNMS_log_covers_only_its_own_time()
    {
        var result = await _office.Import(JsonSerializer.Serialize(new { total = "40", logs = Flaps(4) }), January);
        Assert.StartsWith("2025-01-02T03:00", (string)result["until"]);
    }

    [Theory]
    [InlineData(4, 40, 0, 18)]
    [InlineData(0, 10, 1, 0)]
    public async Task A_log_that_shifts_is_read_again_and_one_that_stops_short_is_refused(
        int purged,
        int served,
        int exit,
        int outages
    )
    {
        var asked = 0;
        await using var server = await MockWebServer.StartAsync(app =>
        {
            app.MapGet("/api/v0/ports", () => """{"ports": []}""");
            app.MapGet("/api/v0/logs/eventlog", (int start) =>
            {
                var rows = Flaps(40).Skip(asked++ == 0 ? 0 : purged).ToList();
                return JsonSerializer.Serialize(
                    new { total = rows.Count, logs = rows.Take(served).Skip(start).Take(10) }
                );
            });
        });
        var run = await CommandRun.NetfloorAsync([
            "history",
            "import",
            server.Urls.First(),
            "--format",
            "librenms",
            "-c",
            _office.ConfigPath,
            .. January,
        ]);
        Assert.Equal((exit, outages), (run.ExitCode, (await _office.ExportShortRows()).Length));
    }

    [Fact]
    public async Task A_lone_trap_is_no_repair_and_the_repeated_hour_keeps_its_order()
    {
        object[] rows =
        [
            Row(3, "2025-10-26 02:10:00", "ifOperStatus: down -> up"),
            Row(2, "2025-10-26 02:50:00", "ifOperStatus: up -> down"),
            Row(4, "2025-10-28 09:00:00", "SNMP Trap: linkUp up/up Gi0/2", "Gi0/2"),
        ];
        await _office.Import(JsonSerializer.Serialize(rows), "--timezone", "Europe/Paris");
        Assert.Equal(["one,10-26T00:50,10-26T01:10,false"], await _office.ExportShortRows());
    }

    [Fact]
    public async Task A_front_end_gets_its_header_and_query_and_its_warning_stops_the_import()
    {
        await using var server = await MockWebServer.StartAsync(app =>
            app.MapPost("/api/v1/series", (HttpRequest request) =>
                request.Headers["X-Scope-OrgID"] != "noc"
                    ? Results.Text("no org id\n", statusCode: 401)
                    : Results.Json(
                        new
                        {
                            data = Array.Empty<int>(),
                            warnings = new[] { $"a store is away, partial {request.Query["partial_response"]}" },
                        }
                    )
            )
        );
        string[] import =
        [
            "history",
            "import",
            server.Urls.First() + "/?partial_response=false",
            "-c",
            _office.ConfigPath,
            .. January,
        ];
        Assert.Contains("no org id", (await CommandRun.NetfloorAsync(import)).Error);
        Assert.Contains(
            "a store is away, partial false",
            (await CommandRun.NetfloorAsync([.. import, "--header", "X-Scope-OrgID: noc"])).Error
        );
    }

    [Fact]
    public async Task A_TCP_target_and_a_variable_without_braces_are_warnings()
    {
        _office.Scratch.Write("targets.json", """[{"targets": ["192.0.2.1", "tcp://192.0.2.3:1161"]}]""");
        var config = _office.Scratch.Write(
            "c.yaml",
            "auths: {a: {version: 3, username: $SOMEONE}}\nfile_sd: [{files: [targets.json]}]"
        );
        var run = (await CommandRun.NetfloorAsync("check-config", "-c", config)).AssertSucceeded();
        Assert.Equal(
            (true, true, true, false),
            (
                run.Output.Contains("1 device"),
                run.Error.Contains("tcp://192.0.2.3"),
                run.Error.Contains("${NAME}"),
                run.Error.Contains("SOMEONE")
            )
        );
    }

    private static object Row(int id, string time, string message, string port = "Gi0/1") =>
        new
        {
            event_id = id,
            hostname = "r1",
            datetime = time,
            message,
            ifName = port,
        };

    private static IEnumerable<object> Flaps(int rows) =>
        Enumerable
            .Range(0, rows)
            .Select(i =>
                Row(
                    i,
                    $"{new DateTime(2025, 1, 2).AddHours(i):yyyy-MM-dd HH:mm:ss}",
                    i % 2 == 0 ? "ifOperStatus: up -> down" : "ifOperStatus: down -> up"
                )
            );
}
