namespace Netfloor.Output;

/// <summary>Shows how much evidence stands behind each component's figure.</summary>
internal static class EvidenceOutput
{
    private const int MostShown = 25;

    public static void Print(Terminal terminal, NetworkModel model)
    {
        var count = model.Estimates.Count;
        terminal.WriteLine();
        terminal.WriteTable(
            [
                count > MostShown ? $"Worst {MostShown} of {count:N0} estimated" : "Estimated",
                "Observed for",
                "Incidents",
                "Down",
                "Likely",
                "At least",
                "Mean repair",
            ],
            model
                .Estimates.OrderByDescending(entry => entry.Value.Central.Unavailability)
                .Take(MostShown)
                .Select(entry => Row(entry.Key, entry.Value))
        );
    }

    private static string[] Row(ComponentId id, Estimate estimate) =>
        [
            $"{id}",
            DisplayFormat.Duration(estimate.Tally.ObservedSeconds),
            $"{estimate.Tally.Incidents}",
            DisplayFormat.Duration(estimate.Tally.DownSeconds),
            DisplayFormat.Percent(estimate.Central.Unavailability),
            DisplayFormat.LowerBound(estimate.Limit.Value),
            DisplayFormat.Duration(estimate.Central.RepairSeconds),
        ];
}
