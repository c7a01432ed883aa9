using System.Text.Json.Nodes;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Asserts what netfloor says about a pair in a <see cref="WatchedLab"/>, in each of its outputs.</summary>
internal static class WatchedLabAssertions
{
    /// <summary>The availability of one link.</summary>
    public const double OneLink = 0.999;

    public const double TwoLinksInSeries = OneLink * OneLink;

    private const int CheckOk = 0;
    private const int CheckCritical = 2;
    private const double RoundingError = 1e-9;

    /// <summary>Gives the availability of two independent paths, of which either will do.</summary>
    public static double InParallel(double one, double other) => 1 - ((1 - one) * (1 - other));

    /// <summary>Waits until the lower bound in the view "design" or "live" is the true availability.</summary>
    public static async Task AssertBoundAsync(this WatchedLab watched, LabPair pair, string view, double availability)
    {
        try
        {
            await Eventually.Passes(async () =>
            {
                var scrape = await watched.ScrapeAsync();
                Assert.InRange(scrape.LowerBound($"{pair}", view), availability - RoundingError, availability + 1e-15);
            });
        }
        catch (Exception exception)
        {
            var model = await watched.ExportAsync();
            Assert.Fail($"The {view} bound of {pair}: {exception.Message}\n{model}\n{watched.ServiceLog}");
        }
    }

    /// <summary>Asserts that a pair can ping, has this live bound, and passes <c>netfloor check</c>.</summary>
    public static async Task AssertUpAsync(this WatchedLab watched, LabPair pair, double availability)
    {
        await Eventually.Passes(async () => Assert.Contains(pair, await watched.Lab.PingAllAsync()));
        await watched.AssertBoundAsync(pair, "live", availability);
        var check = await watched.CheckAsync(pair);
        Assert.True(check.ExitCode == CheckOk, check.Output + check.Error);
    }

    /// <summary>Asserts that a pair cannot ping, and that the live bound, the check and the report agree.</summary>
    public static async Task AssertDownAsync(this WatchedLab watched, LabPair pair)
    {
        Assert.DoesNotContain(pair, await watched.Lab.WaitForConvergenceAsync());
        await watched.AssertBoundAsync(pair, "live", availability: 0);
        var check = await watched.CheckAsync(pair);
        Assert.True(check.ExitCode == CheckCritical, check.Output + check.Error);
        await Eventually.Passes(async () =>
        {
            var report = await watched.GetReportAsync(pair);
            Assert.True(report["down_seconds"].Number() > 0, report.ToJsonString());
            Assert.Equal(1, (int)report["incident_count"]);
        });
    }

    /// <summary>Asserts that the SLA report has observed a pair, and counts none of that time as down.</summary>
    public static async Task AssertNoDowntimeAsync(this WatchedLab watched, LabPair pair)
    {
        var report = await Eventually.Passes(async () =>
        {
            var latest = await watched.GetReportAsync(pair);
            Assert.True(latest["observed_seconds"].Number() > 0, latest.ToJsonString());
            return latest;
        });
        Assert.True(report["down_seconds"].Number() == 0, report.ToJsonString());
        Assert.Equal(0, (int)report["incident_count"]);
    }

    /// <summary>
    /// Asserts a pair's true availability, that the what-if foresees that a cut disconnects it, that every output shows
    /// the outage once the cut is made, and that the live bound returns with the repair.
    /// </summary>
    public static async Task AssertCutDisconnectsAsync(
        this WatchedLab watched,
        LabPair pair,
        double availability,
        params LabCable[] cut
    )
    {
        await watched.AssertBoundAsync(pair, "design", availability);
        await watched.AssertUpAsync(pair, availability);
        var whatIf = await watched.AskWhatIfAsync(cut);
        Assert.Equal(0, whatIf[$"{pair}"]);

        await watched.Lab.CutOnlyAsync(cut);
        await watched.AssertDownAsync(pair);
        await watched.AssertBoundAsync(pair, "design", availability);

        await watched.Lab.CutOnlyAsync();
        await watched.AssertUpAsync(pair, availability);
    }

    /// <summary>Gives a pair's part of the SLA report.</summary>
    public static async Task<JsonNode> GetReportAsync(this WatchedLab watched, LabPair pair)
    {
        var report = await watched.GetAsync($"report?pair={pair}");
        return report["pairs"].Items().Single();
    }
}
