namespace Netfloor.Output;

/// <summary>Shows where promised downtime comes from.</summary>
internal static class MarginOutput
{
    public static void Print(Terminal terminal, IEnumerable<(Pair Pair, PairResult Result)> results)
    {
        var rows = (
            from entry in results
            let margin = MarginReport.FromResult(entry.Result)
            where margin is not null
            select (entry.Pair, entry.Result, Margin: margin)
        ).ToList();
        if (rows.Count == 0)
        {
            return;
        }

        terminal.WriteLine();
        terminal.WriteTable(
            ["Pair", "Down a year", "= Estimate", "+ Short history", "+ Shared causes"],
            rows.Select(row =>
                new[]
                {
                    row.Result.Unavailability.Max,
                    row.Margin.Estimate,
                    row.Margin.ShortHistory,
                    row.Margin.SharedCauses,
                }
                    .Select(DisplayFormat.Downtime)
                    .Prepend(row.Pair.Name)
                    .ToList()
            )
        );
        foreach (var same in rows.GroupBy(row => row.Margin.Tighten, row => row.Pair.Name))
        {
            terminal.WriteLine($"To tighten {DisplayFormat.ShortList([.. same])}: {same.Key}");
        }
    }
}
