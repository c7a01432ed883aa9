using System.Text;
using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.Review;

/// <summary>
/// Checks what the <c>report</c> and <c>analyze</c> commands derive from an outage history: measured availability, back
/// tests, suspected risk groups and maintenance risks.
/// </summary>
public class ReportTests
{
    private const double HoursPerYear = 8760;
    private const int SecondsPerHour = 3600;
    private const int SecondsPerDay = 86_400;

    // The output of analyze lists the two nodes of these test networks before their first link.
    private const int FirstLinkIndex = 2;

    private static readonly string[] Year2025 = ["--since", "2025-01-01", "--until", "2026-01-01"];

    [Fact]
    public async Task A_report_compares_the_measured_availability_with_the_target_in_each_format()
    {
        using var workspace = new ImportWorkspace();
        var outages = CreateOutageCsv(ImportWorkspace.FirstLink, ImportWorkspace.SecondLink, sharedOutages: 1);
        await workspace.Import(outages, Year2025);

        var pair = (await ReportAsJsonAsync(workspace, Year2025))["pairs"][0];
        var incident = Assert.Single(pair["incidents"].Items());
        AssertClose(1 - (2 / HoursPerYear), pair["observed_availability"].Number());
        Assert.Equal([ImportWorkspace.FirstLink, ImportWorkspace.SecondLink], incident["cause"].Strings());
        Assert.False((bool)pair["met_target"]);
        Assert.Equal(0, pair["unobserved_seconds"].Number());

        var csv = await ReportAsync(workspace, ["--csv", .. Year2025]);
        Assert.StartsWith("\"'=r1-r2\",0.99977", csv.AssertSucceeded().Output.Split('\n')[1]);

        var table = await ReportAsync(workspace, Year2025);
        Assert.Contains("99.99% MISSED", table.Output);

        var neverObserved = await ReportAsJsonAsync(workspace, "--since", "2020-01-01", "--until", "2021-01-01");
        Assert.Null(neverObserved["pairs"][0]["observed_availability"]);

        var barelyObserved = await ReportAsJsonAsync(workspace, "--since", "2024-01-01", "--until", "2025-01-05");
        Assert.Null(barelyObserved["pairs"][0]["met_target"]);
    }

    [Fact]
    public async Task A_month_has_its_own_days_and_error_budget_in_its_time_zone()
    {
        // In Paris, this outage spans the midnight before 30 March, a day that has only 23 hours.
        using var workspace = new ImportWorkspace();
        await workspace.Import(CreateSharedOutageCsv("2025-03-29T22:30:00Z", "2025-03-29T23:45:00Z"), Year2025);

        var report = await ReportAsJsonAsync(workspace, "--month", "2025-03", "--timezone", "Europe/Paris");
        var pair = report["pairs"][0];
        var days = pair["days"].Items().ToList();
        Assert.Equal("2025-02-28T23:00:00Z", (string)report["since"]);
        Assert.Equal("2025-03-31T22:00:00Z", (string)report["until"]);
        Assert.Equal(31, days.Count);
        Assert.Equal(1800, days[28]["down_seconds"].Number());
        Assert.Equal(2700, days[29]["down_seconds"].Number());
        Assert.Equal(23 * SecondsPerHour, days[29]["observed_seconds"].Number());

        const int HoursInMonth = (31 * 24) - 1;
        const double ErrorBudgetSeconds = 1e-4 * HoursInMonth * SecondsPerHour;
        AssertClose((1800 + 2700) / ErrorBudgetSeconds, pair["error_budget_used"].Number());

        (await ReportAsync(workspace, "--month", "March")).AssertRefused("such as 2026-11");
        (await ReportAsync(workspace, "--pair", "none")).AssertRefused("there is no pair");
    }

    [Theory]
    [InlineData("2025-03-01", true)]
    [InlineData("2025-09-01", false)]
    public async Task The_back_test_computes_its_bounds_from_the_first_half_alone(string outageDay, bool boundHolds)
    {
        using var workspace = new ImportWorkspace();
        await workspace.Import(CreateSharedOutageCsv($"{outageDay}T00:00:00Z", $"{outageDay}T23:00:00Z"), Year2025);

        var backTest = (await ReportAsJsonAsync(workspace, Year2025))["back_test"];
        Assert.StartsWith("2025-07-02T12:00", (string)backTest["promised_at"]);
        Assert.Equal(boundHolds, (bool)backTest["pairs"][0]["held"]);
        Assert.Equal(boundHolds ? 0 : 23 * SecondsPerHour, backTest["down_seconds"].Number());
    }

    [Fact]
    public async Task A_suspected_group_comes_with_YAML_that_gives_the_predicted_bound()
    {
        using var scratch = new ScratchFolder();
        var outageFile = scratch.Write("outages.csv", CreateOutageCsv("a", "b", sharedOutages: 4));
        Task<JsonNode> AnalyzeAsync(string components)
        {
            var networkFile = scratch.Write("network.yaml", "pairs: [{from: s, to: t}]\n" + components);
            return CommandRun.NetfloorJsonAsync(["analyze", networkFile, "--outages", outageFile, .. Year2025]);
        }

        var before = await AnalyzeAsync("links: [{name: a, from: s, to: t}, {name: b, from: s, to: t}]");
        var suspect = Assert.Single(before["suspected_risk_groups"].Items());
        var link = before["components"][FirstLinkIndex];
        Assert.Equal(["link:a", "link:b"], suspect["components"].Strings());
        Assert.Equal(7, (int)link["incidents"]);
        Assert.Equal(365 * SecondsPerDay, (int)link["observed_seconds"]);

        var after = await AnalyzeAsync((string)suspect["yaml"]);
        var lowerBound = after["pairs"][0]["lower_bound"].Number();
        Assert.Empty(after["suspected_risk_groups"].Items());
        Assert.Equal(suspect["pairs"][0]["lower_bound_if_declared"].Number(), lowerBound);
        Assert.InRange(lowerBound, 0.98, 1 - (8 / HoursPerYear));
    }

    [Fact]
    public async Task A_stated_figure_that_the_outages_contradict_is_used_with_a_warning()
    {
        const string Network = "links: [{name: a, from: s, to: t, availability: 99.999%}, {name: b, from: t, to: u}]";
        using var scratch = new ScratchFolder();
        var networkFile = scratch.Write("network.yaml", Network);
        var outageFile = scratch.Write("outages.csv", CreateOutageCsv("a", "b", sharedOutages: 0));
        string[] arguments = ["analyze", networkFile, "--pair", "s", "t", "--outages", outageFile, .. Year2025];

        var run = await CommandRun.NetfloorAsync(arguments);
        Assert.Contains("link:a has been down over three times as much", run.AssertSucceeded().Error);
    }

    [Fact]
    public async Task Future_time_earns_no_uptime_and_a_bare_date_is_a_whole_day()
    {
        using var scratch = new ScratchFolder();
        var networkFile = scratch.Write("network.csv", "name,from,to\na,s,t");
        var outageFile = scratch.Write("outages.csv", "component,start,end\na,2025-06-01,2025-06-01");
        string[] period = ["--since", "2025-01-01", "--until", "2199-01-01"];
        string[] arguments = ["analyze", networkFile, "--all-pairs", "--outages", outageFile, .. period];

        var link = (await CommandRun.NetfloorJsonAsync(arguments))["components"][FirstLinkIndex];
        var elapsed = DateTime.UtcNow - new DateTime(2025, 1, 1);
        Assert.Equal(SecondsPerDay, link["down_seconds"].Number());
        Assert.InRange(link["observed_seconds"].Number(), 0, elapsed.TotalSeconds);
    }

    [Fact]
    public async Task Windows_that_are_harmless_alone_are_reported_where_they_overlap()
    {
        var day = DateTimeOffset.UtcNow.AddDays(3).ToString("yyyy-MM-dd");
        var firstName = ImportWorkspace.FirstLink["link:".Length..];
        var secondName = ImportWorkspace.SecondLink["link:".Length..];
        using var workspace = new ImportWorkspace(
            $$"""
            network:
              links:
                - {name: "{{firstName}}", availability: 99.999%}
                - {name: "{{secondName}}", availability: 99.999%}
            maintenance:
              - {name: nightly, components: ["r1:Gi0/1"], cron: "0 3 * * *", duration: 2h, timezone: "+01:00"}
              - {name: splice, components: ["{{ImportWorkspace.SecondLink}}"], start: {{day}}T03:30:00Z, duration: 4h}
            """
        );

        var report = await ReportAsJsonAsync(workspace);
        var risk = Assert.Single(report["maintenance"].Items());
        Assert.Equal(["nightly", "splice"], risk["windows"].Strings());
        Assert.Equal($"{day}T03:30:00Z", (string)risk["start"]);
        Assert.Equal($"{day}T04:00:00Z", (string)risk["end"]);
        Assert.True((bool)risk["disconnects"]);
    }

    private static Task<CommandRun> ReportAsync(ImportWorkspace workspace, params string[] options) =>
        CommandRun.NetfloorAsync(["report", "-c", workspace.ConfigPath, .. options]);

    private static Task<JsonNode> ReportAsJsonAsync(ImportWorkspace workspace, params string[] options) =>
        CommandRun.NetfloorJsonAsync(["report", "-c", workspace.ConfigPath, .. options]);

    /// <summary>Returns a log with one outage of both links of an <see cref="ImportWorkspace"/>.</summary>
    private static string CreateSharedOutageCsv(string start, string end) =>
        $"""
            component,start,end
            {ImportWorkspace.FirstLink},{start},{end}
            {ImportWorkspace.SecondLink},{start},{end}

            """;

    /// <summary>
    /// Returns a log of two-hour outages: three of each link alone, and a given number of both together.
    /// </summary>
    private static string CreateOutageCsv(string firstLink, string secondLink, int sharedOutages)
    {
        var csv = new StringBuilder("component,start,end\n");
        AppendMonthlyOutages(firstLink, day: 10, count: 3);
        AppendMonthlyOutages(secondLink, day: 20, count: 3);
        AppendMonthlyOutages(firstLink, day: 25, sharedOutages);
        AppendMonthlyOutages(secondLink, day: 25, sharedOutages);
        return csv.ToString();

        void AppendMonthlyOutages(string link, int day, int count)
        {
            for (var month = 1; month <= count; month++)
            {
                var date = $"2025-0{month}-{day}";
                csv.AppendJoin(',', link, $"{date}T10:00:00Z", $"{date}T12:00:00Z").Append('\n');
            }
        }
    }
}
