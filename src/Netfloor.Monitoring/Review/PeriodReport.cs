using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Review;

/// <summary>What each pair had in a period, beside its promise.</summary>
/// <param name="Period">What it is about.</param>
/// <param name="CreatedAt">When it was made.</param>
/// <param name="Rows">For each pair.</param>
/// <param name="LiveModel">The model, from the history up to the end of the period.</param>
internal sealed record PeriodReport(
    ReportPeriod Period,
    DateTimeOffset CreatedAt,
    IReadOnlyList<PeriodReport.Row> Rows,
    LiveModel LiveModel
)
{
    public required IReadOnlyList<SuspectedGroup> Suspects { get; init; }

    public required IReadOnlyList<MaintenanceRisk> Risks { get; init; }

    /// <summary>On the history up to the end of the period.</summary>
    public required BackTest? BackTest { get; init; }

    /// <param name="stored">The network and its history.</param>
    /// <param name="period">What it is about.</param>
    /// <param name="choose">Picks the pairs that are reported on.</param>
    /// <param name="time">The clock.</param>
    /// <param name="threads">The most to use.</param>
    /// <param name="stop">Ends the work with an exception.</param>
    public static PeriodReport Create(
        StoredNetwork stored,
        ReportPeriod period,
        Func<List<Pair>, List<Pair>> choose,
        TimeProvider time,
        int threads,
        CancellationToken stop
    )
    {
        // The promise is the one that stood at the end of the period.
        var (config, now, window) = (stored.Config, time.GetUtcNow(), period.Span);
        var learntFrom = History.Period.Before(window.End < now ? window.End : now, config.History.Window);
        var live = LiveModel.Build(stored.Discovered, config, maintenance =>
            LiveModel.ReadHistory(stored.Store, config, maintenance, learntFrom, now)
        );
        var pairs = choose([.. live.Model.Spec.Pairs.Select(pair => pair.ToPair(live.Model.Network))]);
        var solvers = new ScenarioSolver(live.Model, pairs, config.Analysis, time, stop) { MaxThreads = threads };
        var promises = solvers.SolveAllPairs();
        var records = PairHistoryReplay.Run(
            LiveModel.ReadHistory(stored.Store, config, live.Maintenance, window, now),
            stored.Topology,
            solvers,
            period.Days
        );
        return new PeriodReport(
            period,
            now,
            [.. pairs.Select((pair, i) => new Row(pair, records[i] ?? new PairRecord(0, 0, 0, []), promises[i]))],
            live
        )
        {
            Suspects = SuspectedGroup.Find(
                live.History!,
                solvers,
                Array.ConvertAll(promises, result => result.Unavailability)
            ),
            Risks = MaintenanceForecast.FindRisks(
                live.Maintenance,
                new Period(now, now + config.Analysis.Lookahead),
                LiveFaults.AllUp,
                solvers
            ),
            BackTest = BackTest.Run(stored, live.History!, solvers),
        };
    }

    public sealed record Row(Pair Pair, PairRecord Record, PairResult Promise);
}
