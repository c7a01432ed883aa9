using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Formats.Tests.OutageLogs;

public sealed class LibreNmsTests : IDisposable
{
    private const string Ports =
        """{"status": "ok", "ports": [{"port_id": 11, "ifName": "Gi0/1"}, {"port_id": "12", "ifName": "Gi0/2"}, {"port_id": 22, "ifName": "ge-0/0/2"}]}""";

    private static readonly object[] Events =
    [
        .. new (string Time, string Host, object Port, string Message)[]
        {
            ("01 08:00", "192.0.2.1", "11", "ifOperStatus:  -> up"),
            ("01 10:00", "192.0.2.1", "11", "ifOperStatus: up -> down"),
            ("01 11:00", "192.0.2.1", 11, "SNMP Trap: linkUp up/up GigabitEthernet0/1"),
            ("01 11:00", "192.0.2.1", 11, "Interface went Up : GigabitEthernet0/1 (TRAP)"),
            ("02 10:00", "192.0.2.1", 12, "ifOperStatus: up -> down"),
            ("02 10:00", "192.0.2.1", 12, "ifAdminStatus: up -> down"),
            ("02 10:00", "192.0.2.2", 22, "ifOperStatus: up -> lowerLayerDown"),
            ("02 12:00", "192.0.2.1", 12, "Interface Enabled : GigabitEthernet0/2 (TRAP)"),
            ("02 12:01", "192.0.2.1", 12, "ifOperStatus: down -> up"),
            ("02 12:01", "192.0.2.2", 22, "ifOperStatus: lowerLayerDown -> up"),
            ("03 10:00", "192.0.2.2", "NULL", "Device status changed to Down from icmp check."),
            ("03 10:15", "192.0.2.2", "NULL", "Device status changed to Up from icmp check."),
            ("03 11:00", "192.0.2.2", null, "Sensor added"),
        }.Select(
            (row, i) =>
                new
                {
                    event_id = i,
                    hostname = row.Host,
                    sysName = "other-name",
                    datetime = $"2025-01-{row.Time}:00",
                    reference = row.Port,
                    message = row.Message,
                }
        ),
    ];

    private static readonly string[] Expected =
    [
        "one,01-01T10:00,01-01T11:00,false",
        "two,01-02T10:00,01-02T12:01,true",
        "node:r2,01-03T10:00,01-03T10:15,false",
    ];
    private readonly ImportWorkspace _office = new();

    public void Dispose() => _office.Dispose();

    [Fact]
    public async Task A_saved_log_pairs_the_pollers_events_with_traps()
    {
        await _office.Import(
            JsonSerializer.Serialize(new { logs = Events.Reverse() }),
            "--timezone",
            "UTC",
            "--ports",
            _office.Scratch.Write("ports.json", Ports)
        );
        Assert.Equal(Expected, await _office.ExportShortRows());
    }

    [Fact]
    public async Task A_server_is_read_page_by_page_with_its_token()
    {
        await using var server = await MockWebServer.StartAsync(app =>
        {
            app.MapGet("/api/v0/ports", () => Ports);
            app.MapGet("/api/v0/logs/eventlog", (int start, HttpRequest request) =>
                request.Headers["X-Auth-Token"] == "sesame"
                    ? Results.Text(JsonSerializer.Serialize(new { logs = Events.Skip(start).Take(4) }))
                    : Results.Unauthorized()
            );
        });

        string[] import =
        [
            "history",
            "import",
            server.Urls.First(),
            "--format",
            "librenms",
            "--timezone",
            "UTC",
            "-c",
            _office.ConfigPath,
        ];
        Assert.Contains("401", (await CommandRun.NetfloorAsync(import)).Error);
        (
            await CommandRun.NetfloorAsync([.. import, "--token-file", _office.Scratch.Write("token", "sesame\n")])
        ).AssertSucceeded();
        Assert.Equal(Expected, await _office.ExportShortRows());
    }
}
