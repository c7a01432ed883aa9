using System.Text;

namespace Netfloor.Monitoring.Tests.Review;

public class ReportTests
{
    private static readonly string[] Year = ["--since", "2025-01-01", "--until", "2026-01-01"];

    [Fact]
    public async Task A_report_puts_the_observed_figure_beside_the_promise_in_each_form()
    {
        using var office = new ImportWorkspace();
        await office.Import(Outages(ImportWorkspace.FirstLink, ImportWorkspace.SecondLink, together: 1), Year);
        var pair = (await CommandRun.NetfloorJsonAsync(["report", "-c", office.ConfigPath, .. Year]))["pairs"][0];
        AssertClose(1 - (2.0 / 8760), pair["observed_availability"].Number());
        Assert.Equal(
            [ImportWorkspace.FirstLink, ImportWorkspace.SecondLink],
            Assert.Single(pair["incidents"].Items())["cause"].Strings()
        );
        Assert.Equal((false, 0), ((bool)pair["met_target"], pair["unobserved_seconds"].Number()));

        var csv = (await CommandRun.NetfloorAsync(["report", "-c", office.ConfigPath, "--csv", .. Year]))
            .AssertSucceeded()
            .Output.Split('\n');
        Assert.StartsWith("\"'=r1-r2\",0.99977", csv[1]);
        Assert.Contains(
            "99.99% MISSED",
            (await CommandRun.NetfloorAsync(["report", "-c", office.ConfigPath, .. Year])).Output
        );
        Assert.Null(
            (
                await CommandRun.NetfloorJsonAsync(
                    "report",
                    "-c",
                    office.ConfigPath,
                    "--since",
                    "2020-01-01",
                    "--until",
                    "2021-01-01"
                )
            )["pairs"][0]["observed_availability"]
        );
        Assert.Null(
            (
                await CommandRun.NetfloorJsonAsync(
                    "report",
                    "-c",
                    office.ConfigPath,
                    "--since",
                    "2024-01-01",
                    "--until",
                    "2025-01-05"
                )
            )["pairs"][0]["met_target"]
        );
    }

    [Fact]
    public async Task A_month_has_its_own_days_and_budget_in_its_zone()
    {
        using var office = new ImportWorkspace();
        const string Night = "2025-03-29T22:30:00Z,2025-03-29T23:45:00Z";
        await office.Import(
            $"component,start,end\n{ImportWorkspace.FirstLink},{Night}\n{ImportWorkspace.SecondLink},{Night}\n",
            Year
        );
        var report = await CommandRun.NetfloorJsonAsync(
            "report",
            "-c",
            office.ConfigPath,
            "--month",
            "2025-03",
            "--timezone",
            "Europe/Paris"
        );
        var (pair, days) = (report["pairs"][0], report["pairs"][0]["days"].Items().ToList());
        Assert.Equal(
            ("2025-02-28T23:00:00Z", "2025-03-31T22:00:00Z", 31),
            ((string)report["since"], (string)report["until"], days.Count)
        );
        Assert.Equal(
            [1800, 2700, 23 * 3600],
            [
                days[28]["down_seconds"].Number(),
                days[29]["down_seconds"].Number(),
                days[29]["observed_seconds"].Number(),
            ]
        );
        AssertClose(4500 / (1e-4 * 743 * 3600), pair["error_budget_used"].Number());
        (await CommandRun.NetfloorAsync("report", "-c", office.ConfigPath, "--month", "March")).AssertRefused(
            "such as 2026-11"
        );
        (await CommandRun.NetfloorAsync("report", "-c", office.ConfigPath, "--pair", "none")).AssertRefused(
            "there is no pair"
        );
    }

    [Theory]
    [InlineData("2025-03-01", true)]
    [InlineData("2025-09-01", false)]
    public async Task The_back_test_promises_from_the_first_half_alone(string day, bool held)
    {
        using var office = new ImportWorkspace();
        await office.Import(
            $"component,start,end\n{ImportWorkspace.FirstLink},{day}T00:00:00Z,{day}T23:00:00Z\n{ImportWorkspace.SecondLink},{day}T00:00:00Z,{day}T23:00:00Z\n",
            Year
        );
        var test = (await CommandRun.NetfloorJsonAsync(["report", "-c", office.ConfigPath, .. Year]))["back_test"];
        Assert.StartsWith("2025-07-02T12:00", (string)test["promised_at"]);
        Assert.Equal((held, held ? 0 : 23 * 3600), ((bool)test["pairs"][0]["held"], test["down_seconds"].Number()));
    }

    [Fact]
    public async Task A_suspected_group_comes_with_YAML_that_gives_the_bound_that_it_foretold()
    {
        using var scratch = new ScratchFolder();
        const string Pairs = "pairs: [{from: s, to: t}]\n";
        string[] outages = ["--outages", scratch.Write("outages.csv", Outages("a", "b", together: 4)), .. Year];
        var before = await CommandRun.NetfloorJsonAsync([
            "analyze",
            scratch.Write("n.yaml", Pairs + "links: [{name: a, from: s, to: t}, {name: b, from: s, to: t}]"),
            .. outages,
        ]);
        var suspect = Assert.Single(before["suspected_risk_groups"].Items());
        Assert.Equal(["link:a", "link:b"], suspect["components"].Strings());
        Assert.Equal(
            (7, 365 * 86_400),
            ((int)before["components"][2]["incidents"], (int)before["components"][2]["observed_seconds"])
        );

        var after = await CommandRun.NetfloorJsonAsync([
            "analyze",
            scratch.Write("n.yaml", Pairs + (string)suspect["yaml"]),
            .. outages,
        ]);
        Assert.Empty(after["suspected_risk_groups"].Items());
        Assert.Equal(
            suspect["pairs"][0]["lower_bound_if_declared"].Number(),
            after["pairs"][0]["lower_bound"].Number()
        );
        Assert.InRange(after["pairs"][0]["lower_bound"].Number(), 0.98, 1 - (8.0 / 8760));
    }

    [Fact]
    public async Task A_stated_figure_that_the_outages_belie_is_used_with_a_warning()
    {
        using var scratch = new ScratchFolder();
        var file = scratch.Write(
            "n.yaml",
            "links: [{name: a, from: s, to: t, availability: 99.999%}, {name: b, from: t, to: u}]"
        );
        var run = await CommandRun.NetfloorAsync([
            "analyze",
            file,
            "--pair",
            "s",
            "t",
            "--outages",
            scratch.Write("outages.csv", Outages("a", "b", together: 0)),
            .. Year,
        ]);
        Assert.Contains("link:a has been down over three times as much", run.AssertSucceeded().Error);
    }

    [Fact]
    public async Task Time_that_has_not_come_earns_no_uptime_and_a_bare_date_is_a_whole_day()
    {
        using var scratch = new ScratchFolder();
        string[] study =
        [
            scratch.Write("n.csv", "name,from,to\na,s,t"),
            "--all-pairs",
            "--outages",
            scratch.Write("o.csv", "component,start,end\na,2025-06-01,2025-06-01"),
        ];
        var link = (
            await CommandRun.NetfloorJsonAsync(["analyze", .. study, "--since", "2025-01-01", "--until", "2199-01-01"])
        )["components"][2];
        Assert.Equal(86_400, link["down_seconds"].Number());
        Assert.InRange(link["observed_seconds"].Number(), 0, (DateTime.UtcNow - new DateTime(2025, 1, 1)).TotalSeconds);
    }

    [Fact]
    public async Task Windows_that_are_harmless_alone_are_reported_where_they_overlap()
    {
        var day = DateTimeOffset.UtcNow.AddDays(3).ToString("yyyy-MM-dd");
        using var office = new ImportWorkspace(
            $$"""
            network: {links: [{name: "{{ImportWorkspace.FirstLink[5..]}}", availability: 99.999%}, {name: "{{ImportWorkspace.SecondLink[
                5..
            ]}}", availability: 99.999%}]}
            maintenance:
              - {name: nightly, components: ["r1:Gi0/1"], cron: "0 3 * * *", duration: 2h, timezone: "+01:00"}
              - {name: splice, components: ["{{ImportWorkspace.SecondLink}}"], start: {{day}}T03:30:00Z, duration: 4h}
            """
        );
        var risk = Assert.Single(
            (await CommandRun.NetfloorJsonAsync("report", "-c", office.ConfigPath))["maintenance"].Items()
        );
        Assert.Equal(["nightly", "splice"], risk["windows"].Strings());
        Assert.Equal(
            ($"{day}T03:30:00Z", $"{day}T04:00:00Z", true),
            ((string)risk["start"], (string)risk["end"], (bool)risk["disconnects"])
        );
    }

    /// <summary>Two-hour outages: three of each link alone, and some of both.</summary>
    private static string Outages(string one, string other, int together)
    {
        var csv = new StringBuilder("component,start,end\n");
        foreach (
            var (link, day, months) in new[]
            {
                (one, 10, 3),
                (other, 20, 3),
                (one, 25, together),
                (other, 25, together),
            }
        )
        {
            csv.AppendJoin(
                "",
                Enumerable
                    .Range(1, months)
                    .Select(month => $"{link},2025-0{month}-{day}T10:00:00Z,2025-0{month}-{day}T12:00:00Z\n")
            );
        }

        return csv.ToString();
    }
}
