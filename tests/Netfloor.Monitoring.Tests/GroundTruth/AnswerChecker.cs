using Netfloor.Analysis.Views;
using Netfloor.History;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Asserts that netfloor's answers for a scenario's pair are never too high, nor needlessly low.</summary>
internal sealed class AnswerChecker(PhysicalNetwork network, Watcher watcher, PairTruth truth, CachingSolver solver)
{
    private const int PairWithEndpointFailures = 1;
    private const int MaxRequiredCutSize = 3;
    private const double MinHealthyAvailability = 0.97;

    // ifLastChange counts hundredths of a second, so the ends of an outage are known no better than that.
    private const double RoundingSeconds = 0.03;

    private ViewReport _lastCheckedReport;
    private List<PortConnection> _lastCheckedConnections;

    /// <summary>Checks that the live view relies on no connection whose failure netfloor must have noticed.</summary>
    public void CheckLiveViewNotTooHigh()
    {
        var live = solver.Solve(View.Live);
        var connections = truth.GetWorkingOrJustFailed();
        Assert.True(
            live.Result.Unavailability.Max == 1 || PhysicalNetwork.HasPath(connections, truth.From, truth.To),
            $"At {watcher.Now:u} the pair is cut, and is still promised something."
        );
        CheckMinCutNotTooHigh("live", live, connections);
    }

    /// <summary>Checks that the design view relies on no connection that netfloor must have retired.</summary>
    /// <param name="runningSince">When netfloor was last started or resumed.</param>
    public void CheckDesignViewNotTooHigh(DateTimeOffset runningSince)
    {
        var retirementCutoff = watcher.Now - Watcher.RetireAfter - TimeSpan.FromHours(1);
        if (retirementCutoff <= runningSince)
        {
            return;
        }

        var recentlyWorking = truth.GetWorkingSince(retirementCutoff);
        if (recentlyWorking.Count < network.Connections.Count())
        {
            CheckMinCutNotTooHigh("design", solver.Solve(View.Design), recentlyWorking);
        }
    }

    /// <summary>Checks, while nothing is wrong, that the live view has the redundancy that truly exists.</summary>
    /// <param name="hasHadAmbiguousEvent">Whether a move may have left it unclear which circuit is which.</param>
    public void CheckNotNeedlesslyLow(bool hasHadAmbiguousEvent)
    {
        var live = solver.Solve(View.Live);

        // Where netfloor cannot know which circuits share a risk, it need only see that there is a path.
        var maxSize = hasHadAmbiguousEvent || solver.HasUnappliedEntries ? 1 : MaxRequiredCutSize;
        var requiredSize = PhysicalNetwork.FindMinCutSize(truth.GetWorking(), truth.From, truth.To, maxSize);
        Assert.True(
            live.MinCutSize >= requiredSize,
            $"At {watcher.Now:u} all is well, but the live min cut is {live.MinCutSize} "
                + $"and the true one {requiredSize}."
        );
        Assert.True(
            requiredSize == 0 || live.Result.Unavailability.LowerAvailability > MinHealthyAvailability,
            $"At {watcher.Now:u} all is well, but the bound is low."
        );
    }

    /// <summary>Checks the pair's recorded uptime and downtime over the whole scenario.</summary>
    public void CheckRecordedHistory()
    {
        var getRecord = watcher.Records(solver.Model, PairWithEndpointFailures);
        foreach (var cut in truth.GetCutPeriods())
        {
            var upSeconds = getRecord(cut).UpSeconds;
            Assert.True(
                upSeconds <= RoundingSeconds,
                $"The pair was cut from {cut.Start:u} to {cut.End:u}, and is on record as up for {upSeconds} s of that."
            );
        }

        // With no uptime to spare and no downtime missing, the observed availability cannot be above the true one.
        var whole = getRecord(new Period(Watcher.Zero, watcher.Now));
        Assert.True(
            whole.DownSeconds >= truth.VisiblyCutSeconds,
            $"The devices showed {truth.VisiblyCutSeconds} s of downtime, and {whole.DownSeconds} s are on record."
        );
        Assert.True(
            whole.UpSeconds >= truth.HealthySeconds,
            $"All was well for {truth.HealthySeconds} s, and {whole.UpSeconds} s are on record as up."
        );
    }

    /// <summary>Checks that time in which netfloor was stopped or suspended does not count as uptime.</summary>
    public void CheckNotRecordedAsUp(List<Period> unpolledPeriods)
    {
        var getRecord = watcher.Records(solver.Model, PairWithEndpointFailures);
        foreach (var period in unpolledPeriods)
        {
            var upSeconds = getRecord(period).UpSeconds;
            Assert.True(
                upSeconds <= RoundingSeconds,
                $"Nobody polled from {period.Start:u} to {period.End:u}, and {upSeconds} s of that are on record as up."
            );
        }
    }

    private void CheckMinCutNotTooHigh(string viewName, ViewReport report, List<PortConnection> connections)
    {
        // The search is slow, and most polls change nothing.
        if (ReferenceEquals(_lastCheckedReport, report) && _lastCheckedConnections.SequenceEqual(connections))
        {
            return;
        }

        _lastCheckedReport = report;
        _lastCheckedConnections = connections;
        var claimedSize = report.MinCutSize ?? 0;
        var trueSize = PhysicalNetwork.FindMinCutSize(connections, truth.From, truth.To, maxSize: claimedSize);
        Assert.True(
            claimedSize <= trueSize,
            $"At {watcher.Now:u} the {viewName} min cut is {claimedSize}, and the true one {trueSize}."
        );
    }
}
