using Netfloor.Monitoring.Review;

namespace Netfloor.Output;

internal static class BackTestOutput
{
    public static object Describe(BackTest test) =>
        new
        {
            Since = test.LearntFrom.Start,
            PromisedAt = test.LearntFrom.End,
            Until = test.TestedOn.End,
            PromisedDownSeconds = test.Rows.Sum(row => row.PromisedSeconds),
            DownSeconds = test.Rows.Sum(row => row.Came.DownSeconds),
            Pairs = test.Rows.Select(row => new
            {
                row.Pair.Name,
                LowerBound = row.Promise.LowerAvailability,
                ObservedAvailability = 1 - row.Came.Unavailability,
                PromisedDownSeconds = row.PromisedSeconds,
                row.Came.DownSeconds,
                row.Held,
            }),
        };

    public static void Print(Terminal terminal, BackTest test)
    {
        terminal.Line();
        terminal.Line(
            $"Back-test: what the {Readable.Duration(test.LearntFrom.Seconds)} up to {Readable.Minute(test.LearntFrom.End)} would have promised, and what came after"
        );
        terminal.Table(
            ["Pair", "Promised", "Came", "Down at most", "Was down", ""],
            test.Rows.Select(row =>
                (string[])
                    [
                        row.Pair.Name,
                        Readable.LowerBound(row.Promise.Max),
                        Readable.LowerBound(row.Came.Unavailability!.Value),
                        Readable.Duration(row.PromisedSeconds),
                        Readable.Duration(row.Came.DownSeconds),
                        row.Held ? "held" : "EXCEEDED",
                    ]
            )
        );
        terminal.Line(
            $"In all, {Readable.Duration(test.Rows.Sum(row => row.Came.DownSeconds))} came of {Readable.Duration(test.Rows.Sum(row => row.PromisedSeconds))} promised. "
                + "A promise is a long-run mean, so judge by this total: one long outage can exceed a single pair's."
        );
    }
}
