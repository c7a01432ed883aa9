using System.Text;

namespace Netfloor.Formats.Tests.OutageLogs;

/// <summary>
/// Tests importing port histories from a real Prometheus server, which is loaded with a sample every minute for five
/// hours.
/// </summary>
public class PrometheusImportTests
{
    private const int LastMinute = 300;

    // These are values of ifOperStatus and ifAdminStatus.
    private const int Up = 1;
    private const int Down = 2;
    private const int LowerLayerDown = 7;

    private static readonly DateTimeOffset Start = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly string[] PeriodOptions = ["--since", "2025-01-01", "--until", "2025-01-01T05:00:00Z"];

    // Each row selects one of the series that AppendOtherCollectorSeries writes.
    private static readonly string[][] OtherCollectorOptions =
    [
        ["--selector", "job='states'"],
        ["--selector", "job=~'integrations.*'"],
        ["--selector", "job='telegraf'"],
        ["--selector", "job='own'", "--metric", "port_state", "--device-label", "box"],
    ];

    [Fact]
    public async Task More_steps_than_one_query_allows_are_imported_with_gaps_renamed_series_and_shut_ports()
    {
        var samples = new StringBuilder();
        AppendSnmpExporterSeries(samples);
        AppendOtherCollectorSeries(samples);
        using var workspace = new ImportWorkspace();
        var address = $"127.0.0.1:{FreePort.Find()}";
        var url = $"http://{address}";
        using var prometheus = await StartPrometheusAsync(workspace.Scratch, address, samples);
        await Eventually.Passes(() => MetricsScrape.Http.GetStringAsync($"{url}/-/ready"));

        var arguments = CreateImportArguments(url, workspace, "--selector", "{job=\"snmp\"}");
        var result = await CommandRun.NetfloorJsonAsync(arguments);
        Assert.Equal("192.0.2.1:161:Gi0/9", (string)result["unmatched"][0]["subject"]);
        string[] expectedRows =
        [
            "one,01-01T00:00,01-01T05:00,false,observed",
            "one,01-01T01:29,01-01T01:50,false,down",
            "one,01-01T02:39,01-01T02:50,false,down",
            "two,01-01T00:00,01-01T01:00,false,observed",
            "two,01-01T03:20,01-01T05:00,false,observed",
            "two,01-01T00:19,01-01T00:30,true,down",
        ];
        Assert.Equal(expectedRows, await workspace.ExportShortRows("--observed"));

        // At a step of one second, five hours need two queries.
        var fineResult = await CommandRun.NetfloorJsonAsync([.. arguments, "--step", "1s", "--dry-run"]);
        Assert.Equal((3, 0), ((int)fineResult["outages"], (int)fineResult["new_outages"]));

        foreach (var options in OtherCollectorOptions)
        {
            using var emptyWorkspace = new ImportWorkspace();
            var run = await CommandRun.NetfloorAsync(CreateImportArguments(url, emptyWorkspace, options));
            run.AssertSucceeded();
            Assert.Equal(["one,01-01T00:49,01-01T01:00,false"], await emptyWorkspace.ExportShortRows());
        }
    }

    private static string[] CreateImportArguments(string url, ImportWorkspace workspace, params string[] options) =>
        ["history", "import", url, "-c", workspace.ConfigPath, .. PeriodOptions, .. options];

    private static void AppendSnmpExporterSeries(StringBuilder samples)
    {
        const string Target = "job=\"snmp\",instance=\"192.0.2.1:161\"";

        // The alias of Gi0/1 is edited during an outage, which starts a new series.
        const string FirstPort = $"{Target},ifName=\"Gi0/1\"";
        AppendSeries(
            samples,
            "ifOperStatus",
            $"{FirstPort},ifAlias=\"old\"",
            minute => minute >= 90 ? Down : Up,
            lastMinute: 99
        );
        AppendSeries(
            samples,
            "ifOperStatus",
            $"{FirstPort},ifAlias=\"new\"",
            minute => minute is < 110 or (>= 160 and < 170) ? LowerLayerDown : Up,
            firstMinute: 100
        );

        // Gi0/2 is shut down for ten minutes, and later has a gap in its samples. Gi0/9 carries no link.
        const string SecondPort = $"{Target},ifName=\"Gi0/2\"";
        static int GetStatusWithShutdown(int minute) => minute is >= 20 and < 30 ? Down : Up;
        AppendSeries(samples, "ifOperStatus", SecondPort, GetStatusWithShutdown, lastMinute: 60);
        AppendSeries(samples, "ifOperStatus", SecondPort, _ => Up, firstMinute: 200);
        AppendSeries(samples, "ifOperStatus", $"{Target},ifName=\"Gi0/9\"", _ => Down);
        AppendSeries(samples, "ifAdminStatus", SecondPort, GetStatusWithShutdown, lastMinute: 60);
    }

    /// <summary>
    /// Writes one outage of r1's port Gi0/1 as a state set, as Alloy and Telegraf label it, and under a custom name.
    /// </summary>
    private static void AppendOtherCollectorSeries(StringBuilder samples)
    {
        const string StateSet = "job=\"states\",instance=\"r1\",ifName=\"Gi0/1\"";
        const string Alloy = "job=\"integrations/snmp/r1\",instance=\"collector\",ifName=\"Gi0/1\"";
        const string Telegraf =
            "job=\"telegraf\",instance=\"collector\",source=\"198.51.100.9\",sysName=\"r1\",ifDescr=\"Gi0/1\"";
        const string Custom = "job=\"own\",instance=\"collector\",box=\"r1\",ifName=\"Gi0/1\"";
        static bool IsDown(int minute) => minute is >= 50 and < 60;
        static int GetStatus(int minute) => IsDown(minute) ? Down : Up;

        AppendSeries(samples, "ifOperStatus", $"{StateSet},ifOperStatus=\"up\"", minute => IsDown(minute) ? 0 : 1);
        AppendSeries(samples, "ifOperStatus", $"{StateSet},ifOperStatus=\"lowerLayerDown\"", minute =>
            IsDown(minute) ? 1 : 0
        );
        AppendSeries(samples, "ifOperStatus", Alloy, GetStatus);
        AppendSeries(samples, "interface_ifOperStatus", Telegraf, GetStatus);
        AppendSeries(samples, "port_state", Custom, GetStatus);
    }

    /// <summary>Writes a sample for each minute, in the OpenMetrics text format.</summary>
    private static void AppendSeries(
        StringBuilder samples,
        string metric,
        string labels,
        Func<int, int> getValue,
        int firstMinute = 0,
        int lastMinute = LastMinute
    )
    {
        for (var minute = firstMinute; minute <= lastMinute; minute++)
        {
            var timestamp = Start.AddMinutes(minute).ToUnixTimeSeconds();
            var line = $"{metric}{{{labels}}} {getValue(minute)} {timestamp}\n";
            samples.Append(line);
        }
    }

    private static async Task<ChildProcess> StartPrometheusAsync(
        ScratchFolder scratch,
        string address,
        StringBuilder samples
    )
    {
        var samplesFile = scratch.Write("samples", samples + "# EOF\n");
        var blocksFolder = scratch.PathOf("blocks");
        var backfill = await ChildProcess.RunAsync(
            Prerequisites.RequireTool("promtool"),
            "tsdb",
            "create-blocks-from",
            "openmetrics",
            samplesFile,
            blocksFolder
        );
        backfill.AssertSucceeded();
        return new ChildProcess([
            Prerequisites.RequireTool("prometheus"),
            $"--config.file={scratch.Write("prometheus.yml", "")}",
            $"--storage.tsdb.path={blocksFolder}",
            $"--web.listen-address={address}",
            "--storage.tsdb.retention.time=99y",
        ]);
    }
}
