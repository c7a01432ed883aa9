using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Review;

/// <summary>What the first half of a history would have promised, beside what came in the second.</summary>
/// <param name="TrainingPeriod">The first half.</param>
/// <param name="TestPeriod">The second.</param>
/// <param name="Rows">For each pair that was observed in it.</param>
internal sealed record BackTest(Period TrainingPeriod, Period TestPeriod, IReadOnlyList<BackTest.Row> Rows)
{
    /// <param name="stored">The network as it is now.</param>
    /// <param name="whole">Its history.</param>
    /// <param name="solvers">For its pairs.</param>
    /// <returns>Null if nothing has been observed.</returns>
    public static BackTest? Run(StoredNetwork stored, NetworkHistory whole, ScenarioSolver solvers)
    {
        var observed = whole
            .Histories.Values.SelectMany(history => history.Observed.Within(whole.Rules.Window))
            .Where(period => period.Seconds > 0)
            .ToList();
        if (observed.Count == 0)
        {
            return null;
        }

        var (start, end) = (observed.Min(period => period.Start), observed.Max(period => period.End));
        var (first, second) = (
            new Period(start, start + ((end - start) / 2)),
            new Period(start + ((end - start) / 2), end)
        );
        NetworkHistory Within(Period half) => whole with { Rules = whole.Rules with { Window = half } };
        var promises = (solvers with { Model = Within(first).BuildModel(solvers.Model.Spec) }).SolveAllPairs();
        var records = PairHistoryReplay.Run(Within(second), stored.Topology, solvers);
        return new(
            first,
            second,
            [
                .. solvers
                    .Pairs.Index()
                    .Where(pair => records[pair.Index]?.ObservedSeconds > 0)
                    .Select(pair => new Row(pair.Item, promises[pair.Index].Unavailability, records[pair.Index]!)),
            ]
        );
    }

    public sealed record Row(Pair Pair, Bounds Promise, PairRecord Observed)
    {
        /// <summary>The downtime that the promise allows in the time that was observed.</summary>
        public double PromisedSeconds => Promise.Max * Observed.ObservedSeconds;

        public bool Held => Observed.DownSeconds <= PromisedSeconds;
    }
}
