using Netfloor.Monitoring.Review;

namespace Netfloor.Web.Reports;

/// <summary>
/// The JSON form of a back-test, which computes the lower bounds from the first half of the history and compares
/// them with what happened in the second half.
/// </summary>
/// <param name="Since">The start of the first half.</param>
/// <param name="PromisedAt">The time between the two halves.</param>
/// <param name="Until">The end of the second half.</param>
/// <param name="PromisedDownSeconds">The downtime that the bounds allowed, summed over the pairs.</param>
/// <param name="DownSeconds">The downtime that was observed in the second half, summed over the pairs.</param>
/// <param name="Pairs">The result for each pair that was observed in the second half.</param>
internal sealed record BackTestReport(
    DateTimeOffset Since,
    DateTimeOffset PromisedAt,
    DateTimeOffset Until,
    double PromisedDownSeconds,
    double DownSeconds,
    IReadOnlyList<BackTestPair> Pairs
)
{
    public static BackTestReport Create(BackTest backTest)
    {
        var pairs = backTest.Rows.Select(row => new BackTestPair(
            row.Pair.Name,
            row.Promise.LowerAvailability,
            1 - row.Observed.Unavailability!.Value,
            row.PromisedSeconds,
            row.Observed.DownSeconds,
            row.Held
        ));
        return new BackTestReport(
            backTest.TrainingPeriod.Start,
            backTest.TrainingPeriod.End,
            backTest.TestPeriod.End,
            backTest.Rows.Sum(row => row.PromisedSeconds),
            backTest.Rows.Sum(row => row.Observed.DownSeconds),
            [.. pairs]
        );
    }
}

/// <summary>One pair in a back-test: its lower bound, what was then observed, and whether the bound held.</summary>
internal sealed record BackTestPair(
    string Name,
    double LowerBound,
    double ObservedAvailability,
    double PromisedDownSeconds,
    double DownSeconds,
    bool Held
);
