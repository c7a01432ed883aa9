namespace Netfloor.Analysis.Tests.Models;

/// <summary>
/// Checks that bounds estimated from a history hold about as often as their confidence level says, and are not
/// needlessly loose. This is a short form of the calibration benchmark, with different seeds.
/// </summary>
public class CalibrationTests
{
    [Fact]
    public void The_bound_holds_on_every_kind_of_history_within_sampling_error()
    {
        // The confidence level is 0.95, and a short run may fall somewhat under it by chance.
        const double MinShareHeld = 0.91;
        var scenarios = HistoryScenarios.UsedForTuning.Concat(HistoryScenarios.HeldOut);
        Assert.All(scenarios, scenario =>
        {
            var calibration = SimulatedRings.Calibrate(scenario.Value, runs: 60, seed: 1);
            Assert.InRange(calibration.Held, MinShareHeld, 1);
        });
    }

    [Theory]
    [InlineData("Independent links", true, 6)]
    [InlineData("Independent links", false, 3)]
    // These two scenarios are named for the share of outages that take down several links of one router.
    [InlineData("5% do", true, 6)]
    [InlineData("30% do", true, 6)]
    [InlineData("Bursts of 30 two-minute flaps, twice a year", true, 12)]
    public void After_a_year_the_bound_overstates_downtime_by_a_limited_factor(
        string scenarioName,
        bool assumesSharedCauses,
        double maxOverstatement
    )
    {
        var scenario = HistoryScenarios.UsedForTuning[scenarioName];
        var calibration = SimulatedRings.Calibrate(scenario, runs: 100, seed: 1, assumesSharedCauses);
        Assert.InRange(calibration.Overstatement, 1, maxOverstatement);
    }

    [Fact]
    public void The_bound_from_the_first_half_of_a_real_log_covers_the_downtime_in_the_second() =>
        Assert.All(RealOutageLog.RunTrials(), trial => Assert.True(trial.Ratio >= 1));
}
