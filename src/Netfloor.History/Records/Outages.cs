namespace Netfloor.History;

public static class Outages
{
    /// <summary>One component's outages in order and without overlaps. Where a fault and planned work overlap, it is a fault.</summary>
    public static List<Outage> Merge(IReadOnlyList<Outage> outages, Source source)
    {
        var faults = Periods.Union(
            outages.Where(outage => outage.Kind != OutageKind.Planned).Select(outage => outage.Period)
        );
        var planned = Periods
            .Union(outages.Where(outage => outage.Kind == OutageKind.Planned).Select(outage => outage.Period))
            .SelectMany(period => period.Without(faults));
        List<Outage> merged =
        [
            .. faults
                .Select(period => new Outage(period, OutageKind.Fault, source))
                .Concat(planned.Select(period => new Outage(period, OutageKind.Planned, source)))
                .OrderBy(outage => outage.Period.Start)
                .ThenByDescending(outage => outage.Period.End)
                .DistinctBy(outage => outage.Period.Start),
        ];
        if (merged is [.., var last] && outages.Any(outage => outage.IsOpen && outage.Period.End == last.Period.End))
        {
            merged[^1] = last with { IsOpen = true };
        }

        return merged;
    }

    /// <summary>The same for a stored history. An imported outage is no longer open once the component has been seen after it.</summary>
    public static List<Outage> Merged(this ComponentHistory history) =>
        Merge(
            [
                .. history.Outages.Select(outage =>
                    outage with
                    {
                        IsOpen =
                            outage.IsOpen && (history.Observed is not [.., var last] || last.End <= outage.Period.End),
                    }
                ),
            ],
            history.Outages.Count > 0 ? history.Outages[0].Source : Source.Polled
        );
}
