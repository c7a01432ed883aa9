namespace Netfloor.Formats.Tests.Importing;

/// <summary>Tests that an import credits a link with uptime only if no unmatched row may be about that link.</summary>
/// <remarks>In exported rows, the workspace calls its two links "one" and "two".</remarks>
public sealed class AssumedUptimeTests : IDisposable
{
    private static readonly string[] WholeYearOptions =
    [
        "--since",
        "2025-01-01",
        "--until",
        "2026-01-01",
        "--timezone",
        "UTC",
    ];

    private readonly ImportWorkspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("r2:ge-0/0/2.0")]
    [InlineData("r2:ge-0/0/2.0--R1:GigabitEthernet0/2")]
    public async Task A_link_that_is_named_by_a_subinterface_gets_its_outages(string name)
    {
        var result = await _workspace.Import($"component,start,end\n{name},2025-03-01,2025-03-02", WholeYearOptions);

        Assert.Empty(result["unmatched"].Items());
        Assert.Equal(["two,03-01T00:00,03-02T00:00,false"], await _workspace.ExportShortRows());
    }

    [Theory]
    [InlineData("r1:uplink", "")]
    [InlineData("circuit 4711", "one")]
    [InlineData("circuit 4711", "one two", "--ignore-unmatched")]
    public async Task An_unmatched_row_withholds_uptime_from_the_links_that_it_may_be_about(
        string unmatchedName,
        string expectedLinks,
        params string[] options
    )
    {
        var csv =
            $"component,start,end\n{ImportWorkspace.FirstLink},2025-02-01,2025-02-02\n"
            + $"{unmatchedName},2025-03-01,2025-03-02";

        await _workspace.Import(csv, [.. WholeYearOptions, .. options]);

        Assert.Equal(expectedLinks, await ListLinksObservedAllYearAsync());
    }

    [Theory]
    [InlineData("Gi0/9", "one two")]
    [InlineData("Po1", "")]
    public async Task An_unmatched_Zabbix_row_withholds_uptime_unless_it_is_plainly_about_another_port(
        string unmatchedPort,
        string expectedLinks
    )
    {
        static string CreateRow(string port) =>
            $"2025-03-01 10:00:00,2025-03-01 11:00:00,r1,Interface {port}(): Link down\n";
        var csv = "Time,Recovery time,Host,Problem\n" + CreateRow("Gi0/1") + CreateRow(unmatchedPort);

        await _workspace.Import(csv, WholeYearOptions);

        Assert.Equal(expectedLinks, await ListLinksObservedAllYearAsync());
    }

    private async Task<string> ListLinksObservedAllYearAsync()
    {
        var rows = await _workspace.ExportShortRows("--observed");
        var wholeYearRows = rows.Where(row => row.Contains(",01-01T00:00,2026-01-01"));
        return string.Join(' ', wholeYearRows.Select(row => row.Split(',')[0]));
    }
}
