using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Review;

/// <summary>What the first half of a history would have promised, beside what came in the second.</summary>
/// <param name="LearntFrom">The first half.</param>
/// <param name="TestedOn">The second.</param>
/// <param name="Rows">For each pair that was observed in it.</param>
internal sealed record BackTest(Period LearntFrom, Period TestedOn, IReadOnlyList<BackTest.Row> Rows)
{
    /// <param name="stored">The network as it is now.</param>
    /// <param name="whole">Its history.</param>
    /// <param name="solvers">For its pairs.</param>
    /// <returns>Null if nothing has been observed.</returns>
    public static BackTest? Of(StoredNetwork stored, CountedHistory whole, Scenarios solvers)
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
        CountedHistory Within(Period half) => whole with { Rules = whole.Rules with { Window = half } };
        var promises = (solvers with { Model = Within(first).ModelOf(solvers.Model.Spec) }).Solve();
        var records = PairRecords.Of(Within(second), stored.Topology, solvers);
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

    public sealed record Row(Pair Pair, Bounds Promise, PairRecord Came)
    {
        /// <summary>The downtime that the promise allows in the time that was observed.</summary>
        public double PromisedSeconds => Promise.Max * Came.ObservedSeconds;

        public bool Held => Came.DownSeconds <= PromisedSeconds;
    }
}
