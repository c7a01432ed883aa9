using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Review;

/// <summary>What each pair had in a period, beside its promise.</summary>
internal sealed record PeriodReport(
    Period Period,
    IReadOnlyList<PeriodReport.Row> Rows,
    IReadOnlyList<SuspectedGroup> Suspects,
    IReadOnlyList<MaintenanceRisk> Risks,
    NetworkModel Model,
    IReadOnlyList<Problem> Warnings
)
{
    private const double ObservedShare = 0.9;

    /// <summary>On the history up to the end of the period.</summary>
    public BackTest? BackTest { get; init; }

    public static PeriodReport Of(StoredNetwork stored, Period window, TimeProvider time)
    {
        // The promise is the one that stood at the end of the period.
        var config = stored.Config;
        var now = time.GetUtcNow();
        var evidence = (CountedHistory?)null;
        var learntFrom = Period.Before(window.End < now ? window.End : now, config.History.Window);
        var live = LiveModel.Build(stored.Cabling, config, maintenance => evidence = LiveModel.ReadHistory(stored.Store, config, maintenance, learntFrom, now));

        var solvers = new Scenarios(
            live.Model,
            [.. live.Model.Spec.Pairs.Select(pair => pair.For(live.Model.Network))],
            config.Analysis,
            time,
            CancellationToken.None
        );
        var promises = Array.ConvertAll(solvers.Solve(), result => result.Unavailability);
        var records = PairRecords.Of(LiveModel.ReadHistory(stored.Store, config, live.Maintenance, window, now), stored.Topology, solvers);
        return new PeriodReport(
            window,
            [.. solvers.Pairs.Select((pair, i) => new Row(pair, records[i] ?? new PairRecord(0, 0, 0, []), promises[i]))],
            SuspectedGroup.Find(evidence!, solvers, promises),
            MaintenanceForecast.Of(live.Maintenance, new Period(now, now + config.Analysis.Lookahead), Condition.AllUp, solvers),
            live.Model,
            live.Warnings
        )
        {
            BackTest = Review.BackTest.Of(stored, evidence!, solvers),
        };
    }

    // A clean record of a small part of the period says nothing of the whole.
    public bool? MetTarget(Row row) =>
        (row.Record.Unavailability - row.Pair.TargetUnavailability) switch
        {
            > 0 => false,
            not null when row.Record.ObservedSeconds >= ObservedShare * Period.Seconds => true,
            _ => null,
        };

    public double Unobserved(Row row) => Math.Max(0, Math.Round(Period.Seconds - row.Record.ObservedSeconds, 3));

    public sealed record Row(Pair Pair, PairRecord Record, Bounds Promise);
}
