using System.Text;

namespace Netfloor.Formats.Tests.OutageLogs;

public class PrometheusImportTests
{
    [Fact]
    public async Task More_steps_than_one_query_allows_are_imported_with_gaps_renamed_series_and_shut_ports()
    {
        // Samples are a minute apart for five hours. At a step of a second, that is two queries.
        var (zero, samples) = (
            new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero).ToUnixTimeSeconds(),
            new StringBuilder()
        );
        void Series(
            string metric,
            string labels,
            int from,
            int until,
            Func<int, int> value,
            string target = "job=\"snmp\",instance=\"192.0.2.1:161\""
        ) =>
            samples.AppendJoin(
                "",
                Enumerable
                    .Range(from, until - from + 1)
                    .Select(minute => $"{metric}{{{target},{labels}}} {value(minute)} {zero + (60 * minute)}\n")
            );
        Series("ifOperStatus", "ifName=\"Gi0/1\",ifAlias=\"old\"", 0, 99, minute => minute is >= 90 ? 2 : 1);
        Series("ifOperStatus", "ifName=\"Gi0/1\",ifAlias=\"new\"", 100, 300, minute =>
            minute is < 110 or (>= 160 and < 170) ? 7 : 1
        );
        Series("ifOperStatus", "ifName=\"Gi0/2\"", 0, 60, minute => minute is >= 20 and < 30 ? 2 : 1);
        Series("ifOperStatus", "ifName=\"Gi0/2\"", 200, 300, _ => 1);
        Series("ifOperStatus", "ifName=\"Gi0/9\"", 0, 300, _ => 2);
        Series("ifAdminStatus", "ifName=\"Gi0/2\"", 0, 60, minute => minute is >= 20 and < 30 ? 2 : 1);

        foreach (var (state, isDown) in new[] { ("up", false), ("lowerLayerDown", true) })
        {
            Series(
                "ifOperStatus",
                $"ifName=\"Gi0/1\",ifOperStatus=\"{state}\"",
                0,
                300,
                minute => minute is >= 50 and < 60 == isDown ? 1 : 0,
                "job=\"states\",instance=\"r1\""
            );
        }

        int Brief(int minute) => minute is >= 50 and < 60 ? 2 : 1;
        Series(
            "ifOperStatus",
            "ifName=\"Gi0/1\"",
            0,
            300,
            Brief,
            "job=\"integrations/snmp/r1\",instance=\"collector\""
        );
        Series(
            "interface_ifOperStatus",
            "ifDescr=\"Gi0/1\"",
            0,
            300,
            Brief,
            "job=\"telegraf\",instance=\"collector\",source=\"198.51.100.9\",sysName=\"r1\""
        );
        Series("port_state", "ifName=\"Gi0/1\"", 0, 300, Brief, "job=\"own\",instance=\"collector\",box=\"r1\"");

        using var office = new ImportWorkspace();
        var (blocks, address) = (office.Scratch.PathOf("blocks"), $"127.0.0.1:{FreePort.Find()}");
        (
            await ChildProcess.RunAsync(
                Prerequisites.RequireTool("promtool"),
                "tsdb",
                "create-blocks-from",
                "openmetrics",
                office.Scratch.Write("samples", samples + "# EOF\n"),
                blocks
            )
        ).AssertSucceeded();
        using var prometheus = new ChildProcess([
            Prerequisites.RequireTool("prometheus"),
            $"--config.file={office.Scratch.Write("prometheus.yml", "")}",
            $"--storage.tsdb.path={blocks}",
            $"--web.listen-address={address}",
            "--storage.tsdb.retention.time=99y",
        ]);
        await Eventually.Passes(() => MetricsScrape.Http.GetStringAsync($"http://{address}/-/ready"));

        string[] import =
        [
            "history",
            "import",
            $"http://{address}",
            "-c",
            office.ConfigPath,
            "--since",
            "2025-01-01",
            "--until",
            "2025-01-01T05:00:00Z",
            "--selector",
            "{job=\"snmp\"}",
        ];
        Assert.Equal(
            "192.0.2.1:161:Gi0/9",
            (string)(await CommandRun.NetfloorJsonAsync(import))["unmatched"][0]["subject"]
        );
        string[] expected =
        [
            "one,01-01T00:00,01-01T05:00,false,observed",
            "one,01-01T01:29,01-01T01:50,false,down",
            "one,01-01T02:39,01-01T02:50,false,down",
            "two,01-01T00:00,01-01T01:00,false,observed",
            "two,01-01T03:20,01-01T05:00,false,observed",
            "two,01-01T00:19,01-01T00:30,true,down",
        ];
        Assert.Equal(expected, await office.ExportShortRows("--observed"));

        var fine = await CommandRun.NetfloorJsonAsync([.. import, "--step", "1s", "--dry-run"]);
        Assert.Equal((3, 0), ((int)fine["outages"], (int)fine["new_outages"]));

        foreach (
            var choice in (string[][])
                [
                    ["job='states'"],
                    ["job=~'integrations.*'"],
                    ["job='telegraf'"],
                    ["job='own'", "--metric", "port_state", "--device-label", "box"],
                ]
        )
        {
            using var other = new ImportWorkspace();
            (
                await CommandRun.NetfloorAsync([.. import[..4], other.ConfigPath, .. import[5..^1], .. choice])
            ).AssertSucceeded();
            Assert.Equal(["one,01-01T00:49,01-01T01:00,false"], await other.ExportShortRows());
        }
    }
}
