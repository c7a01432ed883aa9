namespace Netfloor.Formats.Tests.Importing;

/// <summary>An import gives clean time only to what it is shown to have watched.</summary>
public sealed class CleanTimeTests : IDisposable
{
    private static readonly string[] Year = ["--since", "2025-01-01", "--until", "2026-01-01", "--timezone", "UTC"];
    private readonly ImportWorkspace _office = new();

    public void Dispose() => _office.Dispose();

    [Theory]
    [InlineData("r2:ge-0/0/2.0")]
    [InlineData("r2:ge-0/0/2.0--R1:GigabitEthernet0/2")]
    public async Task A_link_that_is_named_by_a_unit_gets_its_outages(string name)
    {
        Assert.Empty(
            (await _office.Import($"component,start,end\n{name},2025-03-01,2025-03-02", Year))["unmatched"].Items()
        );
        Assert.Equal(["two,03-01T00:00,03-02T00:00,false"], await _office.ExportShortRows());
    }

    [Theory]
    [InlineData("r1:uplink", "")]
    [InlineData("circuit 4711", "one")]
    [InlineData("circuit 4711", "one two", "--ignore-unmatched")]
    public async Task A_row_that_matches_nothing_leaves_no_clean_time_where_it_may_belong(
        string name,
        string clean,
        params string[] options
    )
    {
        await _office.Import(
            $"component,start,end\n{ImportWorkspace.FirstLink},2025-02-01,2025-02-02\n{name},2025-03-01,2025-03-02",
            [.. Year, .. options]
        );
        Assert.Equal(clean, await CleanLinks());
    }

    [Theory]
    [InlineData("Gi0/9", "one two")]
    [InlineData("Po1", "")]
    public async Task Another_systems_row_casts_doubt_unless_it_is_plainly_about_another_port(string port, string clean)
    {
        var rows = new[] { "Gi0/1", port }.Select(name =>
            $"2025-03-01 10:00:00,2025-03-01 11:00:00,r1,Interface {name}(): Link down\n"
        );
        await _office.Import("Time,Recovery time,Host,Problem\n" + string.Concat(rows), Year);
        Assert.Equal(clean, await CleanLinks());
    }

    private async Task<string> CleanLinks() =>
        string.Join(
            ' ',
            (await _office.ExportShortRows("--observed"))
                .Where(row => row.Contains(",01-01T00:00,2026-01-01"))
                .Select(row => row.Split(',')[0])
        );
}
