using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Formats.Tests.OutageLogs;

/// <summary>
/// Tests input from other systems that is incomplete or easy to misread. Such input must give a warning or an error,
/// and must never be taken as evidence of uptime.
/// </summary>
public sealed class IncompleteSourceTests : IDisposable
{
    private static readonly string[] JanuaryOptions =
    [
        "--since",
        "2025-01-01",
        "--until",
        "2025-02-01",
        "--timezone",
        "UTC",
    ];

    private readonly ImportWorkspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("Interface [Gi0/1][to r2 (duct 7)]: Link down", 1, 0)]
    [InlineData("Vendor: Interface [Gi0/1]: Link down", 1, 0)]
    [InlineData("Interface [Gi0/1(a (b))]: Link down", 1, 0)]
    [InlineData("Uplink port one is down", 0, 2)]
    public async Task A_Zabbix_problem_about_a_down_link_is_never_ignored(
        string problem,
        int expectedLinkOutages,
        int expectedLinksWithoutUptime
    )
    {
        const string StartAndEnd = "2025-01-02 10:00:00,2025-01-02 11:00:00";
        const int HostOutages = 1;
        var csv =
            $"Time,Recovery time,Host,Problem\n{StartAndEnd},r1,{problem}\n"
            + $"{StartAndEnd},r2,Unavailable by ICMP ping";

        var result = await _workspace.Import(csv, JanuaryOptions);
        Assert.Equal(expectedLinkOutages + HostOutages, (int)result["outages"]);
        Assert.Equal(expectedLinksWithoutUptime, result["no_clean_time"].AsArray().Count);

        var run = await _workspace.TryImport(csv, JanuaryOptions);
        Assert.Contains("Show suppressed problems", run.Error);
    }

    [Fact]
    public async Task Before_any_discovery_a_port_is_matched_to_a_link_that_the_config_names()
    {
        using var workspace = new ImportWorkspace(
            "network: {links: [{name: 'r2:ge-0/0/1--r1:Gi0/1'}]}",
            isDiscovered: false
        );

        await workspace.Import(JsonSerializer.Serialize(CreateHourlyFlaps(eventCount: 2)), JanuaryOptions);

        Assert.Equal(["one,01-02T00:00,01-02T01:00,false"], await workspace.ExportShortRows());
    }

    [Fact]
    public async Task One_page_of_a_LibreNMS_log_covers_only_its_own_time()
    {
        var page = JsonSerializer.Serialize(new { total = "40", logs = CreateHourlyFlaps(eventCount: 4) });

        var result = await _workspace.Import(page, JanuaryOptions);

        Assert.StartsWith("2025-01-02T03:00", (string)result["until"]);
    }

    [Theory]
    [InlineData(4, 40, 0, 18)]
    [InlineData(0, 10, 1, 0)]
    public async Task A_log_that_shifts_is_read_again_and_one_that_stops_short_is_refused(
        int purgedAfterFirstRequest,
        int maxServedEvents,
        int expectedExitCode,
        int expectedOutages
    )
    {
        const int PageSize = 10;
        var purgedCount = 0;
        string GetPage(int start)
        {
            var events = CreateHourlyFlaps(eventCount: 40).Skip(purgedCount).ToList();
            purgedCount = purgedAfterFirstRequest;
            var page = events.Take(maxServedEvents).Skip(start).Take(PageSize);
            return JsonSerializer.Serialize(new { total = events.Count, logs = page });
        }

        await using var server = await MockWebServer.StartAsync(app =>
        {
            app.MapGet("/api/v0/ports", () => """{"ports": []}""");
            app.MapGet("/api/v0/logs/eventlog", (int start) => GetPage(start));
        });

        var run = await ImportFromServerAsync(server.Urls.First(), "--format", "librenms");

        var outages = await _workspace.ExportShortRows();
        Assert.Equal((expectedExitCode, expectedOutages), (run.ExitCode, outages.Length));
    }

    [Fact]
    public async Task A_lone_linkUp_trap_is_no_outage_and_events_in_the_repeated_hour_keep_their_order()
    {
        object[] events =
        [
            CreateEvent(3, "2025-10-26 02:10:00", "ifOperStatus: down -> up"),
            CreateEvent(2, "2025-10-26 02:50:00", "ifOperStatus: up -> down"),
            CreateEvent(4, "2025-10-28 09:00:00", "SNMP Trap: linkUp up/up Gi0/2", "Gi0/2"),
        ];

        await _workspace.Import(JsonSerializer.Serialize(events), "--timezone", "Europe/Paris");

        Assert.Equal(["one,10-26T00:50,10-26T01:10,false"], await _workspace.ExportShortRows());
    }

    [Fact]
    public async Task A_Prometheus_front_end_gets_its_header_and_query_and_its_warning_stops_the_import()
    {
        static IResult ListSeries(HttpRequest request)
        {
            if (request.Headers["X-Scope-OrgID"] != "noc")
            {
                return Results.Text("no org id\n", statusCode: StatusCodes.Status401Unauthorized);
            }

            string[] warnings = [$"a store is away, partial {request.Query["partial_response"]}"];
            return Results.Json(new { data = Array.Empty<int>(), warnings });
        }

        await using var server = await MockWebServer.StartAsync(app => app.MapPost("/api/v1/series", ListSeries));
        var url = server.Urls.First() + "/?partial_response=false";

        var withoutHeader = await ImportFromServerAsync(url);
        Assert.Contains("no org id", withoutHeader.Error);

        var withHeader = await ImportFromServerAsync(url, "--header", "X-Scope-OrgID: noc");
        Assert.Contains("a store is away, partial false", withHeader.Error);
    }

    [Fact]
    public async Task A_TCP_target_and_a_variable_without_braces_get_warnings()
    {
        _workspace.Scratch.Write("targets.json", """[{"targets": ["192.0.2.1", "tcp://192.0.2.3:1161"]}]""");
        var config = _workspace.Scratch.Write(
            "c.yaml",
            "auths: {a: {version: 3, username: $SOMEONE}}\nfile_sd: [{files: [targets.json]}]"
        );

        var run = await CommandRun.NetfloorAsync("check-config", "-c", config);

        run.AssertSucceeded();
        Assert.Contains("1 device", run.Output);
        Assert.Contains("tcp://192.0.2.3", run.Error);
        Assert.Contains("${NAME}", run.Error);
        Assert.DoesNotContain("SOMEONE", run.Error);
    }

    /// <summary>Creates a LibreNMS event about a port of r1.</summary>
    private static object CreateEvent(int id, string time, string message, string port = "Gi0/1") =>
        new
        {
            event_id = id,
            hostname = "r1",
            datetime = time,
            message,
            ifName = port,
        };

    /// <summary>
    /// Creates events an hour apart from 2 January 2025, in which a port alternately goes down and up.
    /// </summary>
    private static List<object> CreateHourlyFlaps(int eventCount)
    {
        var events = new List<object>();
        for (var id = 0; id < eventCount; id++)
        {
            var time = new DateTime(2025, 1, 2).AddHours(id);
            var message = id % 2 == 0 ? "ifOperStatus: up -> down" : "ifOperStatus: down -> up";
            events.Add(CreateEvent(id, $"{time:yyyy-MM-dd HH:mm:ss}", message));
        }

        return events;
    }

    private Task<CommandRun> ImportFromServerAsync(string url, params string[] options) =>
        CommandRun.NetfloorAsync([
            "history",
            "import",
            url,
            "-c",
            _workspace.ConfigPath,
            .. JanuaryOptions,
            .. options,
        ]);
}
