using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Formats.Tests.OutageLogs;

/// <summary>Tests importing a LibreNMS event log, from a saved response and from a mock server.</summary>
public sealed class LibreNmsTests : IDisposable
{
    private const string PortsResponse =
        """{"status": "ok", "ports": [{"port_id": 11, "ifName": "Gi0/1"}, {"port_id": "12", "ifName": "Gi0/2"}, {"port_id": 22, "ifName": "ge-0/0/2"}]}""";

    // The API gives the port's id as a string or a number, and a missing one as null or "NULL".
    private static readonly LoggedEvent[] LoggedEvents =
    [
        new("01 08:00", "192.0.2.1", "11", "ifOperStatus:  -> up"),
        new("01 10:00", "192.0.2.1", "11", "ifOperStatus: up -> down"),
        new("01 11:00", "192.0.2.1", 11, "SNMP Trap: linkUp up/up GigabitEthernet0/1"),
        new("01 11:00", "192.0.2.1", 11, "Interface went Up : GigabitEthernet0/1 (TRAP)"),
        new("02 10:00", "192.0.2.1", 12, "ifOperStatus: up -> down"),
        new("02 10:00", "192.0.2.1", 12, "ifAdminStatus: up -> down"),
        new("02 10:00", "192.0.2.2", 22, "ifOperStatus: up -> lowerLayerDown"),
        new("02 12:00", "192.0.2.1", 12, "Interface Enabled : GigabitEthernet0/2 (TRAP)"),
        new("02 12:01", "192.0.2.1", 12, "ifOperStatus: down -> up"),
        new("02 12:01", "192.0.2.2", 22, "ifOperStatus: lowerLayerDown -> up"),
        new("03 10:00", "192.0.2.2", "NULL", "Device status changed to Down from icmp check."),
        new("03 10:15", "192.0.2.2", "NULL", "Device status changed to Up from icmp check."),
        new("03 11:00", "192.0.2.2", PortId: null, "Sensor added"),
    ];

    private static readonly string[] ExpectedOutages =
    [
        "one,01-01T10:00,01-01T11:00,false",
        "two,01-02T10:00,01-02T12:01,true",
        "node:r2,01-03T10:00,01-03T10:15,false",
    ];

    private readonly ImportWorkspace _workspace = new();

    private static IEnumerable<object> ApiRecords => LoggedEvents.Select(ToApiRecord);

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_saved_log_pairs_the_pollers_events_with_traps()
    {
        var newestFirst = JsonSerializer.Serialize(new { logs = ApiRecords.Reverse() });
        var portsFile = _workspace.Scratch.Write("ports.json", PortsResponse);

        await _workspace.Import(newestFirst, "--timezone", "UTC", "--ports", portsFile);

        Assert.Equal(ExpectedOutages, await _workspace.ExportShortRows());
    }

    [Fact]
    public async Task A_server_is_read_page_by_page_with_its_token()
    {
        const string Token = "sesame";
        const int PageSize = 4;
        static IResult GetPage(int start, HttpRequest request) =>
            request.Headers["X-Auth-Token"] == Token
                ? Results.Text(JsonSerializer.Serialize(new { logs = ApiRecords.Skip(start).Take(PageSize) }))
                : Results.Unauthorized();
        await using var server = await MockWebServer.StartAsync(app =>
        {
            app.MapGet("/api/v0/ports", () => PortsResponse);
            app.MapGet("/api/v0/logs/eventlog", GetPage);
        });
        string[] options = ["--format", "librenms", "--timezone", "UTC", "-c", _workspace.ConfigPath];
        string[] arguments = ["history", "import", server.Urls.First(), .. options];

        var withoutToken = await CommandRun.NetfloorAsync(arguments);
        Assert.Contains("401", withoutToken.Error);

        var tokenFile = _workspace.Scratch.Write("token", Token + "\n");
        var withToken = await CommandRun.NetfloorAsync([.. arguments, "--token-file", tokenFile]);
        withToken.AssertSucceeded();
        Assert.Equal(ExpectedOutages, await _workspace.ExportShortRows());
    }

    private static object ToApiRecord(LoggedEvent logged, int id) =>
        new
        {
            event_id = id,
            hostname = logged.Host,
            sysName = "other-name",
            datetime = $"2025-01-{logged.DayAndTime}:00",
            reference = logged.PortId,
            message = logged.Message,
        };

    /// <summary>An event in January 2025.</summary>
    private sealed record LoggedEvent(string DayAndTime, string Host, object PortId, string Message);
}
