namespace Netfloor.Analysis.Tests.Models;

/// <summary>A short form of the calibration benchmark, on other seeds.</summary>
public class CalibrationTests
{
    [Fact]
    public void The_promise_holds_on_every_kind_of_history_within_sampling_error() =>
        Assert.All(HistoryScenarios.UsedForTuning.Concat(HistoryScenarios.HeldOut), kind =>
            Assert.InRange(SimulatedRings.Calibrate(kind.Value, runs: 60, seed: 1).Held, 0.91, 1)
        );

    [Theory]
    [InlineData("Independent links", true, 6)]
    [InlineData("Independent links", false, 3)]
    [InlineData("5% do", true, 6)]
    [InlineData("30% do", true, 6)]
    [InlineData("Bursts of 30 two-minute flaps, twice a year", true, 12)]
    public void And_is_not_loose_after_a_year(string kind, bool assumes, double most) =>
        Assert.InRange(
            SimulatedRings.Calibrate(HistoryScenarios.UsedForTuning[kind], runs: 100, seed: 1, assumes).Overstatement,
            1,
            most
        );

    [Fact]
    public void The_first_half_of_a_real_log_promises_no_less_downtime_than_came_in_the_second() =>
        Assert.All(RealOutageLog.RunTrials(), trial => Assert.True(trial.Ratio >= 1));
}
