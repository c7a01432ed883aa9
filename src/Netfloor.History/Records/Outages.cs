namespace Netfloor.History;

/// <summary>Merges the overlapping outages of one component.</summary>
public static class Outages
{
    /// <summary>
    /// Returns the outages in order and without overlaps, all marked with the given source. Time in which a fault
    /// overlaps planned work counts as a fault, and so do flaps.
    /// </summary>
    public static List<Outage> Merge(IReadOnlyList<Outage> outages, Source source)
    {
        var faults = Periods.Union(
            outages.Where(outage => outage.Kind != OutageKind.Planned).Select(outage => outage.Period)
        );
        var planned = Periods.Union(
            outages.Where(outage => outage.Kind == OutageKind.Planned).Select(outage => outage.Period)
        );
        var faultOutages = faults.Select(period => new Outage(period, OutageKind.Fault, source));
        var plannedOutages = planned
            .SelectMany(period => period.Without(faults))
            .Select(period => new Outage(period, OutageKind.Planned, source));

        // An empty outage can start together with a longer one. Stored records are keyed by start, so it is dropped.
        var merged = faultOutages
            .Concat(plannedOutages)
            .OrderBy(outage => outage.Period.Start)
            .ThenByDescending(outage => outage.Period.End)
            .DistinctBy(outage => outage.Period.Start)
            .ToList();
        if (merged is [.., var last] && outages.Any(outage => outage.IsOpen && outage.Period.End == last.Period.End))
        {
            merged[^1] = last with { IsOpen = true };
        }

        return merged;
    }

    /// <summary>
    /// Merges the outages of a stored history as <see cref="Merge"/> does. An open outage, such as an imported one,
    /// counts as closed if the component has been observed after its end.
    /// </summary>
    public static List<Outage> Merged(this ComponentHistory history)
    {
        var outages = history
            .Outages.Select(outage =>
                history.WasObservedAfter(outage.Period.End) ? outage with { IsOpen = false } : outage
            )
            .ToList();
        var source = outages.Count > 0 ? outages[0].Source : Source.Polled;
        return Merge(outages, source);
    }
}
