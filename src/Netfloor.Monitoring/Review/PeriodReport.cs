using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Review;

/// <summary>
/// The data of an SLA report: each pair's measured availability in a period beside its computed bounds, with suspected
/// risk groups, risky maintenance and a back test.
/// </summary>
/// <param name="Period">The period that the report covers.</param>
/// <param name="CreatedAt">When the report was made.</param>
/// <param name="Rows">One row for each chosen pair.</param>
/// <param name="LiveModel">The model, estimated from the history up to the end of the period.</param>
internal sealed record PeriodReport(
    ReportPeriod Period,
    DateTimeOffset CreatedAt,
    IReadOnlyList<PeriodReport.Row> Rows,
    LiveModel LiveModel
)
{
    /// <summary>The risk groups that the history suggests and the config does not declare.</summary>
    public required IReadOnlyList<SuspectedGroup> Suspects { get; init; }

    /// <summary>The upcoming maintenance that would harm a pair, as seen at <see cref="CreatedAt"/>.</summary>
    public required IReadOnlyList<MaintenanceRisk> Risks { get; init; }

    /// <summary>The back test of the history up to the end of the period, or null if nothing was observed.</summary>
    public required BackTest? BackTest { get; init; }

    /// <param name="stored">The network and its history.</param>
    /// <param name="period">The period to cover.</param>
    /// <param name="choosePairs">Takes all configured pairs, and returns those to report on.</param>
    /// <param name="time">The clock.</param>
    /// <param name="threads">The maximum number of solver threads.</param>
    /// <param name="cancellationToken">Ends the work with an exception.</param>
    public static PeriodReport Create(
        StoredNetwork stored,
        ReportPeriod period,
        Func<List<Pair>, List<Pair>> choosePairs,
        TimeProvider time,
        int threads,
        CancellationToken cancellationToken
    )
    {
        var config = stored.Config;
        var now = time.GetUtcNow();

        // The bounds are estimated from the history that existed at the end of the period.
        var estimationEnd = period.Span.End < now ? period.Span.End : now;
        var estimationWindow = History.Period.Before(estimationEnd, config.History.Window);
        var live = LiveModel.Build(stored.Discovered, config, maintenance =>
            LiveModel.ReadHistory(stored.Store, config, maintenance, estimationWindow, now)
        );
        var pairs = choosePairs([.. live.Model.Spec.Pairs.Select(pair => pair.ToPair(live.Model.Network))]);
        var solver = new ScenarioSolver(live.Model, pairs, config.Analysis, time, cancellationToken)
        {
            MaxThreads = threads,
        };
        var results = solver.SolveAllPairs();

        var periodHistory = LiveModel.ReadHistory(stored.Store, config, live.Maintenance, period.Span, now);
        var records = PairHistoryReplay.Run(periodHistory, stored.Topology, solver, period.Days);
        var neverObserved = new PairRecord(UpSeconds: 0, DownSeconds: 0, DoubtfulSeconds: 0, Incidents: []);
        var rows = pairs.Select((pair, i) => new Row(pair, records[i] ?? neverObserved, results[i])).ToList();

        var bounds = Array.ConvertAll(results, result => result.Unavailability);
        var lookahead = new Period(now, now + config.Analysis.Lookahead);
        return new PeriodReport(period, now, rows, live)
        {
            Suspects = SuspectedGroup.Find(live.History!, solver, bounds),
            Risks = MaintenanceForecast.FindRisks(live.Maintenance, lookahead, LiveFaults.AllUp, solver),
            BackTest = BackTest.Run(stored, live.History!, solver),
        };
    }

    /// <summary>One pair's part of the report.</summary>
    /// <param name="Pair">The reported pair.</param>
    /// <param name="Record">Its measured uptime, downtime and incidents in the period.</param>
    /// <param name="Promise">Its computed bounds in the design view.</param>
    public sealed record Row(Pair Pair, PairRecord Record, PairResult Promise);
}
