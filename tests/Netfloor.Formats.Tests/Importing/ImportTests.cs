using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Commands;
using Netfloor.Formats.Input;
using Netfloor.Output;

namespace Netfloor.Formats.Tests.Importing;

/// <summary>Tests the history commands that import, export and back up outages.</summary>
/// <remarks>In exported rows, the workspace calls its two links "one" and "two", and omits the year 2025.</remarks>
public sealed class ImportTests : IDisposable
{
    private const string Header = "component,start,end,planned\n";

    private readonly ImportWorkspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Overlaps_merge_a_second_import_changes_nothing_and_unmatched_rows_are_listed()
    {
        const string Csv =
            Header
            + $"""
                {ImportWorkspace.FirstLink},2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,
                r2:ge-0/0/1--r1:Gi0/1,2025-01-01T10:30:00Z,2025-01-01T12:00:00Z,no
                r1:GigabitEthernet0/2,2025-01-02T10:00:00Z,2025-01-02T11:00:00Z,YES
                nowhere,2025-01-03T10:00:00Z,2025-01-03T11:00:00Z,
                R2,2025-01-04T10:00:00Z,,
                """;
        var dryRun = await _workspace.Import(Csv, "--dry-run");
        Assert.Equal(3, (int)dryRun["new_outages"]);
        Assert.Empty(await _workspace.ExportShortRows());

        var firstImport = await _workspace.Import(Csv);
        var unmatched = firstImport["unmatched"][0];
        Assert.Equal(("nowhere", 5), ((string)unmatched["subject"], (int)unmatched["line"]));
        Assert.Equal(
            ["one,01-01T10:00,01-01T12:00,false", "two,01-02T10:00,01-02T11:00,true", "node:r2,01-04T10:00,,false"],
            await _workspace.ExportShortRows()
        );

        // The outage of r2 is still open, and importing it again at a later time must not lengthen it.
        var secondImport = await ImportAtAsync(DateTimeOffset.UtcNow.AddHours(1), Csv);
        Assert.Equal(0, (int)secondImport["changed_components"]);

        await _workspace.Import(Header + "r2,2025-01-04T10:00:00Z,2025-01-04T10:20:00Z,");
        Assert.Contains("node:r2,01-04T10:00,01-04T10:20,false", await _workspace.ExportShortRows());
    }

    [Fact]
    public async Task An_export_with_its_observed_time_gives_the_same_history_on_a_new_machine()
    {
        const string Csv =
            Header
            + $"{ImportWorkspace.FirstLink},2025-01-01T10:00:00.25Z,2025-01-01T11:00:00Z,true\n"
            + "r1,2025-01-20T00:00:00Z,,";
        await _workspace.Import(Csv, "--since", "2025-01-01", "--until", "2025-02-01");
        using var newMachine = new ImportWorkspace(isDiscovered: false);

        await newMachine.Import(await _workspace.Export("--observed"));

        Assert.Equal(await _workspace.Export("--observed"), await newMachine.Export("--observed"));
        Assert.Contains("two,01-01T00:00,02-01T00:00,false,observed", await newMachine.ExportShortRows("--observed"));
    }

    [Theory]
    [InlineData("r1,2025-01-02T10:00:00Z,2025-01-02T09:00:00Z,", "source:3: this outage ends before it starts")]
    [InlineData("r1,2025-01-02 10:00,2025-01-02 11:00,", "has no time zone. Pass --timezone")]
    [InlineData("r1,2025-01-02 10:00 CST,2025-01-02 11:00 CST,", "'CST' means different things")]
    [InlineData("r1,01/02/2025 10:00Z,01/02/2025 11:00Z,", "Pass --date-order dmy")]
    [InlineData("r1,2025-02-30T10:00:00Z,,", "is no date")]
    [InlineData("r1,2125-01-02T10:00:00Z,,", "lies in the future")]
    [InlineData("r1,2025-01-02T10:00:00Z", "fewer cells")]
    [InlineData("r1,2025-01-02T10:00:00Z,,maybe", "'planned' cannot be 'maybe'")]
    [InlineData("\"r1,2025-01-02T10:00:00Z,,\nr2,2025-01-03T10:00:00Z,,\n", "quote that is not closed")]
    public async Task One_bad_row_is_named_and_nothing_is_stored(string badRow, string expectedError)
    {
        var run = await _workspace.TryImport(Header + "r2,2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,\n" + badRow);

        run.AssertRefused(expectedError);
        Assert.Empty(await _workspace.ExportShortRows("--observed"));
    }

    [Fact]
    public async Task A_file_about_another_network_credits_no_link()
    {
        var run = await _workspace.TryImport(Header + "elsewhere,2025-01-01T10:00:00Z,,", "--since", "2024-01-01");

        run.AssertRefused("nor does any other row");
        Assert.Empty(await _workspace.ExportShortRows("--observed"));
    }

    [Fact]
    public async Task An_unmatched_row_does_not_lengthen_the_imported_period()
    {
        const string Csv =
            Header
            + "r1,2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,\n"
            + "r9,2025-02-01T00:00:00Z,2025-06-01T00:00:00Z,";

        var result = await _workspace.Import(Csv, "--since", "2025-01-01");

        Assert.Equal("2025-01-01T11:00:00Z", (string)result["until"]);
    }

    [Fact]
    public async Task A_table_as_a_spreadsheet_saves_it_gives_the_same_outages()
    {
        const string Csv =
            "sep=;\r\nOutages in March;;\r\n;;\r\nEND ;Component;Start;Note\r\n"
            + "13.03.2025 12:00;r1;02.03.2025 11:00;\"a;\r\nb\"\r\n;;\r\n";
        byte[] utf16 = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Csv)];
        var file = _workspace.Scratch.Write("saved.csv", utf16);

        var run = await CommandRun.NetfloorAsync(
            "history",
            "import",
            file,
            "-c",
            _workspace.ConfigPath,
            "--timezone",
            "+01:00"
        );

        run.AssertSucceeded();
        Assert.Equal(["node:r1,03-02T10:00,03-13T11:00,false"], await _workspace.ExportShortRows());
    }

    [Theory]
    [InlineData("2025-03-14T15:30:00+01:00")]
    [InlineData("2025-03-14 09:00:00.000 -0530")]
    [InlineData("2025/3/14 14:30 UTC")]
    [InlineData("20250314T143000Z")]
    [InlineData("3/14/25 2:30 PM")]
    [InlineData("14.03.2025 14:30")]
    [InlineData("14-Mar-2025 14:30:00")]
    [InlineData("March 14, 2025 at 2:30 p.m.")]
    [InlineData("Fri, 14 Mar 2025 14:30:00 GMT")]
    [InlineData("1741962600")]
    [InlineData("1741962600000")]
    [InlineData("45730,6041666667")]
    public void Common_spellings_of_a_time_are_read(string text)
    {
        var expected = new DateTimeOffset(2025, 3, 14, 14, 30, 0, TimeSpan.Zero);

        Assert.Equal(expected, TimeReader.ParseSingle(text, new TimeSettings()));
    }

    [Fact]
    public async Task An_outage_in_the_hour_that_daylight_saving_repeats_is_taken_at_its_longest()
    {
        Prerequisites.Require(TimeReader.FindZone("Europe/Paris") is not null, "the time zone database");
        const string Csv = Header + "r1,2025-10-26 02:10,2025-10-26 02:20,";

        var run = await _workspace.TryImport(Csv, "--timezone", "Europe/Paris");

        Assert.Contains("came twice", run.AssertSucceeded().Error);
        Assert.Equal(["node:r1,10-26T00:10,10-26T01:20,false"], await _workspace.ExportShortRows());
    }

    [Fact]
    public async Task A_Zabbix_export_gives_link_and_host_outages()
    {
        const string Csv = """
            "Severity","Time","Recovery time","Status","Host","Problem","Duration","Ack","Actions","Tags"
            "Average","2025-01-05 01:00:00 PM","2025-01-05 02:00:00 PM","RESOLVED","r1.example.net","Interface Gi0/1(to r2 (core)): Link down","1h","No","","a, b"
            "Average","2025-01-05 13:01:00","2025-01-05 14:02:00","RESOLVED","R2","Juniper: Interface ge-0/0/1(): Link down (Current state: up)","1h 1m","No","",""
            "High","2025-01-06 12:00:00 AM","2025-01-06 12:10:00 AM","RESOLVED","r2","Unavailable by ICMP ping","10m","No","",""
            "Average","2025-01-07 10:00:00","","PROBLEM","r1","Interface Gi0/9(desk): Link down","1d","No","",""
            "Warning","2025-01-07 10:00:00","","PROBLEM","r1","High CPU utilization","1d","No","",""
            """;

        var result = await _workspace.Import(Csv, "--timezone", "UTC");

        Assert.Equal(("r1:Gi0/9", 1), ((string)result["unmatched"][0]["subject"], (int)result["ignored_rows"]));
        Assert.Equal(
            ["one,01-05T13:00,01-05T14:02,false", "node:r2,01-06T00:00,01-06T00:10,false"],
            await _workspace.ExportShortRows()
        );
    }

    [Fact]
    public async Task A_name_with_combining_accents_matches_its_composed_form()
    {
        using var workspace = new ImportWorkspace("network: {links: [{name: Zürich-Łódź, from: r1, to: r2}]}");

        var result = await workspace.Import(Header + "Zu\u0308rich-Ło\u0301dz\u0301,2025-01-01T10:00:00Z,,");

        Assert.Empty(result["unmatched"].Items());
    }

    [Fact]
    public async Task A_backup_is_complete_and_never_overwrites_a_file()
    {
        await _workspace.Import(Header + "r1,2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,");
        using var target = new ImportWorkspace();
        var targetDatabase = target.Scratch.PathOf("data/netfloor.db");
        string[] arguments = ["history", "backup", targetDatabase, "-c", _workspace.ConfigPath];

        var ontoExistingFile = await CommandRun.NetfloorAsync(arguments);
        ontoExistingFile.AssertRefused("exists already");

        File.Delete(targetDatabase);
        var ontoNewFile = await CommandRun.NetfloorAsync(arguments);
        ontoNewFile.AssertSucceeded();
        Assert.Equal(["node:r1,01-01T10:00,01-01T11:00,false"], await target.ExportShortRows());
    }

    /// <summary>Imports a table with the program's clock set to the given time, and returns the JSON result.</summary>
    private async Task<JsonNode> ImportAtAsync(DateTimeOffset now, string csv)
    {
        var file = _workspace.Scratch.Write("source", csv);
        using var output = new StringWriter();
        using var error = new StringWriter();
        var exitCode = await Cli.RunAsync(
            ["history", "import", file, "-c", _workspace.ConfigPath, "--json"],
            new Terminal(output, error),
            new FakeTimeProvider(now)
        );
        var run = new CommandRun(exitCode, output.ToString(), error.ToString());
        return JsonNode.Parse(run.AssertSucceeded().Output);
    }
}
