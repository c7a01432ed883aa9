namespace Netfloor.Output;

/// <summary>
/// Prints a table of the components whose availability was estimated, worst first, with the observed time and the
/// outages that each estimate is based on.
/// </summary>
internal static class EvidenceOutput
{
    private const int MaxRows = 25;

    public static void Print(Terminal terminal, NetworkModel model)
    {
        var count = model.Estimates.Count;
        var title = count > MaxRows ? $"Worst {MaxRows} of {count:N0} estimated" : "Estimated";
        var rows = model
            .Estimates.OrderByDescending(entry => entry.Value.Central.Unavailability)
            .Take(MaxRows)
            .Select(entry => FormatRow(entry.Key, entry.Value));
        terminal.WriteLine();
        terminal.WriteTable([title, "Observed for", "Incidents", "Down", "Likely", "At least", "Mean repair"], rows);
    }

    private static string[] FormatRow(ComponentId component, Estimate estimate) =>
        [
            $"{component}",
            DisplayFormat.Duration(estimate.Tally.ObservedSeconds),
            $"{estimate.Tally.Incidents}",
            DisplayFormat.Duration(estimate.Tally.DownSeconds),
            DisplayFormat.Percent(estimate.Central.Unavailability),
            DisplayFormat.LowerBound(estimate.Limit.Value),
            DisplayFormat.Duration(estimate.Central.RepairSeconds),
        ];
}
