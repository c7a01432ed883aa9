using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Review;

/// <summary>
/// Checks the bounds against data that they were not estimated from. It computes each pair's bounds from the first half
/// of the history, and sets them beside the downtime that the pair had in the second half.
/// </summary>
/// <param name="TrainingPeriod">The first half of the observed time.</param>
/// <param name="TestPeriod">The second half of the observed time.</param>
/// <param name="Rows">One row for each pair that was observed in the second half.</param>
internal sealed record BackTest(Period TrainingPeriod, Period TestPeriod, IReadOnlyList<BackTest.Row> Rows)
{
    /// <param name="stored">The stored network, which supplies the retired links.</param>
    /// <param name="history">The history to split in two.</param>
    /// <param name="solver">The solver for the current network and its pairs.</param>
    /// <returns>The back test, or null if nothing has been observed.</returns>
    public static BackTest? Run(StoredNetwork stored, NetworkHistory history, ScenarioSolver solver)
    {
        var observed = history
            .Histories.Values.SelectMany(component => component.Observed.Within(history.Rules.Window))
            .Where(period => period.Seconds > 0)
            .ToList();
        if (observed.Count == 0)
        {
            return null;
        }

        var start = observed.Min(period => period.Start);
        var end = observed.Max(period => period.End);
        var middle = start + ((end - start) / 2);
        var trainingPeriod = new Period(start, middle);
        var testPeriod = new Period(middle, end);

        var trainedSolver = solver with { Model = LimitTo(history, trainingPeriod).BuildModel(solver.Model.Spec) };
        var predictions = trainedSolver.SolveAllPairs();
        var records = PairHistoryReplay.Run(LimitTo(history, testPeriod), stored.Topology, solver);
        var rows = new List<Row>();
        foreach (var (pair, prediction, record) in solver.Pairs.Zip(predictions, records))
        {
            if (record is { ObservedSeconds: > 0 })
            {
                rows.Add(new Row(pair, prediction.Unavailability, record));
            }
        }

        return new BackTest(trainingPeriod, testPeriod, rows);
    }

    private static NetworkHistory LimitTo(NetworkHistory history, Period window) =>
        history with
        {
            Rules = history.Rules with { Window = window },
        };

    /// <summary>The outcome of the back test for one pair.</summary>
    /// <param name="Pair">The tested pair.</param>
    /// <param name="Promise">The bounds on its unavailability, computed from the training period.</param>
    /// <param name="Observed">Its measured uptime and downtime in the test period.</param>
    public sealed record Row(Pair Pair, Bounds Promise, PairRecord Observed)
    {
        /// <summary>The most downtime that the bounds allow in the observed time.</summary>
        public double PromisedSeconds => Promise.Max * Observed.ObservedSeconds;

        /// <summary>Whether the measured downtime stayed within the bounds.</summary>
        public bool Held => Observed.DownSeconds <= PromisedSeconds;
    }
}
