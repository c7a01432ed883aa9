using System.Text;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.Tests.Importing;

public sealed class ImportTests : IDisposable
{
    private const string Header = "component,start,end,planned\n";
    private readonly ImportWorkspace _office = new();

    public void Dispose() => _office.Dispose();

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
        Assert.Equal(3, (int)(await _office.Import(Csv, "--dry-run"))["new_outages"]);
        Assert.Empty(await _office.ExportShortRows());
        var first = await _office.Import(Csv);
        Assert.Equal(("nowhere", 5), ((string)first["unmatched"][0]["subject"], (int)first["unmatched"][0]["line"]));
        Assert.Equal(
            ["one,01-01T10:00,01-01T12:00,false", "two,01-02T10:00,01-02T11:00,true", "node:r2,01-04T10:00,,false"],
            await _office.ExportShortRows()
        );

        await Task.Delay(1100);
        Assert.Equal(0, (int)(await _office.Import(Csv))["changed_components"]);
        await _office.Import(Header + "r2,2025-01-04T10:00:00Z,2025-01-04T10:20:00Z,");
        Assert.Contains("node:r2,01-04T10:00,01-04T10:20,false", await _office.ExportShortRows());
    }

    [Fact]
    public async Task An_export_with_its_observed_time_gives_the_same_history_on_a_new_machine()
    {
        await _office.Import(
            Header
                + $"{ImportWorkspace.FirstLink},2025-01-01T10:00:00.25Z,2025-01-01T11:00:00Z,true\nr1,2025-01-20T00:00:00Z,,",
            "--since",
            "2025-01-01",
            "--until",
            "2025-02-01"
        );
        using var other = new ImportWorkspace(isDiscovered: false);
        await other.Import(await _office.Export("--observed"));
        Assert.Equal(await _office.Export("--observed"), await other.Export("--observed"));
        Assert.Contains("two,01-01T00:00,02-01T00:00,false,observed", await other.ExportShortRows("--observed"));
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
    public async Task One_bad_row_is_named_and_nothing_is_stored(string row, string cause)
    {
        (await _office.TryImport(Header + "r2,2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,\n" + row)).AssertRefused(
            cause
        );
        Assert.Empty(await _office.ExportShortRows("--observed"));
    }

    [Fact]
    public async Task A_file_about_another_network_credits_no_link()
    {
        (await _office.TryImport(Header + "elsewhere,2025-01-01T10:00:00Z,,", "--since", "2024-01-01")).AssertRefused(
            "nor does any other row"
        );
        Assert.Empty(await _office.ExportShortRows("--observed"));
    }

    [Fact]
    public async Task A_row_that_is_left_out_adds_no_clean_time() =>
        Assert.Equal(
            "2025-01-01T11:00:00Z",
            (string)
                (
                    await _office.Import(
                        Header
                            + "r1,2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,\nr9,2025-02-01T00:00:00Z,2025-06-01T00:00:00Z,",
                        "--since",
                        "2025-01-01"
                    )
                )["until"]
        );

    [Fact]
    public async Task A_spreadsheets_way_of_saving_gives_the_same_outages()
    {
        const string Saved =
            "sep=;\r\nOutages in March;;\r\n;;\r\nEND ;Component;Start;Note\r\n13.03.2025 12:00;r1;02.03.2025 11:00;\"a;\r\nb\"\r\n;;\r\n";
        var file = _office.Scratch.Write(
            "saved.csv",
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Saved)]
        );
        (
            await CommandRun.NetfloorAsync("history", "import", file, "-c", _office.ConfigPath, "--timezone", "+01:00")
        ).AssertSucceeded();
        Assert.Equal(["node:r1,03-02T10:00,03-13T11:00,false"], await _office.ExportShortRows());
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
    public void Common_spellings_of_a_time_are_read(string text) =>
        Assert.Equal(
            new DateTimeOffset(2025, 3, 14, 14, 30, 0, TimeSpan.Zero),
            TimeReader.ParseSingle(text, new TimeSettings())
        );

    [Fact]
    public async Task An_outage_in_the_hour_that_comes_twice_is_taken_at_its_longest()
    {
        Prerequisites.Require(TimeReader.FindZone("Europe/Paris") is not null, "the time zone database");
        Assert.Contains(
            "came twice",
            (await _office.TryImport(Header + "r1,2025-10-26 02:10,2025-10-26 02:20,", "--timezone", "Europe/Paris"))
                .AssertSucceeded()
                .Error
        );
        Assert.Equal(["node:r1,10-26T00:10,10-26T01:20,false"], await _office.ExportShortRows());
    }

    [Fact]
    public async Task A_Zabbix_export_gives_link_and_host_outages()
    {
        var outcome = await _office.Import(
            """
            "Severity","Time","Recovery time","Status","Host","Problem","Duration","Ack","Actions","Tags"
            "Average","2025-01-05 01:00:00 PM","2025-01-05 02:00:00 PM","RESOLVED","r1.example.net","Interface Gi0/1(to r2 (core)): Link down","1h","No","","a, b"
            "Average","2025-01-05 13:01:00","2025-01-05 14:02:00","RESOLVED","R2","Juniper: Interface ge-0/0/1(): Link down (Current state: up)","1h 1m","No","",""
            "High","2025-01-06 12:00:00 AM","2025-01-06 12:10:00 AM","RESOLVED","r2","Unavailable by ICMP ping","10m","No","",""
            "Average","2025-01-07 10:00:00","","PROBLEM","r1","Interface Gi0/9(desk): Link down","1d","No","",""
            "Warning","2025-01-07 10:00:00","","PROBLEM","r1","High CPU utilization","1d","No","",""
            """,
            "--timezone",
            "UTC"
        );
        Assert.Equal(("r1:Gi0/9", 1), ((string)outcome["unmatched"][0]["subject"], (int)outcome["ignored_rows"]));
        Assert.Equal(
            ["one,01-05T13:00,01-05T14:02,false", "node:r2,01-06T00:00,01-06T00:10,false"],
            await _office.ExportShortRows()
        );
    }

    [Fact]
    public async Task A_name_is_found_with_its_accents_saved_apart()
    {
        using var office = new ImportWorkspace("network: {links: [{name: Zürich-Łódź, from: r1, to: r2}]}");
        Assert.Empty(
            (await office.Import(Header + "Zu\u0308rich-Ło\u0301dz\u0301,2025-01-01T10:00:00Z,,"))["unmatched"].Items()
        );
    }

    [Fact]
    public async Task A_backup_is_whole_and_never_overwrites()
    {
        await _office.Import(Header + "r1,2025-01-01T10:00:00Z,2025-01-01T11:00:00Z,");
        using var other = new ImportWorkspace();
        string[] backup = ["history", "backup", other.Scratch.PathOf("data/netfloor.db"), "-c", _office.ConfigPath];
        (await CommandRun.NetfloorAsync(backup)).AssertRefused("exists already");
        File.Delete(backup[2]);
        (await CommandRun.NetfloorAsync(backup)).AssertSucceeded();
        Assert.Equal(["node:r1,01-01T10:00,01-01T11:00,false"], await other.ExportShortRows());
    }
}
