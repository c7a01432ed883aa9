namespace Netfloor.Output;

/// <summary>
/// Prints each pair's guaranteed downtime as the sum of the best estimate and two safety margins: one for a short
/// history, and one for common-cause failures. Then prints how to reduce them.
/// </summary>
internal static class MarginOutput
{
    /// <summary>Prints the pairs that have a margin. If no pair has one, nothing is printed.</summary>
    public static void Print(Terminal terminal, IEnumerable<(Pair Pair, PairResult Result)> results)
    {
        var rows = new List<PairMargin>();
        foreach (var (pair, result) in results)
        {
            if (MarginReport.FromResult(result) is { } margin)
            {
                rows.Add(new PairMargin(pair.Name, result.Unavailability.Max, margin));
            }
        }

        if (rows.Count == 0)
        {
            return;
        }

        terminal.WriteLine();
        terminal.WriteTable(
            ["Pair", "Down a year", "= Estimate", "+ Short history", "+ Shared causes"],
            rows.Select(FormatRow)
        );
        foreach (var pairsWithSameHint in rows.GroupBy(row => row.Margin.Tighten, row => row.PairName))
        {
            terminal.WriteLine(
                $"To tighten {DisplayFormat.ShortList([.. pairsWithSameHint])}: {pairsWithSameHint.Key}"
            );
        }
    }

    private static string[] FormatRow(PairMargin row) =>
        [
            row.PairName,
            DisplayFormat.Downtime(row.MaxUnavailability),
            DisplayFormat.Downtime(row.Margin.Estimate),
            DisplayFormat.Downtime(row.Margin.ShortHistory),
            DisplayFormat.Downtime(row.Margin.SharedCauses),
        ];

    /// <summary>One pair's bound on unavailability, and the parts that add up to that bound.</summary>
    private sealed record PairMargin(string PairName, double MaxUnavailability, MarginReport Margin);
}
